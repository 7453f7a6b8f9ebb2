"""An answered question on disk: `decision.json`, a CSV file for each table, a scenario, and the store."""

import shutil
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ...runtime.errors import InputError
from ...runtime.storage.folders import whole_file, write_json
from ...runtime.storage.locks import contents
from ...simulation.scenario.identity import digest
from ...simulation.scenario.tables import unlabelled
from ...simulation.scenario.text import plain_toml
from ..sweeps.manifests import read_manifest, read_tables, write_tables
from ..sweeps.store import STORE
from .result import Decision, Fit, Optimum, Sensitivity

FORMAT = 1
MANIFEST = "decision.json"
SCENARIO_FILES = {Fit.command: "fitted.toml", Optimum.command: "best.toml"}
_KINDS = {kind.command: kind for kind in (Fit, Optimum, Sensitivity)}
_TABLES = ("runs", "posterior", "bands", "searched", "finalists", "indices")
_ANSWER = frozenset({"report.html", *SCENARIO_FILES.values(), *(f"{name}.csv" for name in _TABLES)})
_MAY_DIFFER = ("runs", "forecast")


def identity(command: str, question: dict[str, Any]) -> str:
    """Return a hash of what was asked. A larger budget, a longer forecast or an edited input asks the same."""
    question = question | {name: unlabelled(question[name]) for name in ("scenario", "set")}
    return digest([command, {name: each for name, each in question.items() if name not in _MAY_DIFFER}])[:24]


def check_destination(folder: Path, asked: str, overwrite: bool) -> None:
    """Allow a locked folder that is empty, or that holds the same question."""
    held = contents(folder)
    if foreign := sorted(held - _ANSWER - {MANIFEST, STORE, "figures"} if MANIFEST in held else held):
        raise InputError(f"{folder} holds {foreign[0]}, which is no part of this result; choose a new or empty folder")
    if held and not overwrite and _read_manifest(folder).get("asked") != asked:
        raise InputError(
            f"{folder} holds the answer to another question; choose another folder, or replace it with --overwrite, "
            "which reuses the runs that the two share"
        )


def begin(folder: Path, command: str, asked: str) -> None:
    """Mark the folder as this question's. An earlier answer stays until the new one is ready."""
    if not (folder / MANIFEST).exists():
        write_json(folder / MANIFEST, _heading(command, asked), indent=2)


def save_decision(folder: Path, result: Decision, asked: str) -> None:
    # Until every table is in place, the folder says that it is unfinished.
    write_json(folder / MANIFEST, manifest := _heading(result.command, asked), indent=2)
    for name in _ANSWER:
        (folder / name).unlink(missing_ok=True)
    shutil.rmtree(folder / "figures", ignore_errors=True)
    tables = write_tables(folder, result.tables)
    if result.scenario is not None:
        with whole_file(folder / SCENARIO_FILES[result.command]) as draft:
            draft.write_text(plain_toml(result.scenario), encoding="utf-8")
    manifest |= {name: getattr(result, name) for name in ("findings", "question", "scenario", "notes", "inputs")}
    write_json(folder / MANIFEST, manifest | {"tables": tables}, indent=2)


def load_decision(folder: Path) -> Decision:
    manifest = _read_manifest(folder)
    if "tables" not in manifest:
        raise InputError(f"the work in {folder} has not finished; the command that began it will go on from there")
    try:
        tables = read_tables(folder, manifest["tables"], [name for name in _TABLES if name in manifest["tables"]])
        facts = {name: manifest[name] for name in ("findings", "question", "scenario", "notes", "inputs")}
        return _KINDS[manifest["command"]](**facts, tables=tables, folder=folder.absolute())
    except (KeyError, TypeError) as error:
        raise InputError(f"{folder / MANIFEST} is damaged: {error} is missing or of the wrong kind") from None


def _heading(command: str, asked: str) -> dict[str, Any]:
    return {"format": FORMAT, "version": version("ridelab"), "command": command, "asked": asked}


def _read_manifest(folder: Path) -> dict[str, Any]:
    return read_manifest(folder / MANIFEST, FORMAT)
