"""The base of every behaviour."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from ...mechanisms.figures import Figures
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Question
from ...runtime.arrays import Floats
from ...runtime.settings import Settings
from ..crowd import Crowd
from ..person import Person, TripOutcome
from .settings import BuiltInBehaviours


class Behaviour:
    """A way in which people decide. One instance serves everybody for the whole run, under any mechanism.

    Override any of the three hooks. Each is called for one person at a time, and only for those who travel that day.
    Where that is too slow, override its `_many` form instead. Keep what a person remembers in `person.memory`.
    """

    Settings: ClassVar[type[Settings]]
    """Its settings model, a subclass of `BehaviourSettings`."""
    subjects: ClassVar[tuple[str, ...]] = ()
    """Further subjects that a mechanism may ask for, since this behaviour answers their calls for bids."""
    hears_provisional_plans: ClassVar[bool] = True
    """Whether it needs the proposals that are not final. If nobody does, they are not sent, which is faster."""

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

    def on_day_start_many(self, crowd: Crowd) -> None:
        """Act for everybody at once, in place of `on_day_start`.

        Args:
            crowd: What people know and can do today.
        """
        if self._has("on_day_start"):
            for trip in np.unique(crowd.trips.person, return_index=True)[1].tolist():
                self.on_day_start(crowd.person(trip))

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> Iterable[Question]:
        """Answer for everybody at once with `crowd.send`, in place of `on_questions`.

        Args:
            crowd: What people know and can do today.
            questions: All that the centre has just asked.

        Returns:
            The questions that are left, in the order that they came.
        """
        if not self._has("on_questions"):
            return questions
        by_person: dict[int, list[Question]] = {}
        for question in questions:
            by_person.setdefault(crowd.trips.person.item(question.trip), []).append(question)
        left = [each for own in by_person.values() for each in self.on_questions(crowd.person(own[0].trip), own) or ()]
        # Other behaviours draw their luck question by question, so the order must not depend on this one.
        place = {id(question): number for number, question in enumerate(questions)}
        return sorted(left, key=lambda question: place.get(id(question), len(place)))

    def on_day_end_many(self, crowd: Crowd, outcome: Outcome, gain: Floats) -> Figures | None:
        """Learn for everybody at once, in place of `on_day_end`.

        Args:
            crowd: What people know.
            outcome: What became of each trip.
            gain: What each trip gained against its usual way, after payment.

        Returns:
            Any figures for the summary, by name: each a `Total` or a `Ratio`.
        """
        if self._has("on_day_end"):
            columns = outcome.served, outcome.drove, outcome.left, outcome.arrived, outcome.payment, gain
            announced = np.flatnonzero(outcome.announced)
            for trip in announced[np.unique(crowd.trips.person[announced], return_index=True)[1]].tolist():
                person = crowd.person(trip)
                own = (each for each in person.trips if outcome.announced[each.number])
                rows = ((each, *(column.item(each.number) for column in columns)) for each in own)
                self.on_day_end(person, list(map(TripOutcome._make, rows)))
        return None

    def _has(self, hook: str) -> bool:
        return getattr(type(self), hook) is not getattr(Behaviour, hook)


class BuiltIn(Behaviour):
    """One that the keys of `[behaviour]` switch on."""

    Settings = BuiltInBehaviours
    settings: BuiltInBehaviours
    hears_provisional_plans = False
