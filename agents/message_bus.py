"""Delivering messages. Agents know each other only through this."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..mechanisms.messages import (
    CENTRE,
    Announcement,
    Charge,
    Confirmation,
    Dispatch,
    Itinerary,
    Offer,
    Question,
    Refusal,
    Reply,
    Status,
    Withdrawal,
)

if TYPE_CHECKING:
    from .behaviours.behaviour import Behaviour
    from .centre import InformationCentre
    from .day import Day
    from .vehicle import AutonomousVehicle


class MessageBus:
    """A sender is a trip's number or `CENTRE`; a `Status` names its own."""

    def __init__(
        self,
        day: "Day",
        centre: "InformationCentre",
        vehicles: Sequence["AutonomousVehicle"],
        behaviours: Sequence["Behaviour"],
    ) -> None:
        self._day, self._centre, self._vehicles, self._behaviours = day, centre, vehicles, behaviours
        self._logging = day.ledger.keeps_messages

    def announce(self, announcements: list[Announcement]) -> None:
        day = self._day
        day.ledger.announced(announcements)
        if self._logging:
            for announcement in announcements:
                day.ledger.said(day.now, announcement.trip, announcement)
        self._centre.hear_announcements(announcements)

    def ask(self, questions: list[Question]) -> None:
        """Deliver the centre's questions. Behaviours answer first, and the agents answer the rest."""
        day = self._day
        for question in questions:
            if self._logging:
                day.ledger.said(day.now, CENTRE, question)
            day.traveller[question.trip].note(question, day)
        for behaviour in self._behaviours:
            questions = behaviour.confer(questions, day)
        for question in questions:
            day.traveller[question.trip].answer(question, day)

    def to_centre(self, message: Reply | Withdrawal | Status) -> None:
        if self._logging:
            self._day.ledger.said(self._day.now, message.trip, message)
        self._centre.hear(message)

    def tell(self, message: Itinerary | Confirmation | Refusal | Dispatch | Charge, sender: int = CENTRE) -> None:
        day = self._day
        if self._logging:
            day.ledger.said(day.now, sender, message)
        if isinstance(message, Charge):
            day.ledger.charged(message)
        elif isinstance(message, Dispatch):
            self._vehicles[message.vehicle].follow(message, day)
        else:
            day.traveller[message.trip].learn(message, day)

    def between_people(self, sender: int, messages: Iterable[Offer]) -> None:
        """Private words, which the centre never hears. The behaviour that speaks for both sides acts on them."""
        if self._logging:
            for message in messages:
                self._day.ledger.said(self._day.now, sender, message)
