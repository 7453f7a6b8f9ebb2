"""Delivering messages, and writing down what they decide. Agents know each other only through this."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from ..mechanisms.announcements import Announcements
from ..mechanisms.messages import (
    CENTRE,
    DROPOFF,
    NOBODY,
    CallForBids,
    Charge,
    Confirmation,
    Directions,
    Dispatch,
    Itinerary,
    Menu,
    Offer,
    Proposal,
    Question,
    Quote,
    Refusal,
    Reject,
    Reply,
    Status,
    Stop,
    Withdrawal,
)
from ..runtime.arrays import Place
from ..runtime.errors import warn
from .behaviours.behaviour import Behaviour
from .cars import Journey
from .channel import Decision
from .crowd import Crowd
from .day import Day
from .person import Person
from .population import Population
from .traveller import overrides


class MessageBus:
    """A sender is a trip's number or `CENTRE`; a `Status` names its own."""

    def __init__(self, day: Day, crowd: Crowd, population: Population, behaviours: Sequence[Behaviour]) -> None:
        self._day, self._crowd, self._behaviours = day, crowd, behaviours
        self._centre, self._routing, self._vehicles = population.centre, population.centre.routing, population.vehicles
        self._pays_rewards = any(operator.pays_rewards for operator in self._centre.operators.values())
        self._logging = day.ledger.keeps_messages
        # A hook that no class overrides is not worth a call for each trip.
        classes = set(map(type, day.traveller))
        self._may_misreport = overrides(classes, "announce") or any(each.strategy for each in day.traveller)
        self._learns = overrides(classes, "learn")
        self._subjects = set(day.trips.values)

    @property
    def now(self) -> float:
        return self._day.now

    def announce(self, announcements: Announcements) -> None:
        """Let people announce these trips, as they are or as they would have the centre believe."""
        announcements = self._as_told(announcements)
        self._record(announcements)
        self._centre.hear_announcements(announcements)

    def change_plans(self) -> None:
        """Make the changes that are due, and announce those trips again. A trip that is decided keeps its times."""
        day, routing = self._day, self._routing
        if not day.changes or not (due := day.changes.due(day.now).tolist()):
            return
        unheard = [trip for trip in due if not routing.has_heard_of(trip)]
        heard = list(filter(routing.takes_a_change, due))
        day.changes.make(np.array(unheard + heard, np.int64))
        if heard:
            announcements = self._as_told(day.agenda.announcements(np.array(heard)))
            self._log(announcements)
            routing.route_changes(announcements)

    def _as_told(self, truths: Announcements) -> Announcements:
        if not self._may_misreport:
            return truths
        day = self._day
        return Announcements.of([day.traveller[truth.trip].announce(truth, day.person(truth.trip)) for truth in truths])

    def close_unneeded(self) -> None:
        """Put on record as unserved the trips home of riders who got no ride out. No mechanism is offered them."""
        while returns := self._day.agenda.unneeded():
            self._record(returns)
            self._routing.refuse_unneeded(returns)

    def _record(self, announcements: Announcements) -> None:
        self._day.ledger.announced(announcements)
        self._log(announcements)

    def _log(self, announcements: Announcements) -> None:
        day = self._day
        if self._logging:
            for announcement in announcements:
                day.ledger.said(day.now, announcement.trip, announcement)

    def ask(self, questions: list[Question]) -> None:
        """Deliver the centre's questions. Behaviours answer first, and the agents answer the rest."""
        day = self._day
        for question in questions:
            if self._logging:
                day.ledger.said(day.now, CENTRE, question)
            if isinstance(question, Proposal):
                if question.final:
                    day.events.add("final proposal")
                if question.partner == NOBODY:
                    day.proposals.pop(question.trip, None)
                else:
                    day.proposals[question.trip] = question
            elif isinstance(question, Quote):
                day.ledger.quote[question.trip] = question.price
            elif isinstance(question, Menu):
                day.events.add(
                    "menu to drive" if question.to_drive else "menu of several" if question.several else "menu"
                )
            elif "liking" in question.subjects:
                day.events.add("asked liking")
        for behaviour in self._behaviours:
            questions = list(behaviour.on_questions_many(self._crowd, questions) or ())
        for question in questions:
            if isinstance(question, CallForBids) and not self._subjects.issuperset(question.subjects):
                self._note_unasked(question)
            traveller = day.traveller[question.trip]
            traveller.answer(question, Person(traveller, day))

    def to_centre(self, message: Reply | Withdrawal | Status) -> None:
        day = self._day
        if self._logging:
            day.ledger.said(day.now, message.trip, message)
        self._centre.hear(message)
        if isinstance(message, Withdrawal):
            day.ledger.refused(message.trip, day.now, message.reason)
        elif isinstance(message, Reject):
            day.events.add("refusals")

    def withdraw(self, withdrawal: Withdrawal) -> None:
        """Give up a trip. One that is booked goes ahead, since others rely on it."""
        day, trip = self._day, withdrawal.trip
        if not self._routing.has_heard_of(trip):
            day.agenda.cancel(trip)
        elif not self._routing.decided[trip]:
            self.to_centre(withdrawal)
            day.proposals.pop(trip, None)
            day.agenda.decided(trip, False, day.now)

    def tell(self, message: Decision | Directions | Dispatch | Charge, sender: int = CENTRE) -> None:
        day = self._day
        if self._logging:
            day.ledger.said(day.now, sender, message)
        if isinstance(message, Charge):
            day.ledger.charged(message)
        elif isinstance(message, Dispatch):
            self._vehicles[message.vehicle].follow(message)
        elif isinstance(message, Directions):
            day.set_off[message.trip] = message.departure
        else:
            trip = message.trip
            if isinstance(message, Refusal):
                day.ledger.refused(trip, day.now, message.reason)
            else:
                day.ledger.booked(trip, day.now)
            if isinstance(message, Itinerary):
                self._set_off(message, by_centre=sender == CENTRE)
            day.proposals.pop(trip, None)
            day.agenda.decided(trip, isinstance(message, Confirmation), day.now)
            if self._learns:
                day.traveller[trip].learn(message, day.person(trip))

    def cancel(self, refusal: Refusal) -> None:
        """Tell a rider that the seat they were given is gone."""
        self._day.ledger.cancelled(refusal.trip)
        self.tell(refusal)

    def reassign(self, confirmation: Confirmation) -> None:
        """Tell a rider that another vehicle will come."""
        day, trip = self._day, confirmation.trip
        if self._logging:
            day.ledger.said(day.now, CENTRE, confirmation)
        day.traveller[trip].learn(confirmation, day.person(trip))

    def retract_proposal(self, trip: int) -> None:
        self._day.proposals.pop(trip, None)

    def between_people(self, messages: Iterable[Offer]) -> None:
        """Record private words, which the centre never hears. The behaviour that speaks for both acts on them."""
        if self._logging:
            for message in messages:
                self._day.ledger.said(self._day.now, message.trip, message)

    def _set_off(self, itinerary: Itinerary, by_centre: bool) -> None:
        day, trip = self._day, itinerary.trip
        if not day.traveller[trip].has_car:
            raise RuntimeError(f"the mechanism sent an itinerary to {day.traveller[trip].name}, who has no car")
        on_stop = partial(self._report_stop, trip) if by_centre and self._pays_rewards else None
        journey = Journey(trip, day.trips.origin.item(trip), day.set_off.get(trip, itinerary.departure), on_stop)
        if trip in day.set_off:  # a drive alone has no legs, until it turns out to be part of a shared one
            day.cars.route(journey, [Stop(day.trips.destination.item(trip))], journey.since)
        day.cars.route(journey, itinerary.stops, day.now if trip in day.set_off else itinerary.departure)

    def _report_stop(self, driver: int, stop: Stop, place: Place, time: float) -> None:
        if stop.action == DROPOFF:
            self._centre.hear_dropoff(stop.trip, driver, time)

    def _note_unasked(self, call: CallForBids) -> None:
        for subject in () if call.about else sorted(set(call.subjects) - self._subjects):
            self._subjects.add(subject)
            warn(f"the mechanism calls for bids of {subject!r}, which its `asks` lacks, so every bid is infinite")
