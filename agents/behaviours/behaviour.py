"""The base of every behaviour."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from ...mechanisms.figures import Figures
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Question
from ...runtime.arrays import Floats
from ...runtime.settings import Settings
from ..day import Day
from ..person import Person, TripOutcome
from ..population import Population


class Behaviour:
    """A way in which people decide. One instance serves everybody for the whole run, under any mechanism.

    Override any of the three hooks. Each is called for one person at a time, and only for those who travel that day.
    Keep what a person remembers in `person.memory`.
    """

    Settings: ClassVar[type[Settings]]
    """Its settings model, a subclass of `BehaviourSettings`."""
    subjects: ClassVar[tuple[str, ...]] = ()
    """Further subjects that a mechanism may ask for, since this behaviour answers their calls for bids."""

    def __init__(self, settings: Any) -> None:
        """Make the behaviour.

        Args:
            settings: Its `Settings`, which become `self.settings`.
        """
        self.settings = settings

    @property
    def known(self) -> Mapping[str, Any]:
        """What everybody knows of this behaviour. Mechanisms find it in `terms.known`."""
        return {}

    def on_day_start(self, person: Person) -> None:
        """Act before anything is announced.

        Args:
            person: What this person knows and can do today.
        """

    def on_questions(self, person: Person, questions: list[Question]) -> Iterable[Question]:
        """Answer some of the centre's questions with `person.send`, and return the others.

        Args:
            person: What this person knows and can do today.
            questions: What the centre has just asked them: each a `Quote`, `CallForBids`, `Proposal` or `Menu`.

        Returns:
            The questions left for other behaviours, and then for the agent, to answer.
        """
        return questions

    def on_day_end(self, person: Person, outcomes: Sequence[TripOutcome]) -> None:
        """Learn from the day.

        Args:
            person: What this person knows.
            outcomes: What became of each trip that they announced.
        """

    # The simulation calls the methods below. Built-in behaviours override them to treat everybody at once, in arrays.

    hears_provisional_plans: ClassVar[bool] = True

    def set_up(self, population: Population) -> None:
        """Prepare for the run."""

    def start_day(self, day: Day) -> None:
        if self._has("on_day_start"):
            for trip in np.unique(day.trips.person, return_index=True)[1].tolist():
                self.on_day_start(day.person(trip))

    def hear_questions(self, questions: list[Question], day: Day) -> list[Question]:
        if not self._has("on_questions"):
            return questions
        by_person: dict[int, list[Question]] = {}
        for question in questions:
            by_person.setdefault(day.traveller[question.trip].number, []).append(question)
        left = [each for own in by_person.values() for each in self.on_questions(day.person(own[0].trip), own) or ()]
        # Other behaviours draw their luck question by question, so the order must not depend on this one.
        place = {id(question): number for number, question in enumerate(questions)}
        return sorted(left, key=lambda question: place.get(id(question), len(place)))

    def end_day(self, day: Day, outcome: Outcome, gain: Floats) -> Figures:
        """Return any figures for the summary. `gain` is by trip."""
        if self._has("on_day_end"):
            columns = outcome.served, outcome.drove, outcome.left, outcome.arrived, outcome.payment, gain
            for number in np.unique(day.trips.person[outcome.announced]).tolist():
                trips = [trip for trip in day.trips_of(number) if outcome.announced[trip]]
                person = day.person(trips[0])
                rows = ((person.trip(trip), *(column.item(trip) for column in columns)) for trip in trips)
                self.on_day_end(person, list(map(TripOutcome._make, rows)))
        return {}

    def _has(self, hook: str) -> bool:
        return getattr(type(self), hook) is not getattr(Behaviour, hook)
