"""The first version of a project's portfolio.sql."""

from collections.abc import Sequence
from pathlib import Path

from creditmart._loading.column_types import Column
from creditmart._loading.data_file import DataFile
from creditmart._loading.sql_text import identifier, outside_jinja

ROW_NUMBER = "_row_number"
ROW_KEY = "_row_key"


def mapping_sql(file: DataFile, columns: Sequence[Column], path: Path, *, has_id: bool) -> str:
    """`path` is the file's path as the project should hold it."""
    items = [
        column.sql if column.sql == identifier(column.name) else f"{column.sql} as {identifier(column.name)}"
        for column in columns
    ]
    select = outside_jinja(",\n        ".join(items))
    source = outside_jinja(file.source(path).replace("\n    ", "\n        ").replace("\n)", "\n    )"))
    steps = f"with source as (\n    select\n        {select}\n    from {source}\n)"
    if not has_id:
        steps += (
            f",\n\n-- The file has no id. {ROW_NUMBER} stands in for one, and {ROW_KEY} decides each row's sample.\n"
            "keyed as (\n    {{ creditmart.with_row_keys('source') }}\n)"
        )
    # Parquet is quick to read again. A CSV file is parsed once, and row keys are worked out once.
    materialized = "view" if file.separator is None and has_id else "table"
    return (
        f"{{{{ config(materialized='{materialized}') }}}}\n\n{steps}\n\n"
        "-- Add joins and derived features here. Each column is a feature unless the settings say otherwise.\n"
        f"select * from {'source' if has_id else 'keyed'}\n"
    )
