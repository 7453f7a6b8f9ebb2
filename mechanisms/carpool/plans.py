"""The best plan for a driver and their riders (Kamar and Horvitz, 2009, sections 3.1 to 3.3).

A plan is an order of stops, a meeting point for each and a start time. The car never waits, and every member's time
window holds from door to door. A member's value is their cost alone less their cost in the plan, plus a driver's
liking for the riders. The best plan has the greatest total. The car stands for each rider's stop time; those who get in
or out in turn at one place share one stop. The parties on board never exceed the driver's spare seats.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...environment.cities import City
from ...environment.traffic.timing import Timing
from ...environment.trip_cost import trip_cost
from ...runtime.arrays import Floats, Ints
from ..messages import DROPOFF, NOBODY, PICKUP, Stop
from .likings import Likings
from .meeting_points import MeetingPoints, Options
from .search_kernel import best_routes
from .travellers import Travellers

_LEGS_AT_ONCE = 500_000


@dataclass(frozen=True, slots=True)
class Plan:
    members: list[int]
    """Rows of the clearing's travellers, the driver first."""
    values: Floats
    """By member."""
    journeys: Floats
    """A row for each member: when they leave and arrive, and the distance and minutes that they drive."""
    start: float
    end: float
    stops: tuple[Stop, ...]
    distance: float
    decide_by: float
    """The last moment at which the first member could set off with no loss of value."""


@dataclass(frozen=True, slots=True)
class Planner:
    """Groups are rows of members with the driver first, padded with `NOBODY`."""

    city: City
    per_distance: float
    meeting_points: MeetingPoints
    likings: Likings = field(default_factory=Likings)

    def values(self, people: Travellers, groups: Ints) -> Floats:
        """The value of each group's best plan; minus infinity if it has none."""
        values = np.empty(len(groups))
        for rows, members in self._batches(groups):
            options = self.meeting_points.options(people, members)
            crews = people[members]
            values[rows] = crews["alone"].sum(axis=1) - self._search(crews, options, self._legs(options))[0]
            values[rows] += self.likings.of(crews["trip"])
        return values

    def plans(self, people: Travellers, groups: Ints) -> list[Plan]:
        """The best plan of each group, which must have one."""
        plans: dict[int, Plan] = {}
        for rows, members in self._batches(groups):
            plans.update(zip(rows.tolist(), self._plans_of_one_size(people, members), strict=True))
        return [plans[row] for row in range(len(groups))]

    def _batches(self, groups: Ints) -> Iterator[tuple[Ints, Ints]]:
        sizes = (groups != NOBODY).sum(axis=1)
        for size in np.unique(sizes).tolist():
            rows, step = np.flatnonzero(sizes == size), _LEGS_AT_ONCE // (2 * size * self.meeting_points.count) ** 2
            for first in range(0, len(rows), step):
                yield rows[first : first + step], groups[rows[first : first + step], :size]

    def _legs(self, options: Options) -> tuple[Floats, Floats]:
        """Distances and times between each group's nodes. Legs that no route has are not looked up."""
        groups, stops, count = options.place.shape
        place, stop = options.place.reshape(groups, -1), np.repeat(np.arange(stops), count)
        start, end = stop[:, None], stop[None, :]
        useless = (start // 2 == end // 2) & (start >= end) | (start == 1) | (end == 0)
        useless |= (start == 0) & (end % 2 == 1) | (end == 1) & (start % 2 == 0)
        starts, ends = np.nonzero(~useless)
        distances, times = np.full((2, groups, len(stop), len(stop)), np.inf)
        distances[:, starts, ends], times[:, starts, ends] = self.city.travel_many(place[:, starts], place[:, ends])
        return distances, times

    def _search(
        self, crews: Travellers, options: Options, legs: tuple[Floats, Floats]
    ) -> tuple[Floats, Floats, Floats, Ints]:
        own_ways = options.driven.reshape(len(crews), -1), options.minutes.reshape(len(crews), -1)
        return best_routes(self.city.timing.speeds, crews, legs, own_ways, self.per_distance)

    def _plans_of_one_size(self, people: Travellers, members: Ints) -> Iterator[Plan]:
        crews, options = people[members], self.meeting_points.options(people, members)
        distances, times = self._legs(options)
        _, start, last_start, routes = self._search(crews, options, (distances, times))
        group, stop = np.arange(len(members))[:, None], routes // self.meeting_points.count
        chosen: list[Any] = [column.reshape(len(members), -1)[group, routes] for column in options]
        place, walked, driven, minutes = chosen
        legs = distances[group, routes[:, :-1], routes[:, 1:]], times[group, routes[:, :-1], routes[:, 1:]]
        length, stop_times = legs[0].sum(axis=1), crews["stop_time"][group, stop // 2]
        boards, alights = (np.argsort(stop, axis=1)[:, end::2] for end in (0, 1))

        timing, base_minutes = self.city.timing, minutes
        clock = _clock(timing, start, *legs, stop_times)
        minutes = _own_minutes(timing, clock, stop, driven, base_minutes)
        left, arrived = (clock - minutes)[group, boards], (clock + minutes)[group, alights]
        behind_wheel = np.where(driven > 0, minutes, 0.0)
        behind_wheel[:, 0], own_distance = clock[:, -1] - start, np.column_stack([length, driven[:, 1:]])
        own = [column[group, boards] + column[group, alights] for column in (own_distance, behind_wheel)]
        values = crews["alone"] - trip_cost(crews, self.per_distance, crews["preferred"], left, arrived, *own)
        values[:, 0] += self.likings.of(crews["trip"])
        journeys = np.stack([left, arrived, *own], axis=2)
        decide_by = left.min(axis=1) + last_start - start
        if timing.varies:
            late = _clock(timing, last_start, *legs, stop_times)
            decide_by = (late - _own_minutes(timing, late, stop, driven, base_minutes))[group, boards].min(axis=1)

        action, trip = np.where(stop % 2, DROPOFF, PICKUP), crews["trip"][group, stop // 2]
        columns = [
            part.tolist() for part in (place, action, trip, np.full(stop.shape, -np.inf), walked, driven, minutes)
        ]
        for row, crew in enumerate(members.tolist()):
            _, *between, home = map(Stop, *(column[row] for column in columns))
            stops = (*between, Stop(home.place))
            ends = start.item(row), clock.item(row, -1)
            yield Plan(crew, values[row], journeys[row], *ends, stops, length.item(row), decide_by.item(row))


def _clock(timing: Timing, start: Floats, distances: Floats, times: Floats, stop_times: Floats) -> Floats:
    """Return, by group, when the driver sets off, when each stop begins, and when the driver arrives."""
    if not (timing.varies or stop_times.any()):
        return np.cumsum(np.column_stack([start, times]), axis=1)
    clocks = []
    for begins, *columns in zip(
        start.tolist(), distances.tolist(), times.tolist(), stop_times[:, 1:].tolist(), strict=True
    ):
        *stops, (_, onward, _) = zip(*columns, strict=True)
        clock, ends = [begins], begins
        for distance, minutes, stop_time in stops:
            begins, ends = timing.next_stop(begins, ends, (distance, minutes), -np.inf, stop_time)
            clock.append(begins)
        clocks.append([*clock, timing.arrive(ends, onward)])
    return np.array(clocks)


def _own_minutes(timing: Timing, clock: Floats, stop: Ints, driven: Floats, minutes: Floats) -> Floats:
    """Return how long each rider's own way to or from a stop takes. Traffic slows a drive, but not a walk."""
    if not timing.varies:
        return minutes
    at_door = timing.arrive_many(clock, np.where(stop % 2, minutes, -minutes))
    return np.where(driven > 0, np.abs(at_door - clock), minutes)
