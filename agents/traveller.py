"""People. A person is one agent for life, and keeps their values to themselves."""

import math
from typing import TYPE_CHECKING

import mesa

from ..environment.arrays import TOLERANCE
from ..mechanisms.messages import (
    NOBODY,
    Accept,
    Announcement,
    Bid,
    CallForBids,
    Confirmation,
    Itinerary,
    Menu,
    Proposal,
    Question,
    Quote,
    Refusal,
    Reject,
)
from .misreport import Misreport
from .movement import Journey

if TYPE_CHECKING:
    from .day import Day


class Traveller(mesa.Agent):
    """What drivers and riders have in common."""

    strategy: Misreport | None = None
    goodwill: float | None = None
    """None unless the scenario has adoption and this person has joined."""
    joined_on: int | None = None
    quit_on: int | None = None
    stars: tuple[int, ...] = ()
    """With `star_liking`: the ratings that drivers have given this person."""
    backup_list: tuple[str, ...] = ()
    """With `backup = "met"`: the names of those with whom this person has shared a ride, in order of meeting."""

    def __init__(self, model: mesa.Model, name: str) -> None:
        super().__init__(model)
        self.name = name

    def announce(self, truth: Announcement, day: "Day") -> Announcement:
        lie = self.strategy and self.lie_about(truth.trip, day)
        return lie.tightened(truth) if lie else truth

    def note(self, question: Question, day: "Day") -> None:
        """Take in a question, before anybody answers."""
        if isinstance(question, Proposal):
            if question.partner == NOBODY:
                day.proposals.pop(question.trip, None)
            else:
                day.proposals[question.trip] = question
        elif isinstance(question, Quote):
            day.ledger.quoted(question.trip, question.price)

    def answer(self, question: Question, day: "Day") -> None:
        trip, reply = question.trip, day.bus.to_centre
        if isinstance(question, Proposal):
            if question.final:
                reply(Accept(trip, question.partner))
        elif isinstance(question, Quote):
            worth_it = question.price <= self.reported("value", trip, day) + TOLERANCE
            reply(Accept(trip) if worth_it else Reject(trip, "the quote was above the rider's value"))
        elif isinstance(question, Menu):
            reply(Accept(trip, question.options[0].partner))
        elif isinstance(question, CallForBids):
            for subject in question.subjects:
                for about in question.about:  # with no behaviour that says otherwise, strangers are all alike
                    reply(Bid(trip, subject, 0.0, about))
                if not question.about:
                    reply(Bid(trip, subject, self.reported(subject, trip, day)))

    def learn(self, outcome: Itinerary | Confirmation | Refusal, day: "Day") -> None:
        trip = outcome.trip
        if isinstance(outcome, Refusal):
            day.ledger.refused(trip, day.now, outcome.reason)
        else:
            day.ledger.booked(trip, day.now)
        if isinstance(outcome, Itinerary):
            self.drive(outcome, day)
        day.proposals.pop(trip, None)
        day.agenda.decided(trip, isinstance(outcome, Confirmation), day.now)

    def drive(self, itinerary: Itinerary, day: "Day") -> None:
        raise RuntimeError(f"the mechanism sent an itinerary to {self.name}, who has no car")

    def reported(self, subject: str, trip: int, day: "Day") -> float:
        """The figure that this person acts on. One that nobody has set is unlimited."""
        lie = self.strategy and self.lie_about(trip, day)
        if lie and subject in lie.bids:
            return lie.bids[subject]
        truth = day.trips.values[subject].item(trip) if subject in day.trips.values else math.nan
        return math.inf if math.isnan(truth) else truth

    def lie_about(self, trip: int, day: "Day") -> Misreport | None:
        return self.strategy if self.strategy and self.strategy.covers(day.trips.id[trip]) else None

    def meet(self, partner: "Traveller") -> None:
        if partner.name not in self.backup_list:
            self.backup_list += (partner.name,)

    def join(self, day: int, goodwill: float) -> None:
        self.joined_on, self.goodwill = day, goodwill

    def reflect(self, day: int, credit: float) -> bool:
        """Move goodwill by the day's credit, and say whether to stay (Wang, 2013, section 3.5)."""
        self.goodwill = (self.goodwill or 0.0) + credit
        if self.goodwill <= TOLERANCE:
            self.quit_on = day
        return self.quit_on is None


class Rider(Traveller):
    """Someone who only ever asks for a seat."""


class Driver(Traveller):
    """Someone who offers seats in their car. With the role `either` they may also leave it at home and ride."""

    def drive(self, itinerary: Itinerary, day: "Day") -> None:
        journey = Journey(itinerary.trip, day.trips.origin.item(itinerary.trip), itinerary.departure)
        day.movement.route(journey, itinerary.stops, itinerary.departure)
