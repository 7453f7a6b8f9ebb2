"""What prices do to a town with no scheme."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...experiments.sweeps.intervals import Estimate, estimate
from ...runtime.arrays import Floats
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab
from ..own.choosing import percentage
from .checks import Check

SCALES = (19.5, 35.0, 49.5)
"""From the simplest logit of Koppelman and Bhat (2006) to a richer model of the same data."""
RISE = 1.1
SHORT_RUN = 20  # working days
_ALL_DAY = 1440
_SHOUP = {"choice.shares": {"carpool": 0.14, "bus": 0.06, "cycle": 0.04}, "modes.cycle": {"speed": 15}}

Figure = Callable[[str], Floats]
"""A figure of the summary, by replication."""


def price_checks(lab: Lab, town: Scenario) -> Iterator[Check]:
    """Each run is one day, on which everybody has taken note of the prices."""
    alone = {"mechanism.kind": "none", "adoption": None, "days": 1, "choice.reconsider": 1}
    plain, scales = town.with_settings(alone), SCALES[:1] if lab.quick else SCALES

    def by_scale(
        measure: Callable[[Figure, Figure], Floats], policy: dict[str, Any], before: dict[str, Any] | None = None
    ) -> dict[str, Estimate]:
        """`measure` gets the figures before and after a policy, on the same people."""

        def run(scale: float, changes: dict[str, Any]) -> Figure:
            scenario = plain.with_settings({"choice.scale": scale} | (before or {})).with_settings(changes)
            return lab.sweep(scenario, [{}], reps=lab.reps(10)).samples

        return {f"scale {scale:g}": estimate(measure(run(scale, {}), run(scale, policy))) for scale in scales}

    dearer = {"modes.bus.fare": RISE * town.modes["bus"].fare}  # type: ignore[union-attr]
    # On one day, this share takes note: as many as would have done so by the end of the short run.
    noted = 1 - (1 - town.choice.reconsider) ** SHORT_RUN if town.choice else 1
    bus = _elasticity(lambda figure: figure("share_bus_pct"))
    short_run = by_scale(bus, dearer | {"choice.reconsider": noted})
    yield Check(f"elasticity of bus use to its fare, after {SHORT_RUN} days", "-0.34", short_run, (-0.7, -0.2))
    yield Check("elasticity of bus use to its fare, in the long run", "-0.66", by_scale(bus, dearer), (-0.7, -0.2))

    cars = _elasticity(lambda figure: figure("share_car_pct") + figure("share_carpool_pct") / 2)
    for paid in (2, 4):
        today = {"modes.car.fare": paid, "choice.base": {"modes.car.fare": paid}}
        ours = by_scale(cars, {"modes.car.fare": RISE * paid}, today)
        yield Check(f"elasticity of car trips to parking that costs {paid}", "-0.19 to -0.48", ours, (-0.5, -0.1))

    # Cash that only those who do not park get is, at the margin, a charge for parking.
    cash = {"modes.car.fare": town.costs.per_hour / 4}
    ours = by_scale(lambda before, after: before("share_car_pct") - after("share_car_pct"), cash, _SHOUP)
    yield Check("cash for parking: fall in driving alone (points)", "13", ours, (7, 18))
    ours = by_scale(lambda _, after: -after("car_distance_change_pct"), cash, _SHOUP)
    yield Check("cash for parking: fall in car distance (%)", "12", ours, (5, 24))
    went = {"carpool": ("share a car", 9), "bus": ("take the bus", 3), "cycle": ("walk or cycle", 1)}
    for mode, (words, of_13) in went.items():
        ours, most = by_scale(_gone_to(mode), cash, _SHOUP), (50, 100) if mode == "carpool" else None
        yield Check(f"of those who stop driving alone, {words} (%)", f"{100 * of_13 / 13:.0f}", ours, most)

    dislike = {f"scale {scale:g}": _dislike(lab, plain.with_settings({"choice.scale": scale})) for scale in scales}
    yield Check("dislike of sharing a car (minutes a trip)", "45", dislike)


def _elasticity(amount: Callable[[Figure], Floats]) -> Callable[[Figure, Figure], Floats]:
    return lambda before, after: np.asarray(np.log(amount(after) / amount(before)) / math.log(RISE))


def _gone_to(mode: str) -> Callable[[Figure, Figure], Floats]:
    share, car = f"share_{mode}_pct", "share_car_pct"
    return lambda before, after: percentage(after(share) - before(share), before(car) - after(car))


def _dislike(lab: Lab, town: Scenario) -> Estimate:
    """Return the log odds of driving alone against a carpool of the same cost, in minutes, among those with a car."""
    no_bus = {"costs.per_distance": 0, "modes.bus.wait": _ALL_DAY}
    waits = [{"modes.carpool.wait": wait} for wait in (0, _ALL_DAY)]
    runs = lab.sweep(town.with_settings(no_bus), waits, reps=lab.reps(10))
    alone, with_a_car = (runs.samples("share_car_pct", at) for at in (0, 1))
    return estimate(runs.scenarios[0]["choice"]["scale"] * np.log(alone / (with_a_car - alone)))
