"""The two offline baselines of Shen et al. (2016, section 4), exact for two vehicles and about a dozen riders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...environment.cities import City
from ...environment.demand.trips import Trips
from ...runtime.arrays import TOLERANCE, Place


class Plan(NamedTuple):
    riders: int
    """Bit `i` is set if trip `i` is carried."""
    driven: float
    direct: float
    ridden: float
    first: int = 0
    """The riders of the first vehicle."""

    @property
    def welfare(self) -> float:
        return self.direct / self.driven


def plans(city: City, trips: Trips, depot: Place, start: float, seats: int) -> list[Plan]:
    """Every way for two vehicles to carry somebody in time, but for those beaten on both distance driven and ridden."""
    routes = sorted(_routes(city, trips, depot, start, seats))
    return [
        Plan(
            one.riders | two.riders,
            one.driven + two.driven,
            one.direct + two.direct,
            one.ridden + two.ridden,
            one.riders,
        )
        for row, one in enumerate(routes)
        for two in routes[:row]
        if not one.riders & two.riders and one.driven
    ]


def optimum(choices: Sequence[Plan], carrying: float = 0.0) -> Plan:
    """The highest welfare among the plans that carry at least this direct distance."""
    return max((plan for plan in choices if plan.direct >= carrying - TOLERANCE), key=lambda plan: plan.welfare)


def maximal(choices: Sequence[Plan]) -> list[Plan]:
    """Section 4's maximal matchings: the plans in which neither vehicle could take one more of those left out."""
    groups = {group for plan in choices for group in (plan.first, plan.riders ^ plan.first)}
    singles = [group for group in groups if group.bit_count() == 1]
    room = {group: sum(single for single in singles if group | single in groups) for group in groups}
    return [plan for plan in choices if not (room[plan.first] | room[plan.riders ^ plan.first]) & ~plan.riders]


def bottom_up(choices: Sequence[Plan], lowest_first: Sequence[int], seats: int) -> Plan | None:
    """Nguyen (2013, section 5.4), where any bid would cover any rate, so that bids only decide who is dropped.

    Fill the seats at the least rate, which is the cost over the sum of twice the direct less the ridden distance.
    While no routing can do so, the lowest bidder goes.
    """
    left = (1 << len(lowest_first)) - 1
    for lowest in lowest_first:
        size = min(left.bit_count(), seats)
        full = [
            plan
            for plan in choices
            if plan.riders.bit_count() == size and not plan.riders & ~left and 2 * plan.direct > plan.ridden
        ]
        if full:
            return min(full, key=lambda plan: plan.driven / (2 * plan.direct - plan.ridden))
        left &= ~(1 << lowest)
    return None


def _routes(city: City, trips: Trips, depot: Place, start: float, seats: int) -> Iterator[Plan]:
    """One vehicle's plans, the empty one too, by extending partial routes one stop at a time."""
    count = len(trips)
    places = np.concatenate([trips.origin, trips.destination, [depot]])
    distance, minutes = (matrix.tolist() for matrix in city.travel_many(places[:, None], places))
    earliest, latest = trips.earliest.tolist(), trips.latest_departure.tolist()
    finished: defaultdict[int, list[tuple[float, ...]]] = defaultdict(list)
    # By who has boarded, who is aboard and the last stop: distance driven, distance ridden and time.
    layer: dict[tuple[int, int, int], list[tuple[float, ...]]] = {(0, 0, 2 * count): [(0.0, 0.0, start)]}
    while layer:
        longer: defaultdict[tuple[int, int, int], list[tuple[float, ...]]] = defaultdict(list)
        for (boarded, aboard, here), labels in layer.items():
            load = aboard.bit_count()
            for driven, ridden, time in _unbeaten(labels):
                if not aboard:
                    finished[boarded].append((driven, ridden))
                for trip in range(count):
                    bit = 1 << trip
                    stop = count + trip if aboard & bit else trip
                    done = max(time + minutes[here][stop], earliest[trip])
                    if aboard & bit or (not boarded & bit and load < seats and done <= latest[trip] + TOLERANCE):
                        leg = distance[here][stop]
                        longer[boarded | bit, aboard ^ bit, stop].append((driven + leg, ridden + load * leg, done))
        layer = longer
    for riders, labels in finished.items():
        direct = float(sum(trips.distance[trip] for trip in range(count) if riders >> trip & 1))
        yield from (Plan(riders, driven, direct, ridden) for driven, ridden in _unbeaten(labels))


def _unbeaten(labels: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    kept: list[tuple[float, ...]] = []
    for label in sorted(labels):
        if not any(all(mine >= theirs for mine, theirs in zip(label, other, strict=True)) for other in kept):
            kept.append(label)
    return kept
