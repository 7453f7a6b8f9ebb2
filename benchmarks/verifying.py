"""What it costs to verify each day as it closes."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

from ..simulation.model import RideModel
from ..simulation.results import accounts
from .runs import timed_run
from .workload import Baseline, Workload


def _run(scenario: str, people: int, verifies: bool, scale: float) -> Callable[[], str]:
    run = timed_run(scenario, {"demand.people": round(people * scale)}, {"demand.people": 200, "days": 1})
    check, spent = vars(accounts)["check_rules"], list[float]()

    def timed_check(*arguments: Any) -> None:
        began = time.process_time()
        check(*arguments)
        spent.append(time.process_time() - began)

    def work() -> str:
        began = time.process_time()
        with patch.object(RideModel, "verifies", verifies), patch.object(accounts, "check_rules", timed_check):
            found = run()
        return f"{found}; verifying took {sum(spent) / (time.process_time() - began):.1%} of the processor time"

    return work


WORKLOADS = [
    Workload(
        f"verify-{scenario}",
        partial(lambda people, scale: f"{people * scale:,.0f} people", people),
        "5% of the run",
        partial(_run, scenario, people, True),
        [Baseline("not verified", partial(_run, scenario, people, False))],
        scales=(1.0, 0.1),
    )
    for scenario, people in (("adoption", 1_200), ("city", 600), ("commuters", 51_000))
]
