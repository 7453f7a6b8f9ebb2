"""Each rider's options, and what menus of two are expected to save (Wang, 2013, section 5.3.2.1).

A design gives every option a rank. Riders pick independently, and a driver takes the best rider who picked them, so
the expected saving is a sum over drivers and needs none of the thesis's 2^m scenarios:

    sum over drivers, and over their riders by falling saving, of  saving * P(picks this driver) * P(no better one does)
"""

from typing import Final, NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Ints

# An option's rank.
ABSENT: Final = 0
BEST: Final = 1
SPARE: Final = 2
ONLY: Final = 3


class Options(NamedTuple):
    """Feasible pairs by rider, the best first. Riders and drivers are each numbered from 0, without gaps."""

    rider: Ints
    driver: Ints
    saving: Floats
    first: Ints
    """Rider `r` has the rows from `first[r]` up to `first[r + 1]`."""
    by_driver: Ints
    """The rows by driver, the best first."""
    driver_first: Ints


def listed(rider: Ints, driver: Ints, saving: Floats) -> Options:
    """From rows that are already in order of rider and then of falling saving."""
    rider, driver = (np.unique(side, return_inverse=True)[1].astype(np.int64) for side in (rider, driver))
    first, driver_first = (np.concatenate([[0], np.cumsum(np.bincount(side))]) for side in (rider, driver))
    return Options(rider, driver, np.array(saving, np.float64), first, np.lexsort((-saving, driver)), driver_first)


def chances(choose_best: float) -> Floats:
    """By rank: the chance that an option is picked."""
    return np.array([0.0, choose_best, 1.0 - choose_best, 1.0])


def expected_saving(options: Options, rank: Ints, choose_best: float) -> float:
    shown = options.by_driver[rank[options.by_driver] != ABSENT]
    total, last, still_free = 0.0, -1, 1.0
    columns = options.driver[shown], options.saving[shown], chances(choose_best)[rank[shown]]
    for driver, saving, chance in zip(*(column.tolist() for column in columns), strict=True):
        if driver != last:
            last, still_free = driver, 1.0
        total += saving * chance * still_free
        still_free *= 1.0 - chance
    return total


def ranked(options: Options, one: Ints, other: Ints) -> Ints:
    """The design that shows each rider these two rows; the same row twice is the rider's only option."""
    rank = np.full(len(options.rider), ABSENT, np.int64)
    rank[np.maximum(one, other)] = SPARE
    rank[np.minimum(one, other)] = np.where(one == other, ONLY, BEST)
    return rank
