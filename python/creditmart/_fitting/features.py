"""A feature on its way through a fit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from creditmart._estimation.arrays import Floats
from creditmart._estimation.selection import Exit
from creditmart._project.seeds import Row

Settings = dict[str, Any]


@dataclass
class Feature:
    name: str
    feature_type: str
    bin_source: str | None = None  # analyst or automatic
    trend: str | None = None
    written: str | None = None  # the analyst's definition, as it stands in bin_definitions
    bins: list[Row] = field(default_factory=list)  # rules with their training statistics, in order
    exit: Exit | None = None

    @property
    def iv(self) -> float:
        return float(sum(row["iv"] for row in self.bins))


def column(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], dtype=np.float64)


def by_feature(rows: Iterable[Row]) -> dict[str, list[Row]]:
    grouped: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: row["bin_number"]):
        grouped.setdefault(row["feature"], []).append(row)
    return grouped


def settings_for(feature: str, settings: Settings) -> Settings:
    own = settings["feature_settings"].get(feature, {})
    return settings | {name: value for name, value in own.items() if value is not None}


def significant(value: float) -> float:
    """Twelve digits are far more than the data supports, and spare the seeds most of the noise between machines."""
    return float(f"{value:.12g}")
