"""Riders who must get both rides or neither (Wang, 2013, sections 3.3.2.1 and 3.4.5)."""

from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Ints
from ..market import Market
from ..messages import NOBODY
from .feasible import Pairs


@dataclass(frozen=True, slots=True)
class Candidates(Pairs):
    """The `Pairs` that a plan may use, and what ties them together."""

    twin: Ints
    """With `round_trips = "same-partner"`, the row in which the same two go the other way; otherwise `NOBODY`."""
    other: Ints
    """By trip: the trip that must ride if this one rides, or `NOBODY`."""
    way: Ints | None = None
    """By trip: which half of a round trip it is. Unset, the half with the higher number is the way home."""


def candidates(market: Market, pairs: Pairs, same_partner: bool) -> Candidates:
    """Leave out the pairs of riders who have no way to make the other half of their round trip."""
    if same_partner:
        pairs = pairs.take((market.other[pairs.rider] == NOBODY) | (twins(market, pairs) != NOBODY))
    elif np.count_nonzero(whole := with_other_half(market, pairs)) < len(whole):
        pairs = pairs.take(whole)
    twin = twins(market, pairs) if same_partner else no_twins(pairs)
    return Candidates(*pairs._columns(), twin, market.other, market.way)


def no_twins(pairs: Pairs) -> Ints:
    """Return `NOBODY` for each pair, in a read-only array that takes no memory."""
    return np.ndarray(len(pairs), np.int64, np.int64(NOBODY), strides=0)


def announced_in_time(market: Market, pairs: Pairs) -> Flags:
    """For each pair: the driver announces before the rider's other trip, if they have one, must leave.

    A rider's two rides are booked together, so no rolling plan can give them a ride home with a driver who announces
    later (Wang, 2013, sections 3.3.3 and 3.4.2).
    """
    other = market.other[pairs.rider]
    return np.asarray((other == NOBODY) | (market.announce[pairs.driver] <= market.latest_departure[other] + TOLERANCE))


def with_other_half(market: Market, pairs: Pairs, among: Flags | None = None) -> Flags:
    """For each pair: the rider travels one way, or rides the other way in one of the pairs `among` these."""
    rides = np.zeros(len(market) + 1, np.bool_)
    rides[pairs.rider if among is None else pairs.rider[among]] = rides[NOBODY] = True  # NOBODY is the last
    return rides[market.other][pairs.rider]


def twins(market: Market, pairs: Pairs) -> Ints:
    """Return for each pair the row in which the same two go the other way, or `NOBODY`."""
    if not len(pairs):
        return pairs.driver
    keys = pairs.driver * len(market) + pairs.rider
    driver, rider = market.other[pairs.driver], market.other[pairs.rider]
    wanted, order = driver * len(market) + rider, np.argsort(keys)
    found = order[np.minimum(np.searchsorted(keys, wanted, sorter=order), len(keys) - 1)]
    return np.where((driver != NOBODY) & (rider != NOBODY) & (keys[found] == wanted), found, NOBODY)
