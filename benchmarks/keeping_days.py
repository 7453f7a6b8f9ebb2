"""What keeping each finished day costs, where it costs most: on many short days."""

import tempfile
import warnings
from collections.abc import Callable
from functools import partial

import ridelab

from .runs import in_brief
from .workload import Baseline, Workload

_SHORT = {"demand.people": 100, "centre.horizon": "static", "adoption.turnover": 0.01}


def _days(scale: float) -> int:
    return max(round(1000 * scale), 2)


def _saved_run(keeps_days: bool, scale: float) -> Callable[[], str]:
    def work(days: int = _days(scale)) -> str:
        with tempfile.TemporaryDirectory() as folder:
            result = ridelab.run("commuters", set=_SHORT | {"days": days}, out=folder if keeps_days else None)
            if not keeps_days:
                result.save(folder)
        return in_brief(result.summary)

    warnings.simplefilter("ignore", ridelab.InputWarning)
    work(2)
    return work


WORKLOADS = [
    Workload(
        "keeping-days",
        lambda scale: f"{_days(scale):,} days of 100 commuters",
        "within 5% of saving only at the end",
        partial(_saved_run, True),
        [Baseline("saving only at the end", partial(_saved_run, False))],
    )
]
