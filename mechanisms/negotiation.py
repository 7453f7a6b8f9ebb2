"""The clearing of every private-car mechanism: offer a plan, and plan again for those left if somebody refuses."""

from abc import abstractmethod
from collections.abc import Generator, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from ..environment.demand.trips import DRIVER, EITHER, RIDER
from ..runtime.arrays import Flags, Ints
from .market import Market
from .mechanism import Mechanism, Own
from .messages import Accept, Message, Reject, Reply
from .terms import Terms

Conclusion = TypeVar("Conclusion")
Talk = Generator[Iterable[Message], Sequence[Reply], Conclusion]
"""Each `yield` sends questions and returns their replies. Only a clearing's first may go unanswered."""

# What a trip has had to do with refusals, and the reason that it is given if it ends unserved.
_NOTHING, _WAS_REFUSED, _REFUSED = range(3)
_REASONS = {
    _WAS_REFUSED: "no offer was acceptable to all who would share the car",
    _REFUSED: "no acceptable offer was found",
}


def no_talk() -> Talk[None]:
    """Return a talk in which nothing is asked."""
    yield from ()


class Negotiation(Mechanism[Own]):
    """A mechanism whose clearing is written as one generator, in place of `propose` and `settle`."""

    supports = frozenset({"refusals", "stop_time", "speed_by_time", "passengers", "seats"})

    def __init__(self, settings: Own, terms: Terms) -> None:
        super().__init__(settings, terms)
        self._unsent: list[Message] = []
        self._decided, self._refusals = np.empty(0, np.bool_), np.empty(0, np.int8)
        self._plans_again = False

    @abstractmethod
    def prepare(self, market: Market) -> Talk[None]:
        """Take in the clearing's new trips, and ask for any bids."""

    @abstractmethod
    def offer_plan(self, market: Market) -> Talk[None]:
        """Plan for those who are `waiting`, make offers, and book those that all accept."""

    @abstractmethod
    def retractions(self, market: Market) -> Iterable[Message]:
        """Return the word to those whose last offer fell through, that they have no partner."""

    @abstractmethod
    def why_no_offer(self, market: Market, trips: Ints) -> Sequence[str]:
        """Return why each of these trips is unserved, as if nobody had refused anything."""

    def propose(self, market: Market) -> Iterable[Message]:
        if not len(self._decided):
            self._decided, self._refusals = np.zeros(len(market), np.bool_), np.zeros(len(market), np.int8)
        self._talk = self._clearing(market)
        return self._speak(None)

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        return self._speak(replies)

    def why_unserved(self, market: Market, trips: Ints) -> Sequence[str]:
        reasons = zip(self._refusals[trips].tolist(), self.why_no_offer(market, trips), strict=True)
        found = [_REASONS.get(refusal, reason) for refusal, reason in reasons]
        party = np.where(market.role[trips] == RIDER, market.passengers[trips], 1)
        if party.max(initial=1) > 1 and len(drivers := np.flatnonzero(np.isin(market.role, (DRIVER, EITHER)))):
            for row in np.flatnonzero(party > max(self.spare_seats(market, drivers).max(), 1)).tolist():
                found[row] = "the party is too large for the seats of any car on offer"
        return found

    def tell(self, messages: Iterable[Message], decided: Ints | Sequence[int] = ()) -> None:
        """Send messages that need no answer, with the next questions. The `decided` trips leave the market by them."""
        self._unsent += messages
        if len(decided):
            self._decided[np.asarray(decided, np.int64)] = True

    def is_waiting(self, market: Market, trips: Ints) -> Flags:
        """Return which trips can still be planned. The market itself knows nothing of messages yet to be sent."""
        return np.asarray(market.is_open[trips] & ~self._decided[trips])

    def waiting(self, market: Market) -> Ints:
        """Return the trips that can still be planned, in order of announcement."""
        return market.open[self.is_waiting(market, market.open)]

    def answers(self, market: Market, replies: Sequence[Reply]) -> tuple[Flags, Flags]:
        """Return by trip who accepted, and who refused and stays. Whoever has left the market did neither."""
        accepted, refused = np.zeros((2, len(market)), np.bool_)
        accepted[[reply.trip for reply in replies if isinstance(reply, Accept)]] = True
        if self.terms.offers_can_be_refused:
            refused[[reply.trip for reply in replies if isinstance(reply, Reject)]] = True
        accepted, refused = accepted & market.is_open, refused & market.is_open
        if np.count_nonzero(accepted | refused) < len(replies):
            self.terms.events.add("no-show")
        return accepted, refused

    def note_refusals(self, refusers: Ints, let_down: Ints) -> None:
        """Record that these trips refused, so that those lost an offer too, and call for another plan."""
        if len(refusers):
            self._refusals[let_down] = np.maximum(self._refusals[let_down], _WAS_REFUSED)
            self._refusals[refusers], self._plans_again = _REFUSED, True

    def _clearing(self, market: Market) -> Talk[None]:
        yield from self.prepare(market)
        for _ in range(self.terms.centre.tries):
            self._plans_again = False
            yield from self.offer_plan(market)
            if not self._plans_again:
                return
        self.tell(self.retractions(market))

    def _speak(self, replies: Any) -> list[Message]:
        try:
            questions = self._talk.send(replies)
        except StopIteration:
            questions = ()
        messages, self._unsent = [*self._unsent, *questions], []
        return messages
