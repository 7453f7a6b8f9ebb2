"""The best plan for a driver and their riders (Kamar and Horvitz, 2009, sections 3.1 to 3.3).

A plan is an order of stops, a meeting point for each and a start time. The car never waits, and every member's time
window holds from door to door. A member's value is their cost alone less their cost in the plan, and the best plan
has the greatest total.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...environment.arrays import Floats, Ints
from ...environment.cities import City
from ...environment.trip_cost import trip_cost
from ..messages import DROPOFF, NOBODY, PICKUP, Stop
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

    def values(self, people: Travellers, groups: Ints) -> Floats:
        """The value of each group's best plan; minus infinity if it has none."""
        values = np.empty(len(groups))
        for rows, members in self._batches(groups):
            options = self.meeting_points.options(people, members)
            crews = people[members]
            values[rows] = crews["alone"].sum(axis=1) - self._search(crews, options, *self._legs(options))[0]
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
        self, crews: Travellers, options: Options, distances: Floats, times: Floats
    ) -> tuple[Floats, Floats, Floats, Ints]:
        wheel = np.repeat(crews["driving_per_hour"], 2, axis=1)[:, :, None] * options.minutes / 60
        own_costs = np.where(options.driven > 0, self.per_distance * options.driven + wheel, 0.0)
        by_node = len(crews), -1
        return best_routes(
            crews, distances, times, options.minutes.reshape(by_node), own_costs.reshape(by_node), self.per_distance
        )

    def _plans_of_one_size(self, people: Travellers, members: Ints) -> Iterator[Plan]:
        crews, options = people[members], self.meeting_points.options(people, members)
        distances, times = self._legs(options)
        _, start, last_start, routes = self._search(crews, options, distances, times)
        group, stop = np.arange(len(members))[:, None], routes // self.meeting_points.count
        place, walked, driven, minutes = (column.reshape(len(members), -1)[group, routes] for column in options)
        length = distances[group, routes[:, :-1], routes[:, 1:]].sum(axis=1)
        clock = np.cumsum(np.column_stack([start, times[group, routes[:, :-1], routes[:, 1:]]]), axis=1)

        boards, alights = (np.argsort(stop, axis=1)[:, end::2] for end in (0, 1))
        left, arrived = (clock - minutes)[group, boards], (clock + minutes)[group, alights]
        behind_wheel = np.where(driven > 0, minutes, 0.0)
        behind_wheel[:, 0], own_distance = clock[:, -1] - start, np.column_stack([length, driven[:, 1:]])
        own = (column[group, boards] + column[group, alights] for column in (own_distance, behind_wheel))
        values = crews["alone"] - trip_cost(crews, self.per_distance, crews["preferred"], left, arrived, *own)
        decide_by = left.min(axis=1) + last_start - start

        action, trip = np.where(stop % 2, DROPOFF, PICKUP), crews["trip"][group, stop // 2]
        columns = [
            part.tolist() for part in (place, action, trip, np.full(stop.shape, -np.inf), walked, driven, minutes)
        ]
        for row, crew in enumerate(members.tolist()):
            _, *between, home = map(Stop, *(column[row] for column in columns))
            stops = (*between, Stop(home.place))
            yield Plan(
                crew, values[row], start.item(row), clock.item(row, -1), stops, length.item(row), decide_by.item(row)
            )
