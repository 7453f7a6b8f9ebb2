"""Carpools of up to four, out and home, with threshold payments."""

from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import ridelab

from ..mechanisms.carpool import clearing
from .runs import timed_run
from .workload import Baseline, Workload

_WARM_UP = {"demand.people": 30}
_PAIRS = {"mechanism.kind": "matching"}
_RUSH_HOURS = {"city.stop_time": 0.5, "city.speed_by_time": {"7:00": 0.6, "9:30": 1, "16:00": 0.7, "18:30": 1}}
_SEEDS = range(1, 6)


def _commuters(people: int, changes: dict[str, Any], scale: float) -> Callable[[], str]:
    return timed_run("carpool", changes | {"demand.people": round(people * scale)}, _WARM_UP)


def _same_density(changes: dict[str, Any], scale: float) -> Callable[[], str]:
    """Trips are shorter here, so that the smaller city can hold them too."""
    side = 110 * scale**0.5
    city = {"city.width": side, "city.height": side, "demand.zones": round(2000 * scale), "demand.mean_trip": 6.0}
    return _commuters(5000, changes | city, scale)


def _greedy_cover(few_people: int, scale: float) -> Callable[[], str]:
    """The mean value of the greedy cover, which chooses from every group when there are at most `few_people`."""
    ridelab.run("carpool", set=_WARM_UP)
    changes = {"demand.returns": False, "demand.people": round(215 * scale)}

    def work() -> str:
        with patch.object(clearing, "_FEW_PEOPLE", few_people):
            runs = [ridelab.run("carpool", seed=seed, set=changes) for seed in _SEEDS]
        return f"mean total value {sum(run.summary['total_value'] or 0 for run in runs) / len(runs):.2f}"

    return work


WORKLOADS = [
    Workload(
        "carpool-215",
        lambda scale: f"{215 * scale:,.0f} commuters",
        "5 s",
        partial(_commuters, 215, {}),
        [Baseline("the exact cover of every group", partial(_commuters, 215, {"mechanism.cover": "exact"}))],
        scales=(1.0, 10.0),
    ),
    Workload(
        "carpool-5000",
        lambda scale: f"{5000 * scale:,.0f} commuters",
        "2 min, 2 GB",
        partial(_commuters, 5000, {}),
        [Baseline("matching, in pairs", partial(_commuters, 5000, _PAIRS))],
    ),
    Workload(
        "carpool-rush-hours",
        lambda scale: f"{5000 * scale:,.0f} commuters",
        "2 min, 2 GB",
        partial(_commuters, 5000, _RUSH_HOURS),
        [Baseline("with no stop time and one speed", partial(_commuters, 5000, {}))],
    ),
    Workload(
        "carpool-scaling",
        lambda scale: f"{5000 * scale:,.0f} commuters, 6 km",
        "13 times the first",
        partial(_same_density, {}),
        [Baseline("matching, in pairs", partial(_same_density, _PAIRS))],
    ),
    Workload(
        "carpool-growing",
        lambda scale: f"{215 * scale:,.0f} commuters one way, {len(_SEEDS)} seeds",
        "within 1% of the baseline's value",
        partial(_greedy_cover, clearing._FEW_PEOPLE),
        [Baseline("the greedy cover of every group", partial(_greedy_cover, 215))],
        scales=(1.0, 10.0),
    ),
]
