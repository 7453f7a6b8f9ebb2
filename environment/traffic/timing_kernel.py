"""The rules that time a route, for Numba kernels. From Python, use `city.timing`.

A kernel takes `city.timing.speeds` as an argument. Its type is the same whether or not speed varies, so no kernel is
compiled twice. *Base minutes* are a leg's minutes at factor 1, as `travel` returns them.
"""

import math

import numpy as np
from numba.extending import register_jitable

from ...runtime.arrays import TOLERANCE, Floats
from ...runtime.compiled import kernel

DAY = 1440.0

Speeds = Floats
"""One row for each period of the day, and a last one for midnight. It has no rows if speed does not vary."""
START, FACTOR, GONE = range(3)
"""The columns: when the period starts, its speed factor, and the base minutes from midnight to its start."""

_inlined = register_jitable(forceinline=True, error_model="numpy")


@_inlined
def arrive(speeds: Speeds, leave: float, minutes: float) -> float:
    """Return when a leg ends (Ichoua, Gendreau and Potvin, 2003).

    Args:
        speeds: `city.timing.speeds`.
        leave: When it starts.
        minutes: Its base minutes.
    """
    return _shift(speeds, leave, minutes) if len(speeds) else leave + minutes


@_inlined
def leave_by(speeds: Speeds, arrival: float, minutes: float) -> float:
    """Return the last moment at which a leg can start: `arrive`'s inverse.

    Args:
        speeds: `city.timing.speeds`.
        arrival: When it must end.
        minutes: Its base minutes.
    """
    return _shift(speeds, arrival, -minutes) if len(speeds) else arrival - minutes


@_inlined
def base_minutes(speeds: Speeds, start: float, end: float) -> float:
    """Return the base minutes that a vehicle covers between two moments. `turning_point` takes these."""
    if len(speeds) and math.isfinite(end - start):
        return _since_day_one(speeds, end) - _since_day_one(speeds, start)
    return end - start


@_inlined
def next_period(speeds: Speeds, moment: float) -> tuple[float, float]:
    """Return when the speed next may change, and its factor until then. Speed must vary."""
    midnight = np.floor((moment + TOLERANCE) / DAY) * DAY
    row = _period(speeds, START, moment + TOLERANCE - midnight)
    return midnight + speeds[row + 1, START], speeds[row, FACTOR]


@_inlined
def shares_stop(begins: float, ends: float, distance: float, minutes: float, ready: float) -> bool:
    """Return whether somebody who is there from `ready`, one leg further on, joins the stop from `begins` to `ends`."""
    return ends > begins and distance == 0.0 and minutes == 0.0 and ready <= begins + TOLERANCE


@_inlined
def next_stop(
    speeds: Speeds, begins: float, ends: float, distance: float, minutes: float, ready: float, stop_time: float
) -> tuple[float, float]:
    """Return when the next pick-up or drop-off begins and ends. A shared stop lasts until the last of these ends.

    Note that to arrive sooner can be to leave later: the vehicle may then stop twice where it would have stopped once.

    Args:
        speeds: `city.timing.speeds`.
        begins: When the present stop began.
        ends: When it ends. It equals `begins` for a vehicle that is at no stop.
        distance: The distance to the next stop.
        minutes: The base minutes to it.
        ready: When the rider is there.
        stop_time: The minutes that this rider needs to get in or out.
    """
    if shares_stop(begins, ends, distance, minutes, ready):
        return begins, max(ends, begins + stop_time)
    moment = max(arrive(speeds, ends, minutes), ready)
    return moment, moment + stop_time


@_inlined
def _period(speeds: Speeds, column: int, value: float) -> int:
    low, high = 0, len(speeds) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if speeds[middle, column] <= value:
            low = middle
        else:
            high = middle
    return low


@_inlined
def _since_day_one(speeds: Speeds, moment: float) -> float:
    days = np.floor(moment / DAY)
    clock = moment - days * DAY
    row = _period(speeds, START, clock)
    gone: float = days * speeds[-1, GONE] + speeds[row, GONE] + (clock - speeds[row, START]) * speeds[row, FACTOR]
    return gone


@register_jitable(error_model="numpy")
def _shift(speeds: Speeds, moment: float, minutes: float) -> float:
    """Return the moment that lies these base minutes later, or earlier if they are negative."""
    if not math.isfinite(moment + minutes):
        return moment + minutes
    midnight = np.floor(moment / DAY) * DAY
    clock = moment - midnight
    row = _period(speeds, START, clock)
    taken: float = minutes / speeds[row, FACTOR]
    if speeds[row, START] <= clock + taken <= speeds[row + 1, START]:
        return moment + taken
    gone = speeds[row, GONE] + (clock - speeds[row, START]) * speeds[row, FACTOR] + minutes
    days = np.floor(gone / speeds[-1, GONE])
    gone -= days * speeds[-1, GONE]
    row = _period(speeds, GONE, gone)
    end: float = midnight + days * DAY + speeds[row, START] + (gone - speeds[row, GONE]) / speeds[row, FACTOR]
    return end


@kernel
def shift_one(speeds: Speeds, moment: float, minutes: float) -> float:
    return _shift(speeds, moment, minutes)


@kernel
def shift_each(speeds: Speeds, moments: Floats, minutes: Floats) -> Floats:
    shifted = np.empty(len(moments))
    for row in range(len(moments)):
        shifted[row] = _shift(speeds, moments[row], minutes[row])
    return shifted
