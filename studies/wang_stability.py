"""What stability costs, and what people's backup lists cost (Wang, 2013, Tables 9 to 15, Figures 14 to 17)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import Field

from ..agents.behaviours.acquaintances import among_everybody
from ..environment.arrays import Flags, Floats
from ..environment.demand.trips import Trips
from ..environment.settings import Settings
from ..experiments.sweeps.intervals import estimate
from ..experiments.sweeps.result import SweepResult
from ..mechanisms.pairs.feasible import Pairs
from ..mechanisms.pairs.flow import heaviest_flow
from ..mechanisms.stable.problem import StableProblem
from ..mechanisms.stable.search import heaviest_stable
from ..reports.parts import Comparison, Heading, Lines, Part, Table
from ..simulation.model import RideModel
from ..simulation.results.labels import counted, times
from ..simulation.results.ranges import ANY, NOT_NEGATIVE, Range
from .lab import Lab

ONE_PERCENT = 12_750
CITY = {"demand.returns": False, "centre.horizon": "static", "mechanism.split": "equal", "record.trips": False}
OPTIMUM, STABLE = {"mechanism.kind": "matching"}, {"mechanism.kind": "stable"}
PLANS = {"optimum": OPTIMUM, "stable": STABLE, "lightest stable": STABLE | {"mechanism.objective": "least-distance"}}

# The thesis's figures: trips served, distance saved and own cost saved, in per cent.
FIGURES = {"served": "success_pct", "distance": "distance_saved_pct", "own saving": "own_saving_pct"}
LEVELS = {
    0.5: ((57.5, 18.4, 27.1), (54.9, 17.7, 27.3), (54.9, 17.7, 27.3)),
    1: ((66.0, 22.5, 28.9), (62.7, 21.5, 29.1), (62.6, 21.5, 29.1)),
    2: ((73.0, 26.3, 30.7), (69.2, 25.1, 31.1), (69.1, 25.1, 31.1)),
    4: ((78.3, 29.7, 32.6), (74.4, 28.4, 32.9), (74.2, 28.3, 32.9)),
    5: ((80.0, 30.8, 33.1), (76.1, 29.4, 33.5), (75.9, 29.4, 33.5)),
}
BY_RATE = {
    0.5: (-4.6, -3.9, 0.7),
    1: (-5.0, -4.4, 0.8),
    2: (-5.2, -4.5, 1.2),
    4: (-5.0, -4.4, 1.2),
    5: (-4.9, -4.3, 1.2),
}
BLOCKING = {0.5: (15, 1.2), 1: (19, 1.3), 2: (21, 1.4), 4: (23, 1.4), 5: (23, 1.4)}
BY_FLEXIBILITY = {
    5: (-3.3, -2.3, 0.6),
    10: (-4.5, -3.7, 0.2),
    20: (-4.6, -3.9, 0.7),
    50: (-4.4, -4.0, 0.7),
    100: (-4.5, -4.0, 1.2),
    200: (-4.2, -3.7, 1.0),
}
BY_CHANCE = {
    0.2: (-4.3, -3.8, 1.1),
    0.4: (-4.4, -3.9, 1.0),
    0.6: (-4.6, -3.8, 1.4),
    0.8: (-4.4, -3.8, 1.1),
    1.0: (-4.2, -3.7, 1.1),
}


class Options(Settings):
    up_to: float = Field(5.0, ge=0.5, description="The highest per cent of commuters in Tables 9 to 11.")
    days: int = Field(60, ge=1, le=1000, description="How many days the backup lists are kept.")
    rate: float = Field(1.0, gt=0, le=10, description="The per cent of commuters who take part in those days.")


def study(lab: Lab) -> Iterator[Part]:
    yield (
        f"One-way trips in a gravity city the size of Atlanta, planned ahead. 1% is {_people(lab, 1):,} commuters, "
        f"run {times(lab.reps(5, quick=1))} in each setting. The thesis has Atlanta's own trips, so "
        "compare changes more than levels."
    )
    yield from _by_rate(lab)
    yield from _by_time(lab)
    yield from _nearly_stable(lab)
    yield Heading("Backup lists")
    yield from _over_days(lab)


def _people(lab: Lab, rate: float) -> int:
    return round(rate * ONE_PERCENT / (20 if lab.quick else 1))


def _sweep(lab: Lab, rate: float, settings: list[Any], changes: Mapping[str, Any] | None = None) -> SweepResult:
    keys = {**CITY, "demand.people": _people(lab, rate), **(changes or {})}
    return lab.sweep("commuters", settings, set=keys, reps=lab.reps(1 if "days" in keys else 5, quick=1))


def _change(sweep: SweepResult, figure: str, setting: int, base: int = 0) -> Floats:
    return 100 * (sweep.samples(figure, setting) / sweep.samples(figure, base) - 1)


def _beside(names: Any, paper: Any, ours: Any, within: Range = ANY) -> dict[str, Any]:
    cells = zip(names, paper, (estimate(each, within) for each in ours), strict=True)
    return {
        f"{name}, {source}": each
        for name, *both in cells
        for source, each in zip(("thesis", "ours"), both, strict=True)
    }


def _by_rate(lab: Lab) -> Iterator[Part]:
    sweeps = {rate: _sweep(lab, rate, list(PLANS.values())) for rate in LEVELS if rate <= lab.options.up_to}
    levels, changes, blocking = [], [], []
    for rate, sweep in sweeps.items():
        row = {"rate": f"{rate}%"}
        for at, plan in enumerate(PLANS):
            ours = [sweep.samples(figure, at) for figure in FIGURES.values()]
            levels.append(row | {"matching": plan} | _beside(FIGURES, LEVELS[rate][at], ours))
        changes.append(row | _beside(FIGURES, BY_RATE[rate], [_change(sweep, each, 1) for each in FIGURES.values()]))
        ours = [sweep.samples(figure, 0) for figure in ("blocking_pct", "blocking_density")]
        blocking.append(row | _beside(("B1 (%)", "B2"), BLOCKING[rate], ours, NOT_NEGATIVE))
    yield Table("Table 9: trips served, distance saved and own cost saved (%)", levels, digits=1)
    yield Table("Table 10: what stability changes (% of the optimum's figure)", changes, digits=1)
    yield Table("Table 11: blocking pairs in the optimum", blocking, digits=1)


def _by_time(lab: Lab) -> Iterator[Part]:
    rows = []
    for minutes, paper in BY_FLEXIBILITY.items():
        sweep = _sweep(lab, 0.5, [OPTIMUM, STABLE], {"demand.flexibility": minutes})
        ours = [_change(sweep, figure, 1) for figure in FIGURES.values()]
        rows.append({"flexibility": f"{minutes} min"} | _beside(FIGURES, paper, ours))
    yield Table("Table 12: what stability changes, by flexibility (%, at 0.5%)", rows, digits=1)

    changes = np.array([list(_timeless(_people(lab, 0.5), seed)) for seed in lab.seeds(lab.reps(5, quick=1))])
    rows = [
        {"chance of a pair": chance} | _beside(FIGURES, paper, changes[:, at].T)
        for at, (chance, paper) in enumerate(BY_CHANCE.items())
    ]
    yield Table("Table 13: what stability changes with no time limits (%, at 0.5%)", rows, digits=1)


def _timeless(people: int, seed: int) -> Iterator[Floats]:
    """No scenario drops pairs at random, so these plans are made without a run."""
    keys: dict[str, Any] = {**CITY, "demand.people": people, "demand.flexibility": 5000}
    day = RideModel("commuters", seed, **keys).today
    every = among_everybody(day.trips, day.terms)
    every = every.take(np.argsort(-every.saving, kind="stable"))
    luck = np.random.default_rng(seed).random(len(every))
    for chance in BY_CHANCE:
        pairs = every.take(luck < chance)
        optimum = np.isin(np.arange(len(pairs)), heaviest_flow(pairs.driver, pairs.rider, pairs.saving))
        trips, anything = np.column_stack([pairs.driver, pairs.rider]), np.ones(len(pairs), np.bool_)
        problem = StableProblem(
            trips, pairs.saving, pairs.saving, 0.0, anything, anything, np.zeros(len(day.trips), np.bool_)
        )
        stable = heaviest_stable(problem, problem.settled(optimum)[0], optimum)[0]
        yield 100 * (_figures(day.trips, pairs, stable) / _figures(day.trips, pairs, optimum) - 1)


def _figures(trips: Trips, pairs: Pairs, plan: Flags) -> Floats:
    pairs = pairs.take(plan)
    own = pairs.saving / trips.distance[pairs.driver] + pairs.saving / trips.distance[pairs.rider]
    return np.array([len(pairs), pairs.saving.sum(), own.mean()])


def _nearly_stable(lab: Lab) -> Iterator[Part]:
    nearly = [
        STABLE | {f"mechanism.{key}": value} for key, value in (("keep", 0.99), ("tolerance", 0.5), ("tolerance", 1))
    ]
    sweep = _sweep(lab, 2, [OPTIMUM, *nearly, STABLE])
    rows: list[Any] = []
    for at, (name, pairs, people, share) in enumerate((("optimum", 2381, 3519, 20), ("keep 0.99", 726, 1326, 8))):
        tempted = sweep.samples("blocking_pct", at) * sweep.samples("served", at) / 100
        rows += [
            (f"{name}: blocking pairs", pairs, sweep.estimate("blocking_pairs", at)),
            (f"{name}: people in them", people, estimate(tempted, NOT_NEGATIVE)),
            (f"{name}: B1 (%)", share, sweep.estimate("blocking_pct", at)),
        ]
    note = f"The widest gap to the fewest possible was {sweep.samples('gap_pct', 1).max():.1f}%."
    yield Comparison("Table 14: giving up 1% of the saving (at 2%)", rows, digits=0, note=note)
    rows = [("tolerance 0: saving (%)", -4.5, estimate(_change(sweep, "distance_saved", 4)))]
    for at, tolerance, pairs, change in ((2, 0.5, 1698, -1.2), (3, 1, 2197, -0.3)):
        rows += [
            (f"tolerance {tolerance}: saving (%)", change, estimate(_change(sweep, "distance_saved", at))),
            (f"tolerance {tolerance}: pairs tolerated", pairs, sweep.estimate("tolerated_pairs", at)),
        ]
    note = f"The widest gap to the greatest saving was {max(sweep.samples('gap_pct', at).max() for at in (2, 3)):.2f}%."
    yield Comparison("Table 15: a tolerance, in miles (at 2%)", rows, note=note)


def _over_days(lab: Lab) -> Iterator[Part]:
    days, rate = min(lab.options.days, 4) if lab.quick else lab.options.days, lab.options.rate
    met: dict[str, Any] = {"behaviour.backup": "met"}
    settings = {
        "met": (7, met),
        "full": (8, {"behaviour.backup": "full"}),
        "stable": (5, STABLE),
        "met, tolerance 0.5": (3, met | {"behaviour.tolerance": 0.5}),
        "stable, tolerance 0.5": (1, STABLE | {"mechanism.tolerance": 0.5}),
    }

    def losses(spread: float, each: list[Any]) -> list[dict[int, float]]:
        sweep = _sweep(lab, rate, [OPTIMUM, *each], {"days": days, "demand.daily_sd": spread})
        most, *others = (sweep.by_day("distance_saved", at) for at in range(len(each) + 1))
        return [{day: 100 * (1 - saved[day].mean / most[day].mean) for day in most} for saved in others]

    yield f"{_people(lab, rate):,} commuters for {counted(days, 'day')}. The thesis has 12,750 for 60."
    lost = dict(zip(settings, losses(10, [keys for _, keys in settings.values()]), strict=True))
    rows = [(name, paper, float(np.mean(list(lost[name].values())))) for name, (paper, _) in settings.items()]
    yield Comparison("Saving lost against the optimum (%, the mean of all days)", rows)
    axes = "Day", "Saving lost (%)"
    yield Lines("Figures 14 and 15: backup lists", *axes, {name: lost[name] for name in ("met", "full", "stable")})
    yield Lines("Figure 17: a tolerance", *axes, {name: lost[name] for name in settings if name != "full"})
    by_spread = {
        f"{spread} min": lost["met"] if spread == 10 else losses(spread, [met])[0] for spread in (2, 5, 10, 30)
    }
    yield Lines("Figure 16: how much departures vary by day", *axes, by_spread)
    shown = sorted({min(day, days) for day in (1, 2, 4, 7, 14, 30, 60)})
    cells = [{"daily spread": name} | {f"day {day}": each[day] for day in shown} for name, each in by_spread.items()]
    yield Table("Figure 16: saving lost with met (%)", cells, digits=1)
