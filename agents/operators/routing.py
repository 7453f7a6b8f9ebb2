"""The routing rule, which says which operator hears which trip, and when a trip is refused for good."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.demand.trips import RIDER
from ...mechanisms.announcements import Announcements
from ...mechanisms.messages import NOBODY, OUT, Question, Refusal, Reply
from ...runtime.arrays import Ints
from ..channel import Channel
from .operator import Operator

_NO_RIDE_OUT = "no ride out was found, so none home was needed"


class Routing:
    """The plain rule: one operator hears every trip. Another rule overrides the `on_` methods and `hand_over`."""

    def __init__(self, own: Operator, *others: Operator) -> None:
        self.own = own
        """The operator that people announce their trips to."""
        self.operators = {each.name: each for each in (own, *others)}
        self.replies: list[Reply] = []

    def open(self, bus: Channel, trips: int, closes: float) -> None:
        self._bus, self.decided = bus, bytearray(trips)
        for operator in self.operators.values():
            operator.open(bus, self, closes)

    def close(self) -> None:
        for operator in self.operators.values():
            operator.close()
        del self._bus

    def by_trip(self, column: Callable[[Operator], Any]) -> NDArray[Any]:
        """Return, for each trip, the entry in a column of the operator that booked it, or else of its own."""
        gathered = np.full(len(self.decided), column(self.own))
        for operator in self.operators.values():
            if operator is not self.own:
                is_theirs = np.zeros(len(gathered), np.bool_)
                is_theirs[[*operator.riders, *operator.drivers]] = True
                gathered = np.where(is_theirs, column(operator), gathered)
        return gathered

    def has_heard_of(self, trip: int) -> bool:
        return bool(self.own.market.person[trip] != NOBODY)

    def takes_a_change(self, trip: int) -> bool:
        return bool(self.own.market.is_open[trip])

    def route(self, announcements: Announcements) -> None:
        self.own.hear_announcements(announcements)

    def route_changes(self, announcements: Announcements) -> None:
        self.own.hear_changes(announcements)

    def refuse_unneeded(self, returns: Announcements) -> None:
        for trip in self.own.book.enter(returns).tolist():
            self._refuse(trip, _NO_RIDE_OUT)

    def ask(self, questions: list[Question]) -> list[Reply]:
        """Put an operator's questions to people, and return their replies to that operator alone."""
        if questions:
            self._bus.ask(questions)
        replies, self.replies = self.replies, []
        return replies

    @property
    def next_hand_over(self) -> float:
        """When a trip is next to be passed to a further operator."""
        return math.inf

    def hand_over(self, operator: Operator) -> None:
        """Pass an operator the trips that are due, before its round."""

    def on_round(self, operator: Operator) -> None:
        """Hear that a round has left trips open."""

    def on_hopeless(self, trips: Ints) -> None:
        """Hear that these trips are about to be given up, since nobody could serve them."""

    def on_booked(self, operator: Operator, rider: int) -> None:
        """Hear that a rider has been given a seat."""

    def on_withdrawn(self, trip: int) -> None:
        self._take_off(trip)

    def on_given_up(self, operator: Operator, trip: int, reason: str) -> None:
        """Refuse a trip for good, and the way home with it."""
        self.decided[trip] = True
        self._bus.tell(Refusal(trip, reason))
        if (home := self._way_home(trip)) != NOBODY and not self.decided[home]:
            self._refuse(home, _NO_RIDE_OUT)

    def _way_home(self, trip: int) -> int:
        """The return that was announced together with this trip, if this is a rider's trip out."""
        market = self.own.market
        home: int = market.other.item(trip)
        return home if home != NOBODY and market.way[trip] == OUT and market.role[trip] == RIDER else NOBODY

    def _refuse(self, trip: int, reason: str) -> None:
        self._take_off(trip)
        self._bus.tell(Refusal(trip, reason))

    def _take_off(self, trip: int) -> None:
        self.decided[trip] = True
        for operator in self.operators.values():
            operator.book.close(trip)
