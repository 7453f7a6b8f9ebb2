"""Who gets a taxi from the hub, and what they gain, under each last-mile rule (Nguyen 2013, chapter 6)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..experiments.sweeps.intervals import Estimate, estimate
from ..experiments.sweeps.result import SweepResult
from ..reports.parts import Heading, Lines, Part, Table
from ..simulation.results.labels import counted
from ..simulation.results.ranges import NOT_NEGATIVE
from .lab import Lab
from .opening import spread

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

# The key, its label, its values, and what the thesis says of its charts; it prints no numbers.
EXPERIMENTS = (
    (
        "demand.people",
        "Riders in the batch",
        (8, 12, 16, 20, 25),
        "top-down always serves fewest, bottom-up overtakes raising-cost above 17 riders, and raising-cost leaves the "
        "largest surplus (section 6.1.1)",
    ),
    (
        "fleet.vehicles",
        "Taxis",
        (1, 3, 5, 7, 10),
        "the gap between the truthful rules and the optimum widens with the fleet (section 6.1.2)",
    ),
    (
        "demand.rate_low",
        "Lowest bid",
        (0.5, 0.7, 0.9),
        "higher bids bring bottom-up close to the optimum, and raising-cost less so (section 6.1.3)",
    ),
)


def study(lab: Lab) -> Iterator[Part]:
    reps = lab.reps(10)
    yield (
        "Homes are uniform in a 14 × 14 square around the hub, bids are uniform from 0.5 to 1, and taxis have 4 seats. "
        f"Each point is the mean of {counted(reps, 'instance')}, the same for every rule. Rules are repaired "
        "unless marked. Cost saved counts the taxis' empty return, which the thesis leaves out."
    )
    yield _table(lab, "One batch of 20 riders, with 5 taxis", RULES | SEARCHED, ONE_BATCH, reps)
    batch = _measure(lab, RULES, ONE_BATCH, reps)
    for figure, what in ((FIGURES[0], "Of 20 riders with 5 taxis, the number served"), ("Surplus", "The surplus")):
        lab.opening += spread(what, {rule: figures[figure] for rule, figures in batch.items()})
    for key, label, values, claim in EXPERIMENTS:
        yield Heading(label)
        yield f"The thesis finds that {claim}."
        points = {
            value: _measure(lab, RULES, ONE_BATCH | {key: value}, reps) for value in values[: 1 if lab.quick else None]
        } | {ONE_BATCH[key]: batch}
        points = dict(sorted(points.items()))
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
    hour = {"demand.duration": minutes, "demand.people": people}
    yield _table(lab, f"{minutes} minutes of 3-minute batches: {people} riders and 36 taxis", RULES, hour, reps)


def _table(lab: Lab, title: str, rules: dict[str, dict[str, Any]], changes: dict[str, Any], reps: int) -> Table:
    rows = [{"Rule": rule, **figures} for rule, figures in _measure(lab, rules, changes, reps).items()]
    return Table(title, rows, digits=1)


def _measure(
    lab: Lab, rules: dict[str, dict[str, Any]], changes: dict[str, Any], reps: int
) -> dict[str, dict[str, Estimate]]:
    sweep = lab.sweep("last-mile", list(rules.values()), set=changes | {"record.trips": False}, reps=reps)
    return {rule: _figures(sweep, place) for place, rule in enumerate(rules)}


def _figures(sweep: SweepResult, place: int) -> dict[str, Estimate]:
    welfare, cost, surplus, saved = (
        sweep.samples(name, place) for name in ("welfare", "fleet_cost", "surplus", "cost_saved")
    )
    direct = np.nan_to_num(welfare) * cost  # welfare is direct distance for each unit of cost, and null with no cost
    found = sweep.estimate("served", place), estimate(direct, NOT_NEGATIVE), estimate(surplus), estimate(saved)
    return dict(zip(FIGURES, found, strict=True))
