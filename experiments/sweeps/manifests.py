"""What every experiment keeps on disk: a manifest, and the CSV files that it lists."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...runtime.errors import InputError
from ...runtime.storage.folders import whole_file
from ...runtime.storage.spreadsheets import read_csv, write_csv


def read_manifest(path: Path, newest: int) -> dict[str, Any]:
    """Return a manifest, unless its format is later than the `newest` that can be read."""
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        newer = manifest["format"] > newest
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    if newer:
        raise InputError(
            f"{path.parent} was saved by ridelab {manifest.get('version')} in a later format; upgrade ridelab"
        )
    return manifest


def write_tables(folder: Path, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """Write a file for each table, and return their entries for the manifest."""
    entries = {}
    for name, table in tables.items():
        with whole_file(folder / f"{name}.csv") as draft:
            types = {column: str(kind) for column, kind in table.dtypes.items()}
            entries[name] = {"rows": len(table), "types": types, "literal": write_csv(table, draft)}
    return entries


def read_tables(folder: Path, entries: Mapping[str, Any], names: Iterable[str]) -> dict[str, pd.DataFrame]:
    """Return the tables of these names, if each is still what its entry says."""
    tables = {}
    for name in names:
        path, entry = folder / f"{name}.csv", entries[name]
        try:
            tables[name] = read_csv(path, entry["types"], entry["literal"])
        except (OSError, ValueError) as error:
            raise InputError(f"{path} cannot be read: {error}") from None
        if len(tables[name]) != entry["rows"] or list(tables[name]) != list(entry["types"]):
            raise InputError(f"{path} is not as it was saved; the command that wrote it will write it again")
    return tables
