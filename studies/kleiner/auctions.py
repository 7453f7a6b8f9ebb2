"""Auctions against the optimal matching (Kleiner et al., 2011), and whether a loose detour cap helps a launch."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from ...environment.cities import City
from ...environment.demand.uniform import UniformSettings
from ...experiments.sweeps.intervals import Estimate, estimate
from ...reports.parts import Bars, Heading, HeatMap, Lines, Part, Table
from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ...runtime.settings import Settings
from ...runtime.streams import Streams
from ...simulation.results.labels import counted
from ...simulation.results.ranges import ANY, SHARE
from ...simulation.scenario.files import load_scenario
from ..agreement import what_agrees
from ..lab import Lab
from .streets import generated_streets

FREIBURG, BERLIN = 22.0, 170.0  # the km² from which the paper draws its trips
BLOCKS = {FREIBURG: 0.15, BERLIN: 0.3}  # km between junctions
OPTIMAL, AT_COST = "optimal", "bids at cost"
AUCTIONS = {AT_COST: 0.0, "spread 0.25": 0.25, "spread 1": 1.0}
SUBSIDIES = {"subsidy 1 km": 1, "subsidy 3 km": 3}
RULES: dict[str, dict[str, Any]] = {
    OPTIMAL: {"mechanism.kind": "matching"},
    **{name: {"demand.value_sd": spread} for name, spread in AUCTIONS.items()},
    **{name: {"mechanism.kind": "matching", "mechanism.subsidy": km} for name, km in SUBSIDIES.items()},
}
SERVED, SAVED = "success_pct", "distance_saved_pct"
FIGURES = {SERVED: "Trips served (%)", SAVED: "Distance saved (%)"}
TIGHT_CAP, LOOSE_CAP = 0.5, 5.0
NEARLY = 95
"""The per cent of the optimum's saving that we take for the paper's "nearly the same"."""

_SHOWN = ((1, 1), (5, 5), (10, 10), (25, 25), (10, 50), (50, 10), (50, 50))
_LARGEST = _SHOWN[-1]
_DRAWS_IN_A_RUN = 2000

Size = tuple[int, int]
"""Drivers and riders."""
Samples = dict[tuple[str, Size, str], Floats]
"""By rule, size and figure: a value for each draw of trips. Every rule meets the same draws."""


class Options(Settings):
    network: str | None = Field(
        None, description="Your own streets: a network's file, or a scenario (.toml) with roads. Unset: generated ones."
    )
    full: bool = Field(False, description="Every number of drivers and of riders from 1 to 50, as in the paper.")
    launch: bool = Field(True, description="Whether to try the loose detour cap at launch.")


def study(lab: Lab) -> Iterator[Part]:
    sizes: Sequence[Size] = list(product(range(1, 51), range(1, 51))) if lab.options.full else _SHOWN
    sizes, reps = ((10, 10), _LARGEST) if lab.quick else sizes, lab.reps(100, quick=3)
    found = {name: _measure(lab, city, sizes, reps) for name, city in _towns(lab).items()}
    lab.opening.append(verdict(found))
    yield _beside_the_paper(found)
    yield (
        f"Trips run between junctions drawn evenly, with no deadlines; {counted(reps, 'draw')} of each size. The paper "
        "has the real streets of Freiburg and Berlin. Its results are plots, so its findings are compared in words."
    )
    for name, samples in found.items():
        yield Heading(f"Streets: {name}")
        yield from _auctions(name, samples, sizes)
        yield _system_support(name, samples, sizes)
    if lab.options.launch:
        yield from _launch(lab)


def _towns(lab: Lab) -> dict[str, dict[str, Any]]:
    """Return each town's `[city]` by its name."""
    if (path := lab.options.network) is None:
        blocks = {FREIBURG: 0.5} if lab.quick else BLOCKS
        rng = Streams(1).of("streets")
        return {f"{area:g} km²": generated_streets(area, block, rng) for area, block in blocks.items()}
    scenario = load_scenario(path if path.endswith(".toml") else {"city": {"kind": "roads", "network": path}})
    if (scenario.city.kind, scenario.city.unit) != ("roads", "km"):
        raise InputError(f'option.network: {path} must have city.kind = "roads" and city.unit = "km"')
    return {"your network": scenario.tables()["city"]}


def _measure(lab: Lab, city: dict[str, Any], sizes: Sequence[Size], reps: int) -> Samples:
    """Each draw is a day with people of its own, so that routes are prepared once for many draws."""
    streets, samples = load_scenario({"city": city}).city.build(), Samples()
    at_once = max(_DRAWS_IN_A_RUN // reps, 1)
    for first in range(0, len(sizes), at_once):
        batch, seed = sizes[first : first + at_once], first + 1
        scenario = {
            "seed": seed,
            "city": city,
            "demand": {"kind": "file", "path": _trips(streets, np.repeat(batch, reps, axis=0), seed)},
            "centre": {"horizon": "static", "interval": 60},
            "mechanism": {"kind": "auction"},
            "record": {"trips": False},
        }
        days = lab.sweep(scenario, list(RULES.values()), reps=1).days
        for figure in FIGURES:
            draws = days[figure].to_numpy(np.float64).reshape(-1, reps)
            for (rule, size), each in zip(product(RULES, batch), draws, strict=True):
                samples[rule, size, figure] = each
    return samples


def _trips(city: City, sizes: Any, seed: int) -> pd.DataFrame:
    """Return a day of trips for each row of drivers and riders. Everybody may leave at any time of a long day."""
    trips = UniformSettings(people=int(sizes.sum())).build(city, Streams(seed)).trips(1)
    return pd.DataFrame(
        {
            "id": trips.id,
            "day": np.repeat(np.arange(len(sizes)) + 1, sizes.sum(axis=1)),
            "role": np.repeat(["driver", "rider"] * len(sizes), sizes.ravel()),
            "origin": city.names(trips.origin),
            "destination": city.names(trips.destination),
            "earliest": 0,
            "latest_departure": 1000,
        }
    )


def _mean(samples: Samples, rule: str, size: Size, figure: str) -> Estimate:
    return estimate(samples[rule, size, figure], SHARE if figure == SERVED else ANY)


def _beside_the_paper(towns: dict[str, Samples]) -> Bars:
    ours = {f"{rule}, {town}": _of_the_optimum(each, rule) for rule in AUCTIONS for town, each in towns.items()}
    return Bars(
        "Distance saved by auctions, 50 drivers and 50 riders",
        "% of the optimum's saving",
        ours,
        'The paper\'s bars stand for words: bids at cost save "nearly the same" as the optimum (section 5.3).',
        zero_line=True,
        paper={f"{AT_COST}, {town}": 100.0 for town in towns},
    )


def _auctions(town: str, samples: Samples, sizes: Sequence[Size]) -> Iterator[Part]:
    rules = OPTIMAL, *AUCTIONS
    yield Table(
        f"{town}: 50 drivers and 50 riders",
        [
            {"rule": rule}
            | {words: _mean(samples, rule, _LARGEST, figure) for figure, words in FIGURES.items()}
            | {"of the optimum's saving (%)": _of_the_optimum(samples, rule)}
            for rule in rules
        ],
        digits=1,
    )
    even = [size for size in sizes if size[0] == size[1]]
    for figure, words in FIGURES.items():
        curves = {rule: {size[0]: _mean(samples, rule, size, figure) for size in even} for rule in rules}
        yield Lines(f"{town}: {words.lower()}", "Drivers, and as many riders", words, curves)
    if len(sizes) > len(_SHOWN):
        cells = {size: _mean(samples, OPTIMAL, size, SERVED) for size in sizes}
        yield HeatMap(f"{town}: the optimal matching", "Drivers", "Riders", FIGURES[SERVED], cells)


def _of_the_optimum(samples: Samples, rule: str) -> Estimate:
    best = samples[OPTIMAL, _LARGEST, SAVED]
    return estimate(100 * samples[rule, _LARGEST, SAVED][best > 0] / best[best > 0])


def _pairs_made(samples: Samples, rule: str, size: Size) -> Estimate:
    return estimate(samples[rule, size, SERVED] * sum(size) / (2 * min(size)), SHARE)


def _system_support(town: str, samples: Samples, sizes: Sequence[Size]) -> Table:
    rules = {"no subsidy": OPTIMAL} | {name: name for name in SUBSIDIES}
    rows = [
        {"drivers × riders": f"{size[0]} × {size[1]}"}
        | {words: _pairs_made(samples, rule, size) for words, rule in rules.items()}
        for size in _SHOWN
        if size in sizes
    ]
    return Table(f"{town}: pairs made by the optimal matching, of those possible (%)", rows, digits=1)


def verdict(towns: dict[str, Samples]) -> str:
    """Return which of the paper's findings hold. A change counts if its paired interval leaves out 0 in every town."""

    def rises(figure: str, rules: Sequence[str]) -> bool:
        return all(
            estimate(each[after, _LARGEST, figure] - each[before, _LARGEST, figure]).low > 0
            for each in towns.values()
            for before, after in pairwise(rules)
        )

    at_cost = sorted(_of_the_optimum(each, AT_COST).mean for each in towns.values())
    span = " to ".join(dict.fromkeys(f"{mean:.0f}%" for mean in (at_cost[0], at_cost[-1])))
    return what_agrees(
        {
            "higher bids match more people": rises(SERVED, list(AUCTIONS)),
            "higher bids save less distance": rises(SAVED, list(AUCTIONS)[::-1]),
            "a subsidy lets the optimum match more": rises(SERVED, [OPTIMAL, *SUBSIDIES]),
            f"bids at cost save nearly as much as the optimum (ours {span} of it)": at_cost[0] >= NEARLY,
        }
    )


def _launch(lab: Lab) -> Iterator[Part]:
    """The paper's closing conjecture, which it does not test."""
    days, launch_days = (8, 3) if lab.quick else (30, 10)
    scenario = {
        "seed": 1,
        "city": {"kind": "plane", "width": BERLIN**0.5, "height": BERLIN**0.5},
        "record": {"trips": False},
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
