"""What each trip truly cost its traveller, before any payment, judged from what happened."""

import numpy as np

from ..environment.arrays import Floats
from ..environment.costs import Costs
from ..environment.demand.trips import Trips
from ..mechanisms.mechanism import Outcome


def personal_costs(trips: Trips, outcome: Outcome, costs: Costs) -> tuple[Floats, Floats]:
    """The cost of driving alone at the preferred time, and the cost as it was. NaN where there is no road."""

    def own(subject: str, common: float) -> Floats:
        given = trips.values.get(subject, np.full(len(trips), np.nan))
        return np.where(np.isnan(given), common, given)

    distance = np.where(np.isfinite(trips.distance), trips.distance, np.nan)
    duration = np.where(np.isfinite(trips.duration), trips.duration, np.nan)
    per_minute, delay_per_minute = (
        own("per_hour", costs.per_hour) / 60,
        own("delay_per_hour", costs.delay_per_hour) / 60,
    )
    alone = costs.per_distance * distance + per_minute * duration
    shared = (
        costs.per_distance * (np.where(outcome.drove, outcome.travelled, 0.0) + outcome.driven_alone)
        + per_minute * (outcome.dropoff - outcome.pickup)
        + delay_per_minute * np.abs(outcome.pickup - trips.preferred)
    )
    return alone, np.where(outcome.served, shared, alone)
