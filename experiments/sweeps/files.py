"""A sweep on disk: `sweep.json`, a CSV file for each table, and the store."""

import json
import shutil
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ...runtime.errors import InputError
from ...runtime.storage.folders import write_json
from ...runtime.storage.locks import contents
from ...simulation.results.saving.files import check_destination as check_run_destination
from ...simulation.results.saving.stopped import holds_stopped, remove_stopped
from ...simulation.scenario.identity import digest
from ...simulation.scenario.tables import unlabelled
from ...simulation.scenario.text import storable
from .batch import Batch
from .design import Design
from .manifests import read_manifest, read_tables, write_tables
from .result import SweepResult
from .store import STORE

FORMAT = 1
MANIFEST = "sweep.json"
_TABLES = ("runs", "summary", "differences", "days", "reasons", "gains")
_OWN = frozenset({MANIFEST, STORE, "report.html", "figures", *(f"{name}.csv" for name in _TABLES)})


def check_destination(folder: Path, design: Design, overwrite: bool) -> None:
    """Allow a locked folder that is empty, or whose sweep has no setting that this one lacks."""
    held = contents(folder)
    if "run.json" in held:
        # With both manifests, this is a sweep that was stopped while it replaced a run.
        if not (overwrite and MANIFEST in held):
            check_run_destination(folder, overwrite)
        return
    if holds_stopped(folder):
        raise InputError(f"{folder} holds a stopped run; choose another folder")
    if foreign := sorted(held - _OWN if MANIFEST in held else held):
        raise InputError(f"{folder} holds {foreign[0]}, which is no part of a sweep; choose a new or empty folder")
    if held and not overwrite and not set(read_sweep_manifest(folder).get("asked", ())) <= set(_asked(design)):
        raise InputError(
            f"{folder} holds a sweep with other settings; choose another folder, or replace its tables with "
            "--overwrite, which reuses the runs that the two share"
        )


def begin(folder: Path, design: Design) -> None:
    """Mark the folder as this sweep's. The tables of an earlier sweep stay until the new ones are ready."""
    if not (folder / MANIFEST).exists():
        write_json(folder / MANIFEST, _heading(design), indent=2)


def save_sweep(folder: Path, result: SweepResult, batch: Batch) -> None:
    manifest: dict[str, Any] = _heading(batch.design) | {
        "settings": result.settings,
        "seeds": result.seeds,
        "scenarios": result.scenarios,
        "inputs": [job.fingerprints for job in batch.firsts],
        "first_runs": [job.key for job in batch.firsts],
        "notes": result.notes,
        "baselines": result.baselines,
    }
    try:
        former = read_sweep_manifest(folder)
    except InputError:
        former = {}
    # Until every table is in place, the folder says that it is unfinished.
    write_json(folder / MANIFEST, _heading(batch.design), indent=2)
    manifest["tables"] = write_tables(folder, result.tables)
    if batch.missing or manifest != former:
        (folder / "report.html").unlink(missing_ok=True)
        shutil.rmtree(folder / "figures", ignore_errors=True)
    _remove_run(folder)
    write_json(folder / MANIFEST, manifest, indent=2)


def load_sweep(folder: Path) -> SweepResult:
    manifest = read_sweep_manifest(folder)
    if "tables" not in manifest:
        raise InputError(f"the sweep in {folder} has not finished; the command that began it will go on from there")
    try:
        names = _TABLES if "gains" in manifest["tables"] else _TABLES[:-1]  # release 0.1.0 had no gains
        tables = read_tables(folder, manifest["tables"], names)
        asked = manifest["settings"], manifest["scenarios"], manifest["seeds"]
        notes, baselines = list(map(str, manifest.get("notes", ()))), manifest.get("baselines", [])
        return SweepResult(*asked, tables, folder.absolute(), notes, baselines)
    except (KeyError, TypeError) as error:
        raise InputError(f"{folder / MANIFEST} is damaged: {error} is missing or of the wrong kind") from None


def read_sweep_manifest(folder: Path) -> dict[str, Any]:
    return read_manifest(folder / MANIFEST, FORMAT)


def _heading(design: Design) -> dict[str, Any]:
    return {"format": FORMAT, "version": version("ridelab"), "asked": _asked(design)}


def _asked(design: Design) -> list[str]:
    """Each setting as the user put it, so that a changed input file or a new version is still the same sweep."""
    return [digest(storable(unlabelled(each.scenario.tables(in_full=True))))[:24] for each in design.settings]


def _remove_run(folder: Path) -> None:
    """The files of a single run that this sweep was allowed to replace."""
    if (path := folder / "run.json").exists():
        for entry in json.loads(path.read_text(encoding="utf-8-sig"))["tables"].values():
            if entry["file"] not in _OWN:
                (folder / Path(entry["file"]).name).unlink(missing_ok=True)
        remove_stopped(folder)
        path.unlink()
