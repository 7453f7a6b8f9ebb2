"""What trips cost by each mode, at any prices."""

import numpy as np

from ...runtime.arrays import Flags, Floats
from ..demand.trips import Trips
from ..demand.values import common_value
from ..traffic.timing import Timing
from ..trip_cost import COST_SUBJECTS, cost_alone
from .modes import CAR, Car, Carpool, Mode
from .prices import Prices

_HALF = 0.5  # of a car, in a carpool


class ModeCosts:
    """Arrays by trip. A trips file may give a mode's own time and fare at `base`, and any change is added to those."""

    def __init__(self, trips: Trips, base: Prices, timing: Timing, no_road: float = np.nan) -> None:
        """`no_road` is the distance and the time of a trip that no road leads to."""
        self._base, self._columns = base, trips.values
        self.own: dict[str, Floats] = {}
        """Each personal cost."""
        for subject in (*COST_SUBJECTS, "hassle"):
            given, common = trips.values.get(subject), common_value(subject, base.costs)
            self.own[subject] = (
                np.full(len(trips), common) if given is None else np.where(np.isnan(given), common, given)
            )
        has_road = np.isfinite(trips.distance)
        self.distance = np.where(has_road, trips.distance, no_road)
        self.minutes = np.where(has_road, minutes_by_car(trips, timing), no_road)
        self._time_by_car = cost_alone(self.own, 0.0, trips.preferred, self.distance, self.minutes)

    def alone(self, prices: Prices) -> Floats:
        """Return the cost of driving straight there at the preferred time, without parking."""
        return prices.costs.per_distance * self.distance + self._time_by_car

    def car_money(self, prices: Prices) -> Floats:
        return prices.costs.per_distance * self.distance + self.fare(CAR, prices)

    def cost(self, name: str, prices: Prices) -> Floats:
        """Return what each trip costs its traveller by a mode, in money and time."""
        mode = prices.modes[name]
        if isinstance(mode, Car):
            return self.alone(prices) + self.fare(name, prices)
        if isinstance(mode, Carpool):
            return self._time_by_car + _HALF * self.car_money(prices) + self.own["per_hour"] * (mode.wait / 60)
        return self.fare(name, prices) + self.own["per_hour"] * self.hours_taken(name, mode)

    def hours_taken(self, name: str, mode: Mode) -> Floats:
        """Return each trip's time by a mode, with any column of the trips file."""
        stated, base = self._columns.get(f"{name}_time"), self._base.modes[name]
        if stated is None or not isinstance(base, Mode):
            return self.hours(mode)
        return _changed(stated / 60, self.hours(mode), self.hours(base))

    def fare(self, name: str, prices: Prices) -> Floats:
        """Return what each trip pays for a ticket, or for parking."""
        if isinstance(mode := prices.modes[name], Carpool):
            return _HALF * self.fare(CAR, prices)
        fare, stated = self._tariff(mode), self._columns.get(f"{name}_fare")
        base = self._base.modes[name]
        return fare if stated is None or isinstance(base, Carpool) else _changed(stated, fare, self._tariff(base))

    def revenue(self, name: str, prices: Prices) -> Floats:
        """Return each trip's fare, less what the trip costs whoever provides the bus or the parking."""
        if isinstance(mode := prices.modes[name], Carpool):
            return _HALF * self.revenue(CAR, prices)
        provided = self.fare(name, self._base) if mode.cost_per_trip is None else mode.cost_per_trip
        return self.fare(name, prices) - provided

    def car_distance(self, name: str, prices: Prices) -> Floats:
        mode = prices.modes[name]
        return self.distance * (
            mode.car_distance if isinstance(mode, Mode) else _HALF if isinstance(mode, Carpool) else 1
        )

    def out_of_reach(self, name: str) -> Flags:
        """Return the trips that are too long for a mode, or for which the trips file leaves its time empty."""
        mode, stated = self._base.modes[name], self._columns.get(f"{name}_time")
        too_far = self.distance > (getattr(mode, "max_distance", None) or np.inf) + 1e-9
        return too_far if stated is None else too_far | np.isnan(stated)

    def hours(self, mode: Mode) -> Floats:
        """Return each trip's time by a mode's keys alone."""
        return mode.wait / 60 + (self.minutes / 60 if mode.speed is None else self.distance / mode.speed)

    def _tariff(self, mode: Car | Mode) -> Floats:
        if isinstance(mode, Car):
            return np.full(len(self.distance), mode.fare)
        return mode.fare + mode.fare_per_distance * self.distance


def minutes_by_car(trips: Trips, timing: Timing, after: Floats | float = 0.0) -> Floats:
    """Return each trip's direct time, leaving so many minutes `after` the preferred time; NaN with no road."""
    has_road = np.isfinite(trips.duration)
    minutes = timing.minutes_many(trips.preferred + after, np.where(has_road, trips.duration, 0.0))
    return np.where(has_road, minutes, np.nan)


def _changed(stated: Floats, by_keys: Floats, at_base: Floats) -> Floats:
    """Return a column with the change from base added. An empty cell goes by the keys."""
    return np.where(np.isnan(stated), by_keys, np.maximum(stated + (by_keys - at_base), 0.0))
