"""Behaviour that involves more than one person, or more than one day."""

from typing import TYPE_CHECKING

from ...mechanisms.figures import Figures
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Question

if TYPE_CHECKING:
    from ..day import Day


class Behaviour:
    """One behaviour lasts for the whole run, and works with any mechanism that sends the messages it concerns."""

    def wake(self, day: "Day") -> None:
        """Before anything is announced."""

    def confer(self, questions: list[Question], day: "Day") -> list[Question]:
        """Answer some of the centre's questions through `day.bus`, and return those left for people to answer."""
        return questions

    def reflect(self, day: "Day", outcome: Outcome) -> Figures:
        """At the day's end: remember what happened, and give any figures for the summary."""
        return {}
