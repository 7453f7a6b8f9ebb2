"""The clock and a way to send: what an agent has of the message bus."""

from collections.abc import Iterable
from typing import Protocol

from ..mechanisms.announcements import Announcements
from ..mechanisms.messages import (
    CENTRE,
    Charge,
    Confirmation,
    Directions,
    Dispatch,
    Itinerary,
    Offer,
    Question,
    Refusal,
    Reply,
    Status,
    Withdrawal,
)

Decision = Itinerary | Confirmation | Refusal
"""What becomes of a trip."""


class Channel(Protocol):
    """`MessageBus` says what each of these does."""

    @property
    def now(self) -> float: ...
    def announce(self, announcements: Announcements) -> None: ...
    def change_plans(self) -> None: ...
    def close_unneeded(self) -> None: ...
    def ask(self, questions: list[Question]) -> None: ...
    def to_centre(self, message: Reply | Withdrawal | Status) -> None: ...
    def tell(self, message: Decision | Directions | Dispatch | Charge, sender: int = CENTRE) -> None: ...
    def cancel(self, refusal: Refusal) -> None: ...
    def reassign(self, confirmation: Confirmation) -> None: ...
    def retract_proposal(self, trip: int) -> None: ...
    def withdraw(self, withdrawal: Withdrawal) -> None: ...
    def between_people(self, messages: Iterable[Offer]) -> None: ...
