"""An answered question on disk: `decision.json`, a CSV file for each table, a scenario, and the store."""

from pathlib import Path
from typing import Any

from ...runtime.errors import InputError
from ...runtime.storage.manifests import FolderKind
from ...simulation.scenario.identity import digest
from ...simulation.scenario.tables import unlabelled
from ...simulation.scenario.text import plain_toml
from ..sweeps.store import STORE
from .result import Decision, Fit, Optimum, Sensitivity

SCENARIO_FILES = {Fit.command: "fitted.toml", Optimum.command: "best.toml"}
_KINDS = {kind.command: kind for kind in (Fit, Optimum, Sensitivity)}
_TABLES = ("runs", "posterior", "bands", "searched", "finalists", "indices")
_FILES = (*SCENARIO_FILES.values(), *(f"{name}.csv" for name in _TABLES))
DECISION = FolderKind("decision.json", "this result", _FILES, kept=[STORE])
_FACTS = ("findings", "question", "scenario", "notes", "inputs")
_MAY_DIFFER = ("runs", "forecast")


def identity(command: str, question: dict[str, Any]) -> str:
    """Return a hash of what was asked. A larger budget, a longer forecast or an edited input asks the same."""
    question = question | {name: unlabelled(question[name]) for name in ("scenario", "set")}
    return digest([command, {name: each for name, each in question.items() if name not in _MAY_DIFFER}])[:24]


def check_destination(folder: Path, asked: str, overwrite: bool) -> None:
    """Allow a locked folder that is empty, or that holds the same question."""
    if DECISION.check(folder) and not overwrite and DECISION.read(folder).get("asked") != asked:
        raise InputError(
            f"{folder} holds the answer to another question; choose another folder, or replace it with --overwrite, "
            "which reuses the runs that the two share"
        )


def save_decision(folder: Path, result: Decision, asked: str) -> None:
    facts = {"command": result.command, "asked": asked} | {name: getattr(result, name) for name in _FACTS}
    texts = {} if result.scenario is None else {SCENARIO_FILES[result.command]: plain_toml(result.scenario)}
    DECISION.save(folder, facts, result.tables, texts=texts)


def load_decision(folder: Path) -> Decision:
    with DECISION.loading(folder) as (manifest, tables):
        facts = {name: manifest[name] for name in _FACTS}
        return _KINDS[manifest["command"]](**facts, tables=tables, folder=folder.absolute())
