"""`creditmart bins`: a feature's current bins in the terminal."""

import difflib
import sys
from collections.abc import Sequence
from pathlib import Path

from creditmart._errors import InputError
from creditmart._formats import COUNT, DECIMAL, SHARE, TEXT, listed
from creditmart._project.marts import Marts, mart_folder
from creditmart._project.package import find_project, refresh_package
from creditmart._project.seeds import Row, group
from creditmart._project.warehouse import open_warehouse
from creditmart._terminal import say, step, table

_BAR = 12


def show_bins(start: Path, feature: str, sample: str, target: str | None) -> None:
    features, bins = _read(find_project(start), target)
    name = _find(feature, list(dict.fromkeys(row["feature"] for row in features)))
    own = group((row for row in bins if row["feature"] == name and row["sample"] == sample), "segment")
    for entry in (row for row in features if row["feature"] == name):
        if entry["bin_source"] is None:
            raise InputError(f'"{name}" has no bins: {entry["unusable_reason"]}.')
        if entry["segment"] not in own:
            raise InputError(f"There are no rows in the sample {sample}. Leave out --sample for the training rows.")
        place = f", in the segment {TEXT(entry['segment'])}" * (entry["segment"] != "all")
        say(f"\n{TEXT(name)}{place}", style="bold")
        say(f"Sample: {sample}. Bins: {entry['bin_source']}. Training IV: {DECIMAL(entry['iv'])}, {entry['strength']}.")
        _print_bins(sorted(own[entry["segment"]], key=lambda row: row["bin_number"]))
        say(f"\n{entry['definition']}" if entry["definition"] else "")
    say("\nTo change them, paste that into models/portfolio/bin_definitions.sql and edit it.", style="dim")


def _read(project: Path, target: str | None) -> tuple[list[Row], list[Row]]:
    """From mart/ if nothing was edited or fitted since it was built. Otherwise the bins are counted now."""
    published = mart_folder(project) / "models.parquet"
    sources = [
        project / "dbt_project.yml",
        *(path for name in ("models", "macros", "seeds") for path in (project / name).rglob("*.*")),
    ]
    if not target and published.exists() and published.stat().st_mtime > max(path.stat().st_mtime for path in sources):
        marts = Marts(published.parent)
        say(f"From the marts of {marts.built:%Y-%m-%d %H:%M} UTC.", style="dim")
        return marts.rows("feature_stats"), marts.rows("bin_stats")
    refresh_package(project)
    with step("Counting the bins"), open_warehouse(project, target=target, needs_dbt=False) as warehouse:
        warehouse.build("+feature_stats")
        return warehouse.table("feature_stats"), warehouse.table("bin_stats")


def _find(wanted: str, names: Sequence[str]) -> str:
    found = [name for name in names if name.lower() == wanted.lower()]
    if not found:
        near = difflib.get_close_matches(wanted, names, 1)
        hint = f'Did you mean "{near[0]}"?' if near else f"The features are {listed(names, 30)}."
        raise InputError(f'There is no feature "{wanted}". {hint}')
    return found[0]


def _print_bins(rows: Sequence[Row]) -> None:
    def with_bar(row: Row, name: str) -> str:
        longest = max(other[name] or 0 for other in rows) or 1
        block = "█" if (sys.stdout.encoding or "utf").lower().startswith("utf") else "#"
        return block * round(_BAR * (row[name] or 0) / longest)

    table(
        ["Bin", ">Observations", "", ">Bads", ">Default rate", "", ">WoE"],
        (
            [
                TEXT(row["bin"]),
                COUNT(row["observations"]),
                with_bar(row, "observations"),
                COUNT(row["bads"]),
                SHARE(row["default_rate"]),
                with_bar(row, "default_rate"),
                DECIMAL(row["woe"]) + "*" * row["is_adjusted"],
            ]
            for row in rows
            if row["observations"] or row["kind"] not in ("missing", "special", "unseen")
        ),
    )
    if any(row["is_adjusted"] for row in rows):
        say("* The bin has no goods or no bads, so its WoE is adjusted.")
