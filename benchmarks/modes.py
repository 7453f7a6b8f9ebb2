"""Everybody's choice of mode, beside one bare draw from a logit; and the whole scenario `town`."""

from collections.abc import Callable

import numpy as np

import ridelab

from .runs import timed_run
from .workload import Baseline, Workload

_PEOPLE, _MODES, _DAYS = 200_000, 3, 20


def _choices(scale: float) -> Callable[[], str]:
    """Tastes, costs, the usual and the base mode, the hassle and who asks, with a charge that some have noted."""
    changes = {"demand.people": round(_PEOPLE * scale), "demand.attendance": 1, "modes.car.fare": 2, "adoption": False}
    model = ridelab.RideModel("town", **changes)
    town, trips, members = model.town, model.town.chosen.travellers.trips, model.population.present

    def work() -> str:
        asked = [len(town.requests(model._in_force, trips, members)) for _ in range(_DAYS)]
        return f"{100 * asked[-1] / len(trips):.1f}% ask"

    return work


def _bare_logit(scale: float) -> Callable[[], str]:
    rng = np.random.default_rng(0)
    utility = rng.normal(size=(round(_PEOPLE * scale), _MODES))

    def work() -> str:
        chosen = [(utility + rng.gumbel(size=utility.shape)).argmax(1) for _ in range(_DAYS)]
        return f"{100 * (chosen[-1] == 0).mean():.1f}% take the first"

    return work


def _town(changes: dict[str, object]) -> Callable[[float], Callable[[], str]]:
    def prepare(scale: float) -> Callable[[], str]:
        return timed_run("town", changes | {"demand.people": round(10_000 * scale)}, {"days": 2})

    return prepare


WORKLOADS = [
    Workload(
        "mode-choice",
        lambda scale: f"the choices of {_PEOPLE * scale:,.0f} people, {_DAYS} times",
        "at most 6 times the bare logit",
        _choices,
        [Baseline("a bare logit", _bare_logit)],
        scales=(1.0, 0.1),
    ),
    Workload(
        "town",
        lambda scale: f"`town`, {10_000 * scale:,.0f} people for 90 days",
        "seconds",
        _town({}),
        [Baseline("no scheme", _town({"mechanism.kind": "none"}))],
        scales=(1.0, 0.1),
    ),
]
