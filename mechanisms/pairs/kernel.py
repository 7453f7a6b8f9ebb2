"""The search for feasible pairs. `feasible.py` states the rule that this computes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...environment.cities.metric import Metric, lower_bound, travel
from ...environment.traffic.timing_kernel import Speeds, leave_by
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, Places
from ...runtime.compiled import inner_kernel, kernel


class Side(NamedTuple):
    """The drivers' or the riders' trips."""

    trip: Ints
    person: Ints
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


Columns = tuple[Ints, Ints, Floats, Floats]
"""Those of `Pairs`."""
Rows = NDArray[np.uint32]
"""Some of the riders. An unsigned index needs no test of its sign."""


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
    stop: int,
    found: Columns,
) -> tuple[int, int]:
    """Write feasible pairs into `found`.

    It goes from driver `done` to `stop`, or until `found` might overflow. It returns how far, and the rows found.
    `flat` says that the triangle inequality holds. No leg takes less than `pace` times its base minutes.
    Riders come sorted by neighbourhood and then by earliest departure; neighbourhood `g` starts at `first[g]`.
    """
    patience = np.zeros(len(centre))
    for group in range(len(centre)):
        for r in range(first[group], first[group + 1]):
            patience[group] = max(patience[group], riders.latest_departure[r] - riders.earliest[r])
    areas = first, centre, radius, radius_minutes, patience

    count, rows, allowed = 0, np.empty(len(riders.trip), np.uint32), np.empty((len(riders.trip), 2))
    while done < stop and count + len(riders.trip) <= len(found[0]):
        allowance = drivers.distance[done] - least_saving - TOLERANCE  # fetching and going on must add up to less
        left = _within_reach(metric, flat, pace, drivers, riders, *areas, allowance, done, rows, allowed)
        left = _on_the_way(metric, drivers, riders, pace, done, rows[:left], allowed)
        count = _check(metric, speeds, pace, drivers, riders, allowance, done, rows[:left], found, count)
        done += 1
    return done, count


@kernel
def check_each(metric: Metric, speeds: Speeds, pace: float, drivers: Side, riders: Side, found: Columns) -> int:
    """As `search`, but try each driver only with the rider in the same row. Return the number of rows found."""
    rows, count = np.empty(1, np.uint32), 0
    for row in range(len(drivers.trip)):
        rows[0], allowance = row, drivers.distance[row] - TOLERANCE
        count = _check(metric, speeds, pace, drivers, riders, allowance, row, rows, found, count)
    return count


# The two sieves below prune by cheap bounds. They note every rider and count those who pass, since a processor would
# often guess a branch wrong.


@inner_kernel
def _within_reach(
    metric: Metric,
    flat: bool,
    pace: float,
    drivers: Side,
    riders: Side,
    first: Ints,
    centre: Places,
    radius: Floats,
    radius_minutes: Floats,
    patience: Floats,
    allowance: float,
    d: int,
    rows: Rows,
    allowed: Floats,
) -> int:
    """List the riders whom driver `d` may fetch in time, with the distance and minutes left for the way on."""
    origin, destination, left = drivers.origin[d], drivers.destination[d], 0
    ready = max(drivers.known[d], drivers.earliest[d])
    deadline = drivers.latest_arrival[d] + TOLERANCE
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
        low, size = first[group], first[group + 1] - first[group]
        while size > 1:  # up to the first rider who might still be waiting by then
            half = size >> 1
            low, size = low + half * (riders.earliest[np.uint32(low + half)] < soonest - patience[group]), size - half
        for row in range(low, first[group + 1]):
            r, at = np.uint32(row), np.uint32(left)
            if riders.earliest[r] > latest:
                break
            fetch, to_rider = lower_bound(metric, origin, riders.origin[r])
            there = max(ready, riders.known[r]) + pace * to_rider
            spare = deadline - pace * riders.duration[r] - 2 * riders.stop_time[r] - max(there, riders.earliest[r])
            rows[at], allowed[at, 0], allowed[at, 1] = r, allowance - fetch, spare
            left += (fetch < allowance) & (there <= riders.latest_departure[r] + TOLERANCE) & (spare >= 0)
    return left


@inner_kernel
def _on_the_way(metric: Metric, drivers: Side, riders: Side, pace: float, d: int, rows: Rows, allowed: Floats) -> int:
    """Move to the front the riders from whose destination the driver may get on within what is `allowed`."""
    destination, left = drivers.destination[d], 0
    for at in range(len(rows)):
        r = rows[np.uint32(left)] = rows[at]
        onward, from_rider = lower_bound(metric, riders.destination[r], destination)
        left += (onward < allowed[at, 0] + TOLERANCE) & (pace * from_rider <= allowed[at, 1] + TOLERANCE)
    return left


@inner_kernel
def _check(
    metric: Metric,
    speeds: Speeds,
    pace: float,
    drivers: Side,
    riders: Side,
    allowance: float,
    d: int,
    rows: Rows,
    found: Columns,
    count: int,
) -> int:
    """Apply the rule itself to driver `d` and these riders. Add to the `count` pairs found, and return their number."""
    driver, rider, saving, last_moment = found
    ready, deadline = max(drivers.known[d], drivers.earliest[d]), drivers.latest_arrival[d] + TOLERANCE
    for r in rows:
        if riders.heads[r] > drivers.heads[d] or riders.person[r] == drivers.person[d]:
            continue
        start = max(ready, riders.known[r])
        fetch, to_rider = travel(metric, drivers.origin[d], riders.origin[r])
        if fetch >= allowance or start + pace * to_rider > riders.latest_departure[r] + TOLERANCE:
            continue
        onward, from_rider = travel(metric, riders.destination[r], drivers.destination[d])
        if fetch + onward >= allowance:
            continue
        if len(speeds):
            last_dropoff = leave_by(speeds, drivers.latest_arrival[d], from_rider) - riders.stop_time[r]
            last_pickup = leave_by(speeds, last_dropoff, riders.duration[r]) - riders.stop_time[r]
        else:
            last_pickup = deadline - riders.duration[r] - 2 * riders.stop_time[r] - TOLERANCE - from_rider
        last_pickup = min(riders.latest_departure[r], last_pickup)
        last_start = min(leave_by(speeds, last_pickup, to_rider), drivers.latest_departure[d])
        if start <= last_start + TOLERANCE and riders.earliest[r] <= last_pickup + TOLERANCE:
            driver[count], rider[count] = drivers.trip[d], riders.trip[r]
            saving[count], last_moment[count] = drivers.distance[d] - fetch - onward, last_start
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
