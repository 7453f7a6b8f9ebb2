"""Each person's usual mode: the one that their trips state most, or one drawn by a logit that meets the shares."""

from collections.abc import Iterable

import numpy as np

from ...runtime.arrays import Texts
from ...runtime.errors import warn
from ...runtime.streams import Streams
from ..demand import Demand, Trips
from .logit import logit_constants
from .mode_costs import ModeCosts
from .modes import CAR, other_modes
from .prices import Prices

_SCALE = 0.25  # of the riders' mean cost by car
_CLOSE_ENOUGH = 0.005


def usual_modes(days: Iterable[Trips], demand: Demand, prices: Prices, streams: Streams) -> Texts:
    """Return each person's usual mode, given every different day's trips with their personal costs."""
    others, people, count, timing = other_modes(prices.modes), demand.people, len(demand.people), demand.city.timing
    mode, is_drawn = np.full(count, CAR, dtype=object), ~people.has_car
    total, trips_made, longest = np.zeros((1 + len(others), count)), np.zeros(count), np.zeros(count)
    names, times_stated = np.array([CAR, *others], dtype=object), np.zeros_like(total)
    for trips in days if others else ():
        if trips.usual_mode is not None:
            times_stated += [np.bincount(trips.person, trips.usual_mode == name, count) for name in names]
        trips = trips.take(np.isfinite(trips.distance))
        by_mode = ModeCosts(trips, prices, timing)
        total += [np.bincount(trips.person, by_mode.cost(name, prices), count) for name in names]
        trips_made += np.bincount(trips.person, minlength=count)
        np.maximum.at(longest, trips.person, trips.distance)
    stated = is_drawn & times_stated.any(axis=0)
    mode[stated], is_drawn[stated] = names[times_stated.argmax(axis=0)[stated]], False
    shares = {name: each.share for name, each in others.items()}
    shares = {CAR: round(1 - sum(shares.values()), 9), **shares}
    if shares[CAR] == 1 or not len(who := np.flatnonzero(is_drawn & (trips_made > 0))):
        return mode
    cost = (total[:, who] / trips_made[who]).T
    limits = np.array([np.inf, *(each.max_distance or np.inf for each in others.values())])
    target = np.array(list(shares.values()))
    available = (longest[who, None] <= limits + 1e-9) & (target > 0)
    available[:, 0] |= ~available.any(axis=1)
    _, chance = logit_constants(np.where(available, -cost / (_SCALE * cost[:, 0].mean() or 1.0), -np.inf), target)
    for name, wanted, met in zip(shares, target.tolist(), chance.mean(axis=0).tolist(), strict=True):
        if name != CAR and met < wanted - _CLOSE_ENOUGH:
            warn(f"modes.{name}.share = {wanted:g} cannot be met within max_distance; it is {met:.2f}")
    luck = streams.of("usual modes").random(count)[who]
    mode[who] = names[(luck[:, None] < np.cumsum(chance, axis=1) + 1e-12).argmax(axis=1)]
    return mode


def modes_of_trips(trips: Trips, by_person: Texts) -> Texts:
    """Return each trip's usual mode: the one that it states, or else its traveller's."""
    mode = by_person[trips.person]
    return mode if trips.usual_mode is None else np.where(trips.usual_mode != "", trips.usual_mode, mode)
