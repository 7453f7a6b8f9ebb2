"""Posted prices for a fleet (Shen, Lopes and Crandall, 2016): as published, repaired, and against offline plans."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import Field

from ...experiments.sweeps.intervals import Estimate, estimate
from ...experiments.sweeps.result import SweepResult
from ...reports.parts import Bars, Comparison, Heading, Lines, Part, Table
from ...runtime.arrays import Floats
from ...runtime.settings import Settings
from ...simulation.model import RideModel
from ...simulation.results.labels import times
from ...simulation.results.ranges import NOT_NEGATIVE, SHARE, Range
from ...simulation.running import run
from ..agreement import what_agrees
from ..lab import Lab
from .offline import bottom_up, maximal, optimum, plans

# Section 5.1, as changes to the scenario posted-price.
PAPER_SETTING: dict[str, Any] = {
    "city.width": 101,
    "city.height": 101,
    "demand.people": 500_000,
    "demand.start": 0,
    "demand.duration": 500,
    "demand.radius": 50,
    "demand.flexibility": 10,
    "demand.flexibility_up_to": 100,
    "fleet.vehicles": 1000,
    "fleet.depot": [50, 50],
}
_ARRIVALS = {"demand.per_minute_spread": 0.1}
_A_TENTH = {"demand.people": 50_000, "fleet.vehicles": 100}
_QUICK = {"demand.people": 6000, "demand.duration": 200, "fleet.vehicles": 30}
_PROVABLE: dict[str, Any] = {"demand.people": 12, "demand.duration": 12, "fleet.vehicles": 2, "fleet.depot": [10, 10]}

PUBLISHED, REPAIRED = "as published", "repaired"
READINGS: dict[str, dict[str, Any]] = {
    name: {"mechanism.variant": variant, "mechanism.free_seat": seat}
    for name, variant, seat in (
        (PUBLISHED, "paper", "unbooked"),
        ("as published, a seat free now", "paper", "now"),
        ("as published, a seat free in time", "paper", "in-time"),
        (REPAIRED, "repaired", "in-time"),
    )
}
_BOTH = PUBLISHED, REPAIRED
_AUCTION, _MAXIMAL, _BEST_ROUND = "the auction", "the best plan with no room left", "the best assignment in each round"
_AS_MUCH, _ANY_PLAN = "the best plan that carries as much", "the best plan of all"
_PAPER_SHARES = {_AUCTION: 122.73, _MAXIMAL: 93.62, _BEST_ROUND: 93.62}


class Options(Settings):
    full: bool = Field(False, description="The paper's 1,000 vehicles and 500,000 requests, in place of a tenth.")


def study(lab: Lab) -> Iterator[Part]:
    size = _QUICK if lab.quick else {} if lab.options.full else _A_TENTH
    setting, reps = PAPER_SETTING | _ARRIVALS | size | {"record.trips": False}, lab.reps(20)
    best = [READINGS[name] | {"mechanism.assignment": "best-round"} for name in _BOTH]
    sweep = lab.sweep("posted-price", [*READINGS.values(), *best], set=setting, reps=reps)
    mornings = lab.reps(200, quick=10)
    small = _provable(lab.seeds(mornings))
    shares = {name: _shares(name, sweep, small) for name in _BOTH}
    readings = {name: _figures(sweep, place, setting) for place, name in enumerate(READINGS)}
    by_fleet = _fleet_sizes(lab, setting)
    lab.opening.append(opening(shares[PUBLISHED], readings[PUBLISHED], by_fleet["welfare"][PUBLISHED]))

    ours = {each: shares[PUBLISHED][each] for each in _PAPER_SHARES}
    title = "Welfare of posted prices, as published"
    yield Bars(title, "% of the welfare of each yardstick", ours, as_dots=True, paper=_PAPER_SHARES)
    yield (
        f"{setting['fleet.vehicles']:,} vehicles of 4 seats meet {setting['demand.people']:,} requests in "
        f"{setting['demand.duration']} rounds on a grid of 101 × 101, {times(reps)}. Welfare is direct distance "
        "carried for a unit of cost. As published, only a vehicle with an unbooked seat quotes."
    )
    yield Table(
        "As published and repaired",
        [{"reading": name, **row} for name, row in readings.items()],
        note="Effective demand is the direct distance carried, in blocks for each vehicle and round. The paper plots "
        "it in a unit that it does not give.",
    )
    yield Heading("Against the optima and the auction")
    yield (
        "The best assignment in each round is run at the size above. The other yardsticks know every request from the "
        f"start, and are proved by listing routes. So they have {_PROVABLE['demand.people']} requests and 2 vehicles "
        f"on a grid of 21 × 21, {times(mornings)}."
    )
    rows = [
        (f"{name}: {each}", _PAPER_SHARES.get(each) if name == PUBLISHED else None, share)
        for name in _BOTH
        for each, share in shares[name].items()
    ]
    yield Comparison("Mean welfare as a share of each yardstick's (%)", rows, note="Both meet the same requests.")
    columns = {"welfare": "welfare", "served": "riders served"}
    plan_rows = [
        {"plan": name} | {label: estimate(found[key], NOT_NEGATIVE) for key, label in columns.items()}
        for name, found in small.items()
    ]
    yield Table("Welfare at a provable size", plan_rows)
    yield Heading("Fleet size")
    for figure, label in (("welfare", "Welfare"), ("success_pct", "Served (%)")):
        yield Lines(f"{label} by fleet size", "Vehicles", label, by_fleet[figure], log_x=True)


def opening(shares: Mapping[str, Estimate], figures: Mapping[str, Estimate], by_fleet: Mapping[int, Estimate]) -> str:
    low, high = sorted(shares[each].mean for each in (_MAXIMAL, _BEST_ROUND))
    lead, paper_lead = shares[_AUCTION], _PAPER_SHARES[_AUCTION]
    return what_agrees(
        {
            f"a lead of 22.7% over the auction (ours {lead.mean - 100:.0f}%)": lead.low <= paper_lead <= lead.high,
            f"93.6% of the optimum lies between our two ({low:.0f}% and {high:.0f}%)": low <= 93.62 <= high,
            "fares equal the cost": abs(figures["fares (% of cost)"].mean - 100) < 0.01,
            "no fare is above its quote": figures["paid above the quote (%)"].mean == 0,
            "welfare rises with the fleet": by_fleet[max(by_fleet)].mean > by_fleet[min(by_fleet)].mean,
        }
    )


def _figures(sweep: SweepResult, place: int, setting: Mapping[str, Any]) -> dict[str, Estimate]:
    welfare, cost, balance = (sweep.samples(name, place) for name in ("welfare", "fleet_cost", "centre_balance"))
    vehicle_rounds = setting["fleet.vehicles"] * setting["demand.duration"]
    return {
        "welfare": sweep.estimate("welfare", place),
        "served (%)": sweep.estimate("success_pct", place),
        "effective demand": estimate(welfare * cost / vehicle_rounds, NOT_NEGATIVE),
        "fares (% of cost)": estimate(100 + 100 * balance / cost, NOT_NEGATIVE),
        "paid above the quote (%)": sweep.estimate("above_quote_pct", place),
    }


def _shares(name: str, sweep: SweepResult, small: Mapping[str, Mapping[str, Floats]]) -> dict[str, Estimate]:
    greedy, best = list(READINGS).index(name), len(READINGS) + _BOTH.index(name)
    welfare = small[name]["welfare"]
    return {
        _AUCTION: share_of(welfare, small[_AUCTION]["welfare"]),
        _BEST_ROUND: share_of(sweep.samples("welfare", greedy), sweep.samples("welfare", best)),
        _MAXIMAL: share_of(welfare, small[_MAXIMAL]["welfare"]),
        _AS_MUCH: share_of(welfare, small[name]["best"], SHARE),
        _ANY_PLAN: share_of(welfare, small[_ANY_PLAN]["welfare"], SHARE),
    }


def share_of(ours: Floats, theirs: Floats, within: Range = NOT_NEGATIVE) -> Estimate:
    """Return one mean in per cent of another, over the pairs that have both, with the delta method's interval.

    The mean of each pair's ratio would show a lead over any yardstick that varies much, as the auction does.
    """
    if not (both := ~np.isnan(ours + theirs)).any():
        return estimate([])
    ours, theirs = ours[both], theirs[both]
    ratio = ours.mean() / theirs.mean()
    return estimate(100 * (ratio + (ours - ratio * theirs) / theirs.mean()), within)


def _fleet_sizes(lab: Lab, setting: Mapping[str, Any]) -> dict[str, dict[str, dict[int, Estimate]]]:
    """Return the curves of figure 4c, by figure and reading."""
    sizes = [round(share * setting["fleet.vehicles"]) for share in (0.1, 0.5, 1, 2, 4)]
    vary = [READINGS[name] | {"fleet.vehicles": size} for name in _BOTH for size in sizes]
    fixed = {key: value for key, value in setting.items() if key != "fleet.vehicles"}
    sweep = lab.sweep("posted-price", vary, set=fixed, reps=lab.reps(5))
    return {
        figure: {name: sweep.curve(figure, "fleet.vehicles", READINGS[name]) for name in _BOTH}
        for figure in ("welfare", "success_pct")
    }


def _provable(seeds: list[int]) -> dict[str, dict[str, Floats]]:
    """Return the samples by plan and figure."""
    found: defaultdict[str, list[dict[str, float]]] = defaultdict(list)
    for seed in seeds:
        for name, figures in _one_morning(seed).items():
            found[name].append(figures)
    return {name: {key: np.array([each[key] for each in runs]) for key in runs[0]} for name, runs in found.items()}


def _one_morning(seed: int) -> dict[str, dict[str, float]]:
    model = RideModel("posted-price", seed, **_PROVABLE)
    day, seats = model.today, model.scenario.fleet.seats
    choices = plans(model.city, day.trips, complex(*_PROVABLE["fleet.depot"]), day.now, seats)
    found = {}
    for name in _BOTH:
        summary = run("posted-price", seed=seed, set=_PROVABLE | READINGS[name]).summary
        welfare, cost = summary["welfare"] or np.nan, summary["fleet_cost"] or 0.0
        best = optimum(choices, welfare * cost - 1e-6).welfare if cost else np.nan
        found[name] = {"welfare": welfare, "served": summary["served"] or 0, "best": best}
    bidders = np.random.default_rng(seed).permutation(len(day.trips)).tolist()
    offline = {
        _AUCTION: bottom_up(choices, bidders, 2 * seats),
        _MAXIMAL: optimum(maximal(choices)),
        _ANY_PLAN: optimum(choices),
    }
    for name, plan in offline.items():
        found[name] = {"welfare": plan.welfare if plan else np.nan, "served": plan.riders.bit_count() if plan else 0}
    return found
