"""The options of `init`, and the settings that they become."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from creditmart._errors import InputError
from creditmart._loading.data_file import DataFile
from creditmart._loading.mapping import ROW_KEY, ROW_NUMBER
from creditmart._loading.text_rows import Spelling


@dataclass(frozen=True)
class InitOptions:
    data: Path | None
    panel: Path | None
    columns: dict[str, str]  # by option, such as --id
    bad: str
    horizon: int | None
    cohort: str | None
    snapshots: list[str]
    special: list[str]
    ignore: list[str]
    missing: list[str]
    text: list[str]
    spelling: Spelling


def checked_path(options: InitOptions) -> Path:
    """The data file, once the options are known to go together."""
    given = set(options.columns)
    panel_options = {"--horizon": options.horizon, "--cohort": options.cohort, "--snapshots": options.snapshots or None}
    given.update(option for option, value in panel_options.items() if value is not None)
    if options.data and not options.panel:
        path, layout, needed = options.data, "--data", ["--target"]
        foreign = given & {"--period", "--default", "--dpd", "--closed", *panel_options}
    elif options.panel and not options.data:
        path, layout, needed = options.panel, "--panel", ["--id", "--period", "--default or --dpd"]
        foreign = given & {"--target", "--date"}
    else:
        raise InputError("Give either --data FILE, for ready observations, or --panel FILE, for monthly records.")

    if foreign:
        raise InputError(f"{', '.join(sorted(foreign))} cannot be used with {layout}. See `creditmart init --help`.")
    for alternatives in needed:
        if given.isdisjoint(alternatives.split(" or ")):
            raise InputError(f"{layout} needs {alternatives}, with the name of a column.")
    if options.horizon is not None and options.horizon < 1:
        raise InputError(f"--horizon is {options.horizon} but must be 1 or more.")
    if options.snapshots and options.cohort == "flexible":
        raise InputError("--cohort flexible follows each account, so it rules out --snapshots.")
    return path


def role_columns(options: InitOptions, file: DataFile) -> dict[str, str]:
    """The settings that name a column."""
    roles: dict[str, str] = {}
    named_by: dict[str, str] = {}
    for option, name in options.columns.items():
        column = file.find(name, option)
        earlier = named_by.setdefault(column, option)
        if earlier != option and {earlier, option} != {"--id", "--obligor"}:
            raise InputError(f'{earlier} and {option} both name the column "{column}". Each needs its own.')
        roles[f"{'period' if option == '--date' else option[2:]}_column"] = column
    return roles


def initial_settings(options: InitOptions, file: DataFile, roles: dict[str, str], *, has_dates: bool) -> dict[str, Any]:
    settings: dict[str, Any] = {"layout": "panel" if options.panel else "observations"}
    if "id_column" not in roles:
        settings |= {"id_column": ROW_NUMBER, "obligor_column": ROW_KEY}
    settings |= roles
    if "target_column" in roles or "default_column" in roles:
        settings["bad_value"] = options.bad
    if "dpd_column" in roles:
        settings["default_after_dpd"] = 90
    if options.panel:
        settings["horizon"] = options.horizon or 12
        settings["cohort"] = options.cohort or "fixed"
        if options.snapshots:
            settings["snapshots"] = [_period(value, has_dates=has_dates) for value in options.snapshots]
        settings["score_latest_period"] = not options.snapshots
    if "sample_column" not in roles:
        settings["test_share"] = 0.3
    settings["special_values"] = [_number_or_word(value) for value in options.special]

    # A column with no name is nearly always the row index that another tool saved.
    ignored = [file.find(name, "--ignore") for name in options.ignore]
    ignored += [name for name in file.unnamed if name not in roles.values()]
    if "obligor_column" in roles and "id_column" not in roles:
        ignored.append(ROW_KEY)
    settings["ignore"] = list(dict.fromkeys(ignored))
    return settings


def _period(value: str, *, has_dates: bool) -> str | float:
    digits = re.fullmatch(r"(\d{4})(\d\d)(\d\d)?", value)
    return "-".join(filter(None, digits.groups())) if has_dates and digits else _number_or_word(value)


def _number_or_word(value: str) -> str | float:
    if re.fullmatch(r"-?(0|[1-9]\d*)", value):
        return int(value)
    if re.fullmatch(r"-?\d*\.\d+", value) and math.isfinite(float(value)):
        return float(value)
    return value
