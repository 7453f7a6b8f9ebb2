"""The greedy cover (Kamar and Horvitz, 2009, section 3.4), and its forms for round trips (sections 5.1 and 5.2)."""

import heapq
from collections import defaultdict
from functools import cached_property

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Ints, distinct
from ..messages import NOBODY
from .greedy_kernel import first_fit
from .groups import Groups, Members
from .travellers import Travellers


class Greedy:
    """Takes the group of highest value per member, again and again."""

    def __init__(self, groups: Groups, people: Travellers, same_drivers: bool) -> None:
        self.groups = groups.take(np.argsort(-np.round(groups.value / groups.sizes, 9), kind="stable"))
        self._other, self._homeward, self._same_drivers = people["other"], people["homeward"], same_drivers
        self._linked = self._other != NOBODY

    def cover(self, present: Flags) -> Ints:
        """The rows of `groups` chosen for these trips."""
        rows = first_fit(self.groups.members, present, present)
        if not self._linked.any():
            return rows
        covers = [self._with_more_riders(start, present) for start in (self._both_ways(present), rows[:0])]
        if not self._same_drivers:
            covers.append(self._balanced(rows))
        return max(covers, key=lambda cover: self.groups.value[cover].sum())

    def _riding(self, rows: Ints) -> Flags:
        riders = self.groups.members[rows, 1:]
        return np.bincount(riders[riders != NOBODY], minlength=len(self._other)) > 0

    def _both_ways(self, present: Flags) -> Ints:
        """Cover the way out, then the way home in the same roles. Whoever is left at work must drive, and so again."""
        members, returning, may_ride = self.groups.members, self._linked & self._homeward, present.copy()
        while True:
            rides_out = self._riding(first_fit(members, present & ~returning, may_ride & ~returning))
            rides = self._linked & (rides_out | rides_out[self._other])
            rows = first_fit(members, present & ~rides, may_ride & (rides | ~self._linked))
            riding = self._riding(rows)
            one_way = self._linked & (riding != riding[self._other])
            if not one_way.any():
                return rows
            may_ride &= ~one_way

    def _with_more_riders(self, rows: Ints, present: Flags) -> Ints:
        """Seat further people in the cars that there are, both ways at once, those who add most value first."""
        row_of, value, other = self._row_of, self._value_of, self._other.tolist()
        cars = {car[0]: car for car in self.groups.take(rows).listed()}
        barred = set(np.flatnonzero(self._riding(rows) | ~present).tolist())

        def best_seat(rider: int) -> tuple[float, Members]:
            best: tuple[float, Members] = -np.inf, ()
            for driver in self._drivers[rider]:
                if driver not in barred:
                    car = cars.get(driver, (driver,))
                    fuller = (driver, *sorted((*car[1:], rider)))
                    if fuller in row_of:
                        best = max(best, (value(fuller) - value(car), fuller))
            return best

        queue = [(-np.inf, trip) for trip in range(len(other)) if other[trip] < trip]
        while queue:
            _, trip = heapq.heappop(queue)
            trips = [trip] if other[trip] == NOBODY else [trip, other[trip]]
            if any(each in cars or each in barred for each in trips):
                continue
            gains, seats = zip(*map(best_seat, trips), strict=True)
            if sum(gains) <= TOLERANCE or len({seat[0] for seat in seats}) < len(seats):
                continue
            if queue and -sum(gains) > queue[0][0]:  # it has fallen since it was last worked out
                heapq.heappush(queue, (-sum(gains), trip))
            else:
                cars.update((seat[0], seat) for seat in seats)
                barred.update(trips)
        return np.array([row_of[car] for car in cars.values()], np.int64)

    def _balanced(self, rows: Ints) -> Ints:
        """Put riders back in cars of their own, those who add least first, until as many cars go home as went out."""
        way = np.where(self._linked, np.where(self._homeward, -1, 1), 0).tolist()
        cars, value = set(self.groups.take(rows).listed()), self._value_of
        surplus = sum(way[rider] for car in cars for rider in car[1:])
        while surplus:
            choices = (
                (car, tuple(member for member in car if member != rider))
                for car in cars
                for rider in car[1:]
                if way[rider] * surplus > 0
            )
            car, rest = min(choices, key=lambda choice: (value(choice[0]) - value(choice[1]), choice))
            cars.remove(car)
            surplus -= sum(way[rider] for rider in car[1:])
            if rest in self._row_of:
                cars.add(rest)
                surplus += sum(way[rider] for rider in rest[1:])
        return np.array(sorted(self._row_of[car] for car in cars), np.int64)

    def _value_of(self, car: Members) -> float:
        row = self._row_of.get(car)
        return 0.0 if row is None else self.groups.value.item(row)

    @cached_property
    def _row_of(self) -> dict[Members, int]:
        return {members: row for row, members in enumerate(self.groups.listed())}

    @cached_property
    def _drivers(self) -> defaultdict[int, list[int]]:
        """By rider: who could drive them."""
        members, count = self.groups.members, len(self._other)
        links = distinct((members[:, 1:] * count + members[:, :1])[members[:, 1:] != NOBODY])
        drivers = defaultdict(list)
        for rider, driver in zip((links // count).tolist(), (links % count).tolist(), strict=True):
            drivers[rider].append(driver)
        return drivers
