"""What our studies share about scenarios in which people choose how to travel."""

from collections.abc import Iterator

import numpy as np

from ...experiments.sweeps.result import SweepResult
from ...runtime.arrays import Floats
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab

BEST_CASE = "The scenario has no [choice] table, so everybody is assumed willing to share: the figures are a best case."
_NEVER_QUITTING = {"founders": 1, "credit": "gain", "goodwill": 1e9}


def best_case(lab: Lab) -> Iterator[str]:
    """Yield the warning for a scenario without `[choice]`, and end the report's opening with it."""
    lab.opening = [*(lab.opening or [lab.findings.get("why", "")]), BEST_CASE]
    yield BEST_CASE


def counting_regulars(scenario: Scenario) -> Scenario:
    """Return the scenario with an `[adoption]` table. If it had none, everybody is a member and never quits."""
    return scenario.with_settings({} if scenario.adoption else {"adoption": _NEVER_QUITTING})


def daily(sweep: SweepResult, figure: str) -> Floats:
    """Return a figure of a sweep's one setting, with a row for each replication and a column for each day."""
    return sweep.days[figure].to_numpy(np.float64).reshape(len(sweep.seeds), -1)


def percentage(part: Floats, whole: Floats) -> Floats:
    """Return NaN where the whole is 0."""
    return np.asarray(100 * part / np.where(whole == 0, np.nan, whole))
