"""`creditmart init`: look at the file, try a project on it, and only then write one."""

import shlex
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from creditmart._commands.init_options import InitOptions, checked_path, initial_settings, role_columns
from creditmart._commands.population_summary import print_population, require_both_classes
from creditmart._errors import InputError
from creditmart._loading.column_types import MISSING_WORDS, Column, Hints, read_columns
from creditmart._loading.data_file import DataFile, open_data_file, reading, respelt
from creditmart._loading.mapping import mapping_sql
from creditmart._loading.spellings import Reading
from creditmart._loading.sql_text import identifier
from creditmart._project.folders import staging_folder
from creditmart._project.scaffold import write_example, write_project
from creditmart._project.seeds import Row
from creditmart._project.warehouse import open_warehouse
from creditmart._terminal import say, step, table, warn

_OUT_OF_TIME_SHARE = 0.2
_MOST_OUT_OF_TIME = 0.4
_PROJECT_ENTRIES = ("dbt_project.yml", "profiles.yml", "models", "seeds", "dbt_packages")


def create_project(directory: Path, options: InitOptions) -> None:
    path = checked_path(options)
    _check_free(directory)

    with step(f"Reading {path.name}"), tempfile.TemporaryDirectory(prefix="creditmart-") as scratch:
        file = open_data_file(path, Path(scratch), options.spelling)
        roles = role_columns(options, file)
        hints = _hints(file, roles, options)
        known = Reading(hints.missing, text={*hints.text, *hints.flags, *hints.ignored})
        file = respelt(file, Path(scratch), known, options.spelling)
        columns = read_columns(file, hints)
        has_dates = any(column.name == roles.get("period_column") and column.kind == "date" for column in columns)
        settings = initial_settings(options, file, roles, has_dates=has_dates)
        has_id = "id_column" in roles
        if options.data and has_id and "period_column" in roles:
            settings["ids_repeat"] = _ids_repeat(file, roles["id_column"], roles["period_column"])
    not_in_row_key = None if has_id else settings["ignore"]
    mapping = partial(mapping_sql, file, columns, hints.missing, not_in_row_key, options.spelling)

    with step("Checking keys and outcomes"):
        cohorts, waterfall, input_rows, warnings = _try_out(settings, mapping(file.path), path)
    require_both_classes(cohorts, waterfall, settings, "observations")
    if "period_column" in roles and "sample_column" not in roles:
        settings["out_of_time_from"] = _out_of_time_start(cohorts)

    folder = directory.resolve()
    held_path = file.path.relative_to(folder) if file.path.is_relative_to(folder) else file.path
    _write(folder, lambda staged: write_project(staged, settings, mapping(held_path)))

    _print_columns(columns, roles, settings["ignore"])
    for note in file.notes:
        say(f"Read {note}.")
    print_population(input_rows, waterfall)
    for warning in warnings:
        warn(warning["message"])
    if settings.get("out_of_time_from") is not None:
        say(f"Observations from {settings['out_of_time_from']} on are held out of time (setting out_of_time_from).")
    say(f"\nMade the project {directory}. Its settings are in dbt_project.yml. Next:")
    say(f"  cd {shlex.quote(str(directory))}\n  creditmart fit\n  dbt build", style="bold")


def create_example(directory: Path, name: str) -> None:
    _check_free(directory)
    _write(directory.resolve(), lambda staged: write_example(staged, name))
    say(f"Made the project {directory}. Its settings are in dbt_project.yml, and its mapping in models/. Next:")
    say(f"  cd {shlex.quote(str(directory))}", style="bold")
    if name == "pd_model_audit":
        say("  # put the five CSV files of the data set in data/", style="bold")
    say("  dbt build", style="bold")
    say("Then start with the marts review, gap_diagnosis and data_quality.")


def _check_free(directory: Path) -> None:
    if directory.exists() and not directory.is_dir():
        raise InputError(f"{directory} is a file. Give a folder for the project.")
    for name in _PROJECT_ENTRIES:
        if (directory / name).exists():
            raise InputError(f"{directory} already has {name}, and init overwrites nothing. Choose another folder.")


def _hints(file: DataFile, roles: dict[str, str], options: InitOptions) -> Hints:
    def named(*wanted: str) -> set[str]:
        return {roles[f"{role}_column"] for role in wanted if f"{role}_column" in roles}

    return Hints(
        text={file.find(name, "--text") for name in options.text} | named("id", "sample"),
        flags=named("target", "default", "closed", "obligor") - named("id"),
        numbers=named("dpd", "weight"),
        ignored={file.find(name, "--ignore") for name in options.ignore},
        period=roles.get("period_column"),
        missing=[*MISSING_WORDS, *options.missing],
    )


def _ids_repeat(file: DataFile, id_column: str, date_column: str) -> bool:
    with reading(file.path) as connection:
        query = (
            f"select 1 from {file.source()} group by {identifier(id_column)} "
            f"having count(distinct {identifier(date_column)}) > 1 limit 1"
        )
        return bool(connection.execute(query).fetchall())


def _try_out(settings: dict[str, Any], mapping: str, path: Path) -> list[list[Row]]:
    """Build the population in a scratch project, so that the file meets the checks of every later build."""
    marts = ["cohorts", "exclusion_waterfall", "input_rows", "_population_warnings"]
    with tempfile.TemporaryDirectory(prefix="creditmart-") as scratch:
        write_project(Path(scratch), settings, mapping)
        try:
            with open_warehouse(Path(scratch), needs_dbt=False) as warehouse:
                warehouse.build(*(f"+{mart}" for mart in marts))
                return [warehouse.table(mart) for mart in marts]
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None


def _out_of_time_start(cohorts: Sequence[Row]) -> str | int | None:
    """The period that leaves nearest to a fifth of the observations. It is fixed now, so new data cannot move it."""
    sizes: Counter[Any] = Counter()
    for cohort in cohorts:
        sizes[cohort["period"]] += cohort["observations"]
    shares, later = {}, 0
    for period in sorted(sizes, reverse=True):
        later += sizes[period]
        if later <= _MOST_OUT_OF_TIME * sizes.total():
            shares[period] = later / sizes.total()
    if not shares:
        return None
    start = min(shares, key=lambda period: abs(shares[period] - _OUT_OF_TIME_SHARE))
    return start if isinstance(start, int) else str(start)


def _write(folder: Path, fill: Callable[[Path], None]) -> None:
    is_new = not folder.exists()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with staging_folder(folder.parent if is_new else folder) as staged:
        fill(staged)
        if is_new:
            staged.rename(folder)
            return
        # dbt_project.yml goes last: until it is there, the folder is not a project.
        for entry in sorted(staged.iterdir(), key=lambda entry: entry.name == "dbt_project.yml"):
            if not (folder / entry.name).exists():
                entry.rename(folder / entry.name)


def _print_columns(columns: Sequence[Column], roles: dict[str, str], ignored: Sequence[str]) -> None:
    uses = {"number": "number features", "text": "category features"}
    groups = {role.removesuffix("_column"): [name] for role, name in roles.items()}
    for column in columns:
        if column.name not in roles.values() or column.name == roles.get("dpd_column"):
            use = "ignored" if column.name in ignored else uses.get(column.kind, f"not usable ({column.kind})")
            groups.setdefault(use, []).append(column.name)
    table(["Read as", "Columns"], ([use, ", ".join(names)] for use, names in groups.items()))
