"""What each of a day's trips costs its traveller, by their usual mode and with the scheme."""

from dataclasses import dataclass, replace

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints, Texts
from ..costs import Costs
from ..demand.trips import Trips
from ..demand.values import common_value
from ..traffic.timing import Timing
from ..trip_cost import COST_SUBJECTS, cost_alone, trip_cost
from .modes import CAR, Mode, Modes, other_modes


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
    parking: float

    def cost_with_scheme(
        self, trips: Ints | slice, left: Floats, arrived: Floats, driven: Floats, at_wheel: Floats, drives: Flags
    ) -> Floats:
        """Return what these trips cost from door to door when served, before any payment."""
        own = {subject: column[trips] for subject, column in self.own.items()}
        cost = trip_cost(own, self.per_distance, self.preferred[trips], left, arrived, driven, at_wheel)
        return np.asarray(cost + own["hassle"] + self.parking * drives)


def usual_way(trips: Trips, mode: Texts, modes: Modes, costs: Costs, timing: Timing) -> UsualWay:
    """Return the costs of a day's trips, given each one's usual `mode` and their personal `values`."""
    own = {}
    for subject in (*COST_SUBJECTS, "hassle"):
        given, common = trips.values.get(subject), common_value(subject, costs)
        own[subject] = np.full(len(trips), common) if given is None else np.where(np.isnan(given), common, given)
    distance = np.where(np.isfinite(trips.distance), trips.distance, np.nan)
    duration = minutes_by_car(trips, timing)
    alone = cost_alone(own, costs.per_distance, trips.preferred, distance, duration)
    parking = modes[CAR].fare
    cost, car_distance = alone + parking, distance.copy()
    for name, settings in other_modes(modes).items():
        rows = mode == name
        cost[rows] = cost_by(settings, own["per_hour"][rows], distance[rows], duration[rows])
        car_distance[rows] *= settings.car_distance
    return UsualWay(mode, cost, alone, car_distance, own, trips.preferred, costs.per_distance, parking)


def minutes_by_car(trips: Trips, timing: Timing, after: Floats | float = 0.0) -> Floats:
    """Return each trip's direct time, leaving so many minutes `after` the preferred time; NaN with no road."""
    has_road = np.isfinite(trips.duration)
    minutes = timing.minutes_many(trips.preferred + after, np.where(has_road, trips.duration, 0.0))
    return np.where(has_road, minutes, np.nan)


def cost_by(mode: Mode, per_hour: Floats, distance: Floats, by_car: Floats) -> Floats:
    hours = by_car / 60 if mode.speed is None else distance / mode.speed
    return np.asarray(mode.fare + mode.fare_per_distance * distance + per_hour * (mode.wait / 60 + hours))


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
