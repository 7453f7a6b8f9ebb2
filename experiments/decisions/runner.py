"""Doing the runs that a method asks for, on the sweeps' store and workers."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from ...runtime.errors import InputError, warn
from ...simulation.results.labels import counted
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.text import storable
from ...simulation.usage import Causes, unused_in_words
from ..sweeps.batch import Progress
from ..sweeps.design import as_cell, blamed, design, in_words, seeds
from ..sweeps.jobs import Job, job_of
from ..sweeps.notes import merge, ordinary_notes
from ..sweeps.store import Store
from ..sweeps.tasks import check, perform
from ..sweeps.workers import Workers
from .free import Point, Range, Space, is_number
from .trial import figure_names

Record = dict[str, Any]
"""A stored run: `summary` and `days`, or else `error`."""

_MOST_NOTES = 5
_LEAN = {"record.trips": False, "record.messages": False}


class Stopped(Exception):
    """The caller's `stop` was set. With `out`, the same call goes on from the runs that had finished."""


@dataclass
class Runner:
    tables: Mapping[str, Any]
    """The scenario as it was read at the start, so that a later edit of its file changes nothing."""
    changes: Mapping[str, Any]
    space: Space
    store: Store
    workers: Workers
    budget: int
    on_progress: Progress | None = None
    should_stop: Callable[[], bool] = lambda: False
    doubts_today: bool = False
    """Whether a free price is a doubt about today, which moves `choice.base` with it, and not a policy."""
    computed: int = 0
    """How many runs were not in the store."""
    inputs: dict[str, str] = field(default_factory=dict)
    _rows: list[dict[str, Any]] = field(default_factory=list)
    _notes: dict[str, None] = field(default_factory=dict)
    _causes: Causes = field(default_factory=dict)
    _cargo: dict[str, Any] = field(default_factory=dict)
    _hashes: dict[Any, str] = field(default_factory=dict)
    _stand_ins: dict[int, str] = field(default_factory=dict)

    def scenario(self, point: Point, changes: Mapping[str, Any] | None = None) -> Scenario:
        scenario = design(self.tables, [point], 1, {**self.changes, **(changes or {})}, None).settings[0].scenario
        try:
            if self.doubts_today and scenario.choice:
                prices = scenario.prices.by_key()
                scenario = scenario.with_settings({"choice.base": {key: prices[key] for key in point if key in prices}})
            for day in scenario.rule_changes():
                scenario.on_day(day)
        except InputError as error:
            raise blamed(self.cells(point), str(error)) from None
        return scenario

    def allows(self, point: Point) -> bool:
        try:
            self.scenario(point)
        except InputError:
            return False
        return True

    def could_widen(self, point: Point, key: str, upwards: bool) -> bool:
        """Return whether a key may have a value a little beyond one end of its range."""
        values = self.space.keys[key]
        if not isinstance(values, Range):
            return False
        step = 1 if values.is_whole else (values.high - values.low) / 1000
        return self.allows(point | {key: values.high + step if upwards else values.low - step})

    @property
    def seed(self) -> int:
        return self.scenario(next(self.space.singly())).seed

    def seeds(self, count: int) -> list[int]:
        """Return the seeds of a sweep with so many replications."""
        return seeds(self.seed, count)

    def cells(self, point: Point) -> Point:
        """Return a point as tables show it."""
        return {key: as_cell(value, self._stand_ins) for key, value in point.items()}

    def check(self, changes: Mapping[str, Any] | None = None) -> None:
        """Refuse the whole experiment if a range's end, or a choice, gives a scenario that cannot start."""
        for point in self.space.corners():
            self.scenario(point, changes)
        self.space = self.space.with_whole_numbers(self.allows)
        points = list(self.space.singly())
        jobs = [self._job(point, changes) for point in points]
        faults = {}
        for job, done in self.workers.do(check, jobs, self._cargo, len(jobs)):
            self._stop_if_asked()
            if done.record.get("bad_input"):
                faults[job.setting] = done.record["error"]
        for point, job in zip(points, jobs, strict=True):
            if job.setting in faults:
                raise blamed(self.cells(point), faults[job.setting])

    def figures(self, table: Literal["summary", "days"], suffice: Callable[[list[str]], bool]) -> list[str]:
        """Return the names that runs have in a table. One day is tried at each end, until the names `suffice`."""
        names: list[str] = []
        errors = []
        for point in self.space.singly():
            ((_, done),) = self.workers.do(figure_names, [self._job(point, None)], self._cargo, 1)
            self._stop_if_asked()
            if "error" in done.record:
                errors.append(blamed(self.cells(point), f"a trial day failed with {done.record['error']}"))
            elif suffice(names := list(dict.fromkeys([*names, *done.record["names"][table]]))):
                break
        if not names:
            raise errors[0]
        return names

    def run(
        self, stage: str, runs: Iterable[tuple[Point, int]], changes: Mapping[str, Any] | None = None
    ) -> list[Record]:
        """Return the record of each point on its seed, in the order asked, whatever order they finish in."""
        asked = [(point, replace(self._job(point, changes), seed=seed)) for point, seed in runs]
        records = {job.key: self.store.get(job.key) for _, job in asked}
        missing = list({job.key: job for _, job in asked if "summary" not in records[job.key]}.values())
        self._stop_if_asked()
        outcomes = self.workers.do(perform, missing, self._cargo, len(missing))
        for count, (job, done) in enumerate(outcomes, len(self._rows) + len(asked) - len(missing) + 1):
            self.store.put(job, done)
            records[job.key] = done.record
            self.computed += 1
            if self.on_progress:
                self.on_progress(min(count / self.budget, 1.0))
            self._stop_if_asked()
        for point, job in asked:
            record = records[job.key]
            names = {"stage": stage, **self.cells(point), "seed": job.seed}
            self._rows.append(names | record.get("summary", {}) | {"error": record.get("error")})
            self._notes |= dict.fromkeys(ordinary_notes(record))
            merge(self._causes, record.get("causes", {}))
        return [records[job.key] for _, job in asked]

    def finish(self) -> pd.DataFrame:
        """Pass on the runs' notes, and return a row for each run."""
        notes, runs = [*unused_in_words(self._causes), *self._notes], table_of(self._rows, last="error")
        for note in notes[:_MOST_NOTES]:
            warn(note)
        if len(notes) > _MOST_NOTES:
            warn(f"runs made {counted(len(notes) - _MOST_NOTES, 'more note')}, kept with their records in the store")
        if self.on_progress:
            self.on_progress(1.0)
        return runs.astype({"error": "str"})

    def written_out(self, point: Point) -> dict[str, Any]:
        """Return the keys of a point's scenario, for a file."""
        tables: dict[str, Any] = storable(self.scenario(point).tables())
        return tables

    def _job(self, point: Point, changes: Mapping[str, Any] | None) -> Job:
        scenario = self.scenario(point, {**(changes or {}), **_LEAN})
        try:
            job = job_of(scenario, self._cargo, self._hashes)
        except InputError as error:
            raise blamed(self.cells(point), str(error)) from None
        self.inputs |= {each.name: each.fingerprint for each in job.inputs.values()}
        return job

    def _stop_if_asked(self) -> None:
        if self.should_stop():
            raise Stopped(f"stopped after {counted(self.computed, 'new run')}")


def value_of(figure: str, point: Point, record: Record) -> float:
    """Return a figure of a run, or a free key's own value. It is NaN if the run failed or the figure has no meaning."""
    value = point.get(figure, record["summary"].get(figure)) if "summary" in record else None
    return math.nan if value is None else float(value)


def table_of(rows: Sequence[Mapping[str, Any]], last: str = "") -> pd.DataFrame:
    """Return rows as a table that a CSV file can hold: each column is of numbers, of true and false, or of text."""
    columns = {}
    for name in sorted(dict.fromkeys(name for row in rows for name in row), key=lambda name: name == last):
        values = [row.get(name) for row in rows]
        if all(isinstance(value, bool | int) for value in values) and len(set(map(type, values))) == 1:
            columns[name] = pd.Series(values)
        elif all(value is None or is_number(value) for value in values):
            columns[name] = pd.Series(values, dtype="float64")
        else:
            columns[name] = pd.Series([None if value is None else in_words(value) for value in values], dtype="str")
    return pd.DataFrame(columns)
