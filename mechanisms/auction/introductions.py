"""What two people who could share a ride say of each other (Kleiner et al., 2011, sections 2 and 3.2)."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ...runtime.arrays import Flags, Floats
from ..messages import NOBODY, Accept, Bid, CallForBids, Menu, Option, Question, Reply
from ..pairs.feasible import Pairs

Couple = tuple[int, int]
"""A driver's trip and a rider's."""


class Introductions:
    """Drivers state their liking for each rider, and riders pick the drivers who get their bid. Each does so once."""

    def __init__(self, known: Mapping[str, Any]) -> None:
        self._drivers_like: bool = known.get("likings", False)
        self.riders_pick: bool = known.get("rider_choice", False)
        self.are_made = self._drivers_like or self.riders_pick
        self._introduced: set[Couple] = set()
        self._picked: set[Couple] = set()
        self._liking: dict[Couple, float] = {}

    def questions(self, pairs: Pairs) -> list[Question]:
        """Return the questions about those of these pairs that are new to each other."""
        savings = zip(_couples(pairs), pairs.saving.tolist(), strict=True)
        fresh = {couple: saving for couple, saving in savings if couple not in self._introduced}
        self._introduced.update(fresh)
        questions: list[Question] = []
        if self._drivers_like:
            for driver, theirs in groupby(sorted(fresh), key=lambda couple: couple[0]):
                questions.append(CallForBids(driver, ("liking",), tuple(rider for _, rider in theirs)))
        if self.riders_pick:
            best_first = sorted(fresh, key=lambda couple: (couple[1], -fresh[couple], couple[0]))
            for rider, theirs in groupby(best_first, key=lambda couple: couple[1]):
                questions.append(Menu(rider, tuple(Option(each[0], fresh[each]) for each in theirs), several=True))
        return questions

    def hear(self, replies: Sequence[Reply]) -> None:
        for reply in replies:
            if isinstance(reply, Accept):
                self._picked.add((reply.choice, reply.trip))
            elif isinstance(reply, Bid) and reply.about != NOBODY:
                self._liking[reply.trip, reply.about] = reply.amount

    def picked(self, pairs: Pairs) -> Flags:
        return np.array([couple in self._picked for couple in _couples(pairs)], np.bool_)

    def likings(self, pairs: Pairs) -> Floats:
        if not self._liking:
            return np.zeros(len(pairs))
        return np.array([self._liking.get(couple, 0.0) for couple in _couples(pairs)])


def _couples(pairs: Pairs) -> list[Couple]:
    return list(zip(pairs.driver.tolist(), pairs.rider.tolist(), strict=True))
