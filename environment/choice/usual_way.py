"""What each of a day's trips costs its traveller, by their usual mode and with the scheme."""

from dataclasses import dataclass, replace

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints, Texts
from ..demand.trips import Trips
from ..traffic.timing import Timing
from ..trip_cost import trip_cost
from .mode_costs import ModeCosts, minutes_by_car
from .modes import CAR
from .prices import Prices


@dataclass(frozen=True, slots=True)
class UsualWay:
    """Arrays by trip. Costs are NaN where there is no road."""

    mode: Texts
    cost: Floats
    cost_alone: Floats
    """Of driving straight there at the preferred time, without parking: the papers' measure."""
    car_distance: Floats
    """The car distance that the trip causes by its usual mode."""
    own: dict[str, Floats]
    """Each personal cost."""
    preferred: Floats
    per_distance: float
    parking: Floats

    def cost_with_scheme(
        self, trips: Ints | slice, left: Floats, arrived: Floats, driven: Floats, at_wheel: Floats, drives: Flags
    ) -> Floats:
        """Return what these trips cost from door to door when served, before any payment."""
        own = {subject: column[trips] for subject, column in self.own.items()}
        cost = trip_cost(own, self.per_distance, self.preferred[trips], left, arrived, driven, at_wheel)
        return np.asarray(cost + own["hassle"] + self.parking[trips] * drives)


def usual_way(trips: Trips, mode: Texts, prices: Prices, base: Prices, timing: Timing) -> UsualWay:
    """Return the costs of a day's trips, given each one's usual `mode` and their personal `values`."""
    costs = ModeCosts(trips, base, timing)
    alone, parking, car_distance = costs.alone(prices), costs.fare(CAR, prices), costs.distance.copy()
    cost = alone + parking
    for name in prices.modes:
        if name != CAR and (rows := mode == name).any():
            cost[rows], car_distance[rows] = costs.cost(name, prices)[rows], costs.car_distance(name, prices)[rows]
    return UsualWay(mode, cost, alone, car_distance, costs.own, trips.preferred, prices.costs.per_distance, parking)


def with_usual_values(trips: Trips, usual: UsualWay, timing: Timing) -> Trips:
    """Return the trips with each `value` and `rate` that is missing: the price at which a direct ride would gain 0."""
    none = np.zeros(len(trips))
    arrived = trips.preferred + trips.stop_time + minutes_by_car(trips, timing, trips.stop_time)
    direct = usual.cost_with_scheme(slice(None), trips.preferred, arrived, none, none, none > 0)
    value = np.nan_to_num(usual.cost - direct)
    rate = np.divide(value, trips.distance, out=none, where=trips.distance > 0)
    values = dict(trips.values)
    for subject, derived in (("value", value), ("rate", rate)):
        values[subject] = (
            np.where(np.isnan(values[subject]), derived, values[subject]) if subject in values else derived
        )
    return replace(trips, values=values)
