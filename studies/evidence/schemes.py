"""How large a scheme becomes, and how fast."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...experiments.sweeps.intervals import Estimate, estimate
from ...experiments.sweeps.result import SweepResult
from ...runtime.arrays import Floats
from ...simulation.results.ranges import NOT_NEGATIVE
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab
from ..own.choosing import daily, percentage
from .checks import Check
from .prices import SCALES

SHARE = "share_scheme_pct"
_REWARD = {"incentives.driver": 2, "incentives.rider": 2}
_FREE_RIDES = {"mechanism.split": "tariff", "mechanism.fare_per_distance": 0, "incentives.driver": 3}
_WEEK, _QUARTER, _YEAR = 5, 60, 240  # working days


def size_checks(lab: Lab, town: Scenario) -> Iterator[Check]:
    days, tried = 4 if lab.quick else _QUARTER, dict[str, dict[str, Any]]({"defaults": {}})
    tried |= {f"stranger {each:g}": {"choice.stranger": each} for each in ((1,) if lab.quick else (0.5, 1, 2))}
    tried |= {} if lab.quick else {f"scale {SCALES[-1]:g}": {"choice.scale": SCALES[-1]}}

    def lately(keys: dict[str, Any], *figures: str) -> Floats:
        runs = lab.sweep(town, [keys | {"days": days}], reps=lab.reps(3))
        return np.asarray(sum(daily(runs, each)[:, -2 * _WEEK :].mean(axis=1) for each in figures))

    def across(policy: dict[str, Any], *figures: str) -> dict[str, Estimate]:
        return {name: estimate(lately(keys | policy, *figures), NOT_NEGATIVE) for name, keys in tried.items()}

    added = {name: estimate(lately(keys | _REWARD, SHARE) - lately(keys, SHARE)) for name, keys in tried.items()}
    stranger = "choice.stranger"
    # Hardly anybody joins without the reward, so what it adds is nearly the figure that was calibrated.
    what = "commutes that a reward of 4 a ride adds to a scheme (%)"
    yield Check(what, "about 0.16", added, (0.1, 5), follows_from=stranger)
    yield Check("commutes in a scheme that pays 4 a ride (%)", "2.3", across(_REWARD, SHARE), calibrates=stranger)
    free = {"defaults": estimate(lately(_FREE_RIDES, SHARE), NOT_NEGATIVE)}
    yield Check("commutes in one where drivers get 3 and riders go free (%)", "2.3", free, calibrates=stranger)
    sharing, seen = ("share_carpool_pct", SHARE), "median 12; 19 in 20 below 27.5"
    yield Check(
        "commutes in any shared car, with no reward (%)", seen, across({}, *sharing), calibrates="choice.shares"
    )
    what = "commutes in any shared car, with a reward of 4 a ride (%)"
    yield Check(what, seen, across(_REWARD, *sharing), (0, 28), follows_from=f"choice.shares and {stranger}")


def growing(lab: Lab, town: Scenario) -> SweepResult:
    """Return a working year with a lasting reward."""
    return lab.sweep(town, [_REWARD | {"days": 8 if lab.quick else _YEAR}], reps=lab.reps(3))


def growth_checks(runs: SweepResult) -> Iterator[Check]:
    shares = daily(runs, SHARE)
    ours = {"defaults": estimate(map(days_to_half, shares), (1, shares.shape[1]))}
    yield Check("days to half of the size that a year brings", "years, not weeks", ours, (_QUARTER, math.inf))
    third, fourth = (each.mean(axis=1) for each in np.array_split(shares, 4, axis=1)[2:])
    ours = {"defaults": estimate(percentage(fourth - third, third))}
    yield Check("growth from its third quarter to its fourth (%)", "17, which is 84 a year", ours)


def days_to_half(shares: Floats) -> int:
    """Return the last day of the first week whose mean is half of that in the last four weeks."""
    weekly = np.convolve(shares, np.ones(_WEEK) / _WEEK, "valid")
    return int(np.argmax(weekly >= shares[-4 * _WEEK :].mean() / 2)) + _WEEK
