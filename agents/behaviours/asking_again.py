"""Riders who fall back on their true deadline when an earlier one has passed (Kleiner et al., 2011, section 3.4)."""

from collections.abc import Iterator
from types import MappingProxyType

from ...mechanisms.messages import DEADLINES, Bid, CallForBids, Question
from ..crowd import Crowd
from .behaviour import BuiltIn


class AskingAgain(BuiltIn):
    """Whoever stated the truth in the first place only repeats it."""

    known = MappingProxyType({"ask_again": True})

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> Iterator[Question]:
        for question in questions:
            if isinstance(question, CallForBids) and question.subjects == DEADLINES:
                if crowd.market.latest_departure[trip := question.trip] < crowd.trips.latest_departure[trip]:
                    crowd.note("asked again")
                for subject in DEADLINES:
                    crowd.send(Bid(trip, subject, getattr(crowd.trips, subject).item(trip)))
            else:
                yield question
