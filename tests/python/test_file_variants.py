"""Files as people save them give the rows of the clean file, on observations and on a panel."""

import csv
import gzip
import io
import json
import re

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from creditmart._errors import InputError
from creditmart._loading.column_types import MISSING_WORDS, Hints, read_columns
from creditmart._loading.data_file import open_data_file, reading, respelt
from creditmart._loading.known_file import open_for_model, open_known_file
from creditmart._loading.spellings import Reading
from creditmart._loading.text_rows import Spelling
from creditmart._macros import macros
from projects import Project, applications, run_here


def clean_rows(is_panel):
    rows = applications(600, seed=5).drop(columns="noise")
    rows = rows.assign(
        id=(rows.id // 6 if is_panel else rows.id).map("{:05}".format),
        day=pd.date_range("2023-01-31", periods=6, freq="ME")[rows.id % 6],
        income=(rows.utilisation * 2e6).round(2).mask(rows.id % 17 == 0),
        ratio=1 + rows.utilisation,
        housing=rows.housing.replace("parents", "propriété, louée").mask(rows.id % 13 == 0),
    )
    return rows.round({"ratio": 3})


def text(rows, number="{}".format, date="%Y-%m-%d", missing="", separator=",", header=str, flag=("0", "1"), **dialect):
    cells = rows.assign(day=rows.day.dt.strftime(date), bad=rows.bad.map(dict(enumerate(flag))))
    cells = cells.assign(
        **{name: rows[name].map(number, na_action="ignore") for name in ("income", "ratio", "utilisation")}
    )
    out = io.StringIO()
    lines = [map(header, cells), *cells.astype(object).fillna(missing).to_numpy()]
    csv.writer(out, **{"delimiter": separator, "lineterminator": "\n"} | dialect).writerows(lines)
    return out.getvalue()


def grouped(thousands, decimal):
    return lambda value: f"{value:,}".translate({ord(","): thousands, ord("."): decimal})


def workbook(rows):
    out = io.BytesIO()
    with pd.ExcelWriter(out, engine="openpyxl") as book:
        pd.DataFrame({"note": ["Confidential"]}).to_excel(book, sheet_name="Cover", index=False)
        pd.DataFrame([["Loans"]]).to_excel(book, sheet_name="Data", index=False, header=False, startcol=1)
        rows.to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
    return out.getvalue()


def european(rows):
    body = text(rows, grouped(".", ","), "%d.%m.%Y", "NA", ";", str.upper, ("N", "Y"), lineterminator=";\r\n")
    return ("Prêts;;;;;;;;\r\n\r\n" + body + ";;;;;;;;\r\n").encode("cp1252")


VARIANTS = {
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: text(rows, separator="\t", lineterminator="\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-le"),
    "Windows code page": lambda rows: text(rows).encode("cp1252"),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "bars, all quoted": lambda rows: text(rows, separator="|", quoting=csv.QUOTE_ALL),
    "old Mac line ends": lambda rows: text(rows, lineterminator="\r"),
    "decimal comma": lambda rows: text(rows, grouped("", ","), separator=";"),
    "decimal comma among commas": lambda rows: text(rows, grouped("", ",")),
    "thousands by comma": lambda rows: text(rows, grouped(",", ".")),
    "thousands by space": lambda rows: text(rows, grouped("\u00a0", ","), separator=";"),
    "thousands by apostrophe": lambda rows: text(rows, grouped("'", ".")),
    "names in capitals, padded": lambda rows: text(rows, header=lambda name: f" {name.upper()} "),
    **{
        form: lambda rows, form=form: text(rows, date=form)
        for form in (
            "%d/%m/%Y",
            "%m/%d/%y",
            "%Y/%m/%d",
            "%d-%b-%y",
            "%B %d, %Y",
            "%d%b%Y",
            "%d.%m.%Y 00:00",
            "%Y-%m-%dT00:00:00",
        )
    },
    **{word: lambda rows, word=word: text(rows, missing=word) for word in ("NA", "NULL", ".")},
    **{
        "/".join(flag): lambda rows, flag=flag: text(rows, flag=flag)
        for flag in [("N", "Y"), ("Good", "Bad"), ("0.0", "1.0")]
    },
    "blank rows": lambda rows: text(rows).replace("\n00007", "\n\n,,,,,,,\n00007") + "\n\n",
    "trailing separator": lambda rows: text(rows, lineterminator=",\n"),
    "trailing separator in rows only": lambda rows: text(rows, lineterminator=",\n").replace(",\n", "\n", 1),
    "a space after each separator": lambda rows: text(rows, separator=";").replace(";", "; "),
    "title": lambda rows: "Loan book, as at June\n\n" + text(rows),
    "sep= line": lambda rows: "sep=;\n" + text(rows, separator=";"),
    "workbook": workbook,
    "all at once": european,
}


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def as_mapped(file):
    """The rows as the mapping of `init` gives them, with the target as the population reads it."""
    hints = Hints(text={file.find("id", "")}, flags={file.find("bad", "")}, period=file.find("day", ""))
    items = []
    for column in read_columns(file, hints):
        sql = (
            getattr(macros, column.macro)(column.name, hints.missing)
            if column.macro
            else column.sql or f'"{column.name}"'
        )
        items.append(f"{macros._flag_text(sql) if column.name in hints.flags else sql} as {column.name.lower()}")
    with reading(file.path) as connection:
        return connection.sql(f"select {', '.join(items)} from {file.source()}").df()


def first_time(path, **options):
    spelling = Spelling(**options)
    file = open_data_file(path, path.parent, spelling)
    return respelt(file, path.parent, Reading(MISSING_WORDS, {"id", "bad"}), spelling)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_clean_rows_at_init_and_next_month(tmp_path, variant):
    rows = clean_rows(is_panel=len(variant) % 2 == 0)
    expected = rows.assign(bad=rows.bad.astype(str))
    path = save(tmp_path / "loans", VARIANTS[variant](rows))
    pd.testing.assert_frame_equal(as_mapped(first_time(path)), expected, check_dtype=False)
    numbers = ["age", "utilisation", "income", "ratio"]
    later = open_known_file(path, tmp_path, Spelling(), Reading(MISSING_WORDS, (), numbers, ["day"], ["housing"]))
    pd.testing.assert_frame_equal(as_mapped(later), expected, check_dtype=False)


def test_a_clean_file_is_read_in_place(tmp_path):
    path = save(tmp_path / "loans.csv", text(clean_rows(is_panel=False)))
    assert (first_time(path).plain, first_time(path).notes, len(list(tmp_path.iterdir()))) == (path, [], 1)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("id;x\n1;1.234\n2;5\n", {"decimal": "comma"}, ["1234", "5"]),
        ("id;x\n1;1.234\n2;5\n", {"decimal": "point"}, ["1.234", "5"]),
        ('id,x,y\n1,8.500,"0,25"\n', {}, ["8500"]),
        ("1,,\n2,b,c\n", {"columns": ["x", "y", "z"]}, ["1", "2"]),
        ("id,x\n1,01/02/2024\n", {"dates": "mdy"}, ["2024-01-02"]),
        ("1,a\n2,b\n", {"columns": ["id", "x"]}, ["a", "b"]),
        ("id,x\n1,věk\n".encode("cp1250"), {"encoding": "cp1250"}, ["věk"]),
        ("From,To\nid,x\n1,a\n", {"header_row": 2}, ["a"]),
        ("id,x\n1,36 months\n2,NA\n3,1-2\n", {}, ["36 months", "NA", "1-2"]),
    ],
)
def test_an_option_settles_what_the_file_leaves_open(tmp_path, content, options, expected):
    file = first_time(save(tmp_path / "in.csv", content), **options)
    assert list(duckdb.sql(f"select x from {file.source()}").df().x) == expected


def test_what_would_be_misread_is_refused(tmp_path):
    with pytest.raises(InputError, match="can be read in two ways"):
        first_time(save(tmp_path / "in.csv", "id;x;y\n1;8.500;0.25\n"), decimal="comma")
    for cell, message in [("8.500", "can be read in two ways"), ("#REF!", "the cell C4 has #REF!")]:
        with pytest.raises(InputError, match=message):
            first_time(save(tmp_path / "in.xlsx", workbook(pd.DataFrame({"id": [1], "x": [cell], "y": [0.25]}))))


def test_two_sheets_of_one_workbook_stay_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pd.ExcelWriter("book.xlsx") as book:
        for year in (2023, 2024):
            pd.DataFrame({"id": [1, 2], "year": year}).to_excel(book, sheet_name=str(year), index=False)
    request = {"path": "book.xlsx", "missing": [], "numbers": ["year"], "dates": [], "categories": []}
    sources = [
        json.loads(open_for_model(json.dumps(request | {"options": {"sheet": name}})))["source"]
        for name in ("2023", "2024")
    ]
    assert [duckdb.sql(f"select max(year) from {source}").fetchall() for source in sources] == [
        [("2023",)],
        [("2024",)],
    ]


def test_a_marker_that_was_a_category_stays_one(tmp_path):
    assert first_time(save(tmp_path / "in.csv", "id,region,job,x\n1,NA,a,5\n")).with_markers == ["region"]
    path = save(tmp_path / "in.csv", "id,region,job,x\n1,NA,NULL,NA\n")
    later = open_known_file(path, tmp_path, Spelling(), Reading(MISSING_WORDS, (), ["x"], [], ["job"]))
    assert duckdb.sql(f"select region, job from {later.source()}").fetchall() == [("NA", None)]


def test_observations_give_the_same_model_and_scores(tmp_path):
    rows = clean_rows(is_panel=False)
    folder = tmp_path / "parts"
    pq.write_to_dataset(pa.Table.from_pandas(rows.assign(part=rows.index % 2)), folder, partition_cols=["part"])
    options = ["--target", "bad", "--id", "id", "--date", "day"]
    plain = Project.init(tmp_path / "plain", "--data", folder, *options, "--ignore", "part")
    saved = Project.init(tmp_path / "saved", "--data", save(tmp_path / "loans.csv", european(rows)), *options)
    for project in (plain, saved):
        project.fit_here()
        run_here(
            "creditmart", "score", save(tmp_path / "new.xlsx", workbook(rows)), "--out", "out.csv", cwd=project.path
        )
    for name in ("model_bins.csv", "model_list.csv", "model_scores.csv"):
        assert saved.seeds()[name].lower() == plain.seeds()[name].lower()
    assert (saved.path / "out.csv").read_text().lower() == (plain.path / "out.csv").read_text().lower()


def test_next_months_panel_may_be_saved_in_any_way(tmp_path):
    rows = clean_rows(is_panel=True)
    path = save(tmp_path / "months.csv", text(rows))
    options = ["--panel", path, "--id", "id", "--period", "day", "--default", "bad", "--horizon", 2]
    project = Project.init(tmp_path / "project", *options)
    tables = []
    for content in (text(rows), european(rows), workbook(rows)):
        save(path, content)
        project.build_here("+_features")
        tables.append(project.query("from _features order by _cm_observation_id").drop(columns="bad"))
        pd.testing.assert_frame_equal(tables[-1], tables[0])
    assert len(tables[0]) > 200
    assert np.all([re.fullmatch(r"\d{5}", key) for key in tables[0]._cm_account_id])
