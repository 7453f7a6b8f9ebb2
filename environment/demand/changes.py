"""People whose plans change during the day (Kamar and Horvitz, 2009, section 5.3)."""

from dataclasses import replace

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags
from ..traffic.timing import Timing
from .trips import Trips
from .values import TIME_SUBJECTS

MOVED = ("earliest", "preferred", "latest_departure", "latest_arrival", "earliest_arrival")
"""The columns of `Trips` that a change moves."""


def moved(trips: Trips, minutes: float, timing: Timing) -> Trips:
    """Return every trip so many minutes later, with its appointments. The announcements stay."""
    times = {name: getattr(trips, name) + minutes for name in MOVED}
    if timing.varies:  # the trip now meets other traffic
        duration = np.where(np.isfinite(trips.duration), trips.duration, 0.0)
        departure, arrival = times["latest_departure"], times["latest_arrival"]
        in_time = np.minimum(departure, timing.leave_by_many(arrival, duration))
        times["latest_departure"] = np.where(trips.arrival_stated, in_time, departure)
        times["latest_arrival"] = np.where(trips.arrival_stated, arrival, timing.arrive_many(departure, duration))
    values = {name: column + minutes * (name in TIME_SUBJECTS) for name, column in trips.values.items()}
    return replace(trips, **times, values=values)


def has_room(before: Trips, after: Trips) -> Flags:
    """Return which trips can be moved without running into another of the same person's."""
    order = np.lexsort((before.earliest, before.person))
    follows = before.person[order[:-1]] == before.person[order[1:]]
    first, second, room = order[:-1][follows], order[1:][follows], np.ones(len(before), np.bool_)
    room[first] &= after.latest_arrival[first] <= before.earliest[second] + TOLERANCE
    room[second] &= before.latest_arrival[first] <= after.earliest[second] + TOLERANCE
    return room
