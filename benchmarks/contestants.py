"""Each tool, at its default settings and as a whole process, on a table with the columns id, bad and sample."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd


@dataclass(frozen=True)
class Result:
    gini: float  # on the test rows
    features: list[str]
    wrong_signs: int
    seconds: dict[str, float]


def _timed(*command: object, cwd: Path) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - start, done.stdout


def run_creditmart(table: pd.DataFrame) -> Result:
    programs = Path(sys.executable).parent
    with tempfile.TemporaryDirectory() as scratch:
        folder, project = Path(scratch), Path(scratch) / "project"
        table.to_parquet(folder / "data.parquet", index=False)
        options = ["--data", "data.parquet", "--target", "bad", "--id", "id", "--sample", "sample"]
        seconds = {
            "init": _timed(programs / "creditmart", "init", project, *options, cwd=folder)[0],
            "fit": _timed(programs / "creditmart", "fit", cwd=project)[0],
            "build": _timed(programs / "dbt", "build", cwd=project)[0],
        }
        ranking = pd.read_parquet(project / "mart/discrimination.parquet").set_index("sample")
        coefficients = pd.read_parquet(project / "mart/scorecard.parquet").groupby("feature").coefficient.first()
    return Result(ranking.gini["test"], list(coefficients.index), int((coefficients > 0).sum()), seconds)


def run_optbinning(table: pd.DataFrame, python: str) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        table.to_parquet(Path(scratch) / "data.parquet", index=False)
        script = Path(__file__).resolve().with_name("peer_optbinning.py")
        seconds, output = _timed(Path(python).absolute(), script, "data.parquet", cwd=Path(scratch))
    return Result(**json.loads(output.splitlines()[-1]), seconds={"fit": seconds})


def with_split(table: pd.DataFrame, turn: int = 0) -> pd.DataFrame:
    """Row i, from 0, trains when (i + turn) mod 10 is under 7."""
    rows = pd.RangeIndex(len(table))
    return table.assign(id=rows, sample=["train" if (row + turn) % 10 < 7 else "test" for row in rows])
