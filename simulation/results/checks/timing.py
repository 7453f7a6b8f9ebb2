"""`verify`'s rules of stops and speeds. They are in plain NumPy, so as not to rest on the code that timed the cars."""

from collections.abc import Mapping

import numpy as np

from ....environment.traffic.timing import factors_by_minute
from ....runtime.arrays import Flags, Floats
from ..tables.rows import SLACK, Rows, close

_DAY = 1440.0


def check_timing(served: Rows, legs: Rows, first: Flags, speed_by_time: Mapping[str, float]) -> None:
    """Check served trips against the legs, which stand car by car; `first` marks each car's first."""
    driven = covered(speed_by_time, legs["start"], legs["end"])
    legs.require(close(driven, legs["base_time"]), "a leg is not driven at the speed for its time of day")

    whose, is_stop, picks_up = served.find(legs, "trip"), legs["stop"] != "", legs["stop"] == "pickup"

    def of_rider(name: str) -> Floats:
        return np.asarray(np.append(served[name], 0.0)[whose])

    begins = np.where(picks_up, of_rider("pickup"), of_rider("dropoff"))
    stays = (legs["distance"] == 0) & (legs["base_time"] == 0) & ~first
    joins = is_stop & np.roll(is_stop, 1) & stays & (np.abs(begins - np.roll(begins, 1)) <= 1e-9)
    stop = np.cumsum(~joins)
    longest = np.zeros(len(legs) + 1)
    np.maximum.at(longest, stop, of_rider("stop_time"))
    ends = begins + longest[stop]
    legs.require(
        ~is_stop | close(ends, legs["stop_end"]), "a stop does not last for the longest stop time of its trips"
    )
    drives_on = ~first & ~joins
    legs.require(~drives_on | (legs["start"] >= np.roll(legs["stop_end"], 1) - SLACK), "leaves before a stop has ended")

    sets_off = served["pickup"].copy()
    sets_off[whose[picks_up]] = ends[picks_up]
    ride = np.maximum(served["dropoff"] - sets_off, 0.0)
    served.require(close(ride, served["ride_time"]), "its ride_time is not from the pick-up's stop to the drop-off")
    direct = covered(speed_by_time, served["preferred"], served["preferred"] + served["direct_time"])
    from_then = covered(speed_by_time, sets_off, sets_off + ride - served["detour"])
    served.require(close(direct, from_then), "its detour is not measured against a direct ride from the same moment")
    too_soon = served["fleet"] & (served["dropoff"] < served["earliest_arrival"] - SLACK)
    served.require(~too_soon, "is dropped off before its earliest arrival")


def covered(speed_by_time: Mapping[str, float], start: Floats, end: Floats) -> Floats:
    """Return the speed factor's integral between two moments: the base minutes that a vehicle covers."""
    if not (factors := factors_by_minute(speed_by_time)):
        return end - start
    clock, levels = np.array([0.0, *factors, _DAY]), list(factors.values())
    total = np.append(0.0, np.cumsum(np.diff(clock) * [levels[-1], *levels]))
    (first_day, first), (last_day, last) = np.divmod(start, _DAY), np.divmod(end, _DAY)
    within = np.interp(last, clock, total) - np.interp(first, clock, total)
    return np.asarray((last_day - first_day) * total[-1] + within)
