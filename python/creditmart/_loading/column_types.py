"""Deciding from all of a column's values whether it holds numbers, dates or text."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import duckdb

from creditmart._errors import InputError
from creditmart._loading.data_file import DataFile, reading
from creditmart._loading.sql_text import identifier, literal

# Read as missing only among numbers. Among categories, NA may well be a region.
_MISSING_MARKERS = ("", "NA", "N/A", "#N/A", "NULL", "NONE", ".", "?", "-", "\\N")
# Above this share of numbers, a word is more likely a fault than a category.
_MOSTLY_NUMBERS = 0.95
# Spellings of a date that cannot be misread: the pattern, and the SQL that converts it.
_DATE_SPELLINGS = (
    (r"\d{4}[-/]\d\d?[-/]\d\d?([ T].*)?", "cast({} as date)"),
    (r"\d{4}-\d\d", "cast(strptime({}, '%Y-%m') as date)"),
    (r"(19|20)\d\d(0[1-9]|1[0-2])", "cast(strptime({}, '%Y%m') as date)"),
    (r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d", "cast(strptime({}, '%Y%m%d') as date)"),
)


@dataclass(frozen=True)
class Column:
    name: str
    kind: str  # number, text, date or other
    sql: str  # the expression that reads it


@dataclass(frozen=True)
class _Census:
    filled: int
    numbers: int
    zero_padded: int
    dates: int


def read_columns(
    file: DataFile, text: Collection[str], numbers: Collection[str], ignored: Collection[str], period: str | None
) -> list[Column]:
    """`text` and `numbers` name the columns whose kind is known. A doubtful column that is `ignored` stays text."""
    with reading(file.path) as connection:
        undecided = [name for name in file.types if name not in text and name != period]
        censuses = _take_census(connection, file, undecided) if file.separator else {}
        columns = []
        for name, sql_type in file.types.items():
            if name == period:
                columns.append(_period(connection, file, name))
            elif name in censuses:
                try:
                    columns.append(_from_text(connection, file, name, censuses[name], must_be_number=name in numbers))
                except InputError:
                    if name not in ignored or name in numbers:
                        raise
                    columns.append(Column(name, "text", identifier(name)))
            elif name in text and _kind(sql_type) != "text":
                columns.append(Column(name, "text", f"cast({identifier(name)} as varchar)"))
            else:
                columns.append(Column(name, _kind(sql_type), identifier(name)))
        return columns


def _kind(sql_type: str) -> str:
    for kind, pattern in (
        ("number", r"FLOAT|DOUBLE|DECIMAL\(.*\)|U?\w*INT(EGER)?"),
        ("text", r"VARCHAR|BOOLEAN|UUID|ENUM\(.*\)"),
        ("date", r"DATE|TIMESTAMP[\w ]*"),
    ):
        if re.fullmatch(pattern, sql_type):
            return kind
    return "other"


def _take_census(connection: duckdb.DuckDBPyConnection, file: DataFile, names: list[str]) -> dict[str, _Census]:
    counts = [
        f"[count({column}), count(try_cast({column} as double)), "
        f"count(case when {column} >= '00' and {column} < '0:' then 1 end), "
        f"count(case when {column} like '____-__-__%' then try_cast({column} as date) end)]"
        for column in map(identifier, names)
    ]
    if not counts:
        return {}
    (row,) = connection.execute(f"select {', '.join(counts)} from {file.source()}").fetchall()
    return {name: _Census(*census) for name, census in zip(names, row, strict=True)}


def _from_text(
    connection: duckdb.DuckDBPyConnection, file: DataFile, name: str, census: _Census, *, must_be_number: bool
) -> Column:
    column = identifier(name)
    if not must_be_number:
        if census.filled and census.dates == census.filled:
            return Column(name, "date", f"cast({column} as date)")
        # Leading zeros mark a code, such as 007.
        if census.zero_padded or (census.filled and not census.numbers):
            return Column(name, "text", column)
    if census.numbers == census.filled:
        return Column(name, "number", f"cast({column} as double)")

    known_markers = ", ".join(map(literal, _MISSING_MARKERS))
    words = connection.execute(
        f"select {column}, upper(trim({column})) in ({known_markers}) as is_marker, count(*) "
        f"from {file.source()} where {column} is not null and try_cast({column} as double) is null "
        "group by 1, 2 order by is_marker desc, 3 desc, 1 limit 200"
    ).fetchall()
    markers = {word: count for word, is_marker, count in words if is_marker}
    strays = census.filled - census.numbers - sum(markers.values())
    if not strays:
        listed = ", ".join(map(literal, sorted(markers)))
        return Column(name, "number", f"cast(case when {column} not in ({listed}) then {column} end as double)")
    if must_be_number or census.numbers >= _MOSTLY_NUMBERS * (census.numbers + strays):
        example = next(word for word, is_marker, _ in words if not is_marker)
        raise InputError(
            f'In {file.path.name}, the column "{name}" holds numbers, but {strays:,} row(s) hold something else, such '
            f'as "{example}". Correct them{"" if must_be_number else ", or name the column in --text or --ignore"}.'
        )
    return Column(name, "text", column)


def _period(connection: duckdb.DuckDBPyConnection, file: DataFile, name: str) -> Column:
    column = identifier(name)
    if _kind(file.types[name]) == "date":
        return Column(name, "date", column)
    as_text = column if file.types[name] == "VARCHAR" else f"cast({column} as varchar)"
    found = connection.execute(f"select distinct {as_text} from {file.source()} where {column} is not null order by 1")
    values = [value for (value,) in found.fetchall()]
    if not values:
        raise InputError(f'In {file.path.name}, the column "{name}" is empty. It must hold dates or whole numbers.')
    for pattern, conversion in _DATE_SPELLINGS:
        if all(re.fullmatch(pattern, value) for value in values):
            return Column(name, "date", conversion.format(as_text))
    odd = [value for value in values if not re.fullmatch(r"\s*-?\d+(\.0*)?\s*", value)]
    if not odd:
        # As DOUBLE, so that a later 2.5 is refused and not rounded.
        return Column(name, "number", f"cast({column} as double)")
    example = next((value for value in odd if not re.fullmatch(_DATE_SPELLINGS[0][0], value)), values[0])
    raise InputError(
        f'In {file.path.name}, the column "{name}" has the value "{example}". '
        "Write all of its values as dates (2024-12-31 or 2024-12), or all as whole numbers."
    )
