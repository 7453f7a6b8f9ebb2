"""The stars that people give each other after a shared ride (Kleiner et al., 2011, section 2)."""

import numpy as np

from ...runtime.arrays import Flags
from ..crowd import Crowd
from ..traveller import AS_DRIVER

MOST_STARS = 5


def rate(crowd: Crowd, rated: Flags, role: str) -> None:
    """Give these trips' people their manners, which are uniform and last for life, plus the day's normal noise."""
    prefix, count = "drivers' " * (role == AS_DRIVER), len(crowd.names)  # manners in one role say nothing of the other
    manners = crowd.luck(f"{prefix}manners", lasting=True).uniform(0, MOST_STARS, count)
    stars = np.clip(np.rint(manners + crowd.luck(f"{prefix}stars").normal(size=count)), 0, MOST_STARS)
    for person in crowd.trips.person[rated].tolist():
        crowd.memory(person).setdefault(role, []).append(int(stars[person]))
