"""Numbers, dates and missing markers, however a text file spells them. What could be read two ways is not guessed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import duckdb

from creditmart._errors import InputError
from creditmart._loading.sql_text import identifier, literal
from creditmart._loading.text_rows import Spelling

_GAP = " '\u00a0\u202f\u2019"
_SIGN = "[-+\u2212]?"
_GROUPED = {
    "point": rf"{_SIGN}(\d+|[1-9]\d{{0,2}}([,{_GAP}]\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}})(\.\d*)?([eE][-+]?\d+)?",
    "comma": rf"{_SIGN}((\d+|[1-9]\d{{0,2}}([.{_GAP}]\d{{3}})+)(,\d+)?|,\d+)([eE][-+]?\d+)?",
}
_EITHER = rf"{_SIGN}[1-9]\d{{0,2}}[.,]\d{{3}}"
_NAMED = ["%d/%b/%y", "%d/%b/%Y", "%d/%B/%Y", "%b/%d/%Y", "%B/%d/%Y", "%d%b%Y", "%b/%Y", "%B/%Y", "%Y/%m/%d"]
_DATE_FORMS = {"dmy": ["%d/%m/%y", "%d/%m/%Y", *_NAMED], "mdy": ["%m/%d/%y", "%m/%d/%Y", *_NAMED]}
_DATE_SHAPE = r"\d\d?/\d\d?/(\d\d|\d{4})|\d{4}/\d\d?/\d\d?|(\d\d?/?)?[A-Za-z]{3,9}(/\d\d?)?/?(\d\d|\d{4})"
_Survey = tuple[int, int, int, int, list[str]]
_ADVICE = {"decimal": "--decimal point or --decimal comma", "dates": "--dates dmy or --dates mdy"}


@dataclass(frozen=True)
class Reading:
    """What is known of the columns. With `numbers` as None, any that is not under `text` may be numbers or dates."""

    missing: Sequence[str]
    text: Collection[str] = ()
    numbers: Collection[str] | None = None
    dates: Collection[str] = ()
    categories: Collection[str] = ()  # with `numbers`: those in which a missing marker is no category


@dataclass
class Rewrites:
    sql: dict[str, str] = field(default_factory=dict)  # by column, its text in the plain spelling
    settled: dict[str, str] = field(default_factory=dict)  # the order of its dates, if the file shows it
    notes: list[str] = field(default_factory=list)
    with_markers: list[str] = field(default_factory=list)  # columns in which a marker stays a category


@dataclass(frozen=True)
class _Tally:
    """For one column and question: the values that fit only one answer, and those whose meaning depends on it."""

    only: dict[str, int]
    example: str | None
    needs_rewriting: bool


def find_rewrites(
    connection: duckdb.DuckDBPyConnection,
    name: str,
    source: str,
    columns: Sequence[str],
    reading: Reading,
    spelling: Spelling,
    *,
    separator: str | None,
) -> Rewrites:
    """`separator` is that of the file as it was saved, and none for a workbook."""
    words = ", ".join(literal(word.upper()) for word in ("", *reading.missing))
    known = None if reading.numbers is None else {column.casefold() for column in (*reading.numbers, *reading.dates)}
    barred = {column.casefold() for column in reading.text}
    is_open = {
        column: column.casefold() not in barred and (known is None or column.casefold() in known) for column in columns
    }
    surveys = dict(zip(columns, _survey(connection, source, columns, words), strict=True))

    tallies: dict[str, dict[str, _Tally]] = {"decimal": {}, "dates": {}}

    def count(column: str) -> None:
        values = f"(select trim({identifier(column)}) as v from {source} where upper(v) not in ({words}))"
        for question, tally in _tallies(connection, values, surveys[column][0]).items():
            tallies[question][column] = tally

    for column, (_, _, dressed, _, _) in surveys.items():
        if is_open[column] and dressed:
            count(column)
    # Among commas a point is a decimal one, unless something speaks for decimal commas.
    is_in_doubt = (
        separator != ","
        or spelling.decimal == "comma"
        or any(tally.only["comma"] for tally in tallies["decimal"].values())
    )
    pointed = [
        column for column, (_, _, dressed, points, _) in surveys.items() if is_open[column] and points and not dressed
    ]
    for column in pointed if is_in_doubt else ():
        count(column)

    rewrites = Rewrites()
    for question, by_column in tallies.items():
        shown = {answer for tally in by_column.values() for answer, number in tally.only.items() if number}
        if question == "decimal" and pointed and not is_in_doubt:
            shown = {"point"}
        # A workbook's number cells say nothing of how its text cells are spelt.
        shown = set() if separator is None else shown
        given = getattr(spelling, question)
        answers = shown | {given} if given and len(shown) < 2 else {given} if given else shown
        _rewrite_columns(rewrites, name, question, by_column, answers, words)

    _rewrite_markers(rewrites, surveys, reading, words)
    return rewrites


def _rewrite_columns(
    rewrites: Rewrites, name: str, question: str, tallies: dict[str, _Tally], answers: set[str], words: str
) -> None:
    """A column's own values decide. Where they cannot, the other columns and the option must agree on one answer."""
    general = next(iter(answers)) if len(answers) == 1 else None
    for column, tally in tallies.items():
        answer = next((answer for answer, count in tally.only.items() if count), general)
        if answer is None and tally.example is not None:
            raise InputError(
                f'In {name}, "{tally.example}" in the column "{column}" can be read in two ways. '
                f"Give {_ADVICE[question]}, to agree with its other columns. In a project, that is {question}= "
                "in portfolio.sql."
            )
        answer = answer or next(iter(tally.only))
        if tally.needs_rewriting or (answer == "comma" and tally.example):
            rewrite = _as_number if question == "decimal" else _as_date
            rewrites.sql[column] = rewrite(identifier(column), answer, words)
            how = f"numbers with a decimal {answer}" if question == "decimal" else f"dates ({answer})"
            rewrites.notes.append(f'"{column}" as {how}')
            if question == "dates" and general:
                rewrites.settled[question] = general


def _rewrite_markers(rewrites: Rewrites, surveys: dict[str, _Survey], reading: Reading, words: str) -> None:
    """At first, a marker among the file's numbers is one among its categories too. Later files follow that choice."""
    numeric = [name for name, (filled, plain, *_) in surveys.items() if 0 < plain == filled or name in rewrites.sql]
    among_numbers = {marker for column in numeric for marker in surveys[column][-1]}
    categories = {column.casefold() for column in reading.categories}
    for column, (*_, found) in surveys.items():
        is_category = column not in numeric if reading.numbers is None else column.casefold() in categories
        if not (found and is_category):
            continue
        if reading.numbers is None and not set(found) <= among_numbers:
            rewrites.with_markers.append(column)
        else:
            quoted = identifier(column)
            rewrites.sql[column] = f"case when upper(trim({quoted})) not in ({words}) then {quoted} end"
            rewrites.notes.append(f'{" and ".join(sorted(set(found)))} in "{column}" as missing')


def _survey(connection: duckdb.DuckDBPyConnection, source: str, columns: Sequence[str], words: str) -> list[_Survey]:
    """For each column, its count of values, plain numbers, others like numbers, and points; and its markers."""
    items = []
    for column in map(identifier, columns):
        is_odd = f"try_cast({column} as double) is null"
        marker = f"case when {is_odd} and upper(trim({column})) in ({words}) then trim({column}) end"
        is_dressed = (
            f"{is_odd} and regexp_matches({column}, '^\\s*([-+,\u2212]*\\d|[A-Za-z]{{3,9}}[-/ .]+\\d\\d?\\D*\\d\\d)')"
        )
        items += [
            f"count({column}) - count({marker})",
            f"count(try_cast({column} as double))",
            f"count(case when {is_dressed} then 1 end)",
            f"count(case when not {is_odd} and contains({column}, '.') then 1 end)",
            f"[min(nullif({marker}, '')), max(nullif({marker}, ''))]",
        ]
    (row,) = connection.execute(f"select {', '.join(items)} from {source}").fetchall()
    return [(*row[start : start + 4], [word for word in row[start + 4] if word]) for start in range(0, len(row), 5)]


def _tallies(connection: duckdb.DuckDBPyConnection, values: str, filled: int) -> dict[str, _Tally]:
    """A column is numbers or dates if nearly all its values are, in one reading. The rest are reported later."""
    point = f"(try_cast(v as double) is not null or regexp_full_match(v, {literal(_GROUPED['point'])}))"
    comma = f"(regexp_full_match(v, {literal(_GROUPED['comma'])}) or isfinite(try_cast(v as double)) is false)"
    dmy, mdy = (_parsed_date("v", order) for order in _DATE_FORMS)
    ((*numbers, by_point, by_comma, either, dressed, by_dmy, by_mdy, only_dmy, only_mdy, two_dates, other_dates),) = (
        connection.execute(
            f"""select count(*) filter (point and not comma), count(*) filter (comma and not point),
            count(*) filter (point), count(*) filter (comma), min(v) filter (regexp_full_match(v, {literal(_EITHER)})),
            count(*) filter ((point or comma) and try_cast(v as double) is null),
            count(dmy), count(mdy), count(dmy) filter (mdy is null), count(mdy) filter (dmy is null),
            min(v) filter (dmy <> mdy), count(*) filter (v <> cast(coalesce(dmy, mdy) as varchar))
        from (select v, {point} as point, {comma} as comma, {dmy} as dmy, {mdy} as mdy from {values})"""
        ).fetchall()
    )
    if max(by_point, by_comma) >= 0.95 * filled and not all(numbers):
        return {"decimal": _Tally(dict(zip(_GROUPED, numbers, strict=True)), either, bool(dressed))}
    if max(by_dmy, by_mdy) >= 0.95 * filled and not (only_dmy and only_mdy):
        return {"dates": _Tally({"dmy": only_dmy, "mdy": only_mdy}, two_dates, bool(other_dates))}
    return {}


def _as_number(column: str, decimal: str, _: str) -> str:
    separators = literal(f"[{',' if decimal == 'point' else '.'}{_GAP}]")
    digits = f"translate(regexp_replace(trim({column}), {separators}, '', 'g'), ',\u2212', '.-')"
    return f"case when regexp_full_match(trim({column}), {literal(_GROUPED[decimal])}) then {digits} else {column} end"


def _as_date(column: str, order: str, words: str) -> str:
    parsed = f"cast({_parsed_date(f'trim({column})', order)} as varchar)"
    return f"coalesce({parsed}, case when upper(trim({column})) not in ({words}) then {column} end)"


def _parsed_date(text: str, order: str) -> str:
    """The time of day goes, and every separator becomes a slash. 31/12 must not pass for December of the year 31."""
    bare = rf"regexp_replace(regexp_replace({text}, '[ T:]\d\d?:\d\d.*$', ''), '[-./, ]+', '/', 'g')"
    forms = _DATE_FORMS[order]
    with_year = rf"case when regexp_full_match({bare}, '\d{{4}}/.*') then try_strptime({bare}, '%Y/%m/%d') "
    with_year += rf"when regexp_full_match({bare}, '[A-Za-z]+/\d\d') then null "
    with_year += f"else try_strptime({bare}, [{', '.join(map(literal, forms[:-1]))}]) end"
    return f"case when regexp_full_match({bare}, {literal(_DATE_SHAPE)}) then cast({with_year} as date) end"
