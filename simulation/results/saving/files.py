"""A result on disk: `run.json` and a file for each table.

The folder itself is never replaced, since it may be a mount point or somebody's working folder. A new result is written
in a draft inside it, and counts from the moment that the draft is renamed. Its files are then moved into place. If that
is cut short, a reader looks in both places and the next writer finishes it.
"""

import json
import os
import shutil
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from ....runtime.errors import InputError
from ....runtime.storage.folders import writing
from ....runtime.storage.locks import contents
from ....runtime.storage.spreadsheets import read_csv, write_csv
from .stopped import STOPPED, holds_stopped, is_ours, remove_stopped

FORMAT = 1
MANIFEST = "run.json"
_DRAFT, _INCOMING = ".draft", "incoming"
_REPORT = frozenset({"report.html", "figures"})


def holds_run(folder: Path) -> bool:
    return os.path.exists(folder / MANIFEST) or os.path.exists(folder / _INCOMING / MANIFEST)


def check_destination(folder: Path, overwrite: bool, may_resume: bool = False) -> None:
    """Refuse a locked folder whose contents saving would destroy, or mix with the result."""
    with writing(folder):
        _move_in(folder)
    held = contents(folder) - ({STOPPED} if is_ours(folder) else set())
    if foreign := sorted(held - _files_of_run(folder)):
        raise InputError(f"{folder} holds {foreign[0]}, which is no part of a result; choose a new or empty folder")
    if MANIFEST in held and not overwrite:
        raise InputError(f"{folder} already holds a result; choose another folder, or replace it with --overwrite")
    if holds_stopped(folder) and not (overwrite or may_resume):
        raise InputError(f"{folder} holds a stopped run; choose another folder, or replace it with --overwrite")


def write_run(folder: Path, facts: Mapping[str, Any], tables: Mapping[str, pd.DataFrame], format: str) -> None:
    """Write a result in a locked folder, in place of any that is there. `facts` go into the manifest."""
    if format not in ("parquet", "csv"):
        raise InputError(f"format {format!r} is neither parquet nor csv")
    draft = folder / _DRAFT
    shutil.rmtree(draft, ignore_errors=True)
    try:
        with writing(folder):
            draft.mkdir()
            entries = {name: _write_table(table, draft / f"{name}.{format}") for name, table in tables.items()}
            manifest = {"format": FORMAT, "version": version("ridelab"), **facts, "tables": entries}
            (draft / MANIFEST).write_text(json.dumps(manifest, indent=2, allow_nan=False) + "\n", encoding="utf-8")
            draft.rename(folder / _INCOMING)
            _move_in(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def read_run(folder: Path) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """Return the manifest and the tables."""
    places = [folder / _INCOMING, folder] if os.path.exists(folder / _INCOMING / MANIFEST) else [folder]
    manifest = _manifest(places[0])
    return manifest, {name: _read_table(places, entry) for name, entry in manifest["tables"].items()}


def _move_in(folder: Path) -> None:
    incoming = folder / _INCOMING
    if MANIFEST in (new := _files_of_run(incoming)):
        for name in _files_of_run(folder) - (new - _REPORT):
            if name == "figures":
                shutil.rmtree(folder / name, ignore_errors=True)
            else:
                (folder / name).unlink(missing_ok=True)
        remove_stopped(folder)
        for name in sorted(os.listdir(incoming), key=MANIFEST.__eq__):
            os.replace(incoming / name, folder / name)
    if incoming.is_dir() and not os.listdir(incoming) and holds_run(folder):
        incoming.rmdir()


def _files_of_run(folder: Path) -> frozenset[str]:
    try:
        return _REPORT | {MANIFEST, *(Path(table["file"]).name for table in _manifest(folder)["tables"].values())}
    except (InputError, KeyError, TypeError, AttributeError):
        return _REPORT if holds_stopped(folder) else frozenset()


def _manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        newer = manifest["format"] > FORMAT
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a result: it has no {MANIFEST}") from None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    if newer:
        raise InputError(
            f"{folder} was saved by ridelab {manifest.get('version')} in format {manifest['format']}, and this "
            f"version reads formats up to {FORMAT}; upgrade ridelab"
        )
    return manifest


def _write_table(table: pd.DataFrame, path: Path) -> dict[str, Any]:
    entry: dict[str, Any] = {"file": path.name, "rows": len(table)}
    if path.suffix == ".csv":
        entry["types"] = {column: str(kind) for column, kind in table.dtypes.items()}
        entry["literal"] = write_csv(table, path)
    else:
        with path.open("wb") as file:  # Arrow would take some paths for addresses, and refuses any that is not UTF-8
            table.to_parquet(file, index=False)
    return entry


def _read_table(places: list[Path], entry: dict[str, Any]) -> pd.DataFrame:
    paths = [place / Path(entry["file"]).name for place in places]
    path = next(filter(os.path.exists, paths), paths[-1])
    try:
        table = read_csv(path, entry["types"], entry["literal"]) if path.suffix == ".csv" else pd.read_parquet(path)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    if len(table) != entry["rows"]:
        raise InputError(f"{path} has {len(table):,} rows, but {entry['rows']:,} were saved")
    return table
