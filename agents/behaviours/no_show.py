"""Failing to show for a ride that has been agreed (Kamar and Horvitz, 2009, section 6)."""

from collections.abc import Iterator

from ...mechanisms.figures import Figures, Total
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Proposal, Question, Reject, Withdrawal
from ...runtime.arrays import Floats
from ..crowd import Crowd
from .behaviour import BuiltIn

_REASON = "failed to show"


class NoShow(BuiltIn):
    """One draw for each person and day, so that two mechanisms under one seed are let down by the same people."""

    def on_day_start_many(self, crowd: Crowd) -> None:
        luck = crowd.luck("no-shows").random(len(crowd.names))
        self._absent, self._count = luck[crowd.trips.person] < self.settings.no_show, 0

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> Iterator[Question]:
        for question in questions:
            if isinstance(question, Proposal) and question.final and self._absent[question.trip]:
                crowd.send(Reject(question.trip, _REASON))
                crowd.send(Withdrawal(question.trip, _REASON))
                self._count += 1
            else:
                yield question

    def on_day_end_many(self, crowd: Crowd, outcome: Outcome, gain: Floats) -> Figures:
        return {"no_shows": Total(self._count)}
