"""How riders pick from a menu (Wang, 2013, section 5.3.2)."""

from typing import TYPE_CHECKING

from ..mechanisms.messages import Accept, Menu, Question
from .habit import Habit

if TYPE_CHECKING:
    from .day import Day


class UnsurePicking(Habit):
    """A rider takes the best driver on a menu with some chance, and otherwise any of the rest."""

    def __init__(self, choose_best: float) -> None:
        self._choose_best = choose_best

    def wake(self, day: "Day") -> None:
        self._rng = day.streams.of("picking", day.number)

    def confer(self, questions: list[Question], day: "Day") -> list[Question]:
        left = []
        for question in questions:
            if isinstance(question, Menu) and len(question.options) > 1 and not question.to_drive:
                is_best = self._rng.random() < self._choose_best
                rank = 0 if is_best else int(self._rng.integers(1, len(question.options)))
                day.post.to_centre(Accept(question.trip, question.options[rank].partner))
            else:
                left.append(question)
        return left
