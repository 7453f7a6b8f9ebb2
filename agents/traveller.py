"""People. A person is one agent for life, and keeps their values to themselves."""

import math
from collections.abc import Iterable
from typing import Any, ClassVar

import mesa

from ..mechanisms.messages import (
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
from ..runtime.arrays import TOLERANCE, Floats
from .located import LocatedAgent
from .misreport import Misreport
from .person import Person

ABOVE_VALUE = "the quote was above the rider's value"


class Traveller(LocatedAgent):
    """What drivers and riders have in common."""

    has_car: ClassVar[bool] = False
    number = -1
    """The person's row in the demand; -1 for an agent that makes no trips."""
    strategy: Misreport | None = None
    _goodwill: float | None = None
    _goodwills: Floats | None = None
    """Everybody's, while this agent makes a person's trips. An adoption rule then needs to visit no agent."""
    joined_on: int | None = None
    """The day on which they first joined."""
    quit_on: int | None = None
    """The day on which they quit, unless they have come back since."""
    stars: tuple[int, ...] = ()
    """With `star_liking`: the ratings that drivers have given this person."""
    driver_stars: tuple[int, ...] = ()
    """Where riders pick drivers: the ratings that riders have given this person."""
    backup_list: tuple[str, ...] = ()
    """With `backup = "met"`: the names of those with whom this person has shared a ride, in order of meeting."""

    def __init__(self, model: mesa.Model, name: str) -> None:
        """Make a person.

        Args:
            model: The model that they live in.
            name: What the tables call them.
        """
        super().__init__(model)
        self.name = name
        """What the tables call this person."""
        self.memory: dict[str, Any] = {}

    @property
    def goodwill(self) -> float | None:
        """None unless the scenario has adoption and this person has joined."""
        amount = self._goodwill if self._goodwills is None else self._goodwills.item(self.number)
        return None if amount is None or math.isnan(amount) else amount

    @goodwill.setter
    def goodwill(self, amount: float | None) -> None:
        if self._goodwills is None:
            self._goodwill = amount
        else:
            self._goodwills[self.number] = math.nan if amount is None else amount

    def _keep_goodwill_in(self, goodwills: Floats | None) -> None:
        amount, self._goodwills = self.goodwill, goodwills
        self.goodwill = amount

    def announce(self, truth: Announcement, person: Person) -> Announcement:
        """Return what to tell the centre about a trip.

        Args:
            truth: The trip as it really is.
            person: What this person knows and can do today.
        """
        lie = self.strategy and person.misreport(truth.trip)
        return lie.tightened(truth) if lie else truth

    def answer(self, question: Question, person: Person) -> None:
        """Reply to a question that no behaviour has answered, with `person.send`.

        Args:
            question: A `Quote`, `CallForBids`, `Proposal` or `Menu`. A proposal that is not final needs no reply.
            person: What this person knows and can do today.
        """
        trip = question.trip
        if isinstance(question, Proposal):
            if question.final:
                person.send(Accept(trip, question.partner))
        elif isinstance(question, Quote):
            worth_it = question.price <= person.value("value", trip) + TOLERANCE
            person.send(Accept(trip) if worth_it else Reject(trip, ABOVE_VALUE))
        elif isinstance(question, Menu):
            for option in question.options if question.several else question.options[:1]:
                person.send(Accept(trip, option.partner))
        elif isinstance(question, CallForBids):
            for subject in question.subjects:
                for about in question.about:  # with no behaviour that says otherwise, strangers are all alike
                    person.send(Bid(trip, subject, 0.0, about))
                if not question.about:
                    person.send(Bid(trip, subject, person.value(subject, trip)))

    def learn(self, decision: Itinerary | Confirmation | Refusal, person: Person) -> None:
        """Hear what has become of a trip. By default a person does nothing more than travel accordingly.

        Args:
            decision: An itinerary to drive, a seat, or a refusal. A fleet may later send another in its place.
            person: What this person knows and can do today.
        """


class Rider(Traveller):
    """Someone who only ever asks for a seat."""


class Driver(Traveller):
    """Someone who offers seats in their car. With the role `either` they may also leave it at home and ride."""

    has_car = True


def overrides(classes: Iterable[type[Traveller]], hook: str) -> bool:
    """Return whether any of these classes has its own version of a method."""
    return any(getattr(each, hook) is not getattr(Traveller, hook) for each in classes)
