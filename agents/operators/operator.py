"""An operator: one mechanism at work for a day, with its market, its fleet and its account."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from ...environment.demand.trips import obstacles
from ...environment.vehicles import NO_VEHICLES
from ...mechanisms.announcements import Announcements
from ...mechanisms.market import MarketBook
from ...mechanisms.mechanism import Mechanism
from ...mechanisms.messages import (
    DROPOFF,
    NOBODY,
    PICKUP,
    CallForBids,
    Charge,
    Confirmation,
    Directions,
    Dispatch,
    Itinerary,
    Menu,
    Message,
    Proposal,
    Question,
    Quote,
    Refusal,
    Reply,
    Status,
)
from ...runtime.arrays import TOLERANCE, Ints
from ...runtime.errors import warn
from ..channel import Channel
from .account import Account, commissions, rewards
from .bookings import FleetBookings

_QUESTIONS = (Proposal, Quote, CallForBids, Menu)
_PLANS = (Dispatch, Itinerary)


def next_multiple(time: float, interval: float) -> float:
    """The first whole multiple of the interval that is later than this time."""
    return (math.floor((time + TOLERANCE) / interval) + 1) * interval


class Router(Protocol):
    """What an operator reports to the routing rule, since others may hold the same trip. `Routing` explains each."""

    decided: bytearray

    def ask(self, questions: list[Question]) -> list[Reply]: ...
    def on_booked(self, operator: "Operator", rider: int) -> None: ...
    def on_given_up(self, operator: "Operator", trip: int, reason: str) -> None: ...
    def on_hopeless(self, trips: Ints) -> None: ...
    def on_round(self, operator: "Operator") -> None: ...


class Operator:
    """It holds the same conversation for every mechanism, and hears only the trips that are routed to it."""

    def __init__(self, name: str, mechanism: Mechanism[Any], account: Account) -> None:
        terms = mechanism.terms
        assert terms.centre.interval
        self.name, self.mechanism, self.account, self.interval = name, mechanism, account, terms.centre.interval
        self.vehicles = terms.vehicles if mechanism.uses_fleet else NO_VEHICLES
        self.is_rolling, self.has_planned = terms.centre.horizon == "rolling", False
        self.pays_rewards = bool(terms.incentives.rider or terms.incentives.driver)
        self.drivers: set[int] = set()
        self.riders: set[int] = set()
        """The trips that it has given a seat."""
        self._fleet, self._statuses = FleetBookings(), list[Status]()

    def open(self, bus: Channel, router: Router, closes: float) -> None:
        """Open an empty market. After `closes` no round is held on the mechanism's request, so that the day ends."""
        self._bus, self._router, self._closes = bus, router, closes
        self.book = MarketBook(len(router.decided))
        self.market = self.book.market

    def close(self) -> None:
        """At the day's end, refuse the riders who were booked and whose stops no vehicle kept."""
        for refusal in self._fleet.never_fetched():
            self._bus.cancel(refusal)
            warn(
                f"the mechanism {self.mechanism.settings.kind!r} dropped the stops of booked riders, who count as "
                "unserved; send a Refusal along with such a Dispatch, so that they are told in time"
            )
        del self._bus, self._router  # cycles, which would keep the day's arrays alive

    @property
    def has_heard_a_trip(self) -> bool:
        return bool((self.market.person != NOBODY).any())

    def is_idle(self) -> bool:
        return not self._statuses and self.book.is_idle()

    def wanted_round(self) -> float:
        """Return when the mechanism wants a round, whether or not anything is open; infinity if not today."""
        # From the class: a plug-in that is older than this hook may keep a time of its own under the name.
        time = type(self.mechanism).next_round(self.mechanism, self.market) if self.is_rolling else math.inf
        return time if time <= self._closes else math.inf

    def clears_at(self, time: float) -> bool:
        return self.is_rolling and abs(time - round(time / self.interval) * self.interval) <= TOLERANCE

    def hear_announcements(self, announcements: Announcements) -> None:
        self._refuse_hopeless(trips := self.book.enter(announcements))
        if self.has_planned:
            self._refuse_all(trips, "announced after the day's plan was made")

    def hear_changes(self, announcements: Announcements) -> None:
        self.book.revise(announcements)
        self._refuse_hopeless(announcements.trips)

    def hear_vehicle(self, status: Status) -> None:
        if not self.has_planned:  # after a day's one plan, no round would hear it
            self._statuses.append(status)
        if status.action == PICKUP:
            self._fleet.board(status.trip, status.vehicle, self.mechanism.settings.kind)
        elif status.action == DROPOFF and self.pays_rewards:
            self.reward(status.trip, NOBODY, status.time)

    def reward(self, rider: int, driver: int, time: float) -> None:
        for charge in rewards(self.mechanism.terms.incentives, rider, driver, time):
            self._bus.tell(charge)

    def plan_ahead(self, awaited: list[int] | None) -> None:
        """Hold a round before the day begins. With `awaited`, only those are settled, since returns depend on them."""
        if not self.is_idle():
            self._converse(-math.inf, math.inf)
        self.has_planned = awaited is None
        self._expire(self.market.open if awaited is None else np.array(awaited, np.int64))

    def hold_round(self, now: float) -> None:
        """Hold a round if there is need, and then refuse those for whom the next would come too late."""
        if self.is_idle() and self.wanted_round() > now + TOLERANCE:
            return
        self._converse(now, next_multiple(now, self.interval))
        market = self.market
        if len(trips := market.open[market.is_open[market.open]]):
            self._expire(trips[self.mechanism.last_chance(market, trips) < market.next - TOLERANCE])
            self._router.on_round(self)

    def refuse(self, trip: int, reason: str) -> None:
        """Give up a trip, if it is open. The routing rule decides whether that is the last word."""
        if self.book.close(trip):
            self._router.on_given_up(self, trip, reason)

    def _converse(self, now: float, next_round: float) -> None:
        statuses, self._statuses = self._statuses, []
        self.book.begin_round(now, next_round, statuses)
        replies = self._say(self.mechanism.propose(self.market))
        while replies := self._say(self.mechanism.settle(self.market, replies)):
            pass

    def _say(self, messages: Iterable[Message]) -> Sequence[Reply]:
        """Send what the mechanism says, and return what people reply."""
        if not (messages := list(messages)):  # the mechanism finishes speaking before the market changes
            return []
        bus, incentives = self._bus, self.mechanism.terms.incentives
        questions: list[Question] = []
        charges: list[Charge] = []
        second_thoughts: list[Refusal] = []
        for message in messages:
            if isinstance(message, Charge):
                bus.tell(message)
                charges.append(message)
            elif isinstance(message, _PLANS):
                self._book(message)
            elif isinstance(message, _QUESTIONS):
                questions.append(message)
            elif isinstance(message, Refusal):
                if message.trip in self.riders or message.trip in self.drivers:
                    second_thoughts.append(message)
                self.refuse(message.trip, message.reason)
            elif isinstance(message, Directions):
                bus.tell(message)
            else:
                raise RuntimeError(f"a mechanism cannot send {type(message).__name__}")
        for refusal in second_thoughts:
            self._cancel(refusal)
        if incentives.commission:
            for charge in commissions(incentives, charges, self.drivers):
                bus.tell(charge)
        return self._router.ask(questions)

    def _book(self, plan: Itinerary | Dispatch) -> None:
        bus, close, decided, fleet = self._bus, self.book.close, self._router.decided, self._fleet
        driver, vehicle = (plan.trip, NOBODY) if isinstance(plan, Itinerary) else (NOBODY, plan.vehicle)
        if isinstance(plan, Dispatch):
            fleet.dispatches[vehicle] = plan
        elif close(driver):
            decided[driver] = True
            self.drivers.add(driver)
        else:
            raise RuntimeError(f"the mechanism sent an itinerary to trip {driver}, which is not open")
        bus.tell(plan)
        for stop in plan.stops:
            if stop.action != PICKUP:
                continue
            if (trip := stop.trip) in fleet.released and vehicle != NOBODY:
                fleet.released.remove(trip)
                self._seat(trip, driver, vehicle)
            elif decided[trip]:
                if vehicle != NOBODY and fleet.move(trip, vehicle):
                    bus.reassign(Confirmation(trip, driver, vehicle))
            elif close(trip):
                decided[trip] = True
                self._seat(trip, driver, vehicle)
                self._router.on_booked(self, trip)

    def _seat(self, rider: int, driver: int, vehicle: int) -> None:
        self.riders.add(rider)
        if vehicle != NOBODY:
            self._fleet.vehicle[rider] = vehicle
        self._bus.tell(Confirmation(rider, driver, vehicle))

    def _cancel(self, refusal: Refusal) -> None:
        """Take back a rider's seat in a fleet vehicle that no longer comes for them. Any other booking stands."""
        if self._fleet.release(refusal):
            self.riders.remove(refusal.trip)
            self._bus.cancel(refusal)
        elif refusal.trip in self.riders or refusal.trip in self.drivers:
            warn(
                f"the mechanism {self.mechanism.settings.kind!r} refused a trip that is booked, and the booking "
                "stands; a refusal counts only for a waiting rider whose vehicle is dispatched without their stops"
            )

    def _refuse_hopeless(self, trips: Ints) -> None:
        market = self.market
        slack = market.latest_departure[trips] - market.earliest[trips]
        duration = market.duration[trips]
        if not (duration.max(initial=0.0) < math.inf and slack.min(initial=0.0) >= 0):  # seldom, so look quickly first
            for reason, stuck in obstacles(market.origin[trips], market.destination[trips], duration, slack).items():
                self._router.on_hopeless(trips[stuck])
                self._refuse_all(trips[stuck], reason)
        if self.is_rolling:
            first_round = next_multiple(self._bus.now - 2 * TOLERANCE, self.interval)
            late = self.mechanism.last_chance(market, trips) < first_round - TOLERANCE
            self._refuse_all(trips[late], "no clearing came between the announcement and the latest departure")

    def _expire(self, trips: Ints) -> None:
        if len(trips) and len(trips := trips[self.market.is_open[trips]]):
            # Trips out go first, so that the way home is refused along with them and for that reason.
            trips = trips[self.market.way[trips].argsort(kind="stable")]
            for trip, reason in zip(trips.tolist(), self.mechanism.why_unserved(self.market, trips), strict=True):
                self.refuse(trip, reason)

    def _refuse_all(self, trips: Ints, reason: str) -> None:
        for trip in trips.tolist():
            self.refuse(trip, reason)
