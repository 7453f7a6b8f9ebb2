"""Matching the observed shares, at base prices and with no scheme. It is done once, so a later price is a policy."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError, warn
from ...runtime.streams import Streams
from .logit import logit_constants
from .modes import CAR, CARPOOL
from .prices import Prices
from .stated import UNSTATED
from .tastes import Tastes
from .travellers import Travellers

_CLOSE_ENOUGH, _NEARLY_ALL, _FEW_BLANKS = 0.001, 0.99, 0.2


def shares_in_data(stated: Ints, trips_made: Ints, names: Sequence[str]) -> dict[str, float]:
    """Return each mode's share of the trips of those whose mode is stated. Both arrays are by person."""
    if (~(known := stated != UNSTATED)).mean() > _FEW_BLANKS:
        warn(
            f"everybody's shares are taken from the {known.sum():,} of {len(known):,} people whose usual_mode is "
            "stated; if the others differ, as drivers with an empty cell do, fill the column in"
        )
    counts = np.bincount(stated[known], trips_made[known], len(names))
    return dict(zip(names, (counts / counts.sum()).tolist(), strict=True))


def with_carpools(stated: Ints, names: Sequence[str], share: float, streams: Streams) -> Ints:
    """Return the stated modes with a share of the car users in carpools, for data that do not tell the two apart."""
    order = streams.of("carpools").permutation(len(stated))
    by_car = order[stated[order] == names.index(CAR)]
    if not share or not len(by_car):
        return stated
    warn(f"the data show nobody in a carpool, so {100 * share:.3g}% of those who go by car are taken to share one")
    stated = stated.copy()
    stated[by_car[: max(round(share * len(by_car)), 1)]] = names.index(CARPOOL)
    return stated


def calibrate(
    days: Iterable[Travellers],
    shares: Mapping[str, float],
    base: Prices,
    unit: float,
    stated: Ints,
    tastes: Tastes,
) -> Floats:
    """Return each mode's constant, and settle the tastes of those whose mode is stated.

    Args:
        days: The travellers of every different day.
        shares: Of the modes that anybody takes.
        base: The prices at which they were observed.
        unit: What one unit of utility is worth.
        stated: By person. If any is, the shares are theirs, and so they alone are fitted.
        tastes: Everybody's.
    """
    utilities, persons = [], []
    for each in days:
        utilities.append(-each.weighed(each.cost(base)) / unit)
        persons.append(each.trips.person)
    utility, person = np.concatenate(utilities, axis=1), np.concatenate(persons)
    if stuck := len(np.unique(person[np.isinf(utility).all(axis=0)])):
        raise InputError(
            f"choice.shares: {stuck:,} people can take none of the modes that have a share ({', '.join(shares)}); "
            "give a share to a mode that needs no car and goes any distance, such as carpool"
        )
    if not len(person):
        return np.zeros(len(shares))
    is_stated = (stated != UNSTATED).any()
    fitted, target = utility[:, stated[person] != UNSTATED] if is_stated else utility, np.array([*shares.values()])
    constants, chances = logit_constants(fitted.T, target)
    if (is_short := target - chances.mean(axis=0) > _CLOSE_ENOUGH).any():
        short = compress(shares, is_short)
        raise InputError(
            f"choice.shares: {' and '.join(short)} should have {target[is_short].sum():.3g} of the trips, but only "
            f"{np.isfinite(fitted[is_short]).any(axis=0).mean():.3g} can be made that way; see who has no car, and "
            "each mode's max_distance and times"
        )
    for name, share, reach in zip(shares, target, np.isfinite(fitted).mean(axis=1), strict=True):
        if len(shares) > 1 and share >= _NEARLY_ALL * reach:
            warn(
                f"everybody who can go by {name} does, so no price will move them; if others could too, say so in "
                f"{'car_available or demand.carless_share' if name == CAR else f'{name}_time or max_distance'}"
            )
    waiting = stated != UNSTATED
    for day, (utility, person) in enumerate(zip(utilities, persons, strict=True), 1):
        people, rows = np.unique(person, return_index=True)
        if (first := waiting[people]).any():
            tastes.settle(day, people[first], utility[:, rows[first]] + constants[:, None], stated[people[first]])
            waiting[people] = False
    return constants
