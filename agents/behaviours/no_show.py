"""Failing to show for a ride that has been agreed (Kamar and Horvitz, 2009, section 6)."""

from ...mechanisms.figures import Figures, Total
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Proposal, Question, Reject, Withdrawal
from ...runtime.arrays import Floats
from ..day import Day
from ..population import Population
from .behaviour import Behaviour
from .settings import BuiltInBehaviours

_REASON = "failed to show"


class NoShow(Behaviour):
    """One draw for each person and day, so that two mechanisms under one seed are let down by the same people."""

    Settings = BuiltInBehaviours
    hears_provisional_plans = False
    settings: BuiltInBehaviours

    def set_up(self, population: Population) -> None:
        self._people = len(population.people)

    def start_day(self, day: Day) -> None:
        luck = day.streams.of("no-shows", day.number).random(self._people)
        self._absent, self._count = luck[day.trips.person] < self.settings.no_show, 0

    def hear_questions(self, questions: list[Question], day: Day) -> list[Question]:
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

    def end_day(self, day: Day, outcome: Outcome, gain: Floats) -> Figures:
        return {"no_shows": Total(self._count)}
