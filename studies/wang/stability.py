"""What stability costs, and what people's backup lists cost (Wang, 2013, Tables 9 to 15, Figures 12 to 17)."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import Field

from ...agents.behaviours.acquaintances import among_everybody
from ...environment.demand.trips import DRIVER, RIDER, Trips
from ...experiments.sweeps.intervals import estimate
from ...experiments.sweeps.result import SweepResult
from ...mechanisms.pairs.feasible import Pairs, feasible_pairs
from ...mechanisms.pairs.flow import heaviest_flow
from ...mechanisms.stable.problem import StableProblem
from ...mechanisms.stable.search import heaviest_stable
from ...reports.parts import Comparison, Heading, Lines, Part, Table, Value
from ...runtime.arrays import Flags, Floats
from ...runtime.settings import Settings
from ...simulation.model import RideModel
from ...simulation.results.labels import counted, times
from ...simulation.results.ranges import ANY, NOT_NEGATIVE, Range
from ..agreement import what_agrees
from ..lab import Lab
from .pairs import blocking_gains, figure_12, figure_13, partners
from .thesis import ONE_PERCENT, STREAMS, side_by_side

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
_LISTS_FILL_IN = 14  # days, by the thesis's text
# What the opening speaks of: the start of a table's title, and its column or a pattern for its rows.
SUBJECTS = {
    "distance saved": ("Table 9", "distance"),
    "trips served": ("Table 9", "served"),
    "the distance lost to stability": ("Table 10", "distance"),
    "the share in blocking pairs": ("Table 11", "B1 (%)"),
    "feasible partners": ("Figure 12", ""),
    "the loss under a tolerance": ("Table 15", r"(0\.5|1): saving"),
    "the loss to backup lists": ("Saving lost", "^(met|full)$"),
}


class Options(Settings):
    up_to: float | None = Field(
        None, ge=0.5, description="The highest per cent of commuters in Tables 9 to 11. Unset: 2, or 5 with `full`."
    )
    days: int | None = Field(
        None, ge=1, le=1000, description="How many days the backup lists are kept. Unset: 20, or 60 with `full`."
    )
    rate: float = Field(1.0, gt=0, le=10, description="The per cent of commuters who take part in those days.")
    full: bool = Field(False, description="The thesis's rates and days, and its 5 replications of the tables, not 3.")


def study(lab: Lab) -> Iterator[Part]:
    yield (
        f"One-way trips in a gravity city the size of Atlanta, planned ahead. 1% is {_people(lab, 1):,} commuters, "
        f"run {times(_reps(lab))} in each setting. The thesis has Atlanta's own trips, so "
        "compare changes more than levels."
    )
    claims: defaultdict[str, list[tuple[float | None, Value]]] = defaultdict(list)
    for section in (_by_rate, _by_time, _distributions, _nearly_stable, _over_days):
        for part in section(lab):
            for subject, paper, ours in _claims(part):
                claims[subject].append((paper, ours))
            yield part
    lab.opening.append(what_agrees(claims))


def _claims(part: Part) -> Iterator[tuple[str, float | None, Value]]:
    """Yield those of a part's figures that the report's opening speaks of."""
    if isinstance(part, Table | Comparison):
        for subject, (title, name) in SUBJECTS.items():
            if part.title.startswith(title) and isinstance(part, Comparison):
                yield from ((subject, paper, ours) for label, paper, ours in part.rows if re.search(name, label))
            elif part.title.startswith(title) and isinstance(part.rows, list):
                yield from ((subject, row.get(f"{name}, thesis"), row[f"{name}, ours"]) for row in part.rows)


def _reps(lab: Lab) -> int:
    return lab.reps(STREAMS if lab.options.full else 3, quick=1)


def _people(lab: Lab, rate: float) -> int:
    return round(rate * ONE_PERCENT / (20 if lab.quick else 1))


def _sweep(
    lab: Lab, rate: float, settings: list[Any], changes: Mapping[str, Any] | None = None, reps: int | None = None
) -> SweepResult:
    keys = {**CITY, "demand.people": _people(lab, rate), **(changes or {})}
    return lab.sweep("commuters", settings, set=keys, reps=reps or _reps(lab))


def _change(sweep: SweepResult, figure: str, setting: int) -> Floats:
    return 100 * (sweep.samples(figure, setting) / sweep.samples(figure, 0) - 1)


def _beside(names: Any, paper: Any, ours: Any, within: Range = ANY) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for name, published, samples in zip(names, paper, ours, strict=True):
        cells |= {f"{name}, thesis": published, f"{name}, ours": estimate(samples, within)}
    return cells


def _by_rate(lab: Lab) -> Iterator[Part]:
    up_to = lab.options.up_to or (5 if lab.options.full else 2)
    sweeps = {rate: _sweep(lab, rate, list(PLANS.values())) for rate in LEVELS if rate <= up_to}
    levels, changes, blocking = [], [], []
    for rate, sweep in sweeps.items():
        row = {"rate": f"{rate}%"}
        for at, plan in enumerate(PLANS):
            ours = [sweep.samples(figure, at) for figure in FIGURES.values()]
            levels.append(row | {"matching": plan} | _beside(FIGURES, LEVELS[rate][at], ours))
        changes.append(row | _beside(FIGURES, BY_RATE[rate], [_change(sweep, each, 1) for each in FIGURES.values()]))
        ours = [sweep.samples(figure, 0) for figure in ("blocking_pct", "blocking_density")]
        blocking.append(row | _beside(("B1 (%)", "B2"), BLOCKING[rate], ours, NOT_NEGATIVE))
    yield side_by_side(lab, "Table 9: trips served, distance saved and own cost saved (%)", levels)
    yield side_by_side(lab, "Table 10: what stability changes (% of the optimum's figure)", changes)
    yield side_by_side(lab, "Table 11: blocking pairs in the optimum", blocking)
    plans = {"optimum": 0, "stable": 1}
    yield Lines(
        "Distance saved, with and without stability",
        "Participation (%)",
        "Distance saved (%)",
        {
            plan: {rate: each.estimate(FIGURES["distance"], at) for rate, each in sweeps.items()}
            for plan, at in plans.items()
        },
        {plan: {rate: LEVELS[rate][at][1] for rate in sweeps} for plan, at in plans.items()},
    )


def _by_time(lab: Lab) -> Iterator[Part]:
    rows = []
    for minutes, paper in BY_FLEXIBILITY.items():
        sweep = _sweep(lab, 0.5, [OPTIMUM, STABLE], {"demand.flexibility": minutes})
        ours = [_change(sweep, figure, 1) for figure in FIGURES.values()]
        rows.append({"flexibility": f"{minutes} min"} | _beside(FIGURES, paper, ours))
    yield side_by_side(lab, "Table 12: what stability changes, by flexibility (%, at 0.5%)", rows)

    changes = np.array([list(_timeless(_people(lab, 0.5), seed)) for seed in lab.seeds(_reps(lab))])
    rows = [
        {"chance of a pair": chance} | _beside(FIGURES, paper, changes[:, at].T)
        for at, (chance, paper) in enumerate(BY_CHANCE.items())
    ]
    yield side_by_side(lab, "Table 13: what stability changes with no time limits (%, at 0.5%)", rows)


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


def _distributions(lab: Lab) -> Iterator[Part]:
    """No result lists the feasible pairs, so they are found without a run. Figure 12 is of a posteriori plans."""
    counts, gains = [], []
    for seed in lab.seeds(_reps(lab)):
        trips, pairs = _feasible(_people(lab, 2), seed, "posteriori")
        counts.append(partners(pairs, trips))
        trips, pairs = _feasible(_people(lab, 2), seed, "static")
        gains.append(blocking_gains(pairs, heaviest_flow(pairs.driver, pairs.rider, pairs.saving), trips))
    (by_partners, bars), (by_gain, lines) = figure_12(counts), figure_13(gains)
    yield from (by_partners, by_gain, bars, lines)


def _feasible(people: int, seed: int, horizon: str) -> tuple[int, Pairs]:
    keys: dict[str, Any] = {**CITY, "demand.people": people, "centre.horizon": horizon}
    day = RideModel("commuters", seed, **keys).today
    drivers, riders = (np.flatnonzero(day.trips.role == role) for role in (DRIVER, RIDER))
    return len(day.trips), feasible_pairs(day.trips, drivers, riders, day.terms, -np.inf)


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
    days = lab.options.days or (60 if lab.options.full else 20)
    days, rate = min(days, 4) if lab.quick else days, lab.options.rate
    reps, of_figure_16 = lab.reps(2, quick=1), lab.reps(1, quick=1)
    met: dict[str, Any] = {"behaviour.backup": "met"}
    settings = {
        "met": (7, met),
        "full": (8, {"behaviour.backup": "full"}),
        "stable": (5, STABLE),
        "met, tolerance 0.5": (3, met | {"behaviour.tolerance": 0.5}),
        "stable, tolerance 0.5": (1, STABLE | {"mechanism.tolerance": 0.5}),
    }

    def losses(spread: float, each: list[Any], reps: int) -> list[Floats]:
        """By replication and day, for each setting."""
        sweep = _sweep(lab, rate, [OPTIMUM, *each], {"days": days, "demand.daily_sd": spread}, reps)
        most, *others = sweep.days["distance_saved"].to_numpy(np.float64).reshape(len(each) + 1, -1, days)
        return [100 * (1 - saved / np.where(most > 0, most, np.nan)) for saved in others]

    def by_day(loss: Floats) -> dict[int, float]:
        return dict(enumerate(loss.mean(axis=0).tolist(), 1))

    yield Heading("Backup lists")
    yield (
        f"{_people(lab, rate):,} commuters for {counted(days, 'day')}, run {times(reps)}, and for Figure 16 "
        f"{times(of_figure_16)}. The thesis has 12,750 for 60."
    )
    runs = dict(zip(settings, losses(10, [keys for _, keys in settings.values()], reps), strict=True))
    rows = [(name, paper, estimate(runs[name].mean(axis=1))) for name, (paper, _) in settings.items()]
    yield Comparison("Saving lost against the optimum (%, the mean of all days)", rows)
    if days > _LISTS_FILL_IN:
        rows = [(name, paper, estimate(runs[name][:, _LISTS_FILL_IN:].mean(axis=1))) for name, paper, _ in rows]
        note = "The thesis's figures are means of 60 days, in which the first two weeks weigh little."
        yield Comparison(f"The same, after day {_LISTS_FILL_IN}", rows, note)
    lost = {name: by_day(each) for name, each in runs.items()}
    axes = "Day", "Saving lost (%)"
    yield Lines("Figures 14 and 15: backup lists", *axes, {name: lost[name] for name in ("met", "full", "stable")})
    yield Lines("Figure 17: a tolerance", *axes, {name: lost[name] for name in settings if name != "full"})
    by_spread = {f"{spread} min": by_day(losses(spread, [met], of_figure_16)[0]) for spread in (2, 5, 10, 30)}
    yield Lines("Figure 16: how much departures vary by day", *axes, by_spread)
    shown = sorted({min(day, days) for day in (1, 2, 4, 7, 14, 30, 60)})
    cells = [{"daily spread": name} | {f"day {day}": each[day] for day in shown} for name, each in by_spread.items()]
    yield Table("Figure 16: saving lost with met (%)", cells, digits=1)
