"""A dbt-duckdb plugin, which profiles.yml names. It does what SQL cannot, and works out no figure.

It opens files that are not plain, replaces the published marts as one set, and explains a locked database.
"""

import shutil
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from creditmart._errors import explain_lock
from creditmart._loading.known_file import open_for_model
from creditmart._project.folders import exchange


class Plugin(BasePlugin):  # type: ignore[misc]
    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        if Path(creds.path).is_file():
            try:
                duckdb.connect(creds.path, config=config).close()
            except duckdb.Error as error:
                if message := explain_lock(str(error)):
                    raise DbtRuntimeError(f" creditmart: {message}") from None

    def configure_connection(self, conn: Any) -> None:
        for name, function in (("open", open_for_model), ("stage", _stage), ("publish", _publish)):
            conn.create_function(f"creditmart_{name}", function, ["VARCHAR"], "VARCHAR", side_effects=True)


def _staged(folder: str) -> Path:
    real = Path(folder).expanduser().resolve()
    return real.with_name(f".creditmart-next-{real.name}")


def _stage(folder: str) -> str:
    """An empty folder beside the marts', or an empty text if none can be made there."""
    staged, real = _staged(folder), Path(folder).expanduser().resolve()
    if real.is_mount():
        return ""
    try:
        shutil.rmtree(staged, ignore_errors=True)
        staged.mkdir()
    except OSError:
        return ""
    return str(staged)


def _publish(folder: str) -> str:
    """The folders swap in one step, unless the marts' one holds other files, which must stay."""
    staged, real = _staged(folder), Path(folder).expanduser().resolve()
    if not real.exists():
        staged.rename(real)
        return folder
    names = {path.name for path in staged.iterdir()}
    shutil.copymode(real, staged)
    if not ({path.name for path in real.iterdir()} <= names and exchange(staged, real)):
        for name in sorted(names):
            (staged / name).replace(real / name)
    shutil.rmtree(staged)
    return folder
