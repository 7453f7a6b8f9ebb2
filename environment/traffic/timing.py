"""The one way to time a route: how long stops take, and how speed varies through the day."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from ...runtime.arrays import Floats
from . import timing_kernel as rules
from .timing_kernel import DAY, FACTOR, START, Speeds

SLOWEST, FASTEST = 0.01, 100.0
LONGEST_STOP = 120.0


def clock_minutes(text: str) -> float:
    """Return the minutes after midnight of a time such as `7:30`. Raise `ValueError` for anything else."""
    found = re.fullmatch(r"\s*(\d\d?):([0-5]\d)(?::([0-5]\d))?\s*", text)
    minutes = 60 * int(found[1]) + int(found[2]) + int(found[3] or 0) / 60 if found else np.inf
    if minutes > DAY:
        raise ValueError(f'{text!r} is not a time of day; write it as "7:30" or "17:00"')
    return minutes % DAY


def factors_by_minute(speed_by_time: Mapping[str, float]) -> dict[float, float]:
    """Return the speed factors in order of time. Raise `ValueError` for a wrong time or factor."""
    factors: dict[float, float] = {}
    for text, factor in speed_by_time.items():
        if (minute := clock_minutes(text)) in factors:
            raise ValueError(f"the time {text!r} is given twice")
        if not SLOWEST <= factor <= FASTEST:
            raise ValueError(f"the speed factor at {text} is {factor:g}, but must be from {SLOWEST:g} to {FASTEST:g}")
        factors[minute] = factor
    return dict(sorted(factors.items()))


class Timing:
    """Stop times and speeds by time of day. *Base minutes* are a leg's minutes as `City.travel` gives them."""

    def __init__(self, stop_time: float = 0.0, speed_by_time: Mapping[str, float] | None = None) -> None:
        factors = factors_by_minute(speed_by_time or {})
        self.stop_time = stop_time
        self.varies = any(factor != 1 for factor in factors.values())
        """Whether any speed differs from the city's base speed."""
        self.top_factor = max(factors.values(), default=1.0)
        """No leg takes less than its base minutes divided by this."""
        self.speeds: Speeds = _periods(factors) if self.varies else np.empty((0, 3))
        """What kernels pass to the functions of `timing_kernel`."""

    def arrive(self, leave: float, minutes: float) -> float:
        """Return when a leg ends.

        Args:
            leave: When it starts.
            minutes: Its base minutes.
        """
        return rules.shift_one(self.speeds, float(leave), float(minutes)) if self.varies else leave + minutes

    def leave_by(self, arrival: float, minutes: float) -> float:
        """Return the last moment at which a leg can start.

        Args:
            arrival: When it must end.
            minutes: Its base minutes.
        """
        return self.arrive(arrival, -minutes)

    def arrive_many(self, leave: Floats | float, minutes: Floats | float) -> Floats:
        """Return `arrive` for arrays, which broadcast.

        Args:
            leave: When each leg starts.
            minutes: The base minutes of each.
        """
        if not self.varies:
            return np.asarray(leave + minutes)
        shape = np.broadcast_shapes(np.shape(leave), np.shape(minutes))
        flat = (np.broadcast_to(np.asarray(side, np.float64), shape).flatten() for side in (leave, minutes))
        return rules.shift_each(self.speeds, *flat).reshape(shape)

    def leave_by_many(self, arrival: Floats | float, minutes: Floats | float) -> Floats:
        """Return `leave_by` for arrays, which broadcast.

        Args:
            arrival: When each leg must end.
            minutes: The base minutes of each.
        """
        return self.arrive_many(arrival, -minutes)

    def minutes_many(self, leave: Floats | float, minutes: Floats) -> Floats:
        """Return how long legs take on the clock.

        Args:
            leave: When each leg starts.
            minutes: The base minutes of each.
        """
        return self.arrive_many(leave, minutes) - leave if self.varies else minutes

    def base_minutes(self, start: float, end: float) -> float:
        """Return the base minutes that a moving vehicle covers, which is what `City.turning_point` takes.

        Args:
            start: From this moment.
            end: To this one.
        """
        return float(rules.base_minutes(self.speeds, start, end)) if self.varies else end - start

    def factor(self, moment: float) -> float:
        """Return the speed factor in force.

        Args:
            moment: Minutes after midnight, on any day.
        """
        if not self.varies:
            return 1.0
        return float(self.speeds[np.searchsorted(self.speeds[:-1, START], moment % DAY, side="right") - 1, FACTOR])

    def periods(self, start: float, end: float) -> Iterator[tuple[float, float, float]]:
        """Yield the start, end and speed factor of each stretch of steady speed between two moments.

        Args:
            start: The first moment.
            end: The last, which must be finite.
        """
        while start < end:
            change, factor = rules.next_period(self.speeds, start) if self.varies else (end, 1.0)
            yield start, min(float(change), end), float(factor)
            start = float(change)

    def next_stop(
        self, begins: float, ends: float, leg: tuple[float, float], ready: float, stop_time: float
    ) -> tuple[float, float]:
        """Return when the next pick-up or drop-off begins and ends. It may share the present stop.

        Args:
            begins: When the present stop began.
            ends: When it ends. It equals `begins` for a vehicle that is at no stop.
            leg: The distance and base minutes to the next stop.
            ready: When the rider is there; minus infinity for a drop-off that may be at any time.
            stop_time: The minutes that this rider needs to get in or out.
        """
        if rules.shares_stop(begins, ends, *leg, ready):
            return begins, max(ends, begins + stop_time)
        moment = max(self.arrive(ends, leg[1]), ready)
        return moment, moment + stop_time


def _periods(factors: dict[float, float]) -> Speeds:
    overnight = factors[max(factors)]
    starts, levels = np.array([*({0.0: overnight} | factors).items(), (DAY, overnight)]).T
    return np.column_stack([starts, levels, np.append(0.0, np.cumsum(np.diff(starts) * levels[:-1]))])
