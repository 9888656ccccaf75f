"""The first version of a project's portfolio.sql."""

import ast
import re
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path

import duckdb

from creditmart._errors import InputError
from creditmart._loading.column_types import MISSING_WORDS, Column
from creditmart._loading.data_file import DataFile
from creditmart._loading.sql_text import identifier, outside_jinja
from creditmart._loading.text_rows import Spelling

ROW_NUMBER = "_row_number"
ROW_KEY = "_row_key"


def mapping_sql(
    file: DataFile,
    columns: Sequence[Column],
    missing: Sequence[str],
    not_in_row_key: Sequence[str] | None,
    spelling: Spelling,
    path: Path,
) -> str:
    """`not_in_row_key` is None for a file with an id. `path` is the file's path as the project should hold it."""
    # Parquet is quick to read again. A CSV file is parsed once, and row keys are worked out once.
    is_view = file.layout is None and not_in_row_key is None
    lines = [f"{{{{ config(materialized='{'view' if is_view else 'table'}') }}}}", ""]
    if file.layout or any(column.macro for column in columns):
        lines += [f"{{% set missing = {list(missing)!r} %}}", ""]

    select = ",\n        ".join(map(_select_item, columns))
    source = _source(file, columns, spelling, path)
    lines += ["with source as (", "    select", f"        {select}", f"    from {source}"]
    if not_in_row_key is not None:
        ignore = f", ignore={list(not_in_row_key)!r}" if not_in_row_key else ""
        lines += [
            "),",
            "",
            f"-- The file has no id. {ROW_NUMBER} stands in for one, and {ROW_KEY} decides each row's sample.",
            "keyed as (",
            f"    {{{{ creditmart.with_row_keys('source'{ignore}) }}}}",
        ]
    lines += [
        ")",
        "",
        "-- Add joins and derived features here. Each column is a feature unless the settings say otherwise.",
        f"select * from {'source' if not_in_row_key is None else 'keyed'}",
    ]
    return "\n".join(lines) + "\n"


def _source(file: DataFile, columns: Sequence[Column], spelling: Spelling, path: Path) -> str:
    if file.layout is None:
        return f"{{{{ creditmart.parquet_file({path.as_posix()!r}{', is_folder=true' * file.path.is_dir()}) }}}}"
    arguments = {
        "numbers": [column.name for column in columns if column.kind == "number"],
        "date_columns": [column.name for column in columns if column.kind == "date"],
        "categories": [
            column.name for column in columns if column.kind == "text" and column.name not in file.with_markers
        ],
        **asdict(spelling),
        **file.settled,
    }
    lines = [
        repr(path.as_posix()),
        *(f"{name}={value!r}" for name, value in arguments.items() if value),
        "missing=missing",
    ]
    return "{{ creditmart.data_file(\n        " + ",\n        ".join(lines) + "\n    ) }}"


def _select_item(column: Column) -> str:
    """Each has its name spelt out, so that a later file may have it in another letter case."""
    quoted = identifier(column.name)
    # Engines differ in their quotes, so a name goes bare where it can.
    is_bare = re.fullmatch(r"[A-Za-z]\w*", column.name, re.ASCII) and column.name.lower() not in _keywords()
    name = column.name if is_bare else f"{{{{ creditmart.column({column.name!r}) }}}}"
    if column.macro:
        return f"{{{{ creditmart.{column.macro}({column.name!r}, missing) }}}} as {name}"
    return f"{name.join(map(outside_jinja, (column.sql or quoted).split(quoted)))} as {name}"


@cache
def _keywords() -> set[str]:
    with duckdb.connect() as connection:
        found = connection.execute("select keyword_name from duckdb_keywords()")
        return {word for (word,) in found.fetchall()} | {"current_date", "current_user"}


def mapping_missing_words(project: Path) -> list[str]:
    """Those of the project's mapping, so that a file scores as it would in the mart."""
    mapping = project / "models/portfolio/portfolio.sql"
    text = mapping.read_text(encoding="utf-8") if mapping.is_file() else ""
    found = re.search(r"(?s){%-?\s*set\s+missing\s*=\s*(.*?)\s*-?%}", text)
    try:
        return list(map(str, ast.literal_eval(found[1]))) if found else list(MISSING_WORDS)
    except (ValueError, SyntaxError, TypeError):
        raise InputError(
            "In portfolio.sql, write `missing` as a plain list of words, so that it can be read."
        ) from None
