"""A project's grades as blocks. They come from the published marts, so no lock is taken."""

import math
from pathlib import Path

import pyarrow.parquet as pq

from creditmart._errors import InputError
from creditmart._project.package import project_settings
from creditmart._project.seeds import Row

_NEEDS = {"lgd": "an LGD", "rate": "the setting exposure: rate"}


def grade_rows(project: Path, model_id: str | None) -> tuple[list[Row], str]:
    """The blocks of the whole book or its latest period, and what to call them."""
    folder = project / Path(project_settings(project).get("mart_path") or "mart").expanduser()
    if not (folder / "pricing.parquet").is_file():
        raise InputError("With no file, the blocks are the grades in the mart pricing. Run `dbt build` first.")
    models = {row["model_id"]: row["status"] for row in pq.read_table(folder / "models.parquet").to_pylist()}
    if model_id is None:
        model_id = min(
            models, key=lambda name: (models[name] != "champion", models[name] != "candidate", name), default=""
        )
    elif model_id not in models:
        raise InputError(f'--model names "{model_id}", but the marts have: {", ".join(models) or "no model"}.')

    rows = [row for row in pq.read_table(folder / "pricing.parquet").to_pylist() if row["model_id"] == model_id]
    if not rows:
        raise InputError(
            "The mart pricing has no grades. The mart loss_inputs says what it needs. Or give a file of blocks."
        )
    periods = {row["period"] for row in rows}
    period = None if None in periods else max(periods)
    rows = [row for row in rows if row["period"] == period and row["ead"] != 0]
    for row in rows:
        for column, need in _NEEDS.items():
            if row[column] is None:
                raise InputError(f"In the mart pricing, the grade {row['grade']} has no {column}. It needs {need}.")
    blocks = [
        {"block": row["grade"], "customers": max(1, round(row["customers"]))}
        | {name: row[name] for name in ("pd", "lgd", "rate")}
        | ({"loading_economy": math.sqrt(row["correlation"])} if row["correlation"] is not None else {})
        for row in rows
    ]
    return blocks, f'the grades of the model "{model_id}"' + (f" at {period}" if period is not None else "")
