"""Everything on the map during a window of time, as straight pieces that the canvas plays on its own clock."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.arrays import Floats, Ints, Places, Points
from ...environment.demand.trips import RIDER
from .projection import Projection
from .watched import Record

# The shapes of the legend, numbered as in the canvas's `glyphs.js`.
ALONE, REFUSED, OPEN_DRIVER, OPEN_RIDER, BOOKED_RIDER, DRIVER, VEHICLE = range(7)
COLUMNS = ("agent", "glyph", "riders", "start", "end", "from_x", "from_y", "to_x", "to_y")

_REFUSAL_SHOWN = 4.0  # minutes
_MOST_ROUTE_PIECES = 12_000
_LULL = 0.04
_NEVER = 1e9

Pieces = NDArray[np.float32]


def pieces(record: Record, projection: Projection, start: float, end: float) -> Pieces:
    """Rows of `COLUMNS`. Those that start after the window are the rest of a leg under way, to draw as its route."""
    window = _Window(projection, start, end)
    _people(window, record)
    _cars(window, record)
    rows = np.concatenate(window.rows)
    rows = rows[(rows[:, 4] > start) & (rows[:, 4] > rows[:, 3]) & ~np.isnan(rows).any(axis=1)]
    later = rows[:, 3] > end
    rows = rows[~later if later.sum() > _MOST_ROUTE_PIECES else ~later | (rows[:, 1] != ALONE)]
    return np.clip(rows[np.argsort(rows[:, 1], kind="stable")], -_NEVER, _NEVER).astype(np.float32)


def is_lull(record: Record, start: float, end: float) -> bool:
    """Whether hardly anybody wants to travel in this window, against the day's peak."""
    trips = record.trips
    begins, ends = np.sort(trips.earliest), np.sort(np.maximum(trips.latest_arrival, trips.earliest))
    peak = (np.arange(1, len(begins) + 1) - np.searchsorted(ends, begins)).max(initial=0)
    return bool(np.searchsorted(begins, end, side="right") - np.searchsorted(ends, start) < _LULL * peak)


def last_motion(record: Record) -> float:
    """When the last of those who drive alone arrives, which may be after the model's day is over."""
    arrivals = record.leaves_alone + record.trips.duration
    return float(arrivals[np.isfinite(arrivals)].max(initial=record.day.now))


def _people(window: "_Window", record: Record) -> None:
    trips, shown, decided = record.trips, record.shown_from, record.decided
    everybody, rides, refused = np.arange(record.count), record.role == RIDER, record.refused
    window.rest(everybody, np.where(rides, OPEN_RIDER, OPEN_DRIVER), 0, shown, decided, trips.origin)
    glyph = np.where(refused, np.where(rides, REFUSED, ALONE), np.where(record.drives, DRIVER, BOOKED_RIDER))
    gives_up = np.where(rides, np.maximum(decided, trips.earliest) + _REFUSAL_SHOWN, record.leaves_alone)
    until = np.where(refused, np.where(np.isfinite(gives_up), gives_up, decided), record.start)
    window.rest(everybody, glyph, 0, np.maximum(shown, decided), until, trips.origin)
    leaves = record.leaves_alone
    window.drive(everybody, ALONE, 0, leaves, leaves + trips.duration, trips.origin, trips.destination)


def _cars(window: "_Window", record: Record) -> None:
    legs = record.every_leg
    car, riders = legs["car"], legs["riders"]
    agent, glyph = record.agents(car), np.where(car < 0, VEHICLE, DRIVER)
    window.drive(agent, glyph, riders, legs["start"], legs["end"], legs["from"], legs["to"])
    window.rest(agent, glyph, riders, legs["end"], legs["done"], legs["to"])
    # Between legs, a car stands still; and a vehicle of the fleet does so before its first and after its last.
    first, last = np.ones((2, len(legs)), np.bool_)
    first[1:] = last[:-1] = car[1:] != car[:-1]
    since = np.where(first, np.where(car < 0, -np.inf, np.inf), np.roll(legs["done"], 1))
    window.rest(agent, glyph, riders, since, legs["start"], legs["from"])
    window.rest(agent, glyph, riders, np.where(last & (car < 0), legs["done"], np.inf), np.inf, legs["to"])


class _Window:
    def __init__(self, projection: Projection, start: float, end: float) -> None:
        self._projection, self._start, self._end = projection, start, end
        self.rows: list[Floats] = []

    def rest(self, agent: Ints, glyph: Ints, riders: Ints | int, start: Floats, end: Any, place: Places) -> None:
        *columns, places = self._overlapping(agent, glyph, riders, start, end, place)
        points = self._projection.points(places)
        self._add(columns, points, points)

    def drive(
        self, agent: Ints, glyph: Any, riders: Ints | int, start: Floats, end: Floats, origin: Places, target: Places
    ) -> None:
        *who, start, end, origin, target = self._overlapping(agent, glyph, riders, start, end, origin, target)
        corners, shares, counts = self._projection.paths(origin, target)
        leg = np.repeat(np.arange(len(counts)), counts)
        times = start[leg] + shares * (end - start)[leg]
        piece = np.flatnonzero(leg[1:] == leg[:-1])
        columns = [*(column[leg[piece]] for column in who), times[piece], times[piece + 1]]
        self._add(columns, corners[piece], corners[piece + 1])

    def _overlapping(self, *columns: Any) -> list[NDArray[Any]]:
        spread = np.broadcast_arrays(*columns)
        start, end = spread[3:5]
        wanted = np.flatnonzero((start <= self._end) & (end > self._start) & (end > start))
        return [column[wanted] for column in spread]

    def _add(self, columns: list[NDArray[Any]], start: Points, end: Points) -> None:
        self.rows.append(np.column_stack([*columns, start.real, start.imag, end.real, end.imag]))
