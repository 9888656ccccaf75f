"""Replacing a folder all at once."""

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from creditmart._errors import InputError

_PREFIX = ".creditmart-"
_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS


def check_output(path: Path, others: Iterable[Path]) -> None:
    """A result replaces the file that a link leads to. It must not replace a device, a pipe or one of the `others`."""
    if (path.exists() and not path.is_file()) or not path.resolve().parent.is_dir():
        raise InputError(f"{path} cannot be written. Give an ordinary file in a folder that exists.")
    if path.resolve() in [other.resolve() for other in others]:
        raise InputError(f"{path} is named twice. The input and each result must be different files.")


@contextmanager
def staging_folder(parent: Path) -> Iterator[Path]:
    """An empty folder on the same file system as `parent`, gone when the block ends."""
    with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=parent) as holder:
        # The holder is private to its owner. A folder made inside it has the usual permissions.
        staged = Path(holder) / "staged"
        staged.mkdir()
        yield staged


@contextmanager
def replacing(folder: Path, root: Path) -> Iterator[Path]:
    """Give a folder to fill, which then takes the place of `folder`. If the block fails, nothing changes.

    Staging happens straight under `root`, the project's folder, where dbt does not look for files.
    """
    with staging_folder(root) as staged:
        yield staged
        if not folder.exists():
            folder.parent.mkdir(parents=True, exist_ok=True)
            staged.rename(folder)
        elif not exchange(staged, folder):
            aside = _aside(folder, root)
            folder.rename(aside)
            try:
                staged.rename(folder)
            finally:
                recover(folder, root)


def recover(folder: Path, root: Path) -> None:
    """Finish or undo a replacement that was stopped between its two renames."""
    aside = _aside(folder, root)
    if aside.exists():
        if folder.exists():
            shutil.rmtree(aside)
        else:
            aside.rename(folder)


def _aside(folder: Path, root: Path) -> Path:
    return root / f"{_PREFIX}previous-{folder.name}"


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system and the file system can."""
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None)
    one, other = os.fsencode(first), os.fsencode(second)
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(_AT_FDCWD, one, _AT_FDCWD, other, _EXCHANGE) == 0)
    return hasattr(libc, "renamex_np") and libc.renamex_np(one, other, _EXCHANGE) == 0
