"""A finished sweep."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...runtime.arrays import Floats
from ...runtime.errors import InputError, suggest
from ...simulation.results.presenting import Presentable
from ...simulation.results.ranges import HEAD_COUNTS, Range, possible_range, range_of_difference
from ...simulation.results.result import Result, load_result
from ...simulation.scenario.tables import LABELS, unlabelled
from .baselines import Against, Within, baselines, matching
from .design import describe
from .intervals import Estimate, estimate

Where = Mapping[str, Any] | int | None
"""One setting: enough of its varied keys to tell it from the others, or its place in `settings`."""


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult(Presentable):
    settings: list[dict[str, Any]]
    """The varied keys of each setting."""
    scenarios: list[dict[str, Any]]
    """Each setting's scenario in full. `ridelab.run` accepts it, with one of the `seeds`."""
    seeds: list[int]
    """The seed of each replication, which is the same in every setting."""
    tables: dict[str, pd.DataFrame]
    """Every table, by name."""
    folder: Path | None = None
    """Where it is stored, if anywhere."""
    notes: list[str] = field(default_factory=list)
    """What the sweep and its runs warned of, such as a varied key that changed nothing."""
    baselines: list[int] = field(default_factory=list)
    """For each setting, the place of the one that `differences` takes from it. Empty: the first setting's."""

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run: the varied keys, `rep`, `seed`, the summary and `error`."""
        return self.tables["runs"]

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each setting and figure: the mean and its 95% interval."""
        return self.tables["summary"]

    @property
    def differences(self) -> pd.DataFrame:
        """As `summary`, for each setting less its baseline, by default the first, paired by replication."""
        return self.tables["differences"]

    @property
    def days(self) -> pd.DataFrame:
        """Every run's `days` table."""
        return self.tables["days"]

    @property
    def reasons(self) -> pd.DataFrame:
        """As `summary`, for the trips in a run that went unserved for each reason."""
        return self.tables["reasons"]

    @property
    def gains(self) -> pd.DataFrame:
        """As `summary`, for the served trips of each `role` and `usual_mode`: who gains and who loses."""
        if "gains" not in self.tables:
            raise InputError("this sweep was saved by a release that kept no gains; run it again")
        return self.tables["gains"]

    @property
    def failures(self) -> pd.DataFrame:
        """The rows of `runs` that have an `error`."""
        return self.runs[self.runs["error"].notna()]

    def samples(self, figure: str, where: Where = None) -> Floats:
        """Return a figure in each replication of one setting; NaN where the run failed or it has no meaning.

        Args:
            figure: A key of the summary, such as "success_pct".
            where: The setting: enough of its varied keys to tell it from the others, or its place in `settings`.
        """
        return _column(self._runs_of(where), figure).to_numpy(np.float64, copy=True)

    def estimate(self, figure: str, where: Where = None) -> Estimate:
        """Return a figure's mean over the replications of one setting, with its 95% interval.

        Args:
            figure: A key of the summary, such as "success_pct".
            where: The setting: enough of its varied keys to tell it from the others, or its place in `settings`.
        """
        runs = self._runs_of(where)
        return estimate(_column(runs, figure), range_in(runs, figure, *self.scenarios))

    def curve(self, figure: str, along: str, where: Mapping[str, Any] | None = None) -> dict[Any, Estimate]:
        """Return a figure's estimate at each value of one varied key.

        Args:
            figure: A key of the summary, such as "success_pct".
            along: The varied key.
            where: The values of the other varied keys.
        """
        values = dict.fromkeys(self.settings[at].get(along) for at in matching(self.settings, where or {}))
        return {value: self.estimate(figure, {**(where or {}), along: value}) for value in values}

    def by_day(self, figure: str, where: Where = None) -> dict[int, Estimate]:
        """Return a figure's estimate on each day of one setting.

        Args:
            figure: A column of `days`.
            where: The setting: enough of its varied keys to tell it from the others, or its place in `settings`.
        """
        at, days = self._one(where), self.days
        # Each run that did not fail has a block of rows, which begins with day 1.
        run = np.flatnonzero(self.runs["error"].isna())[(_column(days, "day") == 1).cumsum().to_numpy() - 1]
        days = days[run // len(self.seeds) == at]
        within = range_in(days, figure, self.scenarios[at])
        return {int(str(day)): estimate(each, within) for day, each in _column(days, figure).groupby(days["day"])}

    def compared(self, against: Against = None, within: Within = None) -> "SweepResult":
        """Return this sweep with other `differences`. Nothing is run, and nothing is saved.

        Args:
            against: The baseline: some of its varied keys, or its place in `settings`. Default: the first. If several
                settings fit, each is the baseline of those that agree with it in the other keys.
            within: One varied key or several. Each of their levels then has a baseline of its own.
        """
        return with_differences(self, baselines(self.settings, against, within))

    def result(self, where: Where = None, rep: int = 0) -> Result:
        """Return one run with all its tables, if the sweep kept them.

        Args:
            where: The setting: enough of its varied keys to tell it from the others, or its place in `settings`.
            rep: The replication, from 0.
        """
        if "result" not in self.runs or self.folder is None:
            raise InputError("this sweep kept no trip tables; run it with tables=True, or --tables")
        if rep not in range(len(self.seeds)):
            raise InputError(f"rep = {rep!r}: this sweep has replications 0 to {len(self.seeds) - 1}")
        run = self._runs_of(where).iloc[rep]
        if pd.notna(run["error"]):
            raise InputError(f"that run failed: {run['error']}")
        stored = load_result(self.folder / "store" / Path(run["result"]).name)
        # The run may be from an earlier sweep, with another title.
        labels = {key: value for key, value in self.scenarios[self._one(where)].items() if key in LABELS}
        return replace(stored, scenario=labels | unlabelled(stored.scenario))

    def __repr__(self) -> str:
        failed = f", {len(self.failures):,} runs failed" if len(self.failures) else ""
        return f"<SweepResult: {len(self.settings):,} settings × {len(self.seeds):,} replications{failed}>"

    def _runs_of(self, where: Where) -> pd.DataFrame:
        at, reps = self._one(where), len(self.seeds)
        return self.runs.iloc[at * reps : (at + 1) * reps]

    def _one(self, where: Where) -> int:
        if isinstance(where, int | np.integer):
            if not -len(self.settings) <= where < len(self.settings):
                raise InputError(f"where = {where}: this sweep has settings 0 to {len(self.settings) - 1}")
            return int(where) % len(self.settings)
        found = matching(self.settings, where or {})
        if len(found) > 1:
            first, second = (describe(self.settings[at]) for at in found[:2])
            raise InputError(f"{len(found):,} settings fit, such as ({first}) and ({second}); say which")
        return found[0]


def with_differences(sweep: SweepResult, chosen: list[int]) -> SweepResult:
    """Return the sweep with each setting less its baseline as `differences`. A chosen baseline is named there."""
    reps, names = len(sweep.seeds), dict.fromkeys(sweep.summary["figure"])
    samples = {name: sweep.runs[name].to_numpy(np.float64).reshape(-1, reps) for name in names}
    within = {name: possible_range(name, *sweep.scenarios) for name in names}
    rows = [
        (at, name, *astuple(estimate(each[at] - each[baseline], range_of_difference(within[name]))))
        for at, baseline in enumerate(chosen)
        if at != baseline
        for name, each in samples.items()
    ]
    own = pd.DataFrame([row[1:] for row in rows], columns=sweep.summary.columns[-5:])
    keys = sweep.runs[sweep.summary.columns[:-5]].iloc[[reps * row[0] for row in rows]].reset_index(drop=True)
    table = pd.concat([keys, own.astype(sweep.summary.dtypes[-5:].to_dict())], axis=1)
    if any(chosen):
        table["against"] = pd.array([describe(sweep.settings[chosen[row[0]]]) for row in rows], dtype="str")
    return replace(sweep, tables=sweep.tables | {"differences": table}, baselines=chosen if any(chosen) else [])


def range_in(figures: Mapping[str, Any] | pd.DataFrame, figure: str, *scenarios: Mapping[str, Any]) -> Range:
    """Return a figure's possible range, given all the figures of one setting. No count is above its whole."""
    low, high = possible_range(figure, *scenarios)
    if figure in HEAD_COUNTS and "members_pct" in figures:
        members, share = (np.asarray(figures[name], np.float64) for name in ("members", "members_pct"))
        if (known := share > 0).any():
            high = float(np.round(100 * members[known] / share[known]).max())
    if figure in ("served", "fleet_served") and len(trips := pd.Series(figures["trips"]).dropna().unique()) == 1:
        high = float(trips[0])
    return low, high


def _column(table: pd.DataFrame, figure: str) -> "pd.Series[Any]":
    if figure not in table:
        raise InputError(f"there is no figure {figure!r}; {suggest(figure, map(str, table))}")
    return table[figure]
