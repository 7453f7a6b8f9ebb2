"""What each trip truly cost its traveller, before any payment, judged from what happened."""

import numpy as np

from ...environment.arrays import Floats
from ...environment.costs import Costs
from ...environment.demand.trips import Trips
from ...environment.demand.values import common_value
from ...environment.trip_cost import COST_SUBJECTS, cost_alone, trip_cost
from ...mechanisms.mechanism import Outcome


def personal_costs(trips: Trips, outcome: Outcome, costs: Costs) -> tuple[Floats, Floats]:
    """The cost of driving alone at the preferred time, and the cost as it was. NaN where there is no road."""
    own = {}
    for subject in COST_SUBJECTS:
        given = trips.values.get(subject, np.full(len(trips), np.nan))
        own[subject] = np.where(np.isnan(given), common_value(subject, costs), given)
    distance = np.where(np.isfinite(trips.distance), trips.distance, np.nan)
    duration = np.where(np.isfinite(trips.duration), trips.duration, np.nan)
    alone = cost_alone(own, costs.per_distance, trips.preferred, distance, duration)
    driven = np.where(outcome.drove, outcome.travelled, 0.0) + outcome.driven_alone
    shared = trip_cost(
        own, costs.per_distance, trips.preferred, outcome.left, outcome.arrived, driven, outcome.at_wheel
    )
    return alone, np.where(outcome.served, shared, alone)
