"""Opening a data file. A plain one is read where it is, and any other through a plain copy."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import duckdb

from creditmart._errors import InputError
from creditmart._loading.spellings import Reading, find_rewrites
from creditmart._loading.sql_text import identifier, literal, path_literal
from creditmart._loading.text_rows import Layout, Spelling, find_layout
from creditmart._macros import macros

MOST_COLUMNS = 5000
# What pandas and R leave in the header for a row index.
_SAVED_INDEX = r"\s*|__index_level_\d+__|Unnamed: \d+"


@dataclass(frozen=True)
class DataFile:
    path: Path
    types: dict[str, str]  # DuckDB's type by column name. In text, all are VARCHAR.
    unnamed: tuple[str, ...]
    layout: Layout | None  # None for Parquet
    plain: Path  # the file itself, or its copy
    separator: str  # of that
    notes: list[str] = field(default_factory=list)  # how it was read, where that is not the plain way
    settled: dict[str, str] = field(default_factory=dict)  # the options that it showed the answer to
    with_markers: list[str] = field(default_factory=list)  # columns in which a word such as NA is a category

    def source(self) -> str:
        return _parquet_source(self.path) if self.layout is None else _csv_source(self.plain, self.separator)

    def find(self, name: str, option: str) -> str:
        """The column that an option names, in the file's own spelling."""
        for column in self.types:
            if column.casefold() == name.strip().casefold() or column == name:
                return column
        names = list(self.types)
        advice = ""
        if self.layout and 3 * sum(bool(re.fullmatch(r"[-+]?\d[\d.,_]*", column)) for column in names) >= len(names):
            advice = " Its first line looks like data. If it has no header, name its columns with --columns A,B,C."
        raise InputError(
            f'{option} names the column "{name}", which {self.path.name} does not have. '
            f"Its columns are: {', '.join(names[:60])}{', ...' if names[60:] else '.'}{advice}"
        )

    def where(self, column: str, value: str) -> str:
        """For a message: the line on which a column first has this value."""
        line = self.layout.line_of(column, value) if self.layout and column not in self.unnamed else None
        return f" on line {line}" if line else ""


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


def open_data_file(path: Path, scratch: Path, spelling: Spelling) -> DataFile:
    """The file's rows and columns. Any copy goes in the folder `scratch`."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Give a CSV file, a workbook, or a Parquet file or folder.")
    path = path.resolve()
    if path.is_dir():
        first = min(path.rglob("*.parquet"), default=None)
        if first is None:
            raise InputError(f"The folder {path.name} has no .parquet files. Give a file, or a folder of those.")
        return _open_parquet(path, first)
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == b"PAR1":
        return _open_parquet(path, path)

    layout = find_layout(path, spelling, is_workbook=magic in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    _check_header(path, layout.header)
    with reading(path) as connection:
        plain, separator = path, layout.separator
        if not (layout.is_plain and _reads_directly(connection, layout)):
            plain, separator = _copy_rows(layout, scratch / "rows.csv"), ","
        types = _types(connection, path, _csv_source(plain, separator))
    return DataFile(path, types, _unnamed(types, layout.header), layout, plain, separator, layout.notes())


def respelt(file: DataFile, scratch: Path, known: Reading, spelling: Spelling) -> DataFile:
    """The same with its numbers, dates and missing markers in the plain spelling."""
    if file.layout is None:
        return file
    separator = file.layout.encoding and file.layout.separator[0]
    with reading(file.path) as connection:
        source = file.source()
        found = find_rewrites(
            connection, file.path.name, source, list(file.types), known, spelling, separator=separator
        )
        file = replace(file, with_markers=found.with_markers)
        if not found.sql:
            return file
        items = ", ".join(f"{found.sql.get(name, identifier(name))} as {identifier(name)}" for name in file.types)
        copy = scratch / "values.csv"
        connection.execute(f"copy (select {items} from {source}) to {literal(str(copy))} (format csv, header)")
    return replace(file, plain=copy, separator=",", notes=file.notes + found.notes, settled=found.settled)


def _open_parquet(path: Path, first: Path) -> DataFile:
    with reading(path) as connection:
        header = _parquet_header(connection, first)
        _check_header(path, header)
        types = _types(connection, path, _parquet_source(path))
    return DataFile(path, types, _unnamed(types, header), None, path, "")


def _types(connection: duckdb.DuckDBPyConnection, path: Path, source: str) -> dict[str, str]:
    if not connection.execute(f"select 1 from {source} limit 1").fetchall():
        raise InputError(f"{path.name} has a header but no rows.")
    return {row[0]: row[1] for row in connection.execute(f"describe select * from {source}").fetchall()}


def _unnamed(types: dict[str, str], header: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name, given in zip(types, header, strict=False) if re.fullmatch(_SAVED_INDEX, given))


def _parquet_source(path: Path) -> str:
    return str(macros.parquet_file(path.as_posix(), path.is_dir()))


def _csv_source(path: Path, separator: str) -> str:
    # Columns are taken by name, and nothing is left to guesswork that could skip or misread a row.
    return f"read_csv({path_literal(path)}, {_dialect(separator)}, all_varchar = true)"


def _dialect(separator: str) -> str:
    quoting = """quote = '"', escape = '"'"""
    return f"header = true, delim = {literal(separator)}, {quoting}, skip = 0, comment = '', hive_partitioning = false"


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


def _check_header(path: Path, header: Sequence[str]) -> None:
    if len(header) > MOST_COLUMNS:
        raise InputError(f"{path.name} has {len(header):,} columns, and the most is {MOST_COLUMNS:,}. Leave some out.")
    seen: dict[str, str] = {}
    for name in filter(None, map(str.strip, header)):
        earlier = seen.get(name.casefold())
        if earlier == name:
            raise InputError(
                f'{path.name} has two columns named "{name}". Rename one. If it has no header, give --columns A,B,C.'
            )
        if earlier is not None:
            raise InputError(
                f'{path.name} has the columns "{earlier}" and "{name}", whose names differ only in case. '
                "SQL cannot tell them apart. Rename one."
            )
        seen[name.casefold()] = name


def _reads_directly(connection: duckdb.DuckDBPyConnection, layout: Layout) -> bool:
    """True if DuckDB finds every row as wide as the header, and none of them blank."""
    names = [f"c{number}" for number in range(len(layout.header))]
    columns = ", ".join(f"'{name}': 'varchar'" for name in names)
    is_blank = " and ".join(f"coalesce(trim({name}), '') = ''" for name in names)
    try:
        ((blank,),) = connection.execute(
            f"select count(*) filter ({is_blank}) from read_csv({path_literal(layout.path)}, "
            f"{_dialect(layout.separator)}, auto_detect = false, columns = {{{columns}}})"
        ).fetchall()
        connection.execute(f"describe select * from {_csv_source(layout.path, layout.separator)}").fetchall()
    except duckdb.Error:
        return False
    return not blank


def _copy_rows(layout: Layout, copy: Path) -> Path:
    with copy.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\r\n")
        writer.writerow(layout.header)
        writer.writerows(cells for _, cells in layout.rows())
    return copy
