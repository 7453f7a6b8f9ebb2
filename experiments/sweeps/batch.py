"""Bringing a store up to date with a design."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ...runtime.errors import InputError
from .design import Design, blamed
from .jobs import Job, job_of
from .store import Store
from .tasks import check, perform
from .workers import Workers

Progress = Callable[[float], None]


class Batch:
    def __init__(self, design: Design, store: Store, keep_tables: bool = False, maps: bool = False) -> None:
        self.design, self.store, self.keep_tables, self._maps = design, store, keep_tables, maps
        self._cargo: dict[str, Any] = {}
        self.firsts: list[Job] = []
        """Each setting's first replication."""
        hashes: dict[Any, str] = {}
        for setting in design.settings:
            try:
                self.firsts.append(job_of(setting.scenario, self._cargo, hashes))
            except InputError as error:
                raise blamed(setting.varied, str(error)) from None
        # Two settings can amount to the same scenario.
        self._distinct = list({job.setting: job for job in self.firsts}.values())
        self.missing = sum(1 for _ in self._missing())

    def job(self, first: Job, rep: int) -> Job:
        return replace(first, seed=self.design.seeds[rep], keep_tables=self.keep_tables, sketch=self._maps and not rep)

    def check(self, workers: Workers) -> None:
        """Refuse the whole batch if any setting cannot start. One with a finished run has shown that it can."""
        untried = [first for first in self._distinct if "summary" not in self.store.get(first.key)]
        outcomes = workers.do(check, untried, self._cargo, self.missing)
        faults = {job.setting: done.record["error"] for job, done in outcomes if done.record.get("bad_input")}
        for setting, first in zip(self.design.settings, self.firsts, strict=True):
            if first.setting in faults:
                raise blamed(setting.varied, faults[first.setting])

    def run(self, workers: Workers, on_progress: Progress | None = None) -> None:
        total = len(self._distinct) * len(self.design.seeds)
        outcomes = workers.do(perform, self._missing(), self._cargo, self.missing)
        for count, (job, done) in enumerate(outcomes, total - self.missing + 1):
            self.store.put(job, done)
            if on_progress:
                on_progress(count / total)

    def _missing(self) -> Iterator[Job]:
        jobs = (self.job(first, rep) for rep in range(len(self.design.seeds)) for first in self._distinct)
        return (job for job in jobs if not self.store.has(job))
