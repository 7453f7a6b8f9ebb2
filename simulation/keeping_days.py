"""Keeping a run's finished days in its folder, so that it can go on after any interruption."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..runtime.errors import InputError, warn
from ..runtime.storage.locks import locked
from .plain_data import NotPlain
from .results.labels import counted
from .results.saving import stopped as disk
from .results.saving.files import check_destination
from .resumable import ResumableModel
from .scenario.identity import digest
from .scenario.scenario import Scenario
from .scenario.text import storable

_WORK_PER_SAVE = 30
"""Days that are short beside the time to save them are saved several at once, so saving takes a thirtieth at most."""
State = tuple[int, Any]
"""A day, and the model's state at its end."""


@contextmanager
def day_keeper(scenario: Scenario, folder: Path, overwrite: bool) -> Iterator["DayKeeper"]:
    """Lock and check a run's folder. If the block ends badly, keep all the days that are over."""
    with locked(folder):
        check_destination(folder, overwrite, may_resume=True)
        keeper = DayKeeper(scenario, folder, overwrite)
        try:
            yield keeper
        except BaseException as error:
            keeper.stop(would_recur=isinstance(error, InputError))
            raise


class DayKeeper:
    def __init__(self, scenario: Scenario, folder: Path, overwrite: bool) -> None:
        self._scenario, self._folder = scenario, folder
        self._asked = digest(storable(scenario.identity()))
        self._found = self._stopped_run(overwrite)
        self._model: ResumableModel | None = None
        self._parts: list[disk.Part] = []
        self._finished = self._saved = self._on_disk = 0
        """The last day that is over, that `_parts` holds, and that the folder holds."""
        self._state: State = 0, None
        self._due, self._has_state, self._can_write, self._is_tidy = 0.0, True, True, False

    def begin(self, notes: Sequence[str]) -> ResumableModel:
        """Return the model, on the first day that is still to be run."""
        self._model = model = ResumableModel(self._scenario)
        model.notes[:0] = notes
        found, self._found = self._found, None
        if found and found.made_by != model.made_by:
            self._start_again("an input, a class of your own or ridelab itself has changed since")
        elif found:
            self._resume(model, found)
        return model

    def after_step(self) -> None:
        if (model := self._model) is None or not model.day_is_over:
            return
        self._finished = model.today.number
        if not model.running:
            self._model = None  # the result is saved next
        elif self._can_write and self._finished >= self._on_disk and (began := time.monotonic()) >= self._due:
            try:
                self._save(model, self._latest_state(model))
            except InputError as error:
                self._can_write = False
                warn(f"no more days are kept, and the run goes on: {error}")
            self._due = time.monotonic() + _WORK_PER_SAVE * (time.monotonic() - began)

    def stop(self, would_recur: bool) -> None:
        """Save the last short days too. The state is now that of a broken day, so going on runs them again."""
        if (model := self._model) and len(model.accounts.days) == self._finished > self._on_disk:
            with suppress(InputError, MemoryError):
                self._save(model, self._state)
        if not disk.holds_stopped(self._folder):
            disk.remove_stopped(self._folder)  # what a first save that failed has left
        elif self._on_disk:
            advice = "" if would_recur else "; the same command goes on from there"
            warn(f"stopped with {counted(self._on_disk, 'day')} kept in {self._folder}{advice}")

    def _stopped_run(self, overwrite: bool) -> disk.Stopped | None:
        if not disk.holds_stopped(self._folder):
            return None
        try:
            found = disk.read_stopped(self._folder)
        except InputError as error:
            if overwrite:
                return None
            raise InputError(f"{error}; choose another folder, or start again with --overwrite") from None
        if found.asked != self._asked and not overwrite:
            raise InputError(
                f"{self._folder} holds {counted(found.days_kept, 'day')} of a stopped run with other settings; "
                "choose another folder, or replace it with --overwrite"
            )
        return found if found.asked == self._asked else None

    def _resume(self, model: ResumableModel, found: disk.Stopped) -> None:
        parts = [part for part in found.parts if part.last_day <= found.state_day]
        try:
            tables = disk.read_parts(self._folder, parts)
        except InputError as error:
            self._start_again(str(error))
            return
        self._on_disk = found.days_kept
        if not found.state_day:
            self._start_again("what a class of your own remembers could not be saved")
            return
        warn(f"going on from day {found.state_day + 1:,} of {found.last_day:,}")
        model.restore(found.state_day, found.state, tables)
        self._parts, self._state = parts, (found.state_day, found.state)
        self._finished = self._saved = found.state_day

    def _start_again(self, why: str) -> None:
        warn(f"the stopped run in {self._folder} starts again from its first day: {why}")

    def _latest_state(self, model: ResumableModel) -> State:
        if self._has_state:
            try:
                return self._finished, model.state()
            except NotPlain as reason:
                self._has_state = False
                warn(f"if this run is stopped, it will be replayed from day {self._state[0] + 1:,}: {reason}")
        return self._state

    def _save(self, model: ResumableModel, state: State) -> None:
        result = model.result_since(self._saved + 1)
        # A table with no days, such as the streets, never changes.
        tables = {name: each for name, each in result.tables.items() if "day" in each or not self._saved}
        days = {str(name): column.tolist() for name, column in tables.pop("days").items()}
        parts = self._parts + disk.write_parts(self._folder, tables, self._finished)
        facts = {field.name: getattr(result, field.name) for field in fields(result) if field.name != "tables"}
        stopped = disk.Stopped(facts, days, parts, model.last_day, self._asked, model.made_by, *state)
        disk.write_stopped(self._folder, stopped)
        self._parts, self._state, self._saved, self._on_disk = parts, state, self._finished, self._finished
        if not self._is_tidy:
            disk.remove_other_parts(self._folder, parts)
            self._is_tidy = True
