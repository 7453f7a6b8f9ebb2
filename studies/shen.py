"""Posted prices for a fleet (Shen, Lopes and Crandall, 2016): as published, repaired, and against offline plans."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..experiments.sweeps.intervals import estimate
from ..reports.parts import Comparison, Heading, Lines, Part, Table
from ..simulation.model import RideModel
from ..simulation.results.labels import times
from ..simulation.results.ranges import NOT_NEGATIVE, SHARE
from ..simulation.running import run
from .lab import Lab
from .shen_offline import bottom_up, optimum, plans

VARIANTS = ("paper", "repaired")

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
_QUICK = {"demand.people": 15_000, "demand.duration": 300, "fleet.vehicles": 50}
_PROVABLE: dict[str, Any] = {"demand.people": 12, "demand.duration": 12, "fleet.vehicles": 2, "fleet.depot": [10, 10]}


def study(lab: Lab) -> Iterator[Part]:
    setting = PAPER_SETTING | (_QUICK if lab.quick else {}) | {"record.trips": False}
    yield from _variants(lab, setting)
    yield from _fleet_size(lab, setting)
    yield from _offline(lab)


def _variants(lab: Lab, setting: dict[str, Any]) -> Iterator[Part]:
    reps = lab.reps(20)
    sweep = lab.sweep("posted-price", {"mechanism.variant": VARIANTS}, set=setting, reps=reps)
    yield (
        f"{setting['fleet.vehicles']:,} vehicles of 4 seats meet {setting['demand.people']:,} requests in "
        f"{setting['demand.duration']} rounds on a grid of 101 × 101, {times(reps)}. The paper claims that fares equal "
        "the cost and that none is above its quote."
    )
    rows = []
    for variant in VARIANTS:
        where = {"mechanism.variant": variant}
        surplus = sweep.samples("centre_balance", where) / sweep.samples("fleet_cost", where)
        rows.append(
            {
                "variant": variant,
                "welfare": sweep.estimate("welfare", where),
                "served (%)": sweep.estimate("success_pct", where),
                "fares (% of cost)": estimate(100 + 100 * surplus, NOT_NEGATIVE),
                "paid above the quote (%)": sweep.estimate("above_quote_pct", where),
            }
        )
    yield Table("As published and repaired", rows, note="Welfare is direct distance carried for a unit of cost.")


def _fleet_size(lab: Lab, setting: dict[str, Any]) -> Iterator[Part]:
    sizes = [round(share * setting["fleet.vehicles"]) for share in (0.1, 0.5, 1, 2, 4)]
    vary = {"mechanism.variant": VARIANTS, "fleet.vehicles": sizes}
    fixed = {key: value for key, value in setting.items() if key not in vary}
    sweep = lab.sweep("posted-price", vary, set=fixed, reps=lab.reps(3))
    yield Heading("Fleet size")
    yield "The paper finds that welfare rises with the fleet at first, and then no further (figure 4c)."
    for figure, title in (("welfare", "Welfare"), ("success_pct", "Served (%)")):
        curves = {each: sweep.curve(figure, "fleet.vehicles", {"mechanism.variant": each}) for each in VARIANTS}
        yield Lines(f"{title} by fleet size", "Vehicles", title, curves, log_x=True)


def _offline(lab: Lab) -> Iterator[Part]:
    reps = lab.reps(100, quick=20)
    found: defaultdict[str, list[dict[str, float]]] = defaultdict(list)
    for seed in lab.seeds(reps):
        for name, figures in _one_morning(seed).items():
            found[name].append(figures)

    def samples(name: str, figure: str) -> Any:
        return np.array([each[figure] for each in found[name]])

    yield Heading("Against offline plans")
    yield (
        f"The optimum is proved by listing routes, so the size is small: {_PROVABLE['demand.people']} requests and 2 "
        f"vehicles on a grid of 21 × 21, {times(reps)}. Offline plans know every request from the start."
    )
    columns = {"welfare": "welfare", "served": "riders served"}
    rows = [
        {"plan": name} | {title: estimate(samples(name, key), NOT_NEGATIVE) for key, title in columns.items()}
        for name in found
    ]
    yield Table("Welfare at a provable size", rows)
    shares = []
    for variant in VARIANTS:
        welfare = 100 * samples(variant, "welfare")
        shares += [
            (f"{variant}: above the auction", 22.73, estimate(welfare / samples("auction", "welfare") - 100)),
            (f"{variant}: of the optimum", 93.62, estimate(welfare / samples("optimum", "welfare"), SHARE)),
            (f"{variant}: of the best that carries as much", None, estimate(welfare / samples(variant, "best"), SHARE)),
        ]
    yield Comparison("Welfare of posted prices (%)", shares, note="Shares are paired: all meet the same requests.")


def _one_morning(seed: int) -> dict[str, dict[str, float]]:
    model = RideModel("posted-price", seed, **_PROVABLE)
    day, seats = model.today, model.scenario.fleet.seats
    choices = plans(model.city, day.trips, complex(*_PROVABLE["fleet.depot"]), day.now, seats)
    found = {}
    for variant in VARIANTS:
        summary = run("posted-price", seed=seed, set=_PROVABLE | {"mechanism.variant": variant}).summary
        welfare, cost = summary["welfare"] or np.nan, summary["fleet_cost"] or 0.0
        best = optimum(choices, welfare * cost - 1e-6).welfare if cost else np.nan
        found[variant] = {"welfare": welfare, "served": summary["served"] or 0, "best": best}
    bidders = np.random.default_rng(seed).permutation(len(day.trips)).tolist()
    for name, plan in (("auction", bottom_up(choices, bidders, 2 * seats)), ("optimum", optimum(choices))):
        found[name] = {"welfare": plan.welfare if plan else np.nan, "served": plan.riders.bit_count() if plan else 0}
    return found
