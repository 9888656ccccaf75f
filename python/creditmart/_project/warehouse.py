"""The one module that talks to dbt. It runs dbt in this process, and parses the project once."""

import contextlib
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.adapters.factory import get_adapter_by_type
from dbt.cli.main import dbtRunner
from dbt_common.exceptions import DbtBaseException

from creditmart._errors import InputError, explain_lock
from creditmart._project.seeds import Row

_QUIET = ["--log-level", "none", "--no-write-json", "--no-send-anonymous-usage-stats", "--no-version-check"]


class Warehouse:
    """Builds models and runs the package's macros, in the project that is the working directory."""

    def __init__(self) -> None:
        self._manifest = _invoke(dbtRunner(), ["parse"])

    def build(self, *selectors: str) -> None:
        """Build these nodes, and run the tests that need nothing else."""
        _invoke(dbtRunner(self._manifest), ["build", "--indirect-selection", "cautious", "--select", *selectors])

    def lock(self) -> None:
        """Keep other processes out of the database, and so off the seeds, until this one closes it."""
        self.execute("select 1")

    def call(self, macro: str, /, **arguments: object) -> Any:
        with self._connected() as adapter:
            return adapter.execute_macro(macro, self._manifest, project="creditmart", kwargs=arguments)

    def execute(self, sql: str) -> pa.Table:
        with self._connected() as adapter:
            return adapter.connections.get_thread_connection().handle.cursor().sql(sql).to_arrow_table()

    def arrow(self, macro: str, /, **arguments: object) -> pa.Table:
        """The result of the query that a macro writes."""
        return self.execute(self.call(macro, **arguments))

    def rows(self, macro: str, /, **arguments: object) -> list[Row]:
        return list(self.arrow(macro, **arguments).to_pylist())

    def table(self, model: str) -> list[Row]:
        return self.rows("_fit_table", name=model)

    @contextlib.contextmanager
    def _connected(self) -> Iterator[Any]:
        adapter = get_adapter_by_type(self._manifest.metadata.adapter_type)
        try:
            with adapter.connection_named("creditmart"):
                yield adapter
        except (DbtBaseException, duckdb.Error) as error:
            raise InputError(_explain(str(error))) from None


@contextlib.contextmanager
def open_warehouse(project: Path) -> Iterator[Warehouse]:
    # The profile and the mapping give paths relative to the project.
    with contextlib.chdir(project):
        try:
            yield Warehouse()
        finally:
            # dbt would keep the database locked until the process ends.
            DuckDBConnectionManager.close_all_connections()


def _invoke(runner: Any, arguments: list[str]) -> Any:
    outcome = runner.invoke([*arguments, *_QUIET])
    if isinstance(outcome.exception, KeyboardInterrupt):
        raise outcome.exception
    if outcome.exception is not None:
        raise InputError(_explain(str(outcome.exception)))
    for result in getattr(outcome.result, "results", []):
        if result.status == "fail":
            raise InputError(f"The dbt test {result.node.name} failed on {result.failures} row(s). See `dbt build`.")
        if result.status == "error":
            raise InputError(_explain(result.message))
    return outcome.result


def _explain(message: str) -> str:
    """The part of a dbt error that the user can act on."""
    message = re.split(r"\n\s*> in (?:macro|model|operation|test) ", message)[0].strip()
    if advice := explain_lock(message):
        return advice
    _, is_ours, ours = message.partition(" creditmart: ")
    if is_ours:
        return ours
    heading, _, detail = message.partition("\n")
    if "in model _records" in heading:
        heading = "The portfolio could not be read. Check portfolio.sql, and the SQL under the setting exclusions."
    return f"{heading}\n{textwrap.shorten(detail, 1500) if len(detail) > 1500 else detail}".strip()
