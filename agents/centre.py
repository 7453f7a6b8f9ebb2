"""The information centre. It hears only messages, and holds the same conversation for every mechanism."""

import math
from collections.abc import Iterable

import mesa
import numpy as np

from ..environment.demand.trips import RIDER, obstacles
from ..mechanisms.announcements import Announcements
from ..mechanisms.messages import (
    DROPOFF,
    NOBODY,
    OUT,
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
    Withdrawal,
)
from ..runtime.arrays import TOLERANCE, Ints
from ..runtime.errors import warn
from .bookings import FleetBookings
from .cashier import commissions, rewards
from .channel import Channel
from .fallback import Fallback
from .operator import Operator, next_multiple

_QUESTIONS = (Proposal, Quote, CallForBids, Menu)
_PLANS = (Dispatch, Itinerary)
_NO_RIDE_OUT = "no ride out was found, so none home was needed"


class InformationCentre(mesa.Agent):
    """The agent that runs the market. It knows only what it is told."""

    name = "centre"

    def open(self, bus: Channel, first: Operator, fallback: Operator | None) -> None:
        terms = first.mechanism.terms
        self._bus, self._first, self._incentives = bus, first, terms.incentives
        self.pays_rewards = bool(terms.incentives.rider or terms.incentives.driver)
        self.operators = [first, fallback] if fallback else [first]
        self._clearing = self.operators if terms.centre.horizon == "rolling" else self.operators[1:]
        self.has_planned = False
        self._replies: list[Reply] = []
        self._decided = bytearray(len(first.market))
        self._drivers: set[int] = set()
        self._riders: set[int] = set()
        """The trips that have a seat."""
        self._fleet, self._fleet_kind = FleetBookings(), self.operators[-1].mechanism.settings.kind
        self._fallback = Fallback(first, fallback, terms.centre.fallback_notice, self._decided) if fallback else None

    def has_heard_of(self, trip: int) -> bool:
        return bool(self._first.market.person[trip] != NOBODY)

    def is_undecided(self, trip: int) -> bool:
        return not self._decided[trip]

    def takes_a_change(self, trip: int) -> bool:
        """Return whether a trip's request is still open, and has not been passed to the fallback."""
        return bool(self._first.market.is_open[trip]) and not (self._fallback and self._fallback.has_been_asked(trip))

    def hear_changes(self, announcements: Announcements) -> None:
        self._first.book.revise(announcements)
        self._refuse_hopeless(self._first, announcements.trips)

    def hear_announcements(self, announcements: Announcements) -> None:
        """Enter trips in the market.

        Args:
            announcements: Those made since the last tick. Iterate over it for each one.
        """
        if self._fallback:
            self._fallback.consider(announcements)
        trips = self._enter(self._first, announcements)
        if self.has_planned:
            self._refuse_open(self._first, trips, "announced after the day's plan was made")

    def hear_unneeded(self, returns: Announcements) -> None:
        for trip in self._first.book.enter(returns).tolist():
            self._take_off(trip)
            self._bus.tell(Refusal(trip, _NO_RIDE_OUT))

    def hear(self, message: Reply | Withdrawal | Status) -> None:
        """Take in a message.

        Args:
            message: A person's reply or withdrawal, or a vehicle's report.
        """
        if isinstance(message, Status):
            if self._clearing or not self.has_planned:  # after a day's one plan, no round would hear it
                self.operators[-1].statuses.append(message)
            if message.action == PICKUP:
                self._fleet.board(message.trip, message.vehicle, self._fleet_kind)
            elif message.action == DROPOFF and self.pays_rewards:
                self.reward(message.trip, NOBODY, message.time)
        elif isinstance(message, Withdrawal):
            self._take_off(message.trip)
            if self._fallback:
                self._fallback.set_out(message.trip, self._bus.now)
        else:
            self._replies.append(message)

    def reward(self, rider: int, driver: int, time: float) -> None:
        for charge in rewards(self._incentives, rider, driver, time):
            self._bus.tell(charge)

    def plan_ahead(self, awaited: list[int] | None) -> None:
        """Hold a round before the day begins. With `awaited`, only those are settled, since returns depend on them."""
        operator = self._first
        if not operator.is_idle():
            self._hold_round(operator, -math.inf, math.inf)
        self.has_planned = awaited is None
        self._expire(operator, operator.market.open if awaited is None else np.array(awaited, np.int64))

    def wanted_round(self) -> float:
        """Return the first time at which a mechanism wants a round of its own."""
        return min((operator.wanted_round() for operator in self._clearing), default=math.inf)

    def hold_rounds(self) -> None:
        """A round at each operator whose clock says so; then refuse those for whom the next would come too late."""
        now = self._bus.now
        for operator in self._clearing:
            if not operator.clears_at(now):
                continue
            if arrivals := [trip for trip in operator.arrivals(now) if not self._decided[trip]]:
                self._enter(operator, self._first.book.announcements(np.array(arrivals)))
            if operator.is_idle() and operator.wanted_round() > now + TOLERANCE:
                continue
            self._hold_round(operator, now, next_multiple(now, operator.interval))
            market = operator.market
            if len(trips := market.open[market.is_open[market.open]]):
                self._expire(operator, trips[operator.mechanism.last_chance(market, trips) < market.next - TOLERANCE])
                if self._fallback and operator is self._first:
                    self._fallback.ask_early(now)

    def close(self) -> None:
        """At the day's end, refuse the riders who were booked and whose stops no vehicle kept."""
        for refusal in self._fleet.never_fetched():
            self._bus.cancel(refusal)
            warn(
                f"the mechanism {self._fleet_kind!r} dropped the stops of booked riders, who count as unserved; "
                "send a Refusal along with such a Dispatch, so that they are told in time"
            )

    def _hold_round(self, operator: Operator, now: float, next_round: float) -> None:
        statuses, operator.statuses = operator.statuses, []
        operator.book.begin_round(now, next_round, statuses)
        replies = self._say(operator, operator.mechanism.propose(operator.market))
        while replies := self._say(operator, operator.mechanism.settle(operator.market, replies)):
            pass

    def _say(self, operator: Operator, messages: Iterable[Message]) -> list[Reply]:
        """Send what the mechanism says, and return what people reply."""
        if not (messages := list(messages)):  # the mechanism finishes speaking before the market changes
            return []
        bus = self._bus
        questions: list[Question] = []
        charges: list[Charge] = []
        second_thoughts: list[Refusal] = []
        for message in messages:
            if isinstance(message, Charge):
                bus.tell(message)
                charges.append(message)
            elif isinstance(message, _PLANS):
                self._book(operator, message)
            elif isinstance(message, _QUESTIONS):
                questions.append(message)
            elif isinstance(message, Refusal):
                if message.trip in self._riders or message.trip in self._drivers:
                    second_thoughts.append(message)
                self._refuse(operator, message.trip, message.reason)
            elif isinstance(message, Directions):
                bus.tell(message)
            else:
                raise RuntimeError(f"a mechanism cannot send {type(message).__name__}")
        for refusal in second_thoughts:
            self._cancel(operator, refusal)
        if self._incentives.commission:
            for charge in commissions(self._incentives, charges, self._drivers):
                bus.tell(charge)
        if self._fallback:
            for question in questions:
                if isinstance(question, Proposal):
                    self._fallback.note(question)
        if questions:
            bus.ask(questions)
        replies, self._replies = self._replies, []
        return replies

    def _book(self, operator: Operator, plan: Itinerary | Dispatch) -> None:
        bus, close, decided = self._bus, operator.book.close, self._decided
        driver, vehicle = (plan.trip, NOBODY) if isinstance(plan, Itinerary) else (NOBODY, plan.vehicle)
        if driver != NOBODY:
            if not close(driver):
                raise RuntimeError(f"the mechanism sent an itinerary to trip {driver}, which is not open")
            decided[driver] = True
            self._drivers.add(driver)
        elif isinstance(plan, Dispatch):
            self._fleet.note(plan)
        bus.tell(plan)
        for stop in plan.stops:
            if stop.action != PICKUP:
                continue
            if stop.trip in self._fleet.released and vehicle != NOBODY:
                self._fleet.released.remove(stop.trip)
                self._fleet.vehicle[stop.trip] = vehicle
                self._riders.add(stop.trip)
                bus.tell(Confirmation(stop.trip, driver, vehicle))
            elif decided[stop.trip]:
                if vehicle != NOBODY and self._fleet.move(stop.trip, vehicle):
                    bus.reassign(Confirmation(stop.trip, driver, vehicle))
            elif close(stop.trip):
                decided[stop.trip] = True
                self._riders.add(stop.trip)
                if vehicle != NOBODY:
                    self._fleet.vehicle[stop.trip] = vehicle
                bus.tell(Confirmation(stop.trip, driver, vehicle))
                if self._fallback:
                    self._take_off(stop.trip)
                    self._fallback.set_out(stop.trip, self._bus.now)
                    if operator is not self._first and (home := self._way_home(stop.trip)) != NOBODY:
                        self._refuse(self._first, home, "no driver was found for the ride out")

    def _cancel(self, operator: Operator, refusal: Refusal) -> None:
        """Take back a rider's seat in a fleet vehicle that no longer comes for them. Any other booking stands."""
        if operator is not self.operators[-1] and refusal.trip in self._fleet.vehicle:
            return  # the first mechanism gives up on a rider whom the fallback has taken
        if self._fleet.release(refusal):
            self._riders.remove(refusal.trip)
            self._bus.cancel(refusal)
        elif refusal.trip in self._riders or refusal.trip in self._drivers:
            warn(
                f"the mechanism {operator.mechanism.settings.kind!r} refused a trip that is booked, and the booking "
                "stands; a refusal counts only for a waiting rider whose vehicle is dispatched without their stops"
            )

    def _enter(self, operator: Operator, announcements: Announcements) -> Ints:
        trips = operator.book.enter(announcements)
        self._refuse_hopeless(operator, trips)
        return trips

    def _refuse_hopeless(self, operator: Operator, trips: Ints) -> None:
        market = operator.market
        slack = market.latest_departure[trips] - market.earliest[trips]
        duration = market.duration[trips]
        if not (duration.max(initial=0.0) < math.inf and slack.min(initial=0.0) >= 0):  # seldom, so look quickly first
            hopeless = obstacles(market.origin[trips], market.destination[trips], duration, slack)
            for reason, stuck in hopeless.items():
                if self._fallback:
                    self._fallback.forget(trips[stuck])
                self._refuse_open(operator, trips[stuck], reason)
        if operator in self._clearing:
            first_round = next_multiple(self._bus.now - 2 * TOLERANCE, operator.interval)
            late = operator.mechanism.last_chance(market, trips) < first_round - TOLERANCE
            self._refuse_open(
                operator, trips[late], "no clearing came between the announcement and the latest departure"
            )

    def _expire(self, operator: Operator, trips: Ints) -> None:
        if len(trips) and len(trips := trips[operator.market.is_open[trips]]):
            # Trips out go first, so that the way home is refused along with them and for that reason.
            trips = trips[operator.market.way[trips].argsort(kind="stable")]
            for trip, reason in zip(
                trips.tolist(), operator.mechanism.why_unserved(operator.market, trips), strict=True
            ):
                self._refuse(operator, trip, reason)

    def _refuse_open(self, operator: Operator, trips: Ints, reason: str) -> None:
        for trip in trips.tolist():
            self._refuse(operator, trip, reason)

    def _refuse(self, operator: Operator, trip: int, reason: str) -> None:
        """Take a trip off an operator, and refuse it for good unless the other operator may yet serve it."""
        if not operator.book.close(trip):
            return
        bus, home = self._bus, self._way_home(trip)
        verdict = self._fallback.verdict(operator, trip, reason, bus.now) if self._fallback else reason
        if verdict is None:
            if operator is self._first:
                bus.retract_proposal(trip)
                if home != NOBODY:
                    self._refuse(operator, home, reason)
            return
        self._decided[trip] = True
        bus.tell(Refusal(trip, verdict))
        if home != NOBODY and not self._decided[home]:
            self._take_off(home)
            bus.tell(Refusal(home, _NO_RIDE_OUT))

    def _way_home(self, trip: int) -> int:
        """The return that was announced together with this trip, if this is a rider's trip out."""
        market = self._first.market
        home: int = market.other.item(trip)
        return home if home != NOBODY and market.way[trip] == OUT and market.role[trip] == RIDER else NOBODY

    def _take_off(self, trip: int) -> None:
        self._decided[trip] = True
        for operator in self.operators:
            operator.book.close(trip)
