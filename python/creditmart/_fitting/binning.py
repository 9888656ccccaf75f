"""Giving every feature its bins: the analyst's, or the best merge of its fine classes."""

import json
from collections.abc import Sequence
from itertools import pairwise

from creditmart._estimation.coarse_classes import Limits, merge_classes
from creditmart._estimation.selection import Exit
from creditmart._estimation.separation import best_split
from creditmart._fitting.features import Feature, Settings, by_feature, column, settings_for
from creditmart._project.seeds import Row
from creditmart._project.warehouse import Warehouse


def bin_features(warehouse: Warehouse, analyst_definitions: Sequence[Row], settings: Settings) -> list[Feature]:
    """Every feature, in the portfolio's order. Those that cannot be binned, or leak the outcome, have their exit."""
    listed = sorted(warehouse.table("_feature_list"), key=lambda row: row["feature_number"])
    features = {row["feature"]: Feature(row["feature"], row["feature_type"]) for row in listed}
    written = {row["feature"]: row["definition"] for row in warehouse.table("bin_definitions")}
    definitions = list(analyst_definitions)
    for definition in definitions:
        name = definition["feature"]
        feature_type = "rules" if definition["kind"] == "rules" else features[name].feature_type
        features[name] = Feature(name, feature_type, "analyst", written=written[name])

    fine_classes = by_feature(warehouse.table("fine_classes"))
    for row in listed:
        feature = features[row["feature"]]
        if feature.bin_source == "analyst":
            continue
        if row["unusable_reason"]:
            feature.exit = Exit("type", row["unusable_reason"])
            continue
        feature.exit = _leak(fine_classes[feature.name], settings)
        if feature.exit is None:
            feature.bin_source = "automatic"
            definitions.append(_coarse_definition(feature, fine_classes[feature.name], settings))

    for name, bins in by_feature(warehouse.rows("_fit_bin_stats", definitions=definitions)).items():
        features[name].bins = bins
        if features[name].bin_source == "analyst":
            features[name].exit = _leak(bins, settings)
    return list(features.values())


def _leak(classes: Sequence[Row], settings: Settings) -> Exit | None:
    """Looked for before merging, as the minimum of bads in a bin would hide a class with none."""
    ranges = [row for row in classes if row["kind"] == "range"]
    others = [row for row in classes if row["kind"] != "range"]
    gap = best_split(
        (column(ranges, "goods"), column(ranges, "bads")), (column(others, "goods"), column(others, "bads"))
    )
    if gap <= settings["leakage_ks"]:
        return None
    return Exit(
        "leakage",
        f"leakage or perfect separation: alone it tells goods from bads with a KS of {gap:.3f}. "
        "It is probably not known until after the outcome",
    )


def _coarse_definition(feature: Feature, classes: Sequence[Row], settings: Settings) -> Row:
    settings = settings_for(feature.name, settings)
    is_number = feature.feature_type == "number"
    ordered = [row for row in classes if row["kind"] in ("range", "group")]
    if not is_number:
        ordered.sort(key=lambda row: row["default_rate"])

    totals = float(column(classes, "goods").sum()), float(column(classes, "bads").sum())
    cuts: tuple[int, ...] = ()
    if len(ordered) > 1:
        merge = merge_classes(
            column(ordered, "goods"),
            column(ordered, "bads"),
            Limits(settings["min_bin_share"] * sum(totals), settings["min_bin_bads"], settings["max_bins"]),
            settings["trend"] if is_number else "rising",
            totals=totals,
            min_turn_gain=settings["min_turn_gain"],
        )
        cuts = merge.cuts
        feature.trend = merge.trend if is_number and cuts else None

    definition: Row = {
        "feature": feature.name,
        "special": [json.loads(row["matches"])[0] for row in classes if row["kind"] == "special"],
    }
    if is_number:
        return definition | {"kind": "cuts", "cuts": [ordered[cut]["low"] for cut in cuts]}
    runs = [ordered[start:end] for start, end in pairwise((0, *cuts, len(ordered)))]
    groups = [sorted(member for row in run for member in json.loads(row["matches"])) for run in runs if run]
    return definition | {"kind": "groups", "groups": [[None, members] for members in groups]}
