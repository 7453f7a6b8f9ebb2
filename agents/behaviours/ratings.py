"""The stars that people give each other after a shared ride (Kleiner et al., 2011, section 2)."""

import numpy as np

from ...runtime.arrays import Ints
from ..day import Day
from ..population import Population

MOST_STARS = 5


class Ratings:
    """A person earns their manners, which are uniform and last for life, plus the day's standard normal noise."""

    def __init__(self, population: Population, prefix: str = "") -> None:
        """`prefix` names the random streams, so that manners in one role say nothing of those in another."""
        self._prefix = prefix
        self._manners = population.streams.of(f"{prefix}manners").uniform(0, MOST_STARS, len(population.people))

    def earned(self, day: Day, trips: Ints) -> list[tuple[int, int]]:
        """Return each of these trips with the stars that its traveller gets."""
        mood = day.streams.of(f"{self._prefix}stars", day.number).normal(size=len(self._manners))
        stars = np.clip(np.rint(self._manners + mood), 0, MOST_STARS).astype(np.int64)
        return list(zip(trips.tolist(), stars[day.trips.person[trips]].tolist(), strict=True))
