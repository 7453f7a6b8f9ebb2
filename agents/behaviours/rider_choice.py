"""Riders who pick the drivers that get their bid, and rate them afterwards (Kleiner et al., 2011, section 2)."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any

import networkx as nx
import numpy as np

from ...mechanisms.figures import Figures
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Accept, Menu, Question, Reject, Reply
from ...runtime.arrays import TOLERANCE, Floats
from ..day import Day
from ..population import Population
from .behaviour import Behaviour
from .ratings import Ratings
from .settings import BuiltInBehaviours


class RiderChoice(Behaviour):
    """A rider picks every driver who is rated well enough, or not yet rated, and near enough in the social graph."""

    Settings = BuiltInBehaviours
    hears_provisional_plans = False
    settings: BuiltInBehaviours

    @property
    def known(self) -> Mapping[str, Any]:
        return {"rider_choice": True}

    def set_up(self, population: Population) -> None:
        self._friends = nx.from_scipy_sparse_array(population.friends) if self.settings.friends_within else None
        self._ratings = Ratings(population, "drivers' ")

    def hear_questions(self, questions: list[Question], day: Day) -> list[Question]:
        left = []
        for question in questions:
            if isinstance(question, Menu) and question.several:
                picks: list[Reply] = [Accept(question.trip, driver) for driver in self._picks(question, day)]
                for reply in picks or [Reject(question.trip, "none of these drivers will do")]:
                    day.bus.to_centre(reply)
            else:
                left.append(question)
        return left

    def end_day(self, day: Day, outcome: Outcome, gain: Floats) -> Figures:
        for trip, stars in self._ratings.earned(day, np.flatnonzero(outcome.drove)):
            day.traveller[trip].driver_stars += (stars,)
        return {}

    def _picks(self, menu: Menu, day: Day) -> list[int]:
        drivers, person = [option.partner for option in menu.options], day.trips.person
        if self._friends is not None:
            circle = nx.single_source_shortest_path_length(
                self._friends, person[menu.trip], self.settings.friends_within
            )
            drivers = [driver for driver in drivers if person[driver] in circle]
        least = self.settings.least_stars - TOLERANCE
        return [each for each in drivers if not (stars := day.traveller[each].driver_stars) or fmean(stars) >= least]
