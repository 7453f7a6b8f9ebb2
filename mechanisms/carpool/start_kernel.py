"""When the driver of a route so far can set off, and when that costs least.

Every moment of a route is a rising, piecewise linear function of the start. So the starts that keep all windows
are one interval, and the cost is least at a corner: an end of that interval, or a start at which somebody leaves or
arrives at a time that matters to them, or at which a drive begins or ends just as the speed changes.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from ...environment.traffic.timing_kernel import Speeds, arrive, leave_by, next_period
from ...runtime.arrays import TOLERANCE, Floats
from ...runtime.compiled import inner_kernel, kernel
from .travellers import Travellers

STEP = np.dtype(
    [
        ("node", np.int64),
        ("stop", np.int64),
        ("made", np.int64),  # a bit for each stop so far
        ("aboard", np.int64),
        ("soonest", np.float64),  # the starts that keep all windows so far
        ("latest", np.float64),
        ("driven", np.float64),  # so far, by everybody
        ("cost", np.float64),  # so far: the part that does not depend on the start, and the least of the rest
        ("start_cost", np.float64),
        ("rate", np.float64),  # what an hour in the car costs from here
        ("elapsed", np.float64),  # since the start, where speed does not vary
        ("leg", np.float64),  # base minutes from the stop before
        ("stand", np.float64),  # for how long the car stays, from when this stop begins
        ("own", np.float64),  # base minutes from this stop to the rider's door; negative before a pick-up
        ("drives", np.bool_),  # whether they drive that way, and do not walk it
        ("shared", np.bool_),  # whether this is one stop with the one before
    ],
    align=True,
)
Steps = NDArray[Any]
"""A route so far, as `STEP` records. The first is the driver's start."""


@register_jitable(forceinline=True)
def stop_begins(speeds: Speeds, steps: Steps, depth: int, start: float) -> float:
    """Return when the stop at this depth begins."""
    if not len(speeds):
        return float(start + steps[depth].elapsed)
    for at in range(1, depth + 1):
        if not steps[at].shared:
            start = arrive(speeds, start + steps[at - 1].stand, steps[at].leg)
    return start


@inner_kernel
def _start_for(speeds: Speeds, steps: Steps, depth: int, begins: float) -> float:
    """Return the start with which the stop at this depth begins at this moment."""
    for at in range(depth, 0, -1):
        if not steps[at].shared:
            begins = leave_by(speeds, begins, steps[at].leg) - steps[at - 1].stand
    return begins


@register_jitable(forceinline=True)
def start_for_door(speeds: Speeds, steps: Steps, depth: int, moment: float) -> float:
    """Return the start with which the member of the stop at this depth is at their own door at this moment."""
    own = steps[depth].own
    if not len(speeds):
        return float(moment - (steps[depth].elapsed + own))
    return _start_for(speeds, steps, depth, leave_by(speeds, moment, own) if steps[depth].drives else moment - own)


@inner_kernel
def _time_cost(speeds: Speeds, crew: Travellers, steps: Steps, depth: int, start: float) -> float:
    """Return the cost of everybody's time up to the stop at this depth."""
    now, rate, cost = start, crew[0].driving_per_hour, 0.0
    for at in range(depth + 1):
        step = steps[at]
        one = crew[step.stop // 2]
        if at and not step.shared:
            before, now = now, arrive(speeds, now + steps[at - 1].stand, step.leg)
            cost += rate * (now - before)
        door = arrive(speeds, now, step.own) if step.drives else now + step.own
        cost += (one.per_hour + step.drives * one.driving_per_hour) * abs(door - now)
        if step.stop & 1:
            cost += one.missed_per_hour * max(door - one.busy_from, 0.0)
            rate -= one.per_hour
        else:
            cost += one.delay_per_hour * abs(door - one.preferred)
            cost += one.missed_per_hour * max(one.busy_until - door, 0.0)
            rate += one.per_hour
    return float(cost / 60)


@kernel
def best_start(
    speeds: Speeds, crew: Travellers, steps: Steps, depth: int, soonest: float, latest: float
) -> tuple[float, float, float]:
    """Return the least `_time_cost`, and the first and last start with it. Speed must vary."""
    latest = max(latest, soonest)
    corners = [soonest, latest]
    for at in range(depth + 1):
        step = steps[at]
        one = crew[step.stop // 2]
        for moment in (one.busy_from, np.inf) if step.stop & 1 else (one.preferred, one.busy_until):
            if np.isfinite(moment):
                corners.append(start_for_door(speeds, steps, at, moment))
        low, high = stop_begins(speeds, steps, at, soonest), stop_begins(speeds, steps, at, latest)
        change = next_period(speeds, min(low, arrive(speeds, low, step.own)))[0]
        while change < max(high + step.stand, arrive(speeds, high, step.own)):
            corners.append(_start_for(speeds, steps, at, change))
            corners.append(_start_for(speeds, steps, at, change - step.stand))
            if step.drives:
                corners.append(start_for_door(speeds, steps, at, change))
            change = next_period(speeds, change)[0]
    least, first, last = np.inf, soonest, soonest
    for start in corners:
        if soonest <= start <= latest:
            cost = _time_cost(speeds, crew, steps, depth, start)
            if cost < least - TOLERANCE:
                least, first, last = cost, start, start
            elif cost <= least + TOLERANCE:
                first, last = min(first, start), max(last, start)
    return least, first, last


@inner_kernel
def best_steady_start(
    crew: Travellers, at_door: Floats, made: int, soonest: float, latest: float
) -> tuple[float, float, float]:
    """The least cost of delays and missed appointments at the stops `made`, and the first and last start with it.

    Speed must not vary. `at_door` is, by stop, how long after the start its member leaves or reaches their door.
    """
    latest = max(latest, soonest)
    least, first, last = np.inf, soonest, soonest
    for corner in range(-2, 3 * len(crew)):
        start = soonest if corner == -2 else latest
        if corner >= 0:
            member, kind = corner // 3, corner % 3
            if not made >> (2 * member + (kind == 2)) & 1:
                continue
            one = crew[member]
            if kind == 2:
                start = one.busy_from - at_door[2 * member + 1]
            else:
                start = (one.busy_until if kind else one.preferred) - at_door[2 * member]
            if not soonest < start < latest:
                continue
        cost = 0.0
        for member in range(len(crew)):
            one = crew[member]
            if made >> 2 * member & 1:
                cost += one.delay_per_hour * abs(start + at_door[2 * member] - one.preferred)
                cost += one.missed_per_hour * max(one.busy_until - start - at_door[2 * member], 0.0)
            if made >> 2 * member + 1 & 1:
                cost += one.missed_per_hour * max(start + at_door[2 * member + 1] - one.busy_from, 0.0)
        if cost < least - TOLERANCE:
            least, first, last = cost, start, start
        elif cost <= least + TOLERANCE:
            first, last = min(first, start), max(last, start)
    return least / 60, first, last
