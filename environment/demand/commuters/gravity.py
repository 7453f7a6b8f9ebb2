"""Homes and workplaces from a gravity model.

It stands in for the Atlanta table of Wang (2013, section 3.4.1), which is not public. Its lengths are shares of the
city's radius, chosen so that a disc of 6,500 square miles gives that region's spread and mean trip of 10.8 miles.
"""

from collections.abc import Callable

import numpy as np
import scipy
from scipy.special import softmax

from ....runtime.arrays import Flags, Floats, Places
from ....runtime.errors import InputError, warn
from ...cities import City
from ...cities.flat import FlatCity

_ATLANTA_RADIUS = 45.5
_HOME_SCALE = 9 / _ATLANTA_RADIUS
_JOB_DECAY = 20 / _ATLANTA_RADIUS
_MEAN_TRIP = 10.8 / _ATLANTA_RADIUS
_STEEPEST_DECAY, _STRONGEST_REPULSION = 1000.0, -10.0
_LARGEST_POWER = 600.0  # of e; nearer to the limits of a float, arithmetic is many times slower


def gravity_commutes(
    city: City,
    rng: np.random.Generator,
    people: int,
    zones: int,
    mean_trip: float | None,
    workplaces: int | None = None,
) -> tuple[Places, Places]:
    """Return each person's home and workplace. Zones have equally many homes, and nobody works in their own.

    With `workplaces`, only so many zones have jobs: those that would have had most. Where so few leave no choice
    of job that gives the `mean_trip`, people take the nearest, and choose their homes by the way to it.
    """
    sites = _sites(city, rng, zones)
    distance = np.empty((len(sites), len(sites)))
    for rows in _blocks(len(sites)):
        distance[rows] = city.travel_many(sites[rows, None], sites)[0]
    reachable = np.isfinite(distance)
    reachable = reachable & reachable.T & (sites[:, None] != sites)
    lived_in = np.flatnonzero(reachable.any(axis=1))
    if not len(lived_in):
        raise InputError("demand: commuters need two places with a way there and back, and this city has none")
    penalty = distance.max(where=reachable, initial=0.0)
    from_middle = distance[np.argmin(np.where(reachable, distance, penalty).sum(axis=1))]
    radius = _radius(city, from_middle)
    jobs = rng.lognormal(0, 1, len(sites)) * np.exp(-np.minimum(from_middle / radius, 10) / _JOB_DECAY)
    if workplaces is not None:
        largest = np.argsort(-jobs * reachable.any(axis=0), kind="stable")[:workplaces]
        reachable[:, np.setdiff1d(np.arange(len(sites)), largest)] = False
        lived_in = np.flatnonzero(reachable.any(axis=1))
    distance /= radius
    distance[~reachable] = 0.0
    if len(lived_in) < len(sites):
        distance, reachable = distance[lived_in], reachable[lived_in]
    choice = _JobChoice(distance, reachable, jobs)
    by_size_alone = workplaces is not None and mean_trip is None
    shares = None if workplaces is None or mean_trip is None else choice.home_shares(mean_trip / radius)
    if shares is None:
        decay = 0.0 if by_size_alone else _fitted_decay(choice.mean_length, mean_trip, radius)
        home = rng.integers(len(lived_in), size=people)
    else:
        decay, home = _STEEPEST_DECAY, rng.choice(len(lived_in), size=people, p=shares)
    # One search finds everybody's workplace: row k of the cumulative shares is moved up to run from k to k + 1.
    ladder = np.empty_like(distance)
    for rows in _blocks(len(ladder)):
        steps = np.cumsum(choice.weights(decay, rows), axis=1)
        ladder[rows] = steps / steps[:, -1:] + np.arange(len(ladder))[rows, None]
    work = np.searchsorted(ladder.ravel(), home + rng.random(people), side="right") - home * len(sites)
    return sites[lived_in[home]], sites[work]


class _JobChoice:
    """Where each zone's people work: jobs attract, and their pull decays with the length of the way."""

    def __init__(self, length: Floats, reachable: Flags, jobs: Floats) -> None:
        self._length, self._reachable, self._jobs = length, reachable, jobs
        self._nearest = length.min(axis=1, keepdims=True, where=reachable, initial=np.inf)

    def weights(self, decay: float, rows: slice) -> Floats:
        # Lengths count from the nearest job, so that no row's weights all underflow.
        weight: Floats = self._nearest[rows] - self._length[rows]
        weight *= decay
        np.exp(np.clip(weight, -_LARGEST_POWER, _LARGEST_POWER, out=weight), out=weight)
        weight *= self._jobs
        weight *= self._reachable[rows]
        return weight

    def mean_length(self, decay: float) -> float:
        total = 0.0
        for rows in _blocks(len(self._length)):
            weight = self.weights(decay, rows)
            total += (np.einsum("ij,ij->i", weight, self._length[rows]) / weight.sum(axis=1)).sum()
        return total / len(self._length)

    def home_shares(self, target: float) -> Floats | None:
        """Each zone's share of homes, if only that can give this mean length; it decays with the way to work."""
        nearest = self._nearest[:, 0]

        def shares(decay: float) -> Floats:
            return np.asarray(softmax(-decay * nearest))

        has_choice = (self._reachable.sum(axis=1) > 1).any()
        if has_choice and target >= nearest.mean():
            return None
        if not shares(_STEEPEST_DECAY) @ nearest <= target <= shares(_STRONGEST_REPULSION) @ nearest:
            return None
        return shares(
            scipy.optimize.brentq(lambda decay: shares(decay) @ nearest - target, _STRONGEST_REPULSION, _STEEPEST_DECAY)
        )


def _blocks(rows: int) -> list[slice]:
    """A few rows at a time stay in the processor's cache."""
    return [slice(first, first + 16) for first in range(0, rows, 16)]


def _sites(city: City, rng: np.random.Generator, zones: int) -> Places:
    if not isinstance(city, FlatCity):
        drawn = city.sample(rng, 20 * zones)
        return drawn[np.sort(np.unique(drawn, return_index=True)[1])[:zones]]
    reach = rng.gamma(2, _HOME_SCALE, 2 * zones + 100)
    offset = reach[reach <= 1][:zones] * np.exp(2j * np.pi * rng.random(zones))
    half = city.far_corner / 2
    return city.snap(half + offset.real * half.real + 1j * offset.imag * half.imag)


def _radius(city: City, from_middle: Floats) -> float:
    if isinstance(city, FlatCity):
        return (city.far_corner.real + city.far_corner.imag) / 4
    return float(np.quantile(from_middle[np.isfinite(from_middle)], 0.99)) or 1.0


def _fitted_decay(mean: Callable[[float], float], mean_trip: float | None, radius: float) -> float:
    """The decay by distance that gives the mean trip, if `mean` gives each decay's as a share of the radius."""
    shortest, longest = mean(_STEEPEST_DECAY), mean(0.0)
    target = min(max(_MEAN_TRIP, shortest), longest) if mean_trip is None else mean_trip / radius
    if not shortest <= target <= longest and mean_trip is not None:
        utmost = mean(_STRONGEST_REPULSION)
        if not shortest <= target <= utmost:
            raise InputError(
                f"demand.mean_trip: {mean_trip:g} cannot be had in this city, "
                f"where it must lie between {shortest * radius:.3g} and {utmost * radius:.3g}"
            )
        # The seed draws the city, so a length near the edge must not fail in some replications and not in others.
        warn(f"demand.mean_trip = {mean_trip:g} is long for this city, so people have to prefer distant jobs")
        return float(scipy.optimize.brentq(lambda decay: mean(decay) - target, _STRONGEST_REPULSION, 0.0, xtol=1e-3))
    if longest - shortest < 1e-9:
        return 0.0
    # The mean falls about evenly with the logarithm of the decay, so the root is found in few steps.
    ends = {0.0: longest, float(np.log1p(_STEEPEST_DECAY)): shortest}
    root = scipy.optimize.brentq(
        lambda log: (ends.get(log) or mean(float(np.expm1(log)))) - target, min(ends), max(ends), xtol=1e-3
    )
    return float(np.expm1(root))
