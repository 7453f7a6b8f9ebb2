"""How people pick from a menu: riders as in Wang, 2013, section 5.3.2, and drivers as in Kleiner et al., 2011."""

from typing import TYPE_CHECKING

import numpy as np

from ...mechanisms.messages import Accept, Menu, Question
from .behaviour import Behaviour

if TYPE_CHECKING:
    from ..day import Day


class UnsurePicking(Behaviour):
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
                day.bus.to_centre(Accept(question.trip, question.options[rank].partner))
            else:
                left.append(question)
        return left


class DriverChoice(Behaviour):
    """Drivers have reasons of their own for passing over the best bid: each rank is half as likely as the last."""

    def wake(self, day: "Day") -> None:
        self._luck = day.streams.of("drivers' choices", day.number).random(len(day.trips))

    def confer(self, questions: list[Question], day: "Day") -> list[Question]:
        left = []
        for question in questions:
            if isinstance(question, Menu) and question.to_drive:
                rank = int(-np.log2(1 - self._luck[question.trip] * (1 - 0.5 ** len(question.options))))
                day.bus.to_centre(Accept(question.trip, question.options[rank].partner))
            else:
                left.append(question)
        return left
