"""Opening a CSV or Parquet file, and its column names."""

import csv
import gzip
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb

from creditmart._errors import InputError
from creditmart._loading.sql_text import literal, path_literal

_SEPARATORS = ",;\t|"
# What pandas and R leave in the header for a row index.
_SAVED_INDEX = r"\s*|__index_level_\d+__|Unnamed: \d+"


@dataclass(frozen=True)
class DataFile:
    path: Path
    separator: str | None  # None for Parquet
    types: dict[str, str]  # DuckDB's type by column name. In a CSV, all are VARCHAR.
    unnamed: tuple[str, ...] = ()

    def source(self, path: Path | None = None) -> str:
        return _source(path or self.path, self.separator)

    def find(self, name: str, option: str) -> str:
        """The column that an option names, in the file's own spelling."""
        for column in self.types:
            if column.casefold() == name.strip().casefold() or column == name:
                return column
        names = list(self.types)
        raise InputError(
            f'{option} names the column "{name}", which {self.path.name} does not have. '
            f"Its columns are: {', '.join(names[:60])}{', ...' if names[60:] else '.'}"
        )


@contextmanager
def reading(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A scratch database in which a fault in the file becomes a message."""
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        connection.execute("set enable_progress_bar = false")
        try:
            yield connection
        except duckdb.Error as error:
            if ours := str(error).partition(" creditmart: ")[2]:
                raise InputError(ours) from None
            cause = re.split(r"\n\s*\n|\nPossible", str(error))[0].partition("Error: ")[2] or str(error)
            raise InputError(f"{path.name} cannot be read. Correct the file and try again.\n{cause[:1000]}") from None


def open_data_file(path: Path) -> DataFile:
    if not path.is_file():
        problem = "is a folder" if path.is_dir() else "does not exist"
        raise InputError(f"{path} {problem}. Give the path of a CSV or Parquet file.")
    path = path.resolve()
    with path.open("rb") as file:
        magic = file.read(4)
    if magic.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path.name} is a workbook or an archive. Save its data as CSV or Parquet.")

    with reading(path) as connection:
        if magic == b"PAR1":
            separator, header = None, _parquet_header(connection, path)
        else:
            separator, header = _csv_header(path)
        _check_header(path, header)
        if separator is not None:
            _check_rows(connection, path, separator, len(header))
        source = _source(path, separator)
        if not connection.execute(f"select 1 from {source} limit 1").fetchall():
            raise InputError(f"{path.name} has a header but no rows.")
        types = {row[0]: row[1] for row in connection.execute(f"describe select * from {source}").fetchall()}
    unnamed = tuple(name for name, given in zip(types, header, strict=False) if re.fullmatch(_SAVED_INDEX, given))
    return DataFile(path, separator, types, unnamed)


def _source(path: Path, separator: str | None) -> str:
    if separator is None:
        # Without can_have_nan, DuckDB trusts statistics that leave NaN out, and skips tests for it.
        return f"read_parquet({path_literal(path)}, hive_partitioning = false, can_have_nan = true)"
    # Columns are taken by name, and nothing is left to guesswork that could skip or misread a row.
    return f"read_csv(\n    {path_literal(path)},\n    {_dialect(separator)},\n    all_varchar = true\n)"


def _dialect(separator: str) -> str:
    written = "'\\t'" if separator == "\t" else literal(separator)
    quoting = """quote = '"', escape = '"'"""
    return f"header = true, delim = {written}, {quoting}, skip = 0, comment = '', hive_partitioning = false"


def _parquet_header(connection: duckdb.DuckDBPyConnection, path: Path) -> list[str]:
    """The names as stored. A query would show the second of two like names with a suffix."""
    fields = connection.execute(f"select name, num_children from parquet_schema({path_literal(path)})").fetchall()
    names, nested = [], 0
    for name, children in fields[1:]:
        if nested:
            nested -= 1
        else:
            names.append(name)
        nested += children or 0
    return names


def _csv_header(path: Path) -> tuple[str, list[str]]:
    """The separator that splits the header into most columns, and those columns."""
    try:
        with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
            start = file.read(1 << 20)
    except (gzip.BadGzipFile, EOFError):
        raise InputError(f"{path.name} is not a whole gzip file. Save it again.") from None
    text = start.decode("utf-8-sig", errors="replace")
    if not text.strip():
        raise InputError(f"{path.name} is empty. It needs a header and rows of data.")
    lines = re.split(r"(?<=\n)|(?<=\r)(?!\n)", text, maxsplit=1000)[:1000]
    if "\ufffd" in lines[0] or "\0" in lines[0]:
        raise InputError(f"{path.name} is not UTF-8 text or Parquet. Save it as CSV in UTF-8.")
    try:
        headers = {separator: next(csv.reader(lines, delimiter=separator)) for separator in _SEPARATORS}
    except csv.Error as error:
        raise InputError(f"The header of {path.name} cannot be read ({error}). Check its quotes.") from None
    separator = max(headers, key=lambda candidate: len(headers[candidate]))
    if len(headers[separator]) < 2:
        raise InputError(
            f"The first line of {path.name} is not a header of several columns. "
            "It must name them, separated by commas, semicolons, tabs or bars."
        )
    return separator, headers[separator]


def _check_header(path: Path, header: Sequence[str]) -> None:
    seen: dict[str, str] = {}
    for name in filter(None, map(str.strip, header)):
        earlier = seen.get(name.casefold())
        if earlier == name:
            raise InputError(f'{path.name} has two columns named "{name}". Rename one.')
        if earlier is not None:
            raise InputError(
                f'{path.name} has the columns "{earlier}" and "{name}", whose names differ only in case. '
                "SQL cannot tell them apart. Rename one."
            )
        seen[name.casefold()] = name


def _check_rows(connection: duckdb.DuckDBPyConnection, path: Path, separator: str, width: int) -> None:
    """With the columns given, DuckDB reports a faulty row by its line number."""
    columns = ", ".join(f"'c{number}': 'varchar'" for number in range(width))
    connection.execute(
        f"select max(length(columns(*))) from read_csv({path_literal(path)}, {_dialect(separator)}, "
        f"auto_detect = false, columns = {{{columns}}})"
    ).fetchall()
