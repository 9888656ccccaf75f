"""Bins, and the SQL of rules and segments, as PMML predicates. PMML's logic has SQL's three values."""

import json
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element

import sqlglot
from sqlglot import exp

from creditmart._errors import InputError
from creditmart._project.seeds import Row

_COMPARISONS: dict[type[exp.Expr], tuple[str, str]] = {
    exp.EQ: ("equal", "notEqual"),
    exp.NEQ: ("notEqual", "equal"),
    exp.LT: ("lessThan", "greaterOrEqual"),
    exp.LTE: ("lessOrEqual", "greaterThan"),
    exp.GT: ("greaterThan", "lessOrEqual"),
    exp.GTE: ("greaterOrEqual", "lessThan"),
}
_FUNCTIONS: dict[type[exp.Expr], str] = {exp.Add: "+", exp.Sub: "-", exp.Mul: "*"}


def element(tag: str, *children: Element, text: str | None = None, **attributes: object) -> Element:
    made = Element(tag, {name: spelt(value) for name, value in attributes.items() if value is not None})
    made.extend(children)
    made.text = text
    return made


def spelt(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _joined(operator: str, parts: Iterable[Element]) -> Element:
    first, *rest = parts
    return element("CompoundPredicate", first, *rest, booleanOperator=operator) if rest else first


def _test(field: str, operator: str, value: object = None) -> Element:
    return element("SimplePredicate", field=field, operator=operator, value=value)


class Predicates:
    """`derived` collects the fields that arithmetic in a rule needs."""

    def __init__(self, inputs: dict[str, str]) -> None:
        self._inputs = inputs
        self.derived: list[Element] = []

    def of_bins(self, bins: Sequence[Row]) -> list[tuple[Row, Element]]:
        """In the order in which they are tried: missing and listed values, then ranges or rules, then the rest."""
        name, tried = bins[0]["feature"], []
        for row in bins:
            if row["kind"] == "missing" or (row["matches"] and row["kind"] != "rule"):
                members = [None] if row["kind"] == "missing" else json.loads(row["matches"])
                tests = (
                    _test(name, "isMissing") if value is None else _test(name, "equal", value) for value in members
                )
                tried.append((row, _joined("or", tests)))
        for row in bins:
            if row["kind"] == "rule":
                tried.append((row, self.of_sql(json.loads(row["matches"]))))
            elif row["kind"] == "range":
                tried.append((row, element("True") if row["high"] is None else _test(name, "lessThan", row["high"])))
        return tried + [(row, element("True")) for row in bins if row["kind"] == "unseen"]

    def of_sql(self, sql: str) -> Element:
        try:
            return self._predicate(sqlglot.parse_one(sql, read="duckdb"), holds=True)
        except (sqlglot.errors.SqlglotError, NotImplementedError) as error:
            raise InputError(
                f"PMML cannot hold `{error}` in the model's rules or segment. It takes comparisons, IN, BETWEEN, "
                "IS NULL, AND, OR, NOT, +, - and *. Make the rest a column of the portfolio and refit, or export SQL."
            ) from None

    def _predicate(self, node: exp.Expr, *, holds: bool) -> Element:
        """True where the condition is true or, without `holds`, where it is false."""
        node = node.unnest()
        if isinstance(node, exp.Not):
            return self._predicate(node.this, holds=not holds)
        if isinstance(node, exp.And | exp.Or):
            operator = "and" if isinstance(node, exp.And) == holds else "or"
            return _joined(operator, (self._predicate(part, holds=holds) for part in (node.this, node.expression)))
        if isinstance(node, exp.Boolean):
            return element("True" if node.this == holds else "False")
        if isinstance(node, exp.Column):
            return _test(self._field(node), "equal", holds)
        if isinstance(node, exp.Between):
            return self._predicate(exp.and_(node.this >= node.args["low"], node.this <= node.args["high"]), holds=holds)
        if isinstance(node, exp.In) and node.expressions:
            return self._predicate(exp.or_(*(node.this.eq(value) for value in node.expressions)), holds=holds)
        if isinstance(node, exp.Is) and isinstance(node.expression, exp.Null):
            return self._is_null(node.this.unnest(), holds=holds != bool(node.args.get("negate")))
        if type(node) in _COMPARISONS:
            return self._comparison(node, holds=holds)
        raise NotImplementedError(node.sql("duckdb"))

    def _comparison(self, node: exp.Expr, *, holds: bool) -> Element:
        left, right = node.this.unnest(), node.expression.unnest()
        if isinstance(node, exp.EQ) and isinstance(left, exp.Case) and holds:
            return self._case(left, right)
        if isinstance(node, exp.EQ) and isinstance(right, exp.Boolean):
            return self._predicate(left, holds=holds == right.this)
        operator = _COMPARISONS[type(node)][not holds]
        if right.is_string and isinstance(node, exp.EQ | exp.NEQ):
            return _test(self._field(left), operator, right.name)
        if right.is_number:
            return _test(self._number_field(left), operator, float(right.sql()))
        return _test(self._number_field(exp.Sub(this=left.copy(), expression=right.copy())), operator, 0.0)

    def _is_null(self, node: exp.Expr, *, holds: bool) -> Element:
        if isinstance(node, exp.Case) and holds:
            return self._case(node, exp.Null())
        return _test(self._field(node), "isMissing" if holds else "isNotMissing")

    def _case(self, case: exp.Case, wanted: exp.Expr) -> Element:
        """That a CASE of constants gives the wanted one: its branch holds, and no earlier one does."""
        branches = [
            (case.this.eq(part.this) if case.this else part.this, part.args["true"]) for part in case.args["ifs"]
        ]
        ways = []
        for place, (condition, result) in enumerate([*branches, (exp.true(), case.args.get("default") or exp.Null())]):
            if not isinstance(result, exp.Literal | exp.Null):
                raise NotImplementedError(case.sql("duckdb"))
            if result == wanted:
                # Surrogate takes its second part where the first is unknown.
                missed = (
                    _joined("surrogate", [self._predicate(earlier, holds=False), element("True")])
                    for earlier, _ in branches[:place]
                )
                ways.append(_joined("and", [self._predicate(condition, holds=True), *missed]))
        return _joined("or", ways or [element("False")])

    def _field(self, node: exp.Expr, kinds: tuple[str, ...] = ("number", "category", "boolean")) -> str:
        for name, kind in self._inputs.items():
            if isinstance(node, exp.Column) and name.lower() == node.name.lower() and kind in kinds:
                return name
        raise NotImplementedError(node.sql("duckdb"))

    def _number_field(self, node: exp.Expr) -> str:
        if isinstance(node, exp.Column):
            return self._field(node, ("number",))
        name = f"_cm_amount_{len(self.derived) + 1}"
        self.derived.append(
            element("DerivedField", self._amount(node), name=name, optype="continuous", dataType="double")
        )
        return name

    def _amount(self, node: exp.Expr) -> Element:
        node = node.unnest()
        if node.is_number:
            return element("Constant", text=str(float(node.sql())), dataType="double")
        if type(node) in _FUNCTIONS:
            return element(
                "Apply", self._amount(node.this), self._amount(node.expression), function=_FUNCTIONS[type(node)]
            )
        return element("FieldRef", field=self._field(node, ("number",)))
