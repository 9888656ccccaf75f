"""The mart, `score`, the exported SQL on three engines and the PMML under JPMML give the same results."""

import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from projects import Project, applications, public_data, run_here
from test_hard_cases import SEVENS, hard_table

pytestmark = pytest.mark.system
RESULTS = ["score", "pd", "grade", "reason_1", "reason_2", "reason_3", "reason_4"]
POSTGRES_TYPES = {"double": "double precision", "float": "real", "bool": "boolean", "int64": "bigint"}


def hard_cases(project):
    project.set(sample_column="split", special_values=[-9], ignore=["leak", "smooth_leak", "written_off"])
    project.define_bins(*(f"creditmart.cuts('{name}', [0.7])" for name in SEVENS))
    return hard_table()[0].drop_columns(["tags", "opened", "all_null"])


def segments_and_rules(project):
    rows = applications(9000, seed=9).rename(columns={"id": "key"})
    rows["new"] = pd.array(np.where(rows.key % 7 == 0, None, rows.key % 3 == 0), dtype="boolean")
    rows["housing"] = rows.housing.replace("rent", "back\\slash").mask(rows.key % 11 == 0)
    rows.loc[rows.key % 13 == 0, "noise"] = np.nan
    project.set(
        segment="case when new then 'O''Line' when noise between -1 and 0.2 then 'mid' end",
        **{"points_layout": "base", "calibration": "power_curve", "small_groups": "riskiest"},
        **{"force_in": ["stress"], "force_out": ["utilisation"]},
    )
    rules = {
        "high": "not (UTILISATION * 100 <= age + 10) and housing is not null",
        "some": "utilisation > 0.4 or housing not in ('own', 'mortgage')",
    }
    project.define_bins(f"creditmart.rules('stress', {rules})")
    return pa.Table.from_pandas(rows)


def real(file, target):
    def make(_):
        rows = pd.read_csv(public_data(file)).reset_index(names="key")
        return pa.Table.from_pandas(rows.assign(bad=rows.pop(target).isin([1, "bad"])))

    return make


@pytest.fixture(
    scope="module",
    params=[
        hard_cases,
        segments_and_rules,
        real("hmeq/hmeq.csv", "BAD"),
        real("german/germancredit.csv", "creditability"),
    ],
    ids=["hard cases", "segments and rules", "hmeq", "german"],
)
def case(request, tmp_path_factory):
    project = Project.on_parquet(tmp_path_factory.mktemp("anywhere"), id_column="key", target_column="bad")
    project.table = request.param(project)
    project.put_data(project.table)
    project.fit_here()
    project.build_here("+scores")
    project.expected = project.query("from scores order by cast(observation_id as int)")
    return project


def export(project, *options):
    return run_here("creditmart", "export", *options, cwd=project.path)


def check(project, ours):
    assert list(ours.key) == list(range(project.table.num_rows))
    np.testing.assert_allclose(ours.pd.astype(float), project.expected.pd, rtol=1e-13)
    np.testing.assert_array_equal(ours.score, project.expected.score)
    for name in RESULTS[2:]:
        assert list(ours[name].astype(object).fillna("")) == list(project.expected[name].astype(object).fillna("")), (
            name
        )


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def test_score(case):
    run_here("creditmart", "score", "data.parquet", "--out", "out.parquet", cwd=case.path)
    check(case, pq.read_table(case.path / "out.parquet").to_pandas())


def test_duckdb(case):
    with duckdb.connect() as connection:
        connection.execute('create table "it\'s; odd" as from read_parquet($1)', [str(case.path / "data.parquet")])
        check(case, connection.sql(export(case, "sql", "--table", "it's; odd")).df().sort_values("key"))


def test_sqlite(case):
    """SQLite has no FLOAT or DECIMAL, so those are loaded as the numbers that they spell."""
    columns = [
        column.cast(pa.string()).cast(pa.float64()) if name in SEVENS else column
        for name, column in zip(case.table.column_names, case.table.columns, strict=True)
    ]
    connection = sqlite3.connect(":memory:")
    connection.execute(f"create table applications ({', '.join(map(quoted, case.table.column_names))})")
    rows = zip(*(column.to_pylist() for column in columns), strict=True)
    connection.executemany(f"insert into applications values ({', '.join('?' * len(columns))})", rows)
    query = export(case, "sql", "--dialect", "sqlite")
    check(case, pd.read_sql(query, connection).sort_values("key"))

    number = case.seed("model_columns").query("role == 'input' and kind == 'number'").column_name.iloc[0]
    connection.execute(f"update applications set {quoted(number)} = 'n/a' where key = 5")
    with pytest.raises(sqlite3.OperationalError, match="not a number: n/a"):
        connection.execute(query).fetchall()


@pytest.fixture(scope="module")
def postgres():
    """A server of our own on loopback. PostgreSQL refuses to run as root."""
    import psycopg

    programs = max(Path("/usr/lib/postgresql").glob("*/bin"), default=None) or Path(shutil.which("initdb")).parent
    user = "nobody" if os.geteuid() == 0 else None
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [programs / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--auth=trust", "--username=tester", "--encoding=UTF8", "--no-locale", "--no-sync")
        run("pg_ctl", "-w", "-l", f"{folder}/log", "-o", f"-h 127.0.0.1 -p {port} -k {folder}", "start")
        try:
            with psycopg.connect(host="127.0.0.1", port=port, user="tester", dbname="postgres") as connection:
                yield connection
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


def test_postgresql(case, postgres):
    types = POSTGRES_TYPES | {"decimal128(5, 2)": "numeric(5, 2)"}
    columns = ", ".join(f"{quoted(field.name)} {types.get(str(field.type), 'text')}" for field in case.table.schema)
    with postgres.transaction(force_rollback=True), postgres.cursor() as cursor:
        cursor.execute(f"create schema risk; create table risk.loans ({columns})")
        with cursor.copy("copy risk.loans from stdin") as copy:
            for row in zip(*(column.to_pylist() for column in case.table.columns), strict=True):
                copy.write_row(row)
        cursor.execute(export(case, "sql", "--dialect", "postgresql", "--table", "risk.loans"))
        check(case, pd.DataFrame(cursor.fetchall(), columns=["key", *RESULTS]).sort_values("key"))


@pytest.fixture(scope="module")
def java():
    from jpmml_evaluator.py4j import Py4JBackend

    yield Py4JBackend()
    Py4JBackend.destroyGateway()


def test_pmml(case, java):
    from jpmml_evaluator import make_evaluator

    path = case.path / "model.pmml"
    path.write_text(export(case, "pmml"), encoding="utf-8")
    evaluator = make_evaluator(str(path), backend=java).verify()
    names = [field.getName() for field in evaluator.getInputFields()]
    columns = [
        (case.table[name].cast(pa.string()).cast(pa.float64()) if name in SEVENS else case.table[name]).to_pylist()
        for name in names
    ]
    results = evaluator.evaluateAll(pd.DataFrame(dict(zip(names, columns, strict=True)), dtype=object))
    results = results.rename(columns=lambda name: name.removesuffix("_result"))
    check(case, results.assign(key=range(len(results))))
