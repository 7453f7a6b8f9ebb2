"""A result on disk: `run.json` and a file for each table."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from ...environment.errors import InputError
from .folders import check_writable, whole_folder
from .result import Result
from .spreadsheets import read_csv, write_csv

FORMAT = 1
_MADE_FROM_A_RESULT = frozenset({"run.json", "report.html", "figures", ".DS_Store", "Thumbs.db"})


def check_destination(folder: Path, overwrite: bool) -> None:
    """Refuse a folder whose contents saving would destroy."""
    check_writable(folder)
    held = {entry.name for entry in folder.iterdir()} if folder.exists() else set()
    if not held:
        return
    try:
        own = _MADE_FROM_A_RESULT | {table["file"] for table in _manifest(folder)["tables"].values()}
    except (InputError, KeyError, TypeError, AttributeError):
        own = frozenset()
    if foreign := sorted(held - own):
        raise InputError(f"{folder} holds {foreign[0]}, which is no part of a result; choose a new or empty folder")
    if not overwrite:
        raise InputError(f"{folder} already holds a result; choose another folder, or replace it with --overwrite")


def save_result(result: Result, folder: Path, format: str, overwrite: bool) -> Path:
    if format not in ("parquet", "csv"):
        raise InputError(f"format {format!r} is neither parquet nor csv")
    check_destination(folder, overwrite)
    with whole_folder(folder) as draft:
        tables: dict[str, dict[str, Any]] = {}
        for name, table in result.tables.items():
            tables[name] = entry = {"file": f"{name}.{format}", "rows": len(table)}
            if format == "csv":
                entry["types"] = {column: str(kind) for column, kind in table.dtypes.items()}
                entry["literal"] = write_csv(table, draft / f"{name}.csv")
            else:
                table.to_parquet(draft / f"{name}.parquet", index=False)
        manifest = {
            "format": FORMAT,
            "version": version("ridelab"),
            "scenario": result.scenario,
            "inputs": result.inputs,
            "lonlat": result.lonlat,
            "summary": result.summary,
            "tables": tables,
        }
        (draft / "run.json").write_text(json.dumps(manifest, indent=2, allow_nan=False) + "\n", encoding="utf-8")
    return folder


def load_result(folder: Path) -> Result:
    manifest = _manifest(folder)
    try:
        tables = {name: _load_table(folder, entry) for name, entry in manifest["tables"].items()}
        return Result(manifest["scenario"], manifest["summary"], tables, manifest["inputs"], manifest["lonlat"])
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{folder / 'run.json'} is damaged: {error} is missing or of the wrong kind") from None


def _manifest(folder: Path) -> dict[str, Any]:
    path = folder / "run.json"
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        newer = manifest["format"] > FORMAT
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a result: it has no run.json") from None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    if newer:
        raise InputError(
            f"{folder} was saved by ridelab {manifest.get('version')} in format {manifest['format']}, and this "
            f"version reads formats up to {FORMAT}; upgrade ridelab"
        )
    return manifest


def _load_table(folder: Path, entry: dict[str, Any]) -> pd.DataFrame:
    path = folder / Path(entry["file"]).name
    try:
        table = read_csv(path, entry["types"], entry["literal"]) if path.suffix == ".csv" else pd.read_parquet(path)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    if len(table) != entry["rows"]:
        raise InputError(f"{path} has {len(table):,} rows, but {entry['rows']:,} were saved")
    return table
