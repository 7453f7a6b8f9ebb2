"""Failing to show for a ride that has been agreed (Kamar and Horvitz, 2009, section 6)."""

from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from ...environment.settings import Settings
from ...mechanisms.figures import Figures, Total
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Proposal, Question, Reject, Withdrawal
from .behaviour import Behaviour

if TYPE_CHECKING:
    from ..day import Day

_REASON = "failed to show"


class NoShowSettings(Settings):
    no_show: float = Field(
        0.0, ge=0, le=1, description="The chance that a person fails to show for the day's final proposals."
    )


class NoShow(Behaviour):
    """One draw for each person and day, so that two mechanisms under one seed are let down by the same people."""

    def __init__(self, chance: float, people: int) -> None:
        self._chance, self._people = chance, people
        self._absent = np.empty(0, np.bool_)
        self._count = 0

    def wake(self, day: "Day") -> None:
        luck = day.streams.of("no-shows", day.number).random(self._people)
        self._absent, self._count = luck[day.trips.person] < self._chance, 0

    def confer(self, questions: list[Question], day: "Day") -> list[Question]:
        left = []
        for question in questions:
            if isinstance(question, Proposal) and question.final and self._absent[question.trip]:
                day.bus.to_centre(Reject(question.trip, _REASON))
                day.bus.to_centre(Withdrawal(question.trip, _REASON))
                day.proposals.pop(question.trip, None)
                day.agenda.decided(question.trip, False, day.now)
                self._count += 1
            else:
                left.append(question)
        return left

    def reflect(self, day: "Day", outcome: Outcome) -> Figures:
        return {"no_shows": Total(self._count)}
