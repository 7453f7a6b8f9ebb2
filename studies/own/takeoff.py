"""The two questions of critical mass: how large a pool, and how many founders."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...experiments.sweeps.intervals import Estimate, estimate
from ...experiments.sweeps.result import SweepResult
from ...runtime.arrays import Floats
from ...simulation.results.labels import counted
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab
from .choosing import daily
from .crossing import SMALLEST_POOL, crossings
from .settling import trend

SHARE = "regulars_pct"
_MOVING = {1: "rising", -1: "falling"}
_SAME_END = 5.0  # percentage points


@dataclass(frozen=True, slots=True)
class Verdict:
    why: str
    people: Estimate | None = None


@dataclass
class Scheme:
    """A scenario with no launch policy, which is run with any pool and founders."""

    lab: Lab
    scenario: Scenario
    everybody: int
    target: float
    """The percentage of a pool that should be regulars; with `[choice]`, of those who ask that should be served."""
    reps: int
    _done: dict[Any, SweepResult] = field(default_factory=dict)

    def runs(
        self, days: int, pool: int | None = None, founders: int | None = None, more: dict[str, Any] | None = None
    ) -> SweepResult:
        keys: dict[str, Any] = {"days": days, "demand.pool": pool or self.everybody} | (more or {})
        keys |= {} if founders is None else {"adoption.founders": founders / self.everybody}
        if (name := tuple(keys.items())) not in self._done:
            self._done[name] = self.lab.sweep(self.scenario, [keys], reps=self.reps)
        return self._done[name]

    def daily(self, figure: str, days: int, pool: int | None = None, founders: int | None = None) -> Floats:
        """Return a row for each replication, and a column for each day."""
        return daily(self.runs(days, pool, founders), figure)

    def shares(self, days: int, pool: int | None = None) -> Floats:
        return self.daily(SHARE, days, pool)[:, -1]

    def trend(self, days: int, pool: int | None = None, founders: int | None = None, since: int = 0) -> int:
        """Return which way the share has moved since a day, if that is before the last; else lately."""
        joined = self.daily("joined", days, pool, founders) / (pool or self.everybody)
        return trend(self.daily(SHARE, days, pool, founders), joined, since if 0 < since < days else None)

    def pools(self, count: int = 64) -> list[int]:
        """Return the whole pool, its half, its quarter, and so on."""
        pools = [self.everybody]
        while len(pools) < count and pools[-1] > SMALLEST_POOL:
            pools.append(max(SMALLEST_POOL, pools[-1] // 2))
        return pools

    def near_the_crossing(self, days: int) -> list[int]:
        """Return the largest of `pools` that falls short on average, and the one above it if there is one."""
        pools = self.pools()
        at = next((at for at, pool in enumerate(pools) if self.shares(days, pool).mean() < self.target), len(pools) - 1)
        return pools[max(at - 1, 0) : at + 1]


def settled_after(scheme: Scheme, first: int, limit: int) -> int:
    """Return how long runs must be: `first` days, doubled until the pools that decide the answer have settled."""
    days = first
    while days < limit:
        trends = [scheme.trend(days, pool) for pool in scheme.near_the_crossing(days)]
        is_dying = trends == [-1]  # even the whole pool falls short, and waiting will not mend that
        if is_dying or not any(trends):
            break
        days = min(2 * days, limit)
    return days


def pool_needed(scheme: Scheme, days: int, later: int) -> Verdict:
    """Return the smallest pool that keeps its share on day `days`. Runs of `later` days show whether that lasts."""
    goal, everybody = f"{scheme.target:g}% of its people as regulars after {counted(days, 'day')}", scheme.everybody
    whole = scheme.shares(days)
    if whole.mean() < scheme.target:
        return Verdict(_not_reached(scheme, days, later, goal))
    if (lasting := scheme.shares(later).mean()) < scheme.target:
        return Verdict(
            f"Critical mass is not reached: a pool of all {everybody:,} keeps {goal}, but the share is still falling, "
            f"and after {later} days it is {lasting:.0f}%."
        )
    if (kept := int((whole >= scheme.target).sum())) < scheme.reps:
        return Verdict(
            f"No critical mass can be given: a pool of all {everybody:,} keeps {goal} in only {kept} of "
            f"{scheme.reps} replications, so it is on the edge, and the scenario has no more people to draw on."
        )
    refinements = 1 if scheme.lab.quick else 2
    smallest = crossings(lambda pool: scheme.shares(days, pool), [everybody], scheme.target, refinements)
    if (smallest <= SMALLEST_POOL).mean() > 0.5:
        return Verdict(f"There is no critical mass: even the smallest pool keeps {goal}, so size is not what decides.")
    found = estimate(smallest, (SMALLEST_POOL, everybody))
    trends = [scheme.trend(later, pool, since=days) for pool in scheme.near_the_crossing(days)]
    errs = _errs(-1 if -1 in trends else max(trends), days, later)
    return Verdict(f"The critical mass is about {in_people(found)}: the smallest pool that keeps {goal}. {errs}", found)


def founders_needed(scheme: Scheme, days: int, later: int) -> Verdict:
    """Return the fewest founders with whom the whole pool has its share on day `days`."""
    goal, everybody = f"{scheme.target:g}% regulars on day {days}", scheme.everybody
    none, most = (scheme.daily(SHARE, later, founders=count) for count in (0, everybody))
    ends = f"{none[:, -1].mean():.0f}% are regulars with no founders, and {most[:, -1].mean():.0f}% if all are founders"
    is_same = abs((most - none)[:, -1].mean()) < _SAME_END
    start = f"By day {later} the start makes {'no' if is_same else 'a'} difference: {ends}."
    if max(none[:, -1].mean(), most[:, -1].mean()) < scheme.target:
        return Verdict(f"No number of founders keeps {scheme.target:g}% of this pool as regulars. {start}")
    if (none[:, days - 1] >= scheme.target).all() and none[:, -1].mean() >= scheme.target:
        nobody = estimate(np.zeros(scheme.reps))
        return Verdict(f"This pool needs no founders: without any, it has {goal}. {start}", nobody)
    if (kept := int((most[:, days - 1] >= scheme.target).sum())) < scheme.reps:
        fate = f"it has {goal} in only {kept} of {scheme.reps} replications"
        return Verdict(f"No number of founders is sure to be enough: even if everybody is one, {fate}. {start}")

    def shares(count: int) -> Floats:
        return scheme.daily(SHARE, later, founders=count)[:, days - 1]

    fewest = crossings(shares, {0, everybody // 2, everybody}, scheme.target, 2 if scheme.lab.quick else 3, evenly=True)
    found = estimate(fewest, (0, everybody))
    is_falling = scheme.trend(later, founders=round(found.mean), since=days) < 0
    warning = " With so many, the share is still falling, so more may be needed for it to last." * is_falling
    return Verdict(f"For {goal}, this pool needs as founders about {in_people(found)}.{warning} {start}", found)


def _not_reached(scheme: Scheme, days: int, later: int, goal: str) -> str:
    pools = scheme.pools(3 if scheme.lab.quick else 5)
    if smaller := [pool for pool in pools if (scheme.shares(days, pool) >= scheme.target).all()]:
        return (
            f"There is no critical mass: a pool of {smaller[0]:,} keeps {goal}, and one of {scheme.everybody:,} does "
            "not. The share falls as the pool grows, as it does when a fleet is too small."
        )
    return (
        f"Critical mass is not reached: no pool is enough. Even one of all {scheme.everybody:,} does not keep "
        f"{goal}; it keeps {scheme.shares(days).mean():.0f}%. "
        + "The share is still rising, so it may get there later. " * (scheme.trend(later, since=days) > 0)
        + "A larger pool may be enough, but this scenario has no more people to draw on."
    )


def _errs(moving: int, days: int, later: int) -> str:
    if not moving:
        return "The share has settled by then."
    seen = f" (as runs of {later} days show)" if later > days else ""
    lasting = "too high: a smaller pool would do in the end" if moving > 0 else "too low: a lasting scheme needs more"
    return f"The share has not settled: it is still {_MOVING[moving]}{seen}, so this number is {lasting}."


def in_people(found: Estimate) -> str:
    interval = f" (95% interval {found.low:,.0f} to {found.high:,.0f})" if found.high > found.low else ""
    return f"{found.mean:,.0f} people{interval}"
