"""One clearing: from reported costs to the groups that should form, and their plans."""

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Ints
from ...runtime.errors import InputError
from ..messages import NOBODY
from .exact import exact_cover, worth_choosing
from .greedy import Greedy
from .groups import Groups, RefusedGroups, distinct_rows, every_group, grown_groups, joined
from .plans import Plan, Planner
from .settings import CarpoolSettings
from .travellers import Travellers

_FEW_PEOPLE = 16
"""Up to this many, the greedy cover too chooses from every group."""
_MOST_PASSES = 8
_SETTLED = 2 / 3  # the share of the groups, best first, that a further pass leaves alone
_WORTH_A_PASS = 0.002
_MOST_FOR_EXACT = 600
_MOST_FOR_EXACT_VCG = 250
_MOST_GROUPS_FOR_EXACT_VCG = 2_000_000
"""Groups times people, since VCG solves the cover once more for each person."""
_MOST_FOR_VCG = 10_000
_MOST_FOR_LINKED_VCG = 600


class Clearing:
    def __init__(
        self, planner: Planner, people: Travellers, settings: CarpoolSettings, refused: RefusedGroups | None = None
    ) -> None:
        self._refused = refused or RefusedGroups()
        self._planner, self.people, self._settings = planner, people.copy(), settings
        self._linked = people["other"] != NOBODY
        self._refuse_too_many()
        key = people["person"] if settings.cars == "own" else np.zeros(len(people), np.int64)
        self.car = np.where(self._linked, np.unique(key, return_inverse=True)[1], NOBODY)
        """By trip. Riders with the same number must be as many homeward as outward."""
        self.groups: Groups
        self._greedy: Greedy | None = None
        self._widest_shortfall = 0.0
        self.plans = self._plan()
        best_possible = self.value + self._widest_shortfall
        while (astray := self.parted_from_their_cars(self.plans)).any():
            self.plans = self._plan_without_lots_for(astray)
        if settings.cover == "exact":
            self._widest_shortfall = max(self._widest_shortfall, best_possible - self.value)

    @property
    def value(self) -> float:
        return float(sum(plan.values.sum() for plan in self.plans))

    @property
    def gap(self) -> float:
        """The most by which any exact cover so far may fall short, as a share."""
        shortfall = self._widest_shortfall
        return shortfall / (shortfall + self.value) if shortfall > TOLERANCE else 0.0

    def value_without(self, person: int) -> float:
        return float(self.groups.value[self._cover(self.people["person"] != person)].sum())

    def _plan(self) -> list[Plan]:
        people, settings = self.people, self._settings
        everybody = np.ones(len(people), np.bool_)
        if settings.cover == "exact":
            groups = every_group(self._planner, people, settings.group_size)
            self.groups = worth_choosing(
                groups.take(self._admitted(groups) & ~self._refused.among(people, groups.members)), people
            )
            self._refuse_too_many_groups()
            rows = self._cover(everybody)
        else:
            rows = self._cover_greedily(everybody)
        return self._planner.plans(people, self.groups.members[rows])

    def _plan_without_lots_for(self, trips: Flags) -> list[Plan]:
        self.people["may_park"] &= ~trips
        members, value = self.groups.members, self.groups.value.copy()
        changed = np.r_[trips, False][members[:, 1:]].any(axis=1)
        value[changed] = self._planner.values(self.people, members[changed])
        groups = Groups(members, value)
        self.groups = groups.take((value > TOLERANCE) | ~changed)
        if self._greedy:
            self._greedy = Greedy(self.groups, self.people, same_drivers=True)
            self.groups = self._greedy.groups
        return self._planner.plans(self.people, self.groups.members[self._cover(np.ones(len(trips), np.bool_))])

    def _admitted(self, groups: Groups) -> Flags:
        gains = groups.value > TOLERANCE
        if self._settings.payments != "vcg":
            return gains
        # A ride home at a small loss can allow a ride out of great value. Were it barred, a lie about it would pay.
        riders = groups.members[:, 1:]
        return np.asarray(gains | (self._linked[riders] & (riders != NOBODY)).any(axis=1))

    def _cover_greedily(self, everybody: Flags) -> Ints:
        """Those who come last have lost their promising partners to others, so groups are grown among them afresh."""
        people, size, free, found = self.people, self._settings.group_size, everybody, list[Groups]()
        total = 0.0
        for _ in range(_MOST_PASSES):
            is_few = len(np.unique(people["person"][free])) <= _FEW_PEOPLE and free.sum() <= 2 * _FEW_PEOPLE
            if is_few:
                waiting = people[free]
                more, row = every_group(self._planner, waiting, size), np.r_[np.flatnonzero(free), NOBODY]
                more = Groups(row[more.members], more.value)
            else:
                more = grown_groups(self._planner, people, size, free)
            more = more.take(more.value > TOLERANCE)
            groups = joined([*found, more.take(~self._refused.among(people, more.members))])
            groups = groups.take(distinct_rows(groups.members))
            if found and len(groups) == len(found[0]):
                break
            self._greedy, found = Greedy(groups, people, self._settings.cars == "own"), [groups]
            self.groups = self._greedy.groups
            rows = self._cover(everybody)
            before, total = total, self.groups.value[rows].sum()
            settled = np.sort(rows)[: int(_SETTLED * len(rows))]
            free = ~np.isin(np.arange(len(people)), self.groups.members[settled])
            if is_few or total <= (1 + _WORTH_A_PASS) * before:
                break
        return rows

    def _cover(self, present: Flags) -> Ints:
        if self._greedy:
            return self._greedy.cover(present)
        possible = np.flatnonzero(np.r_[present, True][self.groups.members].all(axis=1))
        rows, shortfall = exact_cover(self.groups.take(possible), self.people, self.car)
        self._widest_shortfall = max(self._widest_shortfall, shortfall)
        return possible[rows]

    def parted_from_their_cars(self, plans: list[Plan]) -> Flags:
        """Return the round trips that do not return to the lot where their own car stands."""
        people = self.people
        lot = np.full(len(people), np.inf + 0j)
        if self._settings.cars == "own":
            for stop in (stop for plan in plans for stop in plan.stops if stop.driven):
                lot[np.searchsorted(people["trip"], stop.trip)] = stop.place
        return np.asarray(self._linked & (lot != lot[people["other"]]))

    def _refuse_too_many(self) -> None:
        is_vcg, trips = self._settings.payments == "vcg", len(self.people)
        if self._settings.cover == "exact":
            most = _MOST_FOR_EXACT_VCG if is_vcg else _MOST_FOR_EXACT
            asked = 'cover = "exact" with payments = "vcg"' if is_vcg else 'cover = "exact"'
            instead = 'cover = "greedy"'
        elif is_vcg:
            most = _MOST_FOR_LINKED_VCG if self._linked.any() else _MOST_FOR_VCG
            asked, instead = 'payments = "vcg"', 'payments = "local-vcg" or "threshold"'
        else:
            return
        if trips > most:
            raise InputError(
                f"mechanism.{asked} takes at most {most:,} trips in one clearing, and this one has {trips:,}, "
                f"so the run stops here; use {instead}, or fewer people"
            )

    def _refuse_too_many_groups(self) -> None:
        people = len(np.unique(self.people["person"]))
        is_hard = len(self.groups) * people > _MOST_GROUPS_FOR_EXACT_VCG and people > _FEW_PEOPLE
        if is_hard and self._settings.payments == "vcg":
            raise InputError(
                f'mechanism.cover = "exact" with payments = "vcg" would have to choose among {len(self.groups):,} '
                f"groups once for each of {people:,} people, so the run stops here; "
                'use payments = "local-vcg" or "threshold", cover = "greedy" or a smaller group_size'
            )
