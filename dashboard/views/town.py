"""With `[choice]`: today's trips of everybody, whether or not they asked for a ride."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...environment.choice.modes import CAR, CARPOOL, SCHEME, Mode
from ...environment.cities.roads.roads import Roads
from ...environment.demand import Demand
from ...runtime.arrays import Flags, Floats, Ints
from ...simulation.model import RideModel

HEADLINES = ("share_scheme_pct", "car_distance_change_pct", "asked_pct")

ASKED, NO_SCHEME, NO_MEMBER, NO_GAIN, NO_BELIEF, AT_HOME = range(6)
_REASONS = (
    "asked for a ride",
    "there is no scheme",
    "not a member",
    "expects no gain over the usual mode",
    "too little gain or belief for the trouble",
    "stays at home",
)
_MOST_UNDER_WAY, _MOST_ON_ROADS = 4000, 500  # a route on a road network takes a search
_GOLDEN = (math.sqrt(5) - 1) / 2
_EXAMPLES = 3
_TOO_EARLY = 0.02  # of the day's trips or distance; a share of fewer is mostly chance


def one_in(demand: Demand) -> int:
    """Return of how many people outside the scheme the map can show one."""
    peak = 1
    for trips in map(demand.trips, range(1, demand.days + 1)):
        peak = max(peak, under_way(trips.preferred, trips.preferred + trips.duration)[1].max(initial=0))
    return math.ceil(peak / (_MOST_ON_ROADS if isinstance(demand.city, Roads) else _MOST_UNDER_WAY))


def under_way(begins: Floats, ends: Floats) -> tuple[Floats, Ints]:
    """Return the departures in order, and how many trips are under way at each."""
    known = np.isfinite(ends)
    begins, ends = np.sort(begins[known]), np.sort(ends[known])
    return begins, np.arange(1, len(begins) + 1) - np.searchsorted(ends, begins)


class TownDay:
    """Arrays by row of everybody's trips. Those who asked are also the day's own trips, in the same order."""

    def __init__(self, model: RideModel, one_in: int) -> None:
        assert model.town is not None
        assert model.scenario.choice is not None
        self._model, self.choice, self.chosen = model, model.town.choice, model.town.chosen
        self.trips, self.asked = self.chosen.travellers.trips, np.flatnonzero(self.chosen.asks)
        self.trouble = self.choice.unit * model.scenario.choice.asking
        self.has_scheme = model.centre.routing.own.mechanism.takes_requests
        self.first_agent = len(self.asked) + len(model.population.vehicles)
        """The map's number for the first row. It comes after those of the scheme's trips and vehicles."""
        self.minutes, self.keeps_own_time = self._minutes()
        """By the usual mode: the minutes of the trip; and whether they are other than a car's."""
        self.leaves, self.arrives = self.trips.preferred, self.trips.preferred + self.minutes
        # The same people are shown on every day and on both sides, evenly spread along the list of people.
        is_shown = (self.trips.person * _GOLDEN) % 1 < 1 / one_in
        self.shown = np.flatnonzero(is_shown & ~self.chosen.asks & np.isfinite(self.arrives))
        self.dawn = float(self.leaves.min(initial=np.inf))
        self.dusk = float(self.arrives[np.isfinite(self.arrives)].max(initial=-np.inf))

    def mode(self, row: int) -> str:
        return str(self.choice.names[self.chosen.mode[row]])

    @cached_property
    def reason(self) -> Ints:
        """By person: whether they asked today, or why not."""
        gain, reason = self.chosen.expected_gain, np.full(len(self._model.population.people), AT_HOME)
        cases = [self.chosen.asks, np.full(len(gain), not self.has_scheme), np.isnan(gain), gain <= 0]
        reason[self.trips.person] = np.select(cases, [ASKED, NO_SCHEME, NO_MEMBER, NO_GAIN], NO_BELIEF)
        return reason

    @cached_property
    def reasons(self) -> list[list[Any]]:
        """Each reason in words, with its number of people and the names of a few."""
        names, groups = self._model.population.names, (np.flatnonzero(self.reason == each) for each in range(6))
        return [
            [words, len(people), names[people[:_EXAMPLES]].tolist()]
            for words, people in zip(_REASONS, groups, strict=True)
            if len(people)
        ]

    def figures_at(self, times: Floats, decided: Floats, served: Flags, removed: Floats) -> dict[str, Floats]:
        """Return shares of the trips that have begun, and the change in car distance of those that are over.

        Args:
            times: The moments, in order.
            decided: When each trip that asked was decided. It does not count before that.
            served: Whether each of those has a ride.
            removed: The car distance that the scheme has removed by each moment.
        """
        names = [*self.choice.names, SCHEME]
        begins, mode = self.leaves.copy(), self.chosen.mode.copy()
        begins[self.asked] = np.maximum(begins[self.asked], decided)
        mode[self.asked[served]] = len(names) - 1

        def total(slot: Ints, amounts: Any = None) -> Floats:
            return np.cumsum(np.bincount(slot, amounts, len(times) + 1)[:-1], dtype=np.float64)

        def percent(part: Floats, whole: Floats, in_all: float) -> Floats:
            return np.asarray(100 * part / np.where(whole > _TOO_EARLY * in_all, whole, np.nan))

        begun = np.searchsorted(times, begins)
        over = np.searchsorted(times, np.where(np.isfinite(self.arrives), self.arrives, self.leaves))
        count, (usual, base) = total(begun), (total(over, each) for each in self._car_distances)
        shares = {
            f"share_{name}_pct": percent(total(begun[mode == at]), count, len(mode)) for at, name in enumerate(names)
        }
        return shares | {
            "asked_pct": percent(total(begun[self.asked]), count, len(mode)),
            "car_distance_change_pct": percent(usual - removed - base, base, self._car_distances[1].sum()),
        }

    def ways(self, rows: Ints) -> Ints:
        """Return 0 for those who drive alone, 1 for carpools and 2 for other modes, as the canvas numbers them."""
        return np.array([{CAR: 0, CARPOOL: 1}.get(name, 2) for name in self.choice.names])[self.chosen.mode[rows]]

    @cached_property
    def _car_distances(self) -> list[Floats]:
        """Each trip's by its usual mode, and in base."""
        return self.choice.now_and_in_base(self.chosen, self.chosen.travellers.costs.car_distance)

    def _minutes(self) -> tuple[Floats, Flags]:
        trips, costs = self.trips, self.chosen.travellers.costs
        minutes, is_own = np.where(np.isfinite(trips.duration), costs.minutes, np.inf), np.zeros(len(trips), np.bool_)
        for number, name in enumerate(self.choice.names):
            if isinstance(mode := self.chosen.prices.modes[name], Mode):
                takes = self.chosen.mode == number
                minutes = np.where(takes & np.isfinite(minutes), 60 * costs.hours_taken(name, mode), minutes)
                is_own |= takes
        return minutes, is_own
