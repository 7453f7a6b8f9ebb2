"""Which of a day's trips could be shared by people who know each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ...environment.cities import City
from ...environment.demand.trips import DRIVER, RIDER, Trips
from ...mechanisms.pairs.feasible import Pairs, feasible_among, feasible_pairs
from ...mechanisms.terms import Terms
from ...runtime.arrays import Ints


def among_everybody(trips: Trips, terms: Terms) -> Pairs:
    """The feasible pairs, whenever they may be announced."""
    whenever = replace(terms, centre=terms.centre.model_copy(update={"horizon": "static"}))
    return feasible_pairs(trips, _able(trips, but=RIDER), _able(trips, but=DRIVER), whenever, -np.inf)


def among_those_met(trips: Trips, city: City, people: Sequence[Sequence[int]]) -> Pairs:
    """The same, for those on each other's backup lists. `people` has each person's list, as people's numbers."""
    known = np.array([other for others in people for other in others], np.int64)
    knower = np.repeat(np.arange(len(people)), [len(others) for others in people])

    def links(rows: Ints, columns: Ints, height: int) -> csr_array:
        return csr_array((np.ones(len(rows), np.bool_), (rows, columns)), shape=(height, len(people)))

    drivers, riders = _able(trips, but=RIDER), _able(trips, but=DRIVER)
    driving, riding = (links(rows, trips.person[rows], len(trips)) for rows in (drivers, riders))
    driver, rider = (driving @ links(knower, known, len(people)) @ riding.T).nonzero()
    return feasible_among(trips, driver.astype(np.int64), rider.astype(np.int64), city)


def _able(trips: Trips, but: int) -> Ints:
    return np.flatnonzero((trips.role != but) & np.isfinite(trips.duration))


def steps_between(friends: csr_array, person: int, furthest: int) -> dict[int, int]:
    """Return, by number, how many friendships lead from a person to each of those within so many."""
    steps, edge = {person: 0}, [person]
    for step in range(1, furthest + 1):
        reached = (
            each for one in edge for each in friends.indices[friends.indptr[one] : friends.indptr[one + 1]].tolist()
        )
        if not (edge := [each for each in set(reached) if each not in steps]):
            break
        steps |= dict.fromkeys(edge, step)
    return steps
