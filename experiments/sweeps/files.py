"""A sweep on disk: `sweep.json`, a CSV file for each table, and the store."""

from pathlib import Path

from ...runtime.errors import InputError
from ...runtime.storage.locks import contents
from ...runtime.storage.manifests import FolderKind, remove
from ...simulation.results.saving.files import RUN
from ...simulation.results.saving.files import check_destination as check_run_destination
from ...simulation.results.saving.stopped import holds_stopped, remove_stopped
from ...simulation.scenario.identity import digest
from ...simulation.scenario.text import storable
from .batch import Batch
from .design import Design
from .result import SweepResult
from .store import STORE

_TABLES = ("runs", "summary", "differences", "days", "reasons", "gains")
SWEEP = FolderKind("sweep.json", "a sweep", [f"{name}.csv" for name in _TABLES], kept=[STORE], work="the sweep")


def check_destination(folder: Path, design: Design, overwrite: bool) -> None:
    """Allow a locked folder that is empty, or whose sweep has no setting that this one lacks."""
    if RUN.manifest in contents(folder):
        # With both manifests, this is a sweep that was stopped while it replaced a run.
        if not (overwrite and SWEEP.is_in(folder)):
            check_run_destination(folder, overwrite)
        return
    if holds_stopped(folder):
        raise InputError(f"{folder} holds a stopped run; choose another folder")
    if SWEEP.check(folder) and not overwrite and not set(SWEEP.read(folder).get("asked", ())) <= set(_asked(design)):
        raise InputError(
            f"{folder} holds a sweep with other settings; choose another folder, or replace its tables with "
            "--overwrite, which reuses the runs that the two share"
        )


def begin(folder: Path, design: Design) -> None:
    """Mark the folder as this sweep's. The tables of an earlier sweep stay until the new ones are ready."""
    SWEEP.begin(folder, {"asked": _asked(design)})


def save_sweep(folder: Path, result: SweepResult, batch: Batch) -> None:
    facts = {
        "asked": _asked(batch.design),
        "settings": result.settings,
        "seeds": result.seeds,
        "scenarios": result.scenarios,
        "inputs": [job.fingerprints for job in batch.firsts],
        "first_runs": [job.key for job in batch.firsts],
        "notes": result.notes,
        "baselines": result.baselines,
    }
    SWEEP.save(folder, facts, result.tables, keep_report=not batch.missing)
    if RUN.is_in(folder):  # which this sweep was allowed to replace
        remove(folder, RUN.listed(folder) - {RUN.manifest, *SWEEP.files})
        remove_stopped(folder)
        remove(folder, [RUN.manifest])


def load_sweep(folder: Path) -> SweepResult:
    with SWEEP.loading(folder) as (manifest, tables):
        names = _TABLES if "gains" in tables else _TABLES[:-1]  # release 0.1.0 had no gains
        asked = manifest["settings"], manifest["scenarios"], manifest["seeds"]
        notes, baselines = list(map(str, manifest.get("notes", ()))), manifest.get("baselines", [])
        return SweepResult(*asked, {name: tables[name] for name in names}, folder.absolute(), notes, baselines)


def _asked(design: Design) -> list[str]:
    """Each setting as the user put it, so that a changed input file or a new version is still the same sweep."""
    return [digest(storable(each.scenario.identity()))[:24] for each in design.settings]
