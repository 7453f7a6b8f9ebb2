"""Everything on the map during a window of time, as straight pieces that the canvas plays on its own clock."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.demand.trips import RIDER, Trips
from ...environment.traffic.timing import Timing
from ...runtime.arrays import TOLERANCE, Floats, Ints, Places, Points
from .projection import Projection
from .watched import Record

# The shapes of the legend, numbered as in the canvas's `glyphs.js`.
ALONE, REFUSED, OPEN_DRIVER, OPEN_RIDER, BOOKED_RIDER, DRIVER, VEHICLE = range(7)
# A mark is added to a glyph's number.
STANDING, SLOWED, OFF_SHIFT = 8, 16, 24
COLUMNS = ("agent", "glyph", "riders", "start", "end", "from_x", "from_y", "to_x", "to_y")

_REFUSAL_SHOWN = 4.0  # minutes
_MOST_ROUTE_PIECES = 12_000
_LULL = 0.04
_NEVER = 1e9

Pieces = NDArray[np.float32]


def pieces(record: Record, projection: Projection, start: float, end: float) -> Pieces:
    """Rows of `COLUMNS`. Those that start after the window are the rest of a leg under way, to draw as its route."""
    window = Window(projection, start, end)
    _people(window, record)
    _cars(window, record)
    rows = np.concatenate(window.rows)
    rows = rows[(rows[:, 4] > start) & (rows[:, 4] > rows[:, 3]) & ~np.isnan(rows).any(axis=1)]
    later = rows[:, 3] > end
    rows = rows[~later if later.sum() > _MOST_ROUTE_PIECES else ~later | (rows[:, 1] % STANDING != ALONE)]
    return np.clip(rows[np.argsort(rows[:, 1] % STANDING, kind="stable")], -_NEVER, _NEVER).astype(np.float32)


def marks(record: Record) -> list[int]:
    """Return the marks that the legend must explain."""
    timing = record.day.terms.city.timing
    slows = any(factor < 1 for _, _, factor in timing.periods(0, 1440))
    stands = bool(timing.stop_time or record.trips.stop_time.any())
    return [STANDING] * stands + [SLOWED] * slows + [OFF_SHIFT] * record.day.terms.vehicles.have_shifts


def is_lull(trips: Trips, start: float, end: float) -> bool:
    """Whether hardly anybody wants to travel in this window, against the day's peak."""
    begins, ends = np.sort(trips.earliest), np.sort(np.maximum(trips.latest_arrival, trips.earliest))
    peak = (np.arange(1, len(begins) + 1) - np.searchsorted(ends, begins)).max(initial=0)
    return bool(np.searchsorted(begins, end, side="right") - np.searchsorted(ends, start) < _LULL * peak)


def last_motion(record: Record) -> float:
    """When the last of those who drive alone arrives, which may be after the model's day is over."""
    arrivals = record.arrives_alone
    return float(arrivals[np.isfinite(arrivals)].max(initial=record.day.now))


def gives_up(record: Record) -> Floats:
    """Return when each trip that was turned away leaves the scheme's map; never, for a driver who goes alone."""
    leaves = np.maximum(record.decided, record.trips.earliest) + _REFUSAL_SHOWN
    return np.where(record.refused & ~record.would_drive & np.isinf(record.set_off), leaves, np.inf)


def _people(window: "Window", record: Record) -> None:
    trips, shown, decided = record.trips, record.shown_from, record.decided
    everybody, rides, refused = np.arange(record.count), record.role == RIDER, record.refused
    window.rest(
        everybody, np.where(rides, OPEN_RIDER, OPEN_DRIVER), 0, shown, np.minimum(decided, record.set_off), trips.origin
    )
    glyph = np.where(
        refused, np.where(record.would_drive, ALONE, REFUSED), np.where(record.drives, DRIVER, BOOKED_RIDER)
    )
    leaves = np.minimum(gives_up(record), record.leaves_alone)
    until = np.where(refused, np.where(np.isfinite(leaves), leaves, decided), record.start)
    window.rest(everybody, glyph, 0, np.maximum(shown, decided), until, trips.origin)
    times = record.leaves_alone, record.arrives_alone, trips.duration
    window.drive(everybody, ALONE, 0, *times, trips.origin, trips.destination)


def _cars(window: "Window", record: Record) -> None:
    legs = record.every_leg
    car, riders = legs["car"], legs["riders"]
    agent, glyph = record.agents(car), np.where(car < 0, VEHICLE, DRIVER)
    # Until a driver who was matched on the road turns off, they look as they did before the match.
    moving = (
        np.where((car >= 0) & (legs["start"] == record.set_off[np.maximum(car, 0)]), ALONE, glyph)
        if record.day.set_off
        else glyph
    )
    window.drive(agent, moving, riders, legs["start"], legs["end"], legs["minutes"], legs["from"], legs["to"])
    window.rest(agent, glyph, riders, legs["end"], legs["done"], legs["to"])
    # Between legs, a car stands still; and a vehicle of the fleet does so before its first and after its last.
    first, last = np.ones((2, len(legs)), np.bool_)
    first[1:] = last[:-1] = car[1:] != car[:-1]
    since = np.where(first, np.where(car < 0, -np.inf, np.inf), np.roll(legs["leaves"], 1))
    # Of those who share a stop, the last says who is on board while the car stands.
    shared = ~last & (np.roll(legs["start"], -1) < legs["leaves"] - TOLERANCE)
    window.rest(
        agent,
        glyph + STANDING,
        riders + record.boarding(legs),
        legs["done"],
        np.where(shared, -np.inf, legs["leaves"]),
        legs["to"],
    )
    idle = (
        (since, legs["start"], legs["from"]),
        (np.where(last & (car < 0), legs["leaves"], np.inf), np.inf, legs["to"]),
    )
    for begins, ends, mark in _duty(record, car):
        for start, end, place in idle:
            window.rest(agent, glyph + mark, riders, np.maximum(start, begins), np.minimum(end, ends), place)


def _duty(record: Record, car: Ints) -> list[tuple[Any, Any, int]]:
    """Return the periods on and off shift of each of these cars, with their marks. A night shift has two on."""
    vehicles = record.day.terms.vehicles
    if not vehicles.have_shifts:
        return [(-np.inf, np.inf, 0)]
    shifts = *vehicles.shifts_at(-np.inf), *vehicles.shifts_at(np.inf)
    edges = np.maximum.accumulate([np.full(len(vehicles), -np.inf), *shifts, np.full(len(vehicles), np.inf)])
    always_on = [-np.inf, -np.inf, np.inf, np.inf, np.inf, np.inf]
    edges = np.column_stack([edges, always_on])[:, np.where(car < 0, ~car, -1)]
    return [(edges[turn], edges[turn + 1], 0 if turn % 2 else OFF_SHIFT) for turn in range(5)]


class Window:
    def __init__(self, projection: Projection, start: float, end: float) -> None:
        self._projection, self._start, self._end = projection, start, end
        self.rows: list[Floats] = []

    def rest(self, agent: Ints, glyph: Ints, riders: Ints | int, start: Floats, end: Any, place: Places) -> None:
        *columns, places = self._overlapping(agent, glyph, riders, start, end, place)
        points = self._projection.points(places)
        self._add(columns, points, points)

    def drive(
        self,
        agent: Ints,
        glyph: Any,
        riders: Ints | int,
        start: Floats,
        end: Floats,
        minutes: Floats,
        origin: Places,
        target: Places,
        in_traffic: bool = True,
    ) -> None:
        """Add these legs, of which `minutes` are the base minutes. Only those `in_traffic` are slowed by it."""
        legs, timing = (agent, glyph, riders, start, end, minutes, origin, target), self._projection.city.timing
        *who, start, end, minutes, origin, target = self._overlapping(*legs)
        corners, shares, counts = self._projection.paths(origin, target)
        leg = np.repeat(np.arange(len(counts)), counts)
        if varies := timing.varies and in_traffic:
            times = timing.arrive_many(start[leg], shares * minutes[leg])
        else:
            times = start[leg] + shares * (end - start)[leg]
        piece = np.flatnonzero(leg[1:] == leg[:-1])
        columns = [*(column[leg[piece]] for column in who), times[piece], times[piece + 1]]
        if varies and len(piece):
            base = np.diff(shares)[piece] * minutes[leg[piece]]
            self._add_by_period(timing, columns, base, corners[piece], corners[piece + 1])
        else:
            self._add(columns, corners[piece], corners[piece + 1])

    def _add_by_period(
        self, timing: Timing, columns: list[NDArray[Any]], base: Floats, start: Points, end: Points
    ) -> None:
        """Cut pieces where the speed changes, since the canvas plays each at one speed."""
        agent, glyph, riders, leaves, arrives = columns
        parts, order, here = [], [], start.copy()
        for begins, ends, factor in timing.periods(leaves.min(), arrives.max()):
            rows = np.flatnonzero((leaves < ends) & (arrives > begins) & (base > 0))
            since, until = np.maximum(leaves[rows], begins), np.minimum(arrives[rows], ends)
            there = here[rows] + (end - start)[rows] * (until - since) * factor / base[rows]
            who = agent[rows], glyph[rows] + SLOWED * (factor < 1), riders[rows]
            parts.append(
                np.column_stack([*who, since, until, here[rows].real, here[rows].imag, there.real, there.imag])
            )
            order.append(rows)
            here[rows] = there
        if parts:
            self.rows.append(np.concatenate(parts)[np.argsort(np.concatenate(order), kind="stable")])

    def _overlapping(self, *columns: Any) -> list[NDArray[Any]]:
        spread = np.broadcast_arrays(*columns)
        start, end = spread[3:5]
        wanted = np.flatnonzero((start <= self._end) & (end > self._start) & (end > start))
        return [column[wanted] for column in spread]

    def _add(self, columns: list[NDArray[Any]], start: Points, end: Points) -> None:
        self.rows.append(np.column_stack([*columns, start.real, start.imag, end.real, end.imag]))
