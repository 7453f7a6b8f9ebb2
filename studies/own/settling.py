"""How long a scheme must run before its share of regulars says whether it lasts."""

import math

import numpy as np

from ...environment.demand import Demand
from ...runtime.arrays import TOLERANCE, Floats
from ...simulation.scenario.scenario import Scenario

_STILL = 2.0  # percentage points over the second half of a run
_MOST_LUCK = 5.0  # percentage points that may be put down to chance
_GROWING = 1.1
_NEARLY_ALL = 0.9


def trips_to_quit(scenario: Scenario) -> int:
    """Return how many failures make a newcomer quit. It is at least 2, since one who travels once never shows it."""
    keys = dict(scenario.adoption or {})
    return max(2, math.ceil(min(keys.get("goodwill", 0), (keys.get("ceiling") or math.inf) + 1)))


def days_to_quit(scenario: Scenario, demand: Demand, limit: int) -> int | None:
    """Return the day by which most people have travelled often enough to quit, or None if that is after `limit`."""
    by_day = dict(scenario.adoption or {}).get("credit") == "day"
    made: Floats = np.zeros(len(demand.people))
    today: Floats = made
    for day in range(1, limit + 1):
        if day <= demand.days:
            trips = np.bincount(demand.trips(day).person, minlength=len(made))
            today = scenario.demand.attendance * np.asarray(np.minimum(trips, 1) if by_day else trips, np.float64)
        made = made + today
        if np.mean(made >= trips_to_quit(scenario) - TOLERANCE) > 0.5:
            return day
    return None


def trend(shares: Floats, joined: Floats, since: int | None = None) -> int:
    """Return 1 if the share of regulars is rising, -1 if it is falling, and 0 if it has settled.

    Both arrays have a row for each replication and a column for each day; `joined` is a share from 0 to 1. The last
    days are compared with day `since`, or by default with those in the middle of the run.
    """
    days = shares.shape[1]
    window = 1 if since else max(1, days // 10)
    since = since or max(days // 2, 1)
    change = shares[:, -window:].mean(axis=1) - shares[:, since - window : since].mean(axis=1)
    luck = 2 * change.std(ddof=1) / math.sqrt(len(change)) if len(change) > 1 else 0.0
    if abs(change.mean()) > max(_STILL, min(luck, _MOST_LUCK)):
        return int(np.sign(change.mean()))
    # Before a slow take-off the share is flat only because it is small.
    has_joined, had_joined = joined[:, -1].mean(), joined[:, since - 1].mean()
    is_small = shares[:, -1].mean() < _STILL / (_GROWING - 1)
    return int(is_small and change.mean() > 0 and _GROWING * had_joined < has_joined < _NEARLY_ALL)
