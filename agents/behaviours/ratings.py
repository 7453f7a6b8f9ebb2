"""The stars that people give each other after a shared ride (Kleiner et al., 2011, section 2)."""

import numpy as np

from ...runtime.arrays import Flags
from ..crowd import Crowd
from ..traveller import Traveller

MOST_STARS = 5


def earned(crowd: Crowd, rated: Flags, prefix: str = "") -> list[tuple[Traveller, int]]:
    """Return these trips' people, with their stars: their manners, which last for life, plus the day's normal noise.

    `prefix` names the random streams, so that manners in one role say nothing of those in another.
    """
    count = len(crowd.names)
    manners = crowd.luck(f"{prefix}manners", lasting=True).uniform(0, MOST_STARS, count)
    stars = np.clip(np.rint(manners + crowd.luck(f"{prefix}stars").normal(size=count)), 0, MOST_STARS)
    return [(crowd.agent(person), int(stars[person])) for person in crowd.trips.person[rated].tolist()]
