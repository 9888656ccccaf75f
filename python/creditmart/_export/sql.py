"""`export sql`. Only reading the table differs by engine. sqlglot translates the rest, the user's rules too."""

from collections.abc import Sequence

import sqlglot
from sqlglot import exp

from creditmart._errors import InputError
from creditmart._export.query import OUTPUTS, scoring_query
from creditmart._loading.sql_text import identifier
from creditmart._project.models import StoredModel

_ALIASES = {"postgresql": "postgres", "spark sql": "spark", "sparksql": "spark"}
# A number of any type as a DOUBLE, with NaN as NULL. Through text, a FLOAT 0.7 stays 0.7.
_THROUGH_TEXT = "nullif(cast(cast({0} as text) as {1}), cast('NaN' as {1}))"
_NUMBERS = {
    "duckdb": _THROUGH_TEXT.format("{0}", "double"),
    "postgres": _THROUGH_TEXT.format("{0}", "double precision"),
    "spark": "nanvl(cast(cast({0} as string) as double), null)",
    # SQLite would read any word as 0. A faulty JSON path is its one way to stop a query with a message.
    "sqlite": "case when {0} is null or lower(trim({0})) in ('', 'nan') then null "
    "when cast({0} as real) = {0} then cast({0} as real) "
    "else json_extract('0', 'creditmart: not a number: ' || {0}) end",
}
_FENCES = {"sqlite": " LIMIT -1 OFFSET 0", "postgres": " OFFSET 0"}
DIALECTS = tuple(_NUMBERS)
# A flag may be stored as a number or a word. Any other word stops the query.
_FLAG = (
    "case when lower(trim(cast({0} as text))) in ('true', 't', 'yes', 'y', 'bad', '1', '1.0') then true "
    "when lower(trim(cast({0} as text))) in ('false', 'f', 'no', 'n', 'good', '0', '0.0') then false "
    "when lower(trim(cast({0} as text))) not in ('', 'nan') then {1} end"
)


def export_sql(model: StoredModel, table: str, dialect: str, keep: Sequence[str] | None) -> str:
    dialect = _ALIASES.get(dialect.lower(), dialect.lower())
    if dialect not in DIALECTS:
        raise InputError(f'--dialect is "{dialect}", but must be one of duckdb, postgresql, sqlite and spark.')
    inputs = model.columns("input")
    if keep is None:
        keep = [name for name in model.columns("key") or inputs if name.lower() not in OUTPUTS]
    for name in keep:
        if name.lower() in OUTPUTS:
            raise InputError(f'--keep has "{name}", which is the name of a result. Rename it in a view of the table.')

    kept = {f"_cm_keep_{place}": name for place, name in enumerate(keep, 1)}
    shown = [f"{alias} as {identifier(name)}" for alias, name in kept.items()]
    scores = scoring_query(model, "creditmart_inputs", list(kept), "portable")
    query = f"select {', '.join([*shown, *OUTPUTS])} from ({scores}) as results"
    try:
        tree = sqlglot.parse_one(query, read="duckdb")
        if dialect == "sqlite":
            tree = tree.transform(_for_sqlite, {name for name, kind in inputs.items() if kind == "boolean"})
        # Both engines would else write each step into the next, and the reason codes' SQL would grow beyond memory.
        for step in tree.find_all(exp.CTE) if dialect in _FENCES else ():
            step.this.offset(0, copy=False)
            if dialect == "sqlite":
                step.this.limit(-1, copy=False)
        _name_steps_apart(tree)
        body = tree.sql(dialect, pretty=True, comments=False, unsupported_level=sqlglot.ErrorLevel.RAISE)
    except sqlglot.errors.SqlglotError as error:
        raise InputError(f"The SQL of the model's rules or segments cannot be written for {dialect}: {error}") from None

    def quoted(name: str) -> str:
        return exp.to_identifier(name, quoted=True).sql(dialect)

    # The table's alias makes a missing column an error. SQLite would take a bare one for text.
    items = [f"given.{quoted(name)} as {alias}" for alias, name in kept.items()]
    items += [f"{_typed(f'given.{quoted(name)}', kind, dialect)} as {quoted(name)}" for name, kind in inputs.items()]
    heading = (
        f"-- The creditmart model {model.name}, for {dialect}. Data fingerprint: {model.entry['data_fingerprint']}"
    )
    selected = ",\n    ".join(items)
    inputs_query = f"  SELECT\n    {selected}\n  FROM {_table(table, dialect)} AS given{_FENCES.get(dialect, '')}"
    body = f",{body.removeprefix('WITH')}" if body.startswith("WITH ") else f"\n{body}"
    return f"{heading}\nWITH creditmart_inputs AS (\n{inputs_query}\n){body}\n"


def _name_steps_apart(tree: exp.Expr) -> None:
    """For Spark, sqlglot lifts the steps of every card to the top of the query, where their names would clash."""
    for number, steps in enumerate(list(tree.find_all(exp.With)), 1):
        names = {step.alias for step in steps.expressions}
        for node in (steps.parent or steps).find_all(exp.Table, exp.TableAlias):
            if node.name in names:
                node.set("this", exp.to_identifier(f"card_{number}_{node.name}"))


def _typed(column: str, kind: str, dialect: str) -> str:
    text = "string" if dialect == "spark" else "text"
    if kind == "number":
        return _NUMBERS[dialect].format(column)
    if kind == "boolean":
        complaint = f"'creditmart: not a flag: ' || cast({column} as {text})"
        stop = f"json_extract('0', {complaint})" if dialect == "sqlite" else f"cast({complaint} as boolean)"
        return _FLAG.replace("as text", f"as {text}").format(column, stop)
    return f"cast({column} as {text})" if kind == "category" else column


def _for_sqlite(node: exp.Expr, flags: set[str]) -> exp.Expr:
    """SQLite spells a flag as 1 or 0, where the bins say true or false."""
    if (
        isinstance(node, exp.Cast)
        and isinstance(node.this, exp.Column)
        and node.this.name in flags
        and node.is_type("text")
    ):
        return exp.case(node.this).when("1", "'true'").when("0", "'false'")
    return node


def _table(name: str, dialect: str) -> str:
    """A name that the engine can read stays as it is. Any other text is quoted whole."""
    try:
        table = sqlglot.parse_one(name, read=dialect, into=exp.Table)
        if not table.alias and all(isinstance(part, exp.Identifier) for part in table.parts) and ";" not in name:
            return table.sql(dialect, comments=False)
    except sqlglot.errors.SqlglotError:
        pass
    return exp.to_identifier(name, quoted=True).sql(dialect)
