"""What the three methods share: a question is checked, answered by runs, and saved."""

import os
import tempfile
import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from ...runtime.errors import InputError, keeping, suggest, warn
from ...runtime.storage.locks import locked
from ...simulation.results.labels import counted
from ...simulation.scenario.changes import dotted
from ...simulation.scenario.files import ScenarioLike, read_tables
from ...simulation.scenario.text import storable
from ..sweeps.batch import Progress
from ..sweeps.design import MOST_RUNS, plain_value
from ..sweeps.store import Store
from ..sweeps.workers import Workers
from . import files
from .free import Free, Range, space_of
from .result import Decision
from .runner import Runner


@dataclass(frozen=True, slots=True)
class Answer:
    sentence: str
    findings: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    scenario: dict[str, Any] | None = None


@dataclass(frozen=True, slots=True)
class Asked:
    """The arguments that every question has."""

    scenario: ScenarioLike
    free: Free
    runs: int | None = None
    seed: int | None = None
    changes: Mapping[str, Any] | None = None


class Question(ABC):
    result: ClassVar[type[Decision]]
    if_runs_fail: ClassVar[str]
    """What becomes of failed runs."""
    doubts_today: ClassVar[bool] = True
    """Whether its free keys describe the world as it is. If not, they are a policy."""

    def __init__(self, asked: Asked) -> None:
        self.space, self.tables = space_of(asked.free), read_tables(asked.scenario)
        self.changes = dict(asked.changes or {}) | ({} if asked.seed is None else {"seed": asked.seed})
        for key in self.space.keys.keys() & dict(dotted(self.changes)).keys():
            raise InputError(f"{key} is both free and set; give it to --free or to --set")
        runs, fewest = self.default_runs if asked.runs is None else asked.runs, self.fewest_runs
        if isinstance(runs, bool) or not hasattr(runs, "__index__") or runs > MOST_RUNS:
            raise InputError(f"runs = {runs!r}: should be a whole number, up to {MOST_RUNS:,}")
        if runs < fewest:
            raise InputError(
                f"runs = {runs}: this budget is too small; {self.result.command} needs at least {fewest} runs for "
                f"{counted(len(self.space), 'free key')}, and {self.default_runs} by default"
            )
        self.runs = int(runs)

    @property
    @abstractmethod
    def fewest_runs(self) -> int: ...

    @property
    @abstractmethod
    def default_runs(self) -> int: ...

    @abstractmethod
    def arguments(self) -> dict[str, Any]:
        """Return its own arguments, as plain data."""

    @abstractmethod
    def check(self, runner: Runner) -> None:
        """Refuse whatever can be refused before the first run."""

    @abstractmethod
    def answer(self, runner: Runner) -> Answer: ...

    def as_plain(self) -> dict[str, Any]:
        free = {
            key: {"low": each.low, "high": each.high} if isinstance(each, Range) else each.ends
            for key, each in self.space.keys.items()
        }
        asked = {"scenario": self.tables, "free": free, **self.arguments(), "set": self.changes, "runs": self.runs}
        return dict(storable(_with_paths_as_text(asked)))

    @property
    def identity(self) -> str:
        return files.identity(self.result.command, self.as_plain())


def decide(
    question: Question,
    out: str | os.PathLike[str] | None,
    workers: Workers,
    overwrite: bool = False,
    on_progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> tuple[Decision, int]:
    """Return the answer, saved with its report in `out` if that is given, and how many runs had to be done."""
    out, should_stop = None if out is None else Path(out), (stop or threading.Event()).is_set
    with ExitStack() as stack:
        folder = out or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ridelab-")))
        stack.enter_context(locked(folder))
        files.check_destination(folder, question.identity, overwrite)
        given = question.tables, question.changes, question.space
        runner = Runner(*given, Store(folder), workers, question.runs, on_progress, should_stop, question.doubts_today)
        with keeping(notes := list[str]()):
            with workers:
                question.check(runner)
                files.DECISION.begin(folder, {"command": question.result.command, "asked": question.identity})
                answer = question.answer(runner)
            runs = runner.finish()
            if len(errors := runs["error"].dropna()):
                count = f"{len(errors):,} of {len(runs):,} runs failed"
                warn(f"{count}, the first with {errors.iloc[0]}; {question.if_runs_fail}")
        findings = answer.findings | {"answer": answer.sentence, "runs": len(runs), "failed": len(errors)}
        tables, home = {"runs": runs} | answer.tables, out.absolute() if out else None
        result = question.result(findings, question.as_plain(), tables, answer.scenario, notes, runner.inputs, home)
        if out:
            files.save_decision(out, result, question.identity)
            result._report_in(out)
    return result, runner.computed


def check_figures(runner: Runner, wanted: list[str]) -> None:
    """Refuse a name that is no figure of the runs' summary."""
    if wanted:
        known = runner.figures("summary", lambda names: set(wanted) <= set(names))
        for figure in (figure for figure in wanted if figure not in known):
            raise InputError(f"this scenario's runs have no figure {figure!r}; {suggest(figure, known)}")


def _with_paths_as_text(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _with_paths_as_text(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_with_paths_as_text, value))
    return plain_value(value)
