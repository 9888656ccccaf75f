"""The first page. Each verdict is the worst of the headlines that the mart review has for its question."""

from collections.abc import Iterator, Sequence

from creditmart._formats import COUNT, DECIMAL, SHARE, TEXT, VERDICT, P, counted, listed, shortened
from creditmart._project.seeds import Row, group
from creditmart._report.blocks import Block, Conclusion, Table
from creditmart._report.subject import SAMPLES, Subject

_WORST_FIRST = "list_position(['red', 'amber', 'green'], verdict), subject is not null, area = 'data quality', area"
_TEST = ("area", "segment", "test_name", "subject")
_FINDING = [("Severity", "verdict", VERDICT), ("Finding", "finding", TEXT)]
_DRIFT_TESTS = ("PSI of the score", "PSI of a feature", "unseen or out of range")
# What it means when a test of the mart review is not green, and what its figure is.
_MEANINGS = {
    "AUC": ("The model ranks weakly", "AUC"),
    "AUC against development, p": ("The model ranks worse than at development", "p-value"),
    "feature AUC against development, p": ("A feature ranks worse than at development", "p-value"),
    "rank order, p": ("A safer score band defaults more", "p-value"),
    "Jeffreys, p": ("PDs are too low overall", "p-value"),
    "Hosmer-Lemeshow, p": ("PDs miss the default rates across grades", "p-value"),
    "Jeffreys by grade, p": ("A grade's PD is too low", "p-value"),
    "PSI of the score": ("Scores have shifted", "PSI"),
    "PSI of a feature": ("A feature has shifted", "PSI"),
    "unseen or out of range": ("A feature has values unseen in training", "share"),
    "share of the largest grade": ("One grade holds much of the book", "share"),
    "share of far moves": ("Many accounts jump grades", "share"),
    "coefficient refitted, p": ("A coefficient changes when refitted", "p-value"),
    "PDs that differ": ("Reported PDs differ from the recomputed", "share"),
    "PDs in the wrong pool": ("PDs are in the wrong pool", "share"),
    "back-test, p": ("Loss estimates are too low", "p-value"),
}
_LEADS = {
    "discrimination": ("It passes the tests of ranking.", "Its ranking needs watching.", "It fails a test of ranking."),
    "accuracy": ("They hold.", "They need watching.", "They do not hold."),
    "stability": ("No shift is found.", "There is some drift.", "There is marked drift."),
    "reconciliation": ("They match.", "A few do not.", "They do not match."),
}


def conclusions(subject: Subject) -> Iterator[Block]:
    tests = _headlines(subject)
    if subject.hold_out == "train":
        yield "No held-out rows can be ranked. A test passed in training shows little, so it earns no green here."
    telling = [row for row in tests if subject.hold_out != "train" or row["verdict"] != "green" or row["period"]]
    whole = [row for row in telling if row["subject"] is None]
    yield Conclusion("What the model is", None, " ".join(_identity(subject)))
    yield _judged("How well it ranks", "discrimination", whole, _ranking(subject))
    yield _judged("Whether its PDs hold", "accuracy", whole, _accuracy(subject))
    drift = [row for row in telling if row["test_name"] in _DRIFT_TESTS]
    yield _judged("What is drifting", "stability", drift, _drift(subject, drift))
    if sentences := list(_reconciliation(subject)):
        yield _judged("Whether the PDs are as specified", "reconciliation", whole, iter(sentences))
    yield from _summary(subject, tests)


def findings(subject: Subject) -> Iterator[Block]:
    columns = [*_FINDING, ("Segment", "segment", TEXT), ("Of", "subject", TEXT), ("In", "where", TEXT)]
    columns += [("Measure", "measure", TEXT), ("Figure", "measured", P)]
    yield Table("Findings and their figures", "review", _faults(_headlines(subject)), columns, 150)


def _headlines(subject: Subject) -> list[Row]:
    order = f"{_WORST_FIRST}, test_name, subject, segment <> 'all', segment, period desc nulls last"
    rows = subject.marts.rows("review", "is_headline", order)
    names = {None, subject.name}
    return [row for row in rows if row["model_id"] in names]


def _faults(tests: Sequence[Row]) -> list[Row]:
    """A test counts once, by the worse of its headlines."""
    faults = []
    for row, *_ in group(tests, *_TEST).values():
        meaning, measure = _MEANINGS.get(row["test_name"], (f"Data quality: {row['test_name']}", "share"))
        where = row["period"] if row["period"] is not None else SAMPLES.get(row["sample"], "all rows")
        faults += [row | {"finding": meaning, "measure": measure, "where": where}] * (row["verdict"] != "green")
    return faults


def _summary(subject: Subject, tests: Sequence[Row]) -> Iterator[Block]:
    faults = _faults(tests)
    reds = sum(row["verdict"] == "red" for row in faults)
    counts = f"{reds or 'none'} {'is' if reds < 2 else 'are'} red and {len(faults) - reds or 'none'} amber"
    yield f"Of {counted(len(group(tests, *_TEST)), 'headline test')}, {counts}."
    rows = [
        own[0] | {"subjects": listed([name for name in group(own, "subject") if name is not None], 4) or None}
        for own in group(faults, "verdict", "finding").values()
    ]
    yield Table("Findings by severity", "review", rows, [*_FINDING, ("Of", "subjects", TEXT)], 18)
    yield Table("Warnings of the build", "warnings", subject.marts.rows("warnings"), [("Warning", "message", TEXT)], 4)


def _judged(question: str, area: str, tests: Sequence[Row], sentences: Iterator[str]) -> Conclusion:
    own = [row for row in tests if row["area"] == area]
    if not own:
        return Conclusion(question, "none", " ".join(["The data allows no verdict.", *sentences]))
    worst = own[0]
    lead = _LEADS[area][["green", "amber", "red"].index(worst["verdict"])]
    if worst["verdict"] != "green" and area in ("discrimination", "accuracy"):
        place = f" in the period {TEXT(worst['period'])}" if worst["period"] is not None else ""
        place += f" in the segment {listed([worst['segment']])}" if worst["segment"] != "all" else ""
        lead += f" {_MEANINGS[worst['test_name']][0]}{place}."
    return Conclusion(question, worst["verdict"], " ".join([lead, *sentences]))


def _identity(subject: Subject) -> Iterator[str]:
    model = subject.model
    if subject.is_audited:
        source = (
            "as the system reported them" if model["pd_source"] == "reported" else "as recomputed from its parameters"
        )
        yield f"An outside model, {TEXT(model['audited_model'])}, with its PDs {source}. Nothing was fitted here."
    else:
        cards = subject.rows("cards")
        kept = [row["feature"] for row in subject.rows("feature_selection", "is_kept", "iv desc, feature")]
        names = list(dict.fromkeys(kept))
        goods, bads = (sum(card[name] for card in cards) for name in ("goods", "bads"))
        form = f"{len(cards)} scorecards, one a segment, with" if cards[1:] else "A scorecard of"
        yield f"{form} {counted(len(names), 'feature')}, led by {listed(names[:3])}."
        yield f"It was fitted on {COUNT(goods)} goods and {COUNT(bads)} bads."
        if model["status"] == "champion":
            yield f"It is the champion, approved by {TEXT(model['approved_by'])} on {model['approved_at'][:10]}."
            if model["approval_note"]:
                yield f"The approval notes: {shortened(TEXT(model['approval_note']), 200)}"
        else:
            yield "It is the candidate, and is not approved."
    if others := [row["model_id"] for row in subject.marts.rows("models") if row["model_id"] != subject.name]:
        yield f"The marts also cover {listed(others)}."


def _ranking(subject: Subject) -> Iterator[str]:
    for row in subject.held_out("discrimination_by_period"):
        if row["auc"] is not None:
            yield (
                f"On {subject.hold_out_name}, with {COUNT(row['defaults'])} defaults in {COUNT(row['observations'])} "
                f"observations, Gini is {DECIMAL(row['gini'])} and KS {DECIMAL(row['ks'])}."
            )
    if subject.hold_out in ("test", "oot"):
        for row in subject.rows("discrimination", "gini is not null", segment="all", sample="train"):
            yield f"In training, Gini is {DECIMAL(row['gini'])}."
    for row in _latest(subject, "discrimination_by_period", "gini"):
        yield f"In the last period with outcomes, {TEXT(row['period'])}, it is {DECIMAL(row['gini'])}."


def _accuracy(subject: Subject) -> Iterator[str]:
    for row in subject.held_out("calibration"):
        if row["observed_rate"] is not None:
            yield f"On {subject.hold_out_name}, {_rates(row)}."
    for row in _latest(subject, "calibration", "observed_rate"):
        yield f"In the last period with outcomes, {TEXT(row['period'])}, {_rates(row)}."


def _rates(row: Row) -> str:
    return f"the mean PD is {SHARE(row['predicted_rate'])} and {SHARE(row['observed_rate'])} defaulted"


def _latest(subject: Subject, mart: str, figure: str) -> list[Row]:
    """The last period with the figure, unless it is the whole hold-out."""
    said = [(row["observations"], row["defaults"]) for row in subject.held_out(mart)]
    last = [row for row in subject.by_period(mart) if row[figure] is not None][-1:]
    return [row for row in last if (row["observations"], row["defaults"]) not in said]


def _drift(subject: Subject, tests: Sequence[Row]) -> Iterator[str]:
    for verdict in ("red", "amber"):
        names = dict.fromkeys(row["subject"] or "the score" for row in _faults(tests) if row["verdict"] == verdict)
        if names:
            yield f"{verdict.capitalize()}: {listed(list(names))}."
    latest = [row for row in subject.by_period("score_stability") if row["psi"] is not None][-1:]
    for row in latest or subject.held_out("score_stability"):
        if row["psi"] is not None:
            place = f"In the last period, {TEXT(row['period'])}" if latest else f"On {subject.hold_out_name}"
            yield f"{place}, the score's PSI against development is {DECIMAL(row['psi'])}."
    if not latest:
        yield "The data has no periods, so drift over time is not tested."


def _reconciliation(subject: Subject) -> Iterator[str]:
    name = subject.model["audited_model"]
    for row in subject.marts.rows(
        "reconciliation_by_period", "share_differing is not null", model_id=name, period=None
    ):
        yield f"{COUNT(row['differing'])} reported PDs, or {SHARE(row['share_differing'])}, differ from the recomputed."
    found = subject.marts.rows("gap_diagnosis", "term is not null", "period desc, finding_number", model_id=name)
    if leads := list(dict.fromkeys(f"{row['term']} ({row['finding']})" for row in found)):
        yield f"The gaps point to {listed(leads, 4)}."
