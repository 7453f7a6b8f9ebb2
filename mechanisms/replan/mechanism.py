"""The conversation: insert, search, and only then tell vehicles and riders."""

from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from ...runtime.arrays import Flags, Ints
from ..fleets.fleet import Insertion
from ..fleets.mechanism import FLEET_FEATURES, NO_VEHICLE
from ..fleets.plans import Route
from ..insertion import CheapestInsertion, InsertionSettings
from ..market import Market
from ..messages import CENTRE, NOBODY, Charge, Message, Reject, Reply
from ..terms import Terms
from .group import Group
from .neighbourhoods import fits_one_group, neighbourhoods

# Work is counted in stops timed and positions looked at.
_WORK_A_REQUEST = 30_000
_WORK_A_PAIR = 100_000  # in a day's plan, for each pair of requests, up to the next figure
_WORK_A_DAY = 600_000_000
_LEAST_WORK_A_BOOKING = 300_000
_RESTARTS, _REGROUPINGS = 3, 12


class ReplanSettings(InsertionSettings):
    """As insertion, but then waiting riders are moved between vehicles, to serve more trips at less cost."""

    kind: Literal["replan"] = "replan"  # type: ignore[assignment]
    effort: float = Field(
        1.0, ge=0, le=1000, description="How much work the search may do, as a multiple of the usual. 0 only inserts."
    )


class Replan(CheapestInsertion):
    Settings = ReplanSettings
    supports: ClassVar = FLEET_FEATURES | {"planning_ahead"}

    def __init__(self, settings: ReplanSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        self._effort, self._is_rolling = settings.effort, terms.centre.horizon == "rolling"
        self._room: list[Route] = []
        """The routes that make room for the rider who was last quoted, if they accept."""

    def choose(self, market: Market, trip: int) -> Insertion | None:
        if (insertion := super().choose(market, trip)) or not self._effort:
            return insertion
        for numbers, unseated, _ in neighbourhoods(self.terms, self._plans, np.array([trip])):
            group = Group(self.terms, market, self._plans, numbers, unseated)
            routes = group.improved(self._may_drop, self._effort * _WORK_A_REQUEST)
            for route in routes:
                if len(times := route.stops["begins"][route.stops["trip"] == trip]):
                    self._room = routes
                    return Insertion(trip, route.number, np.nan, times.item(0), times.item(1), (0, 0), (np.nan, ()))
        return None

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        if not self.terms.offers_can_be_refused:
            return self._plan_unasked(market)
        room, self._room = self._room, []
        if any(not isinstance(reply, Reject) and self.fleet._is_waiting(reply.trip) for reply in replies):
            self._plans.replace(room)
        return super().settle(market, replies)

    def _begin_day(self, market: Market) -> None:
        super()._begin_day(market)
        self._may_drop: Flags = np.zeros(len(market), np.bool_)
        """By trip: those of this round, until they are told."""

    def _plan_unasked(self, market: Market) -> list[Message]:
        if len(trips := market.open[market.is_open[market.open]]):
            self._plans.insert_in_turn(trips)
            self._may_drop[trips] = True
            self._improve(market, trips)
            self._may_drop[trips] = False
            for trip in trips[self._plans.vehicle_of[trips] == NOBODY].tolist():
                self._turn_down(market, trip, NO_VEHICLE)
        return self._end_round(market)

    def _end_round(self, market: Market) -> list[Message]:
        booked = market.open[self._plans.vehicle_of[market.open] != NOBODY]
        if self.terms.offers_can_be_refused:
            self._improve(market, booked)
        if self._is_rolling:
            return super()._end_round(market)
        return [*self._changes(), *self._fares(market)]

    def _improve(self, market: Market, trips: Ints) -> None:
        """Search around these trips, which are new. With refusals, all of them have seats."""
        plans, passes, work = self._plans, 1, float(_WORK_A_REQUEST)
        if not self._effort or not len(trips):
            return
        if not self._is_rolling:
            passes = _RESTARTS if fits_one_group(plans, trips) else _REGROUPINGS
            work = max(min(_WORK_A_PAIR * len(trips), _WORK_A_DAY / len(trips)), _LEAST_WORK_A_BOOKING) / passes
        for _ in range(passes):
            for numbers, unseated, count in neighbourhoods(self.terms, plans, trips):
                group = Group(self.terms, market, plans, numbers, unseated)
                plans.replace(group.improved(self._may_drop, self._effort * work * count))

    def _fares(self, market: Market) -> Iterable[Charge]:
        """Yield each fare of a day's plan, due at the drop-off, since no later round hears the vehicles' reports."""
        for number, count in enumerate(self._plans.vehicles["count"].tolist()):
            stops = self._plans.stops[number, :count]
            for trip, time in stops[stops["heads"] < 0][["trip", "begins"]].tolist():
                yield Charge(trip, CENTRE, self.fare(market, number, trip), time)
