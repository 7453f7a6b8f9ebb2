"""The search for feasible pairs. `feasible.py` states the rule that this computes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...environment.arrays import TOLERANCE, Flags, Floats, Ints, Places
from ...environment.cities.metric import Metric, lower_bound, travel
from ...environment.compiled import kernel
from ...environment.timing_kernel import Speeds, leave_by


class Side(NamedTuple):
    """The drivers' or the riders' trips."""

    origin: Places
    destination: Places
    known: Floats  # no pair with this trip can start earlier
    earliest: Floats
    latest_departure: Floats  # for a rider, the last pick-up that also keeps their latest arrival
    latest_arrival: Floats
    distance: Floats
    duration: Floats
    stop_time: Floats
    heads: Ints  # a driver's spare seats, or a rider's party


@kernel
def search(
    metric: Metric,
    flat: bool,
    speeds: Speeds,
    pace: float,
    drivers: Side,
    riders: Side,
    first: Ints,
    centre: Places,
    radius: Floats,
    radius_minutes: Floats,
    least_saving: float,
    done: int,
    found: Floats,
) -> tuple[int, int]:
    """Fill `found` with rows of driver, rider, saving, base minutes to the rider, and the last moment to leave.

    It goes on after the first `done` drivers until `found` might overflow, and returns the drivers done and rows found.
    `flat` says that the triangle inequality holds. No leg takes less than `pace` times its base minutes.
    Riders come sorted by neighbourhood and then by earliest departure; neighbourhood `g` starts at `first[g]`.
    """
    patience = np.zeros(len(centre))
    for group in range(len(centre)):
        for r in range(first[group], first[group + 1]):
            patience[group] = max(patience[group], riders.latest_departure[r] - riders.earliest[r])

    count = 0
    while done < len(drivers.origin) and count + len(riders.origin) <= len(found):
        areas = first, centre, radius, radius_minutes, patience
        count = _search_for_driver(
            metric, flat, speeds, pace, drivers, riders, *areas, least_saving, done, found, count
        )
        done += 1
    return done, count


@kernel
def check_each(
    metric: Metric, flat: bool, speeds: Speeds, pace: float, drivers: Side, riders: Side, found: Floats
) -> int:
    """As `search`, but try each driver only with the rider in the same row. Return the number of rows found."""
    first, boundless, count = np.zeros(2, np.int64), np.full(1, np.inf), 0
    for row in range(len(drivers.origin)):
        first[0], first[1] = row, row + 1
        areas = first, riders.origin[row : row + 1], boundless, boundless, boundless
        count = _search_for_driver(metric, flat, speeds, pace, drivers, riders, *areas, 0.0, row, found, count)
    return count


@kernel
def _search_for_driver(
    metric: Metric,
    flat: bool,
    speeds: Speeds,
    pace: float,
    drivers: Side,
    riders: Side,
    first: Ints,
    centre: Places,
    radius: Floats,
    radius_minutes: Floats,
    patience: Floats,
    least_saving: float,
    d: int,
    found: Floats,
    count: int,
) -> int:
    origin, destination = drivers.origin[d], drivers.destination[d]
    ready = max(drivers.known[d], drivers.earliest[d])
    deadline = drivers.latest_arrival[d] + TOLERANCE
    allowance = drivers.distance[d] - least_saving - TOLERANCE  # fetching and going on must add up to less
    for group in range(len(centre)):
        distance, minutes = lower_bound(metric, origin, centre[group])
        soonest = ready + pace * max(minutes - radius_minutes[group], 0.0) - 2 * TOLERANCE
        if distance - radius[group] >= allowance + TOLERANCE or soonest > deadline:
            continue
        latest = deadline
        if flat:  # with a rider aboard, the way on is no quicker than the direct one
            onward = lower_bound(metric, centre[group], destination)[1] - radius_minutes[group]
            latest -= max(pace * onward - 2 * TOLERANCE, 0)
            if soonest > latest:
                continue
        low, high = first[group], first[group + 1]
        while low < high:  # the first rider who might still be waiting by then
            middle = (low + high) // 2
            if riders.earliest[middle] < soonest - patience[group]:
                low = middle + 1
            else:
                high = middle
        for r in range(low, first[group + 1]):
            if riders.earliest[r] > latest:
                break
            spare = deadline - pace * riders.duration[r] - 2 * riders.stop_time[r]
            if riders.latest_departure[r] < soonest or max(riders.earliest[r], soonest) > spare:
                continue
            start = max(ready, riders.known[r])
            fetch, to_rider = lower_bound(metric, origin, riders.origin[r])
            if fetch >= allowance or start + pace * to_rider > riders.latest_departure[r] + TOLERANCE:
                continue
            onward, from_rider = lower_bound(metric, riders.destination[r], destination)
            if fetch + onward >= allowance or riders.heads[r] > drivers.heads[d]:
                continue
            if max(start + pace * to_rider, riders.earliest[r]) + pace * from_rider > spare:
                continue
            fetch, to_rider = travel(metric, origin, riders.origin[r])
            if fetch + onward >= allowance or start + pace * to_rider > riders.latest_departure[r] + TOLERANCE:
                continue
            onward, from_rider = travel(metric, riders.destination[r], destination)
            last_pickup = spare - TOLERANCE - from_rider
            if len(speeds):  # `spare` is then only a bound
                last_dropoff = leave_by(speeds, drivers.latest_arrival[d], from_rider) - riders.stop_time[r]
                last_pickup = leave_by(speeds, last_dropoff, riders.duration[r]) - riders.stop_time[r]
            last_pickup = min(riders.latest_departure[r], last_pickup)
            last_start = min(leave_by(speeds, last_pickup, to_rider), drivers.latest_departure[d])
            if fetch + onward < allowance and start <= last_start + TOLERANCE:  # noqa: SIM102
                if riders.earliest[r] <= last_pickup + TOLERANCE:
                    found[count, 0], found[count, 1] = d, r
                    found[count, 2] = drivers.distance[d] - fetch - onward
                    found[count, 3], found[count, 4] = to_rider, last_start
                    count += 1
    return count


@kernel
def still_open(driver: Ints, rider: Ints, leave_by: Floats, is_open: Flags, now: float) -> Ints:
    """Return the rows of the pairs whose two trips are open, and that can still set off."""
    rows, count = np.empty(len(driver), np.int64), 0
    for row in range(len(driver)):
        if leave_by[row] >= now and is_open[driver[row]] and is_open[rider[row]]:
            rows[count], count = row, count + 1
    return rows[:count]


@kernel
def raise_to(progress: NDArray[np.int8], driver: Ints, rider: Ints, stage: int) -> None:
    """Raise each pair's two entries of `progress` to at least this stage."""
    for row in range(len(driver)):
        progress[driver[row]] = max(progress[driver[row]], stage)
        progress[rider[row]] = max(progress[rider[row]], stage)
