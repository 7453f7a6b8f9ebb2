"""Each driver's most promising riders, by a quick estimate of what the two alone would save."""

import numpy as np

from ...environment.cities.metric import Metric, lower_bound, travel
from ...environment.traffic.timing_kernel import Speeds, arrive, leave_by
from ...runtime.arrays import TOLERANCE, Floats, Ints, Place, Places
from ...runtime.compiled import kernel
from ..messages import NOBODY
from .travellers import Travellers


@kernel
def _estimate(
    metric: Metric,
    speeds: Speeds,
    people: Travellers,
    driver: int,
    rider: int,
    pickup: Place,
    dropoff: Place,
    per_distance: float,
    leeway: float,
    to_beat: float,
) -> float:
    """The pair's value, with no calendars and no walking; minus infinity if it cannot be above `to_beat`."""
    one, other = people[driver], people[rider]
    per_minute = (one["per_hour"] + one["driving_per_hour"]) / 60
    value = -np.inf
    for exactly in (False, True):  # a bound first, since a road's true length is dear to find
        legs = (one["origin"], pickup), (pickup, dropoff), (dropoff, one["destination"])
        distance = approach = ride = onward = 0.0
        for leg in range(3):
            start, end = legs[leg]
            far, long = travel(metric, start, end) if exactly else lower_bound(metric, start, end)
            distance += far
            approach, ride, onward = ride, onward, long
        if approach + ride + onward == np.inf:
            return -np.inf
        stop = other["stop_time"]
        last_dropoff = min(leave_by(speeds, one["latest_arrival"], onward) - stop, other["latest_arrival"])
        last_start = leave_by(speeds, leave_by(speeds, last_dropoff, ride) - stop, approach)
        first_start = leave_by(speeds, other["earliest"], approach)
        if len(speeds):  # the legs' minutes on the clock, if the driver leaves when they prefer
            pickup_at = arrive(speeds, one["preferred"], approach)
            dropoff_at = arrive(speeds, pickup_at + stop, ride)
            approach, ride = pickup_at - one["preferred"], dropoff_at - pickup_at - stop
            onward = arrive(speeds, dropoff_at + stop, onward) - dropoff_at - stop
        ride += stop
        minutes = approach + ride + onward + stop
        if max(one["earliest"], one["known"]) > last_start + leeway + TOLERANCE:
            return -np.inf
        value = one["alone"] + other["alone"] - per_distance * distance - per_minute * minutes
        value -= other["per_hour"] * ride / 60
        if exactly:
            if first_start > min(last_start, one["latest_departure"]) + leeway + TOLERANCE:
                return -np.inf
            apart = abs(one["preferred"] + approach - other["preferred"])
            value -= min(one["delay_per_hour"], other["delay_per_hour"]) * apart / 60
        if value <= to_beat:
            return -np.inf
    return value


@kernel
def promising_riders(
    metric: Metric,
    speeds: Speeds,
    pace: float,
    people: Travellers,
    drivers: Ints,
    riders: Ints,
    first: Ints,
    last: Ints,
    lots: Places,
    to_lots: Floats,
    per_distance: float,
    leeway: float,
    count: int,
) -> Ints:
    """For each driver the best `count` of `riders[first:last]`, padded with `NOBODY`.

    `to_lots` has, by trip and lot, the cost of the rider's own drive; `leeway` is the minutes that a walk might gain.
    No leg takes less than `pace` times its base minutes.
    """
    chosen, scores = np.full((len(drivers), count), NOBODY), np.empty(count)
    for row, driver in enumerate(drivers):
        scores[:] = -np.inf
        one = people[driver]
        for rider in riders[first[row] : last[row]]:
            other = people[rider]
            if other["person"] == one["person"] or other["passengers"] > one["seats"]:
                continue
            if not len(lots):  # in a large city this rules out nearly everybody
                fetch = lower_bound(metric, one["origin"], other["origin"])[1]
                soonest = one["earliest"] + pace * (fetch + other["duration"])
                if soonest > min(one["latest_arrival"], other["latest_arrival"]) + leeway + TOLERANCE:
                    continue
            # Ties are scattered, or drivers with equal trips would all ask for the same few riders.
            score, nudge = -np.inf, 1e-12 * ((driver * 7919 + rider) * 48271 % 65537)
            for lot in range(-1, len(lots)):
                pickup, dropoff, own = other["origin"], other["destination"], -nudge
                if lot >= 0:
                    pickup, dropoff = (pickup, lots[lot]) if other["homeward"] else (lots[lot], dropoff)
                    own += to_lots[rider, lot]
                if own < np.inf:
                    to_beat = max(score, scores[-1]) + own
                    value = _estimate(
                        metric, speeds, people, driver, rider, pickup, dropoff, per_distance, leeway, to_beat
                    )
                    score = max(score, value - own)
            rank = count
            while rank and score > scores[rank - 1]:
                rank -= 1
                if rank + 1 < count:
                    scores[rank + 1], chosen[row, rank + 1] = scores[rank], chosen[row, rank]
                scores[rank], chosen[row, rank] = score, rider
    return chosen
