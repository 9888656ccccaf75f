"""Deciding from all of a column's values whether it holds numbers, dates or text."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import duckdb

from creditmart._errors import InputError
from creditmart._loading.data_file import DataFile, reading
from creditmart._loading.sql_text import identifier, literal

# Read as missing among numbers and outcomes. Among categories, NA may well be a region.
MISSING_WORDS = ("NA", "N/A", "#N/A", "NULL", ".", "?", "\\N")
# Above this share of numbers, a word is more likely a fault than a category.
_MOSTLY_NUMBERS = 0.95
# More distinct numbers than this are a measure rather than codes, whatever else the column holds.
_MOST_CODES = 20
# Spellings of a date that cannot be misread: the pattern, and the SQL that converts it.
_DATE_SPELLINGS = (
    (r"\d{4}[-/]\d\d?[-/]\d\d?", "cast({} as date)"),
    (r"\d{4}[-/]\d\d[-/]\d\d([ T].*)?", "cast(left({}, 10) as date)"),
    (r"\d{4}-\d\d", "cast(strptime({}, '%Y-%m') as date)"),
    (r"(19|20)\d\d(0[1-9]|1[0-2])", "cast(strptime({}, '%Y%m') as date)"),
    (r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d", "cast(strptime({}, '%Y%m%d') as date)"),
)


@dataclass(frozen=True)
class Hints:
    """What the options say about the columns."""

    text: Collection[str] = ()
    flags: Collection[str] = ()  # text in which a missing word is no value
    numbers: Collection[str] = ()
    ignored: Collection[str] = ()  # these stay text where there is doubt
    period: str | None = None
    missing: Sequence[str] = MISSING_WORDS


@dataclass(frozen=True)
class Column:
    name: str
    kind: str  # number, text, date or other
    sql: str | None = None  # the expression that reads it, unless it is taken as it is
    macro: str | None = None  # or the package's macro that does


@dataclass(frozen=True)
class _Census:
    filled: int
    numbers: int
    zero_padded: int
    dates: int
    booleans: int
    shortest: int | None
    longest: int | None


def read_columns(file: DataFile, hints: Hints) -> list[Column]:
    with reading(file.path) as connection:
        decided = {*hints.text, *hints.flags, hints.period}
        undecided = [name for name in file.types if name not in decided] if file.layout else []
        censuses = _take_census(connection, file, undecided)
        columns = []
        for name, sql_type in file.types.items():
            if name == hints.period:
                columns.append(_period(connection, file, name))
            elif name in censuses:
                columns.append(_from_text(connection, file, name, censuses[name], hints))
            elif name in hints.flags and sql_type == "VARCHAR":
                columns.append(Column(name, "text", macro="or_null"))
            elif name in hints.text and _kind(sql_type) != "text":
                columns.append(Column(name, "text", f"cast({identifier(name)} as string)"))
            elif sql_type in ("FLOAT", "DOUBLE"):
                columns.append(Column(name, "number", "if(isnan({0}), null, {0})".format(identifier(name))))
            else:
                columns.append(Column(name, _kind(sql_type)))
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
        f"count(case when {column} like '____-__-__%' then try_cast({column} as date) end), "
        f"count(case when {column} in ('true', 'false', 'True', 'False', 'TRUE', 'FALSE') then 1 end), "
        f"min(strlen({column})), max(strlen({column}))]"
        for column in map(identifier, names)
    ]
    if not counts:
        return {}
    (row,) = connection.execute(f"select {', '.join(counts)} from {file.source()}").fetchall()
    return {name: _Census(*census) for name, census in zip(names, row, strict=True)}


def _from_text(
    connection: duckdb.DuckDBPyConnection, file: DataFile, name: str, census: _Census, hints: Hints
) -> Column:
    column = identifier(name)
    if census.filled and name not in hints.numbers:
        if census.dates == census.filled:
            return Column(name, "date", f"cast({column} as date)")
        if census.booleans == census.filled:
            return Column(name, "text", f"cast({column} as boolean)")
        # Leading zeros mark a code such as 007, unless they are a rare slip among numbers of many lengths.
        if census.zero_padded and (census.shortest == census.longest or census.zero_padded >= census.numbers / 100):
            return Column(name, "text")
    if census.numbers == census.filled:
        return Column(name, "number", macro="as_number")

    missing = ", ".join(literal(word.upper()) for word in ("", *hints.missing))
    ((strays, example, distinct_numbers, dressed, distinct_dressed),) = connection.execute(
        f"""with counts as (
            select {column} as word, count(*) as n, try_cast(word as double) is not null as is_number,
                not is_number and regexp_full_match(trim(word), '[-+$€£(]*[0-9][0-9,. ]*[%)$€£]?') as is_dressed
            from {file.source()} where upper(trim({column})) not in ({missing}) group by {column}
        )
        select coalesce(sum(n) filter (not is_number), 0), first(word order by n desc, word) filter (not is_number),
            count(*) filter (is_number), coalesce(sum(n) filter (is_dressed), 0), count(*) filter (is_dressed)
        from counts"""
    ).fetchall()
    if not strays:
        return Column(name, "number", macro="as_number")

    share = (census.numbers + dressed) / (census.numbers + strays)
    is_measure = share >= _MOSTLY_NUMBERS and census.numbers > dressed
    is_measure |= share >= 0.5 and distinct_numbers + distinct_dressed > _MOST_CODES
    if name in hints.numbers or (is_measure and name not in hints.ignored):
        remedy = "Write plain numbers, such as 1200.5" if dressed else "Correct them, or list the word in --missing"
        raise InputError(
            f'In {file.path.name}, the column "{name}" holds numbers, but {strays:,} row(s) hold something else, such '
            f'as "{example}"{file.where(name, example)}. {remedy}.'
            + ("" if name in hints.numbers else " Or name the column in --text or --ignore.")
        )
    return Column(name, "text")


def _period(connection: duckdb.DuckDBPyConnection, file: DataFile, name: str) -> Column:
    column = identifier(name)
    if file.types[name] == "TIMESTAMP WITH TIME ZONE":
        import pyarrow.parquet as pq

        zone = pq.ParquetDataset(file.path).schema.field(name).type.tz
        return Column(name, "date", f"cast({column} at time zone {literal(zone)} as date)")
    if _kind(file.types[name]) == "date":
        return Column(name, "date")
    as_text = column if file.types[name] == "VARCHAR" else f"cast({column} as varchar)"
    found = connection.execute(f"select distinct {as_text} from {file.source()} where {column} is not null order by 1")
    values = [value for (value,) in found.fetchall()]
    if not values:
        raise InputError(f'In {file.path.name}, the column "{name}" is empty. It must hold dates or whole numbers.')
    for pattern, conversion in _DATE_SPELLINGS:
        if all(re.fullmatch(pattern, value) for value in values):
            return Column(name, "date", conversion.format(as_text))
    odd = [value for value in values if not re.fullmatch(r"\s*-?\d+(\.0*)?\s*", value)]
    if not odd and all(25_000 < float(value) < 60_000 for value in values):
        raise InputError(
            f'In {file.path.name}, the periods in "{name}", such as {values[0]}, look like a '
            "spreadsheet's day numbers. Format them as dates and save again, or number the periods from 1."
        )
    if not odd:
        # As DOUBLE, so that a later 2.5 is refused and not rounded.
        return Column(name, "number", f"cast({column} as double)")
    example = next((value for value in odd if not re.fullmatch(_DATE_SPELLINGS[0][0], value)), values[0])
    raise InputError(
        f'In {file.path.name}, the column "{name}" has the value "{example}"{file.where(name, example)}. '
        "Write all of its values as dates (2024-12-31 or 2024-12), or all as whole numbers."
    )
