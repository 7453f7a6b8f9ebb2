"""A result on disk: `run.json` and a file for each table, perhaps beside a stopped run that is to replace it."""

from pathlib import Path
from typing import Any

import pandas as pd

from ....runtime.errors import InputError
from ....runtime.storage.manifests import FORMAT, REPORT, FolderKind
from .stopped import STOPPED, holds_stopped, is_ours, remove_stopped


class _RunFolder(FolderKind):
    """A run's tables vary in name and format, so only its manifest says which files are its own."""

    def _own(self, folder: Path) -> set[str]:
        own = self.listed(folder)
        return own.union(REPORT if own or holds_stopped(folder) else (), [STOPPED] * is_ours(folder))

    def _clear(self, folder: Path, outdated: set[str]) -> None:
        super()._clear(folder, outdated)
        remove_stopped(folder)

    def _write_table(self, table: pd.DataFrame, path: Path) -> dict[str, Any]:
        return {"file": path.name} | super()._write_table(table, path)

    def _check_table(self, path: Path, table: pd.DataFrame, entry: dict[str, Any]) -> None:
        if len(table) != entry["rows"]:
            raise InputError(f"{path} has {len(table):,} rows, but {entry['rows']:,} were saved")

    def _later(self, format: int) -> str:
        return f"format {format}, and this version reads formats up to {FORMAT}"


RUN = _RunFolder("run.json", "a result", work="")


def check_destination(folder: Path, overwrite: bool, may_resume: bool = False) -> None:
    """Refuse a locked folder whose contents saving would destroy, or mix with the result."""
    if RUN.check(folder) and not overwrite:
        raise InputError(f"{folder} already holds a result; choose another folder, or replace it with --overwrite")
    if holds_stopped(folder) and not (overwrite or may_resume):
        raise InputError(f"{folder} holds a stopped run; choose another folder, or replace it with --overwrite")
