"""What a study is given to work with."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from ..experiments.sweeps.batch import Batch, Progress
from ..experiments.sweeps.design import Vary, describe, design, seeds
from ..experiments.sweeps.result import SweepResult
from ..experiments.sweeps.store import Store
from ..experiments.sweeps.tables import gather
from ..experiments.sweeps.workers import Workers
from ..runtime.errors import keeping
from ..simulation.scenario.files import ScenarioLike, load_scenario
from ..simulation.scenario.scenario import Scenario
from ..simulation.usage import Causes

ProgressBar = Callable[[str], AbstractContextManager[Progress | None]]


class RunsFailed(Exception):
    """A study stops at failed runs, since a mean of the others could mislead."""


@dataclass
class Lab:
    store: Store
    workers: Workers
    quick: bool = False
    """Whether to be done within a minute, at a smaller size."""
    options: Any = None
    """The study's `Options`, if it has any."""
    chosen_reps: int | None = None
    chosen_scenario: ScenarioLike | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)
    progress_bar: ProgressBar = lambda title: nullcontext()
    before_runs: Callable[[], None] = lambda: None
    sweeps: list[SweepResult] = field(default_factory=list)
    computed: int = 0
    causes: Causes = field(default_factory=dict)
    """Which keys its sweeps have left unused."""
    findings: dict[str, Any] = field(default_factory=dict)
    """Any answers that the study states by name, as plain data, for `--json`."""
    opening: list[str] = field(default_factory=list)
    """The sentences that its report opens with. Empty: `findings["why"]`, if there is one."""

    def reps(self, full: int, quick: int = 2) -> int:
        """How many replications to run: what the user asked for, or else one of these."""
        return self.chosen_reps or (quick if self.quick else full)

    def seeds(self, count: int, first: int = 1) -> list[int]:
        """Seeds for replications that a study computes itself: those of a sweep whose scenario has the seed `first`."""
        return seeds(first, count)

    def scenario(self, default: ScenarioLike, set: Mapping[str, Any] | None = None) -> Scenario:
        """The user's `--scenario`, or else the default with `set` applied; either with the user's `--set`."""
        if self.chosen_scenario is not None:
            return load_scenario(self.chosen_scenario, self.changes)
        return load_scenario(load_scenario(default, set), self.changes)

    def sweep(
        self,
        scenario: ScenarioLike,
        vary: Vary | None = None,
        *,
        reps: int,
        set: Mapping[str, Any] | None = None,
        tables: bool = False,
    ) -> SweepResult:
        """As `ridelab.sweep`. A run that this study has ever done, in any of its sweeps, is not done again."""
        batch = Batch(design(scenario, vary, reps, set, None), self.store, tables)
        with self.progress_bar(f"Sweep {len(self.sweeps) + 1}") as advance:
            batch.check(self.workers)
            self.before_runs()
            batch.run(self.workers, advance)
        with keeping([note for each in self.sweeps for note in each.notes]):  # those have been given already
            result = gather(batch, causes=self.causes)
        if len(failed := result.failures):
            setting = describe(result.settings[failed.index[0] // reps])
            raise RunsFailed(
                f"{len(failed):,} of {len(result.runs):,} runs failed, the first in {setting} with seed "
                f"{failed['seed'].iloc[0]}: {failed['error'].iloc[0]}"
            )
        self.sweeps.append(result)
        self.computed += batch.missing
        return result
