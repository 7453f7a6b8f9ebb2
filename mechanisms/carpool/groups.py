"""The groups that a cover chooses from: all that there are, or those grown from promising pairs."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from ...environment.cities.flat import FlatCity
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.errors import InputError
from ..messages import NOBODY
from .partners_kernel import promising_riders
from .plans import Planner
from .travellers import Travellers

_MOST_GROUPS = 2_000_000
_PARTNERS = 16
"""The riders that a driver's groups are grown from."""
_LIKED_PARTNERS = 8
"""Those added for the driver's liking, of which the quick estimate knows nothing."""
_BEAM = 10
"""How many of a driver's groups of one size are grown to the next."""

Members = tuple[int, ...]


@dataclass(frozen=True)
class Groups:
    members: Ints
    """A row for each group: the driver, then the riders in rising order, then `NOBODY`."""
    value: Floats

    def __len__(self) -> int:
        return len(self.value)

    def take(self, rows: Ints | Flags) -> "Groups":
        return Groups(self.members[rows], self.value[rows])

    @cached_property
    def sizes(self) -> Ints:
        return np.asarray((self.members != NOBODY).sum(axis=1))

    def listed(self) -> list[Members]:
        # Every tuple shares one int object for each trip, which halves the memory that a million of them take.
        trips = np.arange(self.members.max(initial=0) + 1).astype(object)
        rows = zip(*trips[self.members.T], strict=True)
        return [row[:size] for row, size in zip(rows, self.sizes.tolist(), strict=True)]


class RefusedGroups:
    """The sets of trips that are not proposed again today, whoever would drive."""

    def __init__(self) -> None:
        self._sets: set[frozenset[int]] = set()
        self._trips: set[int] = set()

    def add(self, trips: Ints) -> None:
        self._sets.add(frozenset(trips.tolist()))
        self._trips.update(trips.tolist())

    def forget(self, trips: Ints) -> None:
        """These trips have changed, so their groups would now be other offers."""
        if changed := self._trips.intersection(trips.tolist()):
            self._sets = {each for each in self._sets if each.isdisjoint(changed)}

    def among(self, people: Travellers, members: Ints) -> Flags:
        """Return which of these groups have been refused."""
        found = np.zeros(len(members), np.bool_)
        if self._sets:
            involved, trips = np.isin(people["trip"], list(self._trips)), np.r_[people["trip"], NOBODY]
            suspects = np.flatnonzero(np.r_[involved, True][members].all(axis=1))
            found[suspects] = [frozenset(row) - {NOBODY} in self._sets for row in trips[members[suspects]].tolist()]
        return found


def joined(parts: list[Groups]) -> Groups:
    return Groups(np.concatenate([part.members for part in parts]), np.concatenate([part.value for part in parts]))


def padded(groups: list[Members], width: int) -> Ints:
    return np.array([group + (NOBODY,) * (width - len(group)) for group in groups], np.int64).reshape(-1, width)


def every_group(planner: Planner, people: Travellers, size: int) -> Groups:
    """Each driver with each set of riders that has a plan. Nothing is lost."""
    riders = [np.flatnonzero(row).tolist() for row in _could_carry(planner, people)]
    count = sum(math.comb(len(some), seats) for some in riders for seats in range(1, size))
    if count > _MOST_GROUPS:
        raise InputError(
            f'mechanism.cover = "exact" would have to plan {count:,} groups in one clearing, and the limit is '
            f'{_MOST_GROUPS:,}, so the run stops here; use "greedy", a smaller group_size or fewer people'
        )
    parts = []
    for driver, some in enumerate(riders):
        sets = [(driver, *others) for seats in range(1, size) for others in combinations(some, seats)]
        parts.append(padded(sets, size))
    members = np.concatenate(parts)
    value = planner.values(people, members)
    return Groups(members, value).take(value > -np.inf)


def grown_groups(planner: Planner, people: Travellers, size: int, free: Flags) -> Groups:
    """Groups of free people, grown a rider at a time from each driver's best. Those at a loss may grow too."""
    drivers, riders = np.flatnonzero(free & people["may_drive"]), np.flatnonzero(free & people["may_ride"])
    partners = np.full((len(people), _PARTNERS), NOBODY)
    partners[drivers] = _partners(planner, people, drivers, riders)
    if planner.likings:
        partners = np.hstack([partners, _liked_partners(planner, people, drivers, riders)])
    members, parts = drivers[:, None], []
    for width in range(2, size + 1):
        added = partners[members[:, 0]]
        row, column = np.nonzero((added != NOBODY) & (members[:, :, None] != added[:, None, :]).all(axis=1))
        members = np.column_stack([members[row], added[row, column]])
        members[:, 1:].sort(axis=1)
        members = members[distinct_rows(members)]
        value = planner.values(people, members)
        members, value = members[value > -np.inf], value[value > -np.inf]
        parts.append(Groups(np.pad(members, ((0, 0), (0, size - width)), constant_values=NOBODY), value))
        scatter = members.sum(axis=1) * 48271 % 65537  # or tied drivers would all grow round the same riders
        members = members[np.lexsort((scatter, -np.round(value, 9), members[:, 0]))]
        members = members[np.arange(len(members)) - np.searchsorted(members[:, 0], members[:, 0]) < _BEAM]
    return joined(parts)


def distinct_rows(table: Ints) -> Ints:
    """Where each different row first appears, in the rows' sorted order."""
    order = np.lexsort(table.T[::-1])
    return order[np.r_[True, (table[order[1:]] != table[order[:-1]]).any(axis=1)]] if len(table) else order


def _partners(planner: Planner, people: Travellers, drivers: Ints, riders: Ints) -> Ints:
    riders = riders[np.argsort(people["earliest"][riders], kind="stable")]
    earliest, points = people["earliest"][riders], planner.meeting_points
    leeway = 2 * points.radius * points.walking_pace
    longest = (people["latest_arrival"][riders] - earliest).max(initial=0.0)
    first = np.searchsorted(earliest, people["earliest"][drivers] - longest - TOLERANCE)
    last = np.searchsorted(earliest, people["latest_arrival"][drivers] + TOLERANCE, side="right")
    homeward, lots = people["homeward"][:, None], points.lots
    own_way = planner.city.travel_many(
        np.where(homeward, lots, people["origin"][:, None]), np.where(homeward, people["destination"][:, None], lots)
    )
    usable = people["may_park"][:, None] & np.isfinite(own_way[0])
    distance, minutes = (np.where(usable, part, 0.0) for part in own_way)
    per_minute = (people["per_hour"] + people["driving_per_hour"])[:, None] / 60
    to_lots = np.where(usable, planner.per_distance * distance + per_minute * minutes, np.inf)
    return promising_riders(
        planner.city.metric,
        planner.city.timing.speeds,
        1 / planner.city.timing.top_factor,
        people,
        drivers,
        riders,
        first,
        last,
        lots,
        to_lots,
        planner.per_distance,
        leeway,
        _PARTNERS,
    )


def _liked_partners(planner: Planner, people: Travellers, drivers: Ints, riders: Ints) -> Ints:
    """By trip: of the riders whom it likes, those with whom it makes the best pairs, padded with `NOBODY`."""
    driver, rider = planner.likings.liked(people["trip"][drivers], people["trip"][riders])
    pairs = np.column_stack([drivers[driver], riders[rider]])
    value = planner.values(people, pairs)
    order = np.lexsort((-np.round(value, 9), pairs[:, 0]))
    pairs = pairs[order[value[order] > -np.inf]]
    rank = np.arange(len(pairs)) - np.searchsorted(pairs[:, 0], pairs[:, 0])
    partners, kept = np.full((len(people), _LIKED_PARTNERS), NOBODY), rank < _LIKED_PARTNERS
    partners[pairs[kept, 0], rank[kept]] = pairs[kept, 1]
    return partners


def _could_carry(planner: Planner, people: Travellers) -> Flags:
    """By driver and rider: false only where time or seats forbid it, whoever else is in the car."""
    driver, rider = people[:, None], people[None, :]
    approach, ride, onward = _least_minutes(planner, people)
    timing = planner.city.timing
    fetched = timing.arrive_many(np.maximum(driver["earliest"], driver["known"]), approach)
    dropoff = timing.arrive_many(np.maximum(fetched, rider["earliest"]), ride)
    last_dropoff = np.minimum(rider["latest_arrival"], timing.leave_by_many(driver["latest_arrival"], onward))
    fits = (dropoff <= last_dropoff + TOLERANCE) & (rider["passengers"] <= driver["seats"])
    return np.asarray(fits & driver["may_drive"] & rider["may_ride"] & (driver["person"] != rider["person"]))


def _least_minutes(planner: Planner, people: Travellers) -> tuple[Floats, Floats, Floats]:
    """By driver and rider: the least base minutes to the pick-up, of the ride, and on from the drop-off."""
    count = len(people)
    if planner.meeting_points.count > 1:
        return np.zeros((count, count)), np.zeros((count, count)), np.zeros((count, count))
    places, index = np.unique(np.r_[people["origin"], people["destination"]], return_inverse=True)
    minutes = planner.city.travel_many(places[:, None], places)[1]
    if not isinstance(planner.city, FlatCity):  # a way round by other stops may be quicker than the direct one
        minutes = floyd_warshall(csgraph_from_dense(minutes, null_value=np.inf))
    origin, destination = index[:count], index[count:]
    return minutes[origin[:, None], origin], minutes[origin, destination], minutes[destination, destination[:, None]]
