"""Drivers' own preferences among riders (Kleiner et al., 2011, sections 2 and 3.2)."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from ...mechanisms.figures import Figures
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import NOBODY, Bid, CallForBids, Question
from ...runtime.arrays import Floats
from ..day import Day
from ..population import Population
from .behaviour import Behaviour
from .ratings import MOST_STARS, Ratings
from .settings import BuiltInBehaviours

_FURTHEST_ACQUAINTANCE = 3


class Liking(Behaviour):
    """Drivers say what each rider is worth to them, and give stars after each ride."""

    Settings = BuiltInBehaviours
    hears_provisional_plans = False
    settings: BuiltInBehaviours

    @property
    def known(self) -> Mapping[str, Any]:
        return {"likings": True}

    def set_up(self, population: Population) -> None:
        self._friends = nx.from_scipy_sparse_array(population.friends) if self.settings.friend_liking else None
        self._ratings = Ratings(population)

    def hear_questions(self, questions: list[Question], day: Day) -> list[Question]:
        left = []
        for question in questions:
            if isinstance(question, CallForBids) and question.subjects == ("liking",):
                self._answer(question, day)
            else:
                left.append(question)
        return left

    def end_day(self, day: Day, outcome: Outcome, gain: Floats) -> Figures:
        for trip, stars in self._ratings.earned(day, np.flatnonzero((outcome.driver != NOBODY) & ~outcome.drove)):
            day.traveller[trip].stars += (stars,)
        return {}

    def _answer(self, call: CallForBids, day: Day) -> None:
        person, steps = day.trips.person, dict[int, int]()
        if self._friends is not None:
            steps = nx.single_source_shortest_path_length(self._friends, person[call.trip], _FURTHEST_ACQUAINTANCE)
        for rider in call.about:
            liking = self.settings.friend_liking / steps.get(person[rider], np.inf)
            if stars := day.traveller[rider].stars:
                liking += self.settings.star_liking * (sum(stars) / len(stars) - MOST_STARS / 2)
            if liking:  # silence is indifference
                day.bus.to_centre(Bid(call.trip, "liking", liking, rider))
