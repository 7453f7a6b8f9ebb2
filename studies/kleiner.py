"""Auctions against the optimal matching (Kleiner et al., 2011), and whether a loose detour cap helps a launch."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from ..experiments.sweeps.intervals import estimate
from ..reports.parts import Heading, Lines, Part, Table
from ..simulation.results.labels import counted
from ..simulation.results.ranges import SHARE
from .lab import Lab
from .opening import spread

FREIBURG, BERLIN = 22.0, 170.0  # the km² from which the paper draws its trips
SUBSIDIES = (0, 1, 3)
RULES: dict[str, dict[str, Any]] = {
    "optimal": {"mechanism.kind": "matching"},
    "bids at cost": {"demand.value_sd": 0.0},
    "spread 0.25": {"demand.value_sd": 0.25},
    "spread 1": {"demand.value_sd": 1.0},
}
FIGURES = {"success_pct": "Trips served (%)", "distance_saved_pct": "Distance saved (%)"}
TIGHT_CAP, LOOSE_CAP = 0.5, 5.0


def _square(area: float) -> dict[str, Any]:
    """No deadlines: everybody may leave at any time of a long day."""
    return {
        "seed": 1,
        "city": {"kind": "plane", "width": area**0.5, "height": area**0.5},
        "demand": {"kind": "uniform", "duration": 0, "flexibility": 1000},
        "centre": {"horizon": "static", "interval": 60},
        "mechanism": {"kind": "auction"},
        "record": {"trips": False},
    }


def _market(drivers: int, riders: int) -> dict[str, Any]:
    return {"demand.people": drivers + riders, "demand.driver_share": drivers / (drivers + riders)}


def study(lab: Lab) -> Iterator[Part]:
    sizes, reps = (5, 50) if lab.quick else (1, 5, 10, 25, 50), lab.reps(100, quick=3)
    yield (
        f"Trips are uniform in a square, with no deadlines; {counted(reps, 'run')} in each setting. The paper gives "
        "curves only."
    )
    runs = {
        name: lab.sweep(_square(FREIBURG), [_market(size, size) | rule for size in sizes], reps=reps)
        for name, rule in RULES.items()
    }
    yield Table(
        f"{sizes[-1]} drivers and {sizes[-1]} riders",
        [{"rule": name} | {w: sweep.estimate(f, -1) for f, w in FIGURES.items()} for name, sweep in runs.items()],
        digits=1,
        note="Values and costs are both by distance, so these shares are the same for a square of any size.",
    )
    where = f"With {sizes[-1]} drivers and as many riders, the"
    for figure, what in zip(FIGURES, (f"{where} share served", "The share of distance saved"), strict=True):
        lab.opening += spread(what, {name: sweep.estimate(figure, -1) for name, sweep in runs.items()}, "%")
    for figure, words in FIGURES.items():
        curves = {name: {n: sweep.estimate(figure, at) for at, n in enumerate(sizes)} for name, sweep in runs.items()}
        yield Lines(words, "Drivers, and as many riders", words, curves)
    yield from _system_support(lab, reps)
    yield from _launch(lab)


def _system_support(lab: Lab, reps: int) -> Iterator[Part]:
    markets = ((10, 10),) if lab.quick else ((1, 1), (10, 10), (10, 50), (50, 10), (50, 50))
    rows = []
    for area, (drivers, riders) in product((FREIBURG, BERLIN), markets):
        base = _market(drivers, riders) | RULES["optimal"]
        sweep = lab.sweep(_square(area), {"mechanism.subsidy": SUBSIDIES}, set=base, reps=reps)
        possible = 2 * min(drivers, riders) / 100
        shares = {
            f"subsidy {km} km": estimate(sweep.samples("served", at) / possible, SHARE)
            for at, km in enumerate(SUBSIDIES)
        }
        rows.append({"square": f"{area:g} km²", "drivers × riders": f"{drivers} × {riders}", **shares})
    yield Heading("System support")
    yield Table("Pairs made by the optimal matching, of those possible (%)", rows, digits=1)


def _launch(lab: Lab) -> Iterator[Part]:
    """The paper's closing conjecture, which it does not test."""
    days, launch_days = (8, 3) if lab.quick else (30, 10)
    scenario = _square(BERLIN) | {
        "days": days,
        "demand": {"kind": "commuters", "people": 150, "zones": 200, "mean_trip": 2, "daily_sd": 15},
        "centre": {"interval": 10},
        "mechanism": {"kind": "auction", "max_detour": TIGHT_CAP},
        "adoption": {},
    }
    policies = {
        f"{TIGHT_CAP:g} km throughout": [],
        f"{LOOSE_CAP:g} km for {launch_days} days": [
            {"to_day": launch_days, "set": {"mechanism.max_detour": LOOSE_CAP}}
        ],
        f"{LOOSE_CAP:g} km throughout": [{"set": {"mechanism.max_detour": LOOSE_CAP}}],
    }
    runs = {name: lab.sweep(scenario | {"launch": each}, reps=min(lab.reps(20), 20)) for name, each in policies.items()}
    tight = next(iter(runs.values())).samples("members_pct")
    yield Heading("Does a loose detour cap at launch help adoption?")
    yield Table(
        f"150 commuters on 170 km², after {days} days",
        [
            {
                "detour cap": name,
                "still active (%)": sweep.estimate("members_pct"),
                "against the tight cap (points)": estimate(sweep.samples("members_pct") - tight),
                "distance saved, all days (%)": sweep.estimate("distance_saved_pct"),
            }
            for name, sweep in runs.items()
        ],
        digits=1,
    )
    yield Lines("Active", "Day", "Active (%)", {name: sweep.by_day("members_pct") for name, sweep in runs.items()})
