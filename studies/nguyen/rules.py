"""Who gets a taxi from the hub, and what they gain, under each last-mile rule (Nguyen 2013, chapter 6)."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import Field

from ...experiments.sweeps.intervals import Estimate, estimate
from ...experiments.sweeps.result import SweepResult
from ...reports.parts import Heading, Lines, Part, Table
from ...runtime.settings import Settings
from ...simulation.results.labels import counted
from ...simulation.results.ranges import NOT_NEGATIVE
from ..agreement import what_agrees
from ..lab import Lab
from .station import Station, direct_distance

RULES: dict[str, dict[str, Any]] = {
    "top-down, as published": {"mechanism.rule": "top-down", "mechanism.variant": "paper"},
    "top-down": {"mechanism.rule": "top-down"},
    "bottom-up, as published": {"mechanism.rule": "bottom-up", "mechanism.variant": "paper"},
    "bottom-up": {"mechanism.rule": "bottom-up"},
    "raising-cost": {"mechanism.rule": "raising-cost"},
    "optimal": {"mechanism.rule": "optimal"},
}
SEARCHED = {
    f"{rule}, local search": RULES[rule] | {"mechanism.solver": "local-search"}
    for rule in ("bottom-up", "raising-cost")
}
FIGURES = ("Riders served", "Their direct distance", "Surplus", "Cost saved")
ONE_BATCH = {"demand.duration": 0, "demand.people": 20, "fleet.vehicles": 5, "demand.rate_low": 0.5}

# The key, its label, its values by default and in the thesis, and what the thesis says of its charts.
EXPERIMENTS = (
    (
        "demand.people",
        "Riders in the batch",
        (8, 12, 16, 20, 25),
        range(8, 26),
        "top-down always serves fewest, bottom-up overtakes raising-cost above 17 riders, and raising-cost leaves the "
        "largest surplus (section 6.1.1)",
    ),
    (
        "fleet.vehicles",
        "Taxis",
        (1, 3, 5, 7, 10),
        range(1, 11),
        "the gap between the truthful rules and the optimum widens with the fleet (section 6.1.2)",
    ),
    (
        "demand.rate_low",
        "Lowest bid",
        (0.5, 0.7, 0.9),
        (0.5, 0.6, 0.7, 0.8, 0.9),
        "higher bids bring bottom-up close to the optimum, and raising-cost less so (section 6.1.3)",
    ),
)


Point = Mapping[str, Mapping[str, Estimate]]
"""By rule and figure."""


class Options(Settings):
    full: bool = Field(False, description="Every point of the thesis's charts, in place of some.")


def study(lab: Lab) -> Iterator[Part]:
    reps, station = lab.reps(20), Station.measured(lab)
    found: dict[str, dict[float, Point]] = {}
    for key, _, some, every, _ in EXPERIMENTS:
        values = {*(some[:1] if lab.quick else every if lab.options.full else some), ONE_BATCH[key]}
        found[key] = {value: _measure(lab, RULES, ONE_BATCH | {key: value}, reps) for value in sorted(values)}
    lab.opening.append(what_agrees(claims(found["demand.people"]) | station.claims()))
    yield station.chart()
    yield (
        "Homes are uniform in a 14 × 14 square around the hub, bids are uniform from 0.5 to 1, and taxis have 4 seats. "
        f"Each point is the mean of {counted(reps, 'instance')}, the same for every rule. Rules are repaired "
        "unless marked. Cost saved counts the taxis' empty return, which the thesis leaves out."
    )
    yield _table(lab, "One batch of 20 riders, with 5 taxis", RULES | SEARCHED, ONE_BATCH, reps)
    for key, label, _, _, claim in EXPERIMENTS:
        yield Heading(label)
        yield f"The thesis finds that {claim}."
        points = found[key]
        for figure in FIGURES[:3]:
            curves = {rule: {value: point[rule][figure] for value, point in points.items()} for rule in RULES}
            yield Lines(f"{figure}, by {label.lower()}", label, figure, curves)
        rows = [
            {label: str(value)} | {rule: point[rule][FIGURES[0]] for rule in RULES} for value, point in points.items()
        ]
        yield Table(f"Riders served, with {label.lower()} varied", rows, digits=1)
    minutes, people = (9, 48) if lab.quick else (60, 320)
    yield Heading("Batch after batch")
    yield "Taxis return for later batches. The thesis used trips from a station in Singapore, which are not public."
    hour, title = {"demand.duration": minutes, "demand.people": people}, f"{minutes} minutes of 3-minute batches"
    yield _table(lab, f"{title}: {people} riders and 36 taxis", RULES, hour, lab.reps(5))
    yield from station.parts()


def claims(by_riders: Mapping[float, Point]) -> dict[str, bool]:
    """Section 6.1.1, judged by the means of the rules as published."""
    rules = "top-down, as published", "bottom-up, as published", "raising-cost"
    served, surplus = (
        {riders: [point[rule][figure].mean for rule in rules] for riders, point in by_riders.items()}
        for figure in ("Riders served", "Surplus")
    )
    return {
        "top-down serves fewest": all(each[0] == min(each) for each in served.values()),
        "raising-cost leaves the most surplus": all(each[2] == max(each) for each in surplus.values()),
        "bottom-up overtakes raising-cost above 17 riders": all(
            (bottom_up > raising) == (riders > 17) for riders, (_, bottom_up, raising) in served.items()
        ),
    }


def _table(lab: Lab, title: str, rules: dict[str, dict[str, Any]], changes: dict[str, Any], reps: int) -> Table:
    rows = [{"Rule": rule, **figures} for rule, figures in _measure(lab, rules, changes, reps).items()]
    return Table(title, rows, digits=1)


def _measure(
    lab: Lab, rules: dict[str, dict[str, Any]], changes: dict[str, Any], reps: int
) -> dict[str, dict[str, Estimate]]:
    sweep = lab.sweep("last-mile", list(rules.values()), set=changes | {"record.trips": False}, reps=reps)
    return {rule: _figures(sweep, place) for place, rule in enumerate(rules)}


def _figures(sweep: SweepResult, place: int) -> dict[str, Estimate]:
    served, direct = sweep.estimate("served", place), estimate(direct_distance(sweep, place), NOT_NEGATIVE)
    surplus, saved = (estimate(sweep.samples(name, place)) for name in ("surplus", "cost_saved"))
    return dict(zip(FIGURES, (served, direct, surplus, saved), strict=True))
