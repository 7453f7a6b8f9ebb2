"""How people pick from a menu: riders as in Wang, 2013, section 5.3.2, and drivers as in Kleiner et al., 2011."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from ...mechanisms.messages import Accept, Menu, Question
from ..crowd import Crowd
from .behaviour import BuiltIn


class MenuChoice(BuiltIn):
    """A rider takes the best driver on a menu with some chance, and otherwise any of the rest."""

    @property
    def known(self) -> Mapping[str, Any]:
        return {"choose_best": self.settings.choose_best}

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> Iterator[Question]:
        rng = crowd.luck("picking")
        for question in questions:
            if isinstance(question, Menu) and len(question.options) > 1 and not (question.to_drive or question.several):
                rank = 0 if rng.random() < self.settings.choose_best else int(rng.integers(1, len(question.options)))
                crowd.send(Accept(question.trip, question.options[rank].partner))
            else:
                yield question


class DriverChoice(BuiltIn):
    """Drivers have reasons of their own for passing over the best bid: each rank is half as likely as the last."""

    known = MappingProxyType({"driver_choice": True})

    def on_day_start_many(self, crowd: Crowd) -> None:
        self._luck = crowd.luck("drivers' choices").random(len(crowd.trips))

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> Iterator[Question]:
        for question in questions:
            if isinstance(question, Menu) and question.to_drive:
                rank = int(-np.log2(1 - self._luck[question.trip] * (1 - 0.5 ** len(question.options))))
                crowd.send(Accept(question.trip, question.options[rank].partner))
            else:
                yield question
