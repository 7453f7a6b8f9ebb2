"""Critical mass where people choose: enough of those who ask get a ride, and the regulars do not dwindle."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...agents.adoption.membership import REGULAR_WITHIN
from ...experiments.sweeps.intervals import estimate
from ...reports.parts import Lines, Part, Table
from ...runtime.arrays import Floats
from ...simulation.results.labels import counted
from ...simulation.results.ranges import NOT_NEGATIVE
from .choosing import daily, percentage
from .crossing import SMALLEST_POOL, crossings
from .takeoff import Scheme, Verdict, in_people

_STEADY = 0.1  # the part by which the regulars may change and still count as steady
_PERCENT = (0, 100)
_SERVED = "of those who ask, served (%)"


@dataclass(frozen=True, slots=True)
class Health:
    """By replication: daily means over the last third of a run, and the regulars of the third before."""

    asked: Floats
    served: Floats
    regulars: Floats
    regulars_before: Floats

    @property
    def served_pct(self) -> Floats:
        """0 where nobody asks."""
        return np.nan_to_num(percentage(self.served, self.asked))

    @property
    def trend(self) -> int:
        """1 if the regulars grow, -1 if they dwindle, else 0. A count varies by about its square root by chance."""
        before, change = self.regulars_before.mean(), (self.regulars - self.regulars_before).mean()
        return int(np.sign(change)) * bool(abs(change) > max(_STEADY * before, math.sqrt(before / len(self.regulars))))


@dataclass(frozen=True, slots=True)
class Goal:
    scheme: Scheme
    days: int
    fewest: int
    """The regulars below which a scheme counts as gone. One lucky pair would otherwise meet any share."""

    def __str__(self) -> str:
        kept = f"keeps at least {counted(self.fewest, 'regular')} without dwindling"
        return f"serves {self.scheme.target:g}% of those who ask and {kept}, after {counted(self.days, 'day')}"

    def health(self, pool: int | None = None, founders: int | None = None, **keys: Any) -> Health:
        runs, third = self.scheme.runs(self.days, pool, founders, keys), max(self.days // 3, 1)
        asked, served, regulars = (daily(runs, figure) for figure in ("trips", "served", "regulars"))
        before = regulars[:, -2 * third : -third] if self.days > 1 else regulars
        windows = asked[:, -third:], served[:, -third:], regulars[:, -third:], before
        return Health(*(each.mean(axis=1) for each in windows))

    def progress(self, pool: int | None = None, founders: int | None = None) -> Floats:
        """By replication: how near the scheme is to the part of the goal that it meets least. From 1 on it is met."""
        health = self.health(pool, founders)
        nearest = np.minimum(health.served_pct / self.scheme.target, health.regulars / self.fewest)
        if health.trend < 0:
            nearest = np.minimum(nearest, health.regulars.mean() / health.regulars_before.mean())
        return np.asarray(nearest)

    def shortfall(self, pool: int | None = None) -> str:
        """Return what a pool lacks, on average over the replications."""
        health = self.health(pool)
        if not health.asked.any():
            return "nobody asks for a ride in the end"
        served, now, before = (each.mean() for each in (health.served_pct, health.regulars, health.regulars_before))
        lacks = {
            f"only {served:.0f}% of those who ask get a ride": served < self.scheme.target,
            f"the regulars dwindle from {_count(before)} to {_count(now)}": health.trend < 0,
            f"it has only {_count(now)} regulars": now < self.fewest and health.trend >= 0,
        }
        met = f"{int((self.progress(pool) >= 1).sum())} of {self.scheme.reps} replications meet the goal"
        return ", and ".join(words for words, holds in lacks.items() if holds) or met

    def pools(self) -> list[int]:
        """Return the whole pool and its halves, down to one that falls short in every replication."""
        pools, least = self.scheme.pools(), 3 if self.scheme.lab.quick else 4
        last = next((at for at, pool in enumerate(pools) if (self.progress(pool) < 1).all()), len(pools))
        return pools[: max(last + 1, least)]


def settled(scheme: Scheme, first: int, limit: int, fewest: int) -> Goal:
    """Return the goal after `first` days, doubled while the whole pool falls short and waiting may mend that."""
    goal = Goal(scheme, first, fewest)
    while goal.days < limit and goal.progress().mean() < 1:
        health = goal.health()
        may_level_out = health.trend < 0 and health.regulars.mean() >= fewest
        if not (health.trend > 0 or may_level_out):
            break
        goal = Goal(scheme, min(2 * goal.days, limit), fewest)
    return goal


def pool_needed(goal: Goal) -> Verdict:
    scheme, everybody = goal.scheme, goal.scheme.everybody
    whole, met = goal.health(), int((goal.progress() >= 1).sum())
    size = f"All {everybody:,} together have {_count(whole.regulars.mean())} regulars"
    if met < scheme.reps:
        if smaller := [pool for pool in goal.pools() if (goal.progress(pool) >= 1).all()]:
            return Verdict(
                f"There is no critical mass: a pool of {smaller[0]:,} {goal}, and in one of {everybody:,} "
                f"{goal.shortfall()}. A larger pool does worse, as it does when a fleet is too small."
            )
        if met:
            return Verdict(
                f"No critical mass can be given: a pool of all {everybody:,} {goal}, in only {met} of {scheme.reps} "
                "replications. It is on the edge, and the scenario has no more people to draw on."
            )
        return Verdict(
            f"Critical mass is not reached: no pool {goal}. Even with all {everybody:,} people, {goal.shortfall()}. "
            + "The regulars are still growing, so it may get there later. " * (whole.trend > 0)
            + "A lasting reward or more people may be enough."
        )
    smallest = crossings(goal.progress, goal.pools(), 1, 1 if scheme.lab.quick else 2)
    if (smallest <= SMALLEST_POOL).mean() > 0.5:
        return Verdict(f"There is no critical mass: even the smallest pool {goal}, so size is not what decides.")
    found = estimate(smallest, (SMALLEST_POOL, everybody))
    below = max((pool for pool in goal.pools() if pool < found.mean), default=SMALLEST_POOL)
    is_blurred = any((goal.progress(pool) >= 1).any() for pool in goal.pools() if pool < found.low)
    return Verdict(
        f"The critical mass is about {in_people(found)}: from that size on, every pool tried {goal}. "
        f"With {below:,} people, {goal.shortfall(below)}. {size}."
        + " Smaller pools succeed or fail by luck, so the edge is less sharp than the interval suggests." * is_blurred
        + " They are still growing, so a smaller pool may do in the end." * (whole.trend > 0)
        + " So few days cannot show whether the regulars dwindle." * (goal.days < 3 * REGULAR_WITHIN),
        found,
    )


def founders_needed(goal: Goal) -> Verdict:
    scheme, everybody = goal.scheme, goal.scheme.everybody
    none, most = (_count(goal.health(founders=count).regulars.mean()) for count in (0, everybody))
    ends = f"It ends with {none} regulars with no founders, and with {most} if all are founders."
    if (goal.progress(founders=0) >= 1).all():
        return Verdict(f"The whole pool needs no founders to meet this goal. {ends}", estimate(np.zeros(scheme.reps)))
    if not (goal.progress(founders=everybody) >= 1).all():
        return Verdict(f"No number of founders is sure to be enough for this goal. {ends}")
    counts, refinements = {0, everybody // 2, everybody}, 1 if scheme.lab.quick else 2
    fewest = crossings(lambda count: goal.progress(founders=count), counts, 1, refinements, evenly=True)
    found = estimate(fewest, (0, everybody))
    return Verdict(f"For this goal, the whole pool needs as founders about {in_people(found)}. {ends}", found)


def by_pool(goal: Goal, goodwills: tuple[float, ...]) -> Iterator[Part]:
    """Yield how each pool does: as the scenario is, and then with each of these starting goodwills."""
    variants: dict[str, dict[str, Any]] = {"": {}}
    variants |= {f", with goodwill {each:g}": {"adoption.goodwill": each} for each in goodwills}
    curves = {}
    for name, keys in variants.items():
        rows = [_row(pool, goal.health(pool, **keys)) for pool in goal.pools()[::-1]]
        curves[f"the scenario{name}"] = {row["pool"]: row[_SERVED] for row in rows}
        yield Table(f"The last third of {counted(goal.days, 'day')}{name}", rows, digits=1)
    yield Lines("Those who ask and get a ride", "Pool (people)", "Served (%)", curves, log_x=True, from_zero=True)


def _row(pool: int, health: Health) -> dict[str, Any]:
    return {
        "pool": pool,
        "trips asked for, a day": estimate(health.asked, NOT_NEGATIVE),
        _SERVED: estimate(health.served_pct, _PERCENT),
        "regulars": estimate(health.regulars, NOT_NEGATIVE),
        "change from the third before": estimate(health.regulars - health.regulars_before),
    }


def _count(mean: float) -> str:
    return f"{mean:,.0f}" if mean >= 10 else f"{mean:.1f}".removesuffix(".0")
