"""What a fleet promises to each rider, for kernels."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from ...environment.cities.flat import FlatCity
from ...environment.cities.roads.hierarchy import Hierarchy
from ...environment.traffic.timing_kernel import DAY, FACTOR, START, Speeds, arrive, base_minutes, leave_by
from ...runtime.arrays import TOLERANCE, Flags, Ints
from ...runtime.compiled import kernel
from ..market import Market
from ..terms import Terms
from .records import NONE, REQUEST, RULES, Record, Records

LEEWAY = 2 * TOLERANCE  # rounding must never prune what the full check would allow
_HALVINGS = 60


def rules_of(terms: Terms) -> Record:
    """Return the `[fleet]` table's rules as a `RULES` record."""
    fleet = terms.fleet
    limits = fleet.stretch, fleet.detour_allowance, np.inf if fleet.max_ride is None else fleet.max_ride, fleet.max_hold
    flat = isinstance(terms.city, FlatCity)
    bounds_detours = flat or isinstance(terms.city.metric, Hierarchy)  # its landmarks bound every path
    return np.array([(*limits, fleet.return_to_depot, flat, bounds_detours)], RULES)[0]


class Requests:
    """A `REQUEST` record for each trip that has been noted."""

    def __init__(self, terms: Terms, market: Market, arrival_binds: Flags) -> None:
        self._arrival_binds = arrival_binds
        self.records, self.is_noted = np.zeros(len(market), REQUEST), np.zeros(len(market), np.bool_)
        self._market, self._rules, self._speeds = market, rules_of(terms), terms.city.timing.speeds
        self.longest_stop = 0.0

    def note(self, trips: Ints) -> None:
        market, self.is_noted[trips] = self._market, True
        if (longest := market.stop_time[trips].max(initial=0.0)) > self.longest_stop:
            self.longest_stop, trips = float(longest), np.flatnonzero(self.is_noted)  # their bounds rest on it
        ways = market.origin, market.destination, market.distance, market.duration, market.stop_time, market.passengers
        times = market.earliest, market.latest_departure, market.earliest_arrival, market.latest_arrival
        _note(self._rules, self._speeds, self.longest_stop, self.records, trips, (*ways, *times, self._arrival_binds))


@register_jitable(forceinline=True)
def write_stops(request: Record, stops: Records, first: int, second: int) -> None:
    """Write a request's pick-up and drop-off at these two indices."""
    pickup, dropoff = stops[first], stops[second]
    pickup.place, pickup.heads, pickup.pickup = request.origin, request.heads, NONE
    dropoff.place, dropoff.heads, dropoff.pickup = request.destination, -request.heads, first
    pickup.ready, pickup.deadline = request.ready, request.latest_departure
    dropoff.ready, dropoff.deadline = request.earliest_arrival, request.latest_arrival
    for stop in (pickup, dropoff):
        stop.trip, stop.stop_time, stop.duration = request.trip, request.stop_time, request.duration
        stop.not_before, stop.has_leg = stop.ready, False


@kernel
def write_all_stops(requests: Records, stops: Records, first: int) -> None:
    """Write each request's pick-up and then its drop-off, from this index on."""
    for row in range(len(requests)):
        write_stops(requests[row], stops, first + 2 * row, first + 2 * row + 1)


@register_jitable(forceinline=True)
def on_base_clock(speeds: Speeds, moment: float) -> float:
    """Return the base minutes that a vehicle could have driven since midnight.

    On that clock a leg takes its base minutes at any hour, so a search prunes without looking up speeds. Where speed
    does not vary it is the ordinary clock.
    """
    return base_minutes(speeds, 0.0, moment)


@register_jitable(forceinline=True)
def longest_ride(rules: Record, speeds: Speeds, leaves: float, duration: float) -> float:
    """Return the most minutes that a ride may last, from its start and the base minutes of the direct way."""
    longest: float = rules.max_ride
    if rules.stretch < np.inf:
        direct = arrive(speeds, leaves, duration) - leaves if len(speeds) else duration
        longest = min(longest, rules.stretch * direct + rules.allowance)
    return longest


@kernel
def _note(rules: Record, speeds: Speeds, longest_stop: float, requests: Records, trips: Ints, columns: Any) -> None:
    origin, destination, distance, duration, stop_time, passengers = columns[:6]
    earliest, latest_departure, earliest_arrival, latest_arrival, arrival_binds = columns[6:]
    for trip in trips:
        request = requests[trip]
        request.trip = trip
        request.origin, request.destination, request.heads = origin[trip], destination[trip], passengers[trip]
        request.distance, request.duration, request.stop_time = distance[trip], duration[trip], stop_time[trip]
        request.latest_departure, request.earliest_arrival = latest_departure[trip], earliest_arrival[trip]
        request.latest_arrival = latest_arrival[trip] if arrival_binds[trip] else np.inf
        request.ready = _first_pickup(rules, speeds, request, earliest[trip])
        request.base_ready = on_base_clock(speeds, request.ready)
        request.base_latest_departure = on_base_clock(speeds, request.latest_departure + LEEWAY)
        request.base_latest_arrival = on_base_clock(speeds, request.latest_arrival + LEEWAY)
        _bound_ride(rules, speeds, request, longest_stop)


@register_jitable
def _first_pickup(rules: Record, speeds: Speeds, request: Record, earliest: float) -> float:
    """Put off a pick-up just so far that a direct ride, with its wait for `earliest_arrival`, keeps the limits."""
    low, high = earliest, leave_by(speeds, request.earliest_arrival, request.duration) - request.stop_time
    if not high > low or not _waits_too_long(rules, speeds, request, low):
        return earliest
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if _waits_too_long(rules, speeds, request, middle) else (low, middle)
    return float(max(min(high, request.latest_departure), earliest))


@register_jitable
def _waits_too_long(rules: Record, speeds: Speeds, request: Record, pickup: float) -> bool:
    leaves = pickup + request.stop_time
    held = arrive(speeds, leaves, request.duration) + rules.max_hold
    return bool(request.earliest_arrival > min(held, leaves + longest_ride(rules, speeds, leaves, request.duration)))


@register_jitable
def _bound_ride(rules: Record, speeds: Speeds, request: Record, longest_stop: float) -> None:
    """Bound the speeds and the driving of any ride that keeps its promises. The second pass narrows the hours."""
    last, longest, fastest = np.inf, np.inf, 1.0
    for _ in range(2):
        request.slowest, fastest = _factors_between(speeds, request.ready - LEEWAY, last)
        longest = rules.max_ride
        if rules.stretch < np.inf:
            longest = min(longest, rules.stretch * request.duration / request.slowest + rules.allowance)
        last = request.latest_departure + 2 * (longest_stop + LEEWAY) + max(longest, request.duration / request.slowest)
    request.most_riding = (longest + LEEWAY) * fastest


@register_jitable
def _factors_between(speeds: Speeds, start: float, end: float) -> tuple[float, float]:
    """Return the least and the greatest speed factor between two moments."""
    if not len(speeds):
        return 1.0, 1.0
    least, greatest, first = np.inf, 0.0, start % DAY
    last = first + max(end - start, 0.0)
    for row in range(len(speeds) - 1):
        opens, closes = speeds[row, START], speeds[row + 1, START]
        if (opens <= last and closes >= first) or opens + DAY <= last:
            least, greatest = min(least, speeds[row, FACTOR]), max(greatest, speeds[row, FACTOR])
    return least, greatest
