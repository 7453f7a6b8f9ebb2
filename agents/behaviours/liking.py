"""Drivers' own preferences among riders (Kleiner et al., 2011, sections 2 and 3.2)."""

from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from ...environment.settings import Settings
from ...mechanisms.figures import Figures
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import NOBODY, Bid, CallForBids, Question
from .behaviour import Behaviour

if TYPE_CHECKING:
    from ..day import Day
    from ..population import Population

_FURTHEST_ACQUAINTANCE = 3
_MOST_STARS = 5


class LikingSettings(Settings):
    driver_choice: bool = Field(
        False, description="In auctions, drivers pick from the ranked list, each rank half as often as the one above."
    )
    friend_liking: float = Field(
        0.0,
        ge=0,
        description="What a driver would give to carry a friend; half of it for a friend's friend, a third for theirs.",
    )
    star_liking: float = Field(
        0.0, ge=0, description="What a driver would give for each star by which a rider's mean rating is above 2.5."
    )

    @property
    def has_likings(self) -> bool:
        return self.friend_liking > 0 or self.star_liking > 0


class Liking(Behaviour):
    """Drivers say what each rider is worth to them, and give stars after each ride."""

    def __init__(self, settings: LikingSettings, population: "Population") -> None:
        import networkx as nx

        self._settings = settings
        self._friends = nx.from_scipy_sparse_array(population.friends) if settings.friend_liking else None
        self._manners = population.streams.of("manners").uniform(0, _MOST_STARS, len(population.people))

    def confer(self, questions: list[Question], day: "Day") -> list[Question]:
        left = []
        for question in questions:
            if isinstance(question, CallForBids) and question.subjects == ("liking",):
                self._answer(question, day)
            else:
                left.append(question)
        return left

    def reflect(self, day: "Day", outcome: Outcome) -> Figures:
        mood = day.streams.of("stars", day.number).normal(size=len(self._manners))
        stars = np.clip(np.rint(self._manners + mood), 0, _MOST_STARS)
        for trip in np.flatnonzero((outcome.driver != NOBODY) & ~outcome.drove).tolist():
            day.traveller[trip].stars += (int(stars[day.trips.person[trip]]),)
        return {}

    def _answer(self, call: CallForBids, day: "Day") -> None:
        import networkx as nx

        person, steps = day.trips.person, dict[int, int]()
        if self._friends is not None:
            steps = nx.single_source_shortest_path_length(self._friends, person[call.trip], _FURTHEST_ACQUAINTANCE)
        for rider in call.about:
            liking = self._settings.friend_liking / steps.get(person[rider], np.inf)
            if stars := day.traveller[rider].stars:
                liking += self._settings.star_liking * (sum(stars) / len(stars) - _MOST_STARS / 2)
            if liking:  # silence is indifference
                day.bus.to_centre(Bid(call.trip, "liking", liking, rider))
