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
from ...runtime.settings import updated
from ..traveller import Traveller


def among_everybody(trips: Trips, terms: Terms) -> Pairs:
    """The feasible pairs, whenever they may be announced."""
    whenever = replace(terms, centre=updated(terms.centre, {"horizon": "static"}))
    return feasible_pairs(trips, _able(trips, but=RIDER), _able(trips, but=DRIVER), whenever, -np.inf)


def among_those_met(trips: Trips, city: City, people: Sequence[Traveller]) -> Pairs:
    """The same, for those on each other's backup lists. People whom newcomers have replaced are struck off."""
    number = {person.name: each for each, person in enumerate(people)}
    for person in people:
        person.backup_list = tuple(filter(number.__contains__, person.backup_list))
    known = np.array([number[name] for person in people for name in person.backup_list], np.int64)
    knower = np.repeat(np.arange(len(people)), [len(person.backup_list) for person in people])

    def links(rows: Ints, columns: Ints, height: int) -> csr_array:
        return csr_array((np.ones(len(rows), np.bool_), (rows, columns)), shape=(height, len(people)))

    drivers, riders = _able(trips, but=RIDER), _able(trips, but=DRIVER)
    driving, riding = (links(rows, trips.person[rows], len(trips)) for rows in (drivers, riders))
    driver, rider = (driving @ links(knower, known, len(people)) @ riding.T).nonzero()
    return feasible_among(trips, driver.astype(np.int64), rider.astype(np.int64), city)


def _able(trips: Trips, but: int) -> Ints:
    return np.flatnonzero((trips.role != but) & np.isfinite(trips.duration))
