"""`creditmart score`: a file through the scoring query, in a scratch database that streams it."""

import json
from collections.abc import Sequence
from pathlib import Path

import duckdb

from creditmart._errors import InputError
from creditmart._export.query import OUTPUTS, scoring_query, segment_conditions
from creditmart._loading.data_file import DataFile, reading
from creditmart._loading.known_file import open_known_file
from creditmart._loading.mapping import mapping_missing_words
from creditmart._loading.spellings import Reading
from creditmart._loading.sql_text import identifier, literal
from creditmart._loading.text_rows import Spelling
from creditmart._macros import Macros, macros
from creditmart._project.folders import check_output, staging_folder
from creditmart._project.models import StoredModel, choose_model, read_models
from creditmart._project.package import find_project, project_settings
from creditmart._terminal import say, warn

_FORMATS = {
    ".csv": "format csv, header",
    ".tsv": "format csv, header, delimiter '\\t'",
    ".csv.gz": "format csv, header, compression gzip",
    ".parquet": "format parquet",
}
_CHECKED_ROWS = 100_000


def score_file(
    directory: Path,
    path: Path,
    out: Path,
    name: str | None,
    keep: Sequence[str],
    missing: Sequence[str],
    spelling: Spelling,
) -> None:
    form = next((form for suffix, form in _FORMATS.items() if out.name.lower().endswith(suffix)), None)
    if form is None:
        raise InputError(f"--out is {out.name}, but must end in {', '.join(_FORMATS)}.")
    check_output(out, [path])
    project = find_project(directory)
    limit = Macros(var={"creditmart": project_settings(project)}.get, invocation_args_dict={}).setting(
        "unseen_warning_share"
    )
    model = choose_model(read_models(project), name)
    missing = [*mapping_missing_words(project), *missing]

    with staging_folder(out.resolve().parent) as staged:
        file = open_known_file(path, staged, spelling, _known_columns(model, missing))
        source, query = _queries(model, file, keep, missing)
        with reading(path) as connection:
            connection.execute(f"set temp_directory = {literal(str(staged / 'spill'))}")
            ((count,),) = connection.execute(f"copy ({query}) to {literal(str(staged / 'scores'))} ({form})").fetchall()
            warnings = _unseen_warnings(connection, model, source, limit)
        (staged / "scores").replace(out.resolve())

    for note in file.notes:
        say(f"Read {note}.")
    for warning in warnings:
        warn(warning)
    status = "" if model.name == "candidate" else f" ({model.entry['status']})"
    say(f'Scored {count:,} row(s) with the model "{model.name}"{status}, and wrote {out}.')


def _known_columns(model: StoredModel, missing: Sequence[str]) -> Reading:
    """A word such as NA is a category where the model knows it as one, whatever else the file holds."""
    kinds = model.columns("input")
    bins = [row for card in model.cards() for row in card["bins"] if row["matches"]]

    def knows_a_marker(name: str) -> bool:
        listed = " ".join(row["matches"] for row in bins if row["feature"] == name or row["kind"] == "rule").upper()
        listed += " ".join(
            [model.entry["segment_sql"] or "", *(f'"{card["segment"]}"' for card in model.cards())]
        ).upper()
        return any(json.dumps(word.upper()) in listed or f"'{word.upper()}'" in listed for word in missing)

    def named(kind: str) -> list[str]:
        return [name for name in kinds if kinds[name] == kind]

    categories = [name for name in named("category") if not knows_a_marker(name)]
    return Reading(missing, (), named("number"), named("date"), categories)


def _queries(model: StoredModel, file: DataFile, keep: Sequence[str], missing: Sequence[str]) -> tuple[str, str]:
    """The file's typed inputs, and their results."""
    lowered = {column.casefold(): column for column in file.types}
    kept = [lowered[key.casefold()] for key in model.columns("key") if key.casefold() in lowered]
    kept = list(dict.fromkeys([*kept, *(file.find(column, "--keep") for column in keep)]))
    for column in kept:
        if column.lower() in OUTPUTS:
            raise InputError(f'The column "{column}" has the name of a result, so it cannot be kept. Rename it.')
    aliases = {f"_cm_keep_{place}": column for place, column in enumerate(kept, 1)}
    items = [f"{identifier(column)} as {alias}" for alias, column in aliases.items()]
    items += _inputs(model, file, missing)

    # Segments are scored apart, so their rows must be put back in order.
    is_segmented = model.entry["segment_sql"] is not None
    items += ["row_number() over () as _cm_row"] if is_segmented else []
    source = f"(select {', '.join(items)} from {file.source()})"
    shown = [f"{alias} as {identifier(column)}" for alias, column in aliases.items()]
    unknown = literal(
        f'creditmart: A row of {file.path.name} is in a segment for which the model "{model.name}" has no card.'
    )
    query = scoring_query(model, source, [*aliases, *(["_cm_row"] if is_segmented else [])])
    query = f"select {', '.join([*shown, f'coalesce(score, error({unknown})) as score', *OUTPUTS[1:]])} from ({query})"
    return source, query + (" order by _cm_row" if is_segmented else "")


def _inputs(model: StoredModel, file: DataFile, missing: Sequence[str]) -> list[str]:
    """A select list of the model's inputs, typed as the portfolio has them."""
    inputs = model.columns("input")
    lowered = {column.casefold(): column for column in file.types}
    if lacking := [name for name in inputs if name.casefold() not in lowered]:
        raise InputError(
            f'{file.path.name} lacks {", ".join(map(identifier, lacking))}, which the model "{model.name}" needs. '
            "A feature that portfolio.sql derives must be in the file too."
        )
    items = []
    for name, kind in inputs.items():
        column = lowered[name.casefold()]
        quoted, held = identifier(column), file.types[column]
        if kind == "number" and held == "VARCHAR":
            sql = macros.as_number(column, missing)
        elif kind == "number":
            double = macros._as_double({"name": column, "type": held.split("(")[0].lower()})
            # Times 1, a column leaves Parquet's dictionary for a plain vector, on which its CASE is faster.
            sql = f"if(isnan({double}), null, {double} * 1)"
        elif kind == "category" and held in ("FLOAT", "DOUBLE"):
            # A column of codes with gaps comes out of pandas as floats.
            sql = f"nullif({macros._label({'name': column, 'type': 'double'})}, 'nan')"
        elif kind == "boolean":
            flag = macros._flag_text(macros.or_null(column, missing) if held == "VARCHAR" else quoted)
            complaint = literal(f'creditmart: The column "{column}" must be true or false, but has "')
            sql = (
                f"case when {flag} not in ('0', '1') then error({complaint} || {quoted} || '\".') else {flag} = '1' end"
            )
        elif kind == "date":
            sql = f"cast({macros.or_null(column, missing) if held == 'VARCHAR' else quoted} as {kind})"
        else:
            sql = f"cast({quoted} as varchar)" if kind == "category" else quoted
        items.append(f"{sql} as {identifier(name)}")
    return items


def _unseen_warnings(connection: duckdb.DuckDBPyConnection, model: StoredModel, source: str, limit: float) -> list[str]:
    """A recoded category, or a column left empty, would otherwise score as neutral without a word."""
    shares = {}
    for card, condition in zip(model.cards(), segment_conditions(model), strict=True):
        for feature, bins in macros._group(card["bins"], "feature").items():
            if unseen := [str(row["bin_number"]) for row in bins if not row["goods"] and not row["bads"]]:
                is_unseen = f"{macros._bin_case(bins)} in ({', '.join(unseen)})"
                shares[card["segment"], feature] = f"avg(cast({is_unseen} as int)) filter ({condition})"
    if not shares:
        return []
    (found,) = connection.execute(
        f"select {', '.join(shares.values())} from (from {source} limit {_CHECKED_ROWS})"
    ).fetchall()
    return [
        f"In {share:.1%} of the first rows{f' of the segment {segment}' * (segment != 'all')}, "
        f'"{feature}" has a value, or a gap, that training never saw.'
        for (segment, feature), share in zip(shares, found, strict=True)
        if (share or 0) > limit
    ]
