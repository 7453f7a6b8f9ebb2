"""Drivers' own preferences among riders (Kleiner et al., 2011, sections 2 and 3.2)."""

import math
from collections.abc import Iterator
from types import MappingProxyType

from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import NOBODY, Bid, CallForBids, Question
from ...runtime.arrays import Floats
from ..crowd import Crowd
from .acquaintances import steps_between
from .behaviour import BuiltIn
from .ratings import MOST_STARS, earned

_FURTHEST_ACQUAINTANCE = 3


class Liking(BuiltIn):
    """Drivers say what each rider is worth to them, and give stars after each ride."""

    known = MappingProxyType({"likings": True})

    def on_day_start_many(self, crowd: Crowd) -> None:
        self._friends = crowd.friends if self.settings.friend_liking else None

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> Iterator[Question]:
        for question in questions:
            if isinstance(question, CallForBids) and question.subjects == ("liking",):
                self._answer(crowd, question)
            else:
                yield question

    def on_day_end_many(self, crowd: Crowd, outcome: Outcome, gain: Floats) -> None:
        for rider, stars in earned(crowd, (outcome.driver != NOBODY) & ~outcome.drove):
            rider.stars += (stars,)

    def _answer(self, crowd: Crowd, call: CallForBids) -> None:
        person, steps = crowd.trips.person.item, dict[int, int]()
        if self._friends is not None:
            steps = steps_between(self._friends, person(call.trip), _FURTHEST_ACQUAINTANCE)
        for rider in call.about:
            liking = self.settings.friend_liking / steps.get(person(rider), math.inf)
            if stars := crowd.agent(person(rider)).stars:
                crowd.note("rated")
                liking += self.settings.star_liking * (sum(stars) / len(stars) - MOST_STARS / 2)
            if liking:  # silence is indifference
                crowd.send(Bid(call.trip, "liking", liking, rider))
