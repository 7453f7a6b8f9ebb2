"""Homes and workplaces from a gravity model.

It stands in for the Atlanta table of Wang (2013, section 3.4.1), which is not public. Its lengths are shares of the
city's radius, chosen so that a disc of 6,500 square miles gives that region's spread and mean trip of 10.8 miles.
"""

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats, Places
from ..cities import City
from ..cities.flat import FlatCity
from ..errors import InputError, warn

_ATLANTA_RADIUS = 45.5
_HOME_SCALE = 9 / _ATLANTA_RADIUS
_JOB_DECAY = 20 / _ATLANTA_RADIUS
_MEAN_TRIP = 10.8 / _ATLANTA_RADIUS
_STEEPEST_DECAY, _STRONGEST_REPULSION = 1000.0, -10.0


def gravity_commutes(
    city: City, rng: np.random.Generator, people: int, zones: int, mean_trip: float | None
) -> tuple[Places, Places]:
    """Each person's home and workplace. Zones have equally many homes, and nobody works in their own."""
    sites = _sites(city, rng, zones)
    distance = city.travel_many(sites[:, None], sites)[0]
    reachable = np.isfinite(distance) & np.isfinite(distance.T) & (sites[:, None] != sites)
    lived_in = np.flatnonzero(reachable.any(axis=1))
    if not len(lived_in):
        raise InputError("demand: commuters need two places with a way there and back, and this city has none")
    from_middle = distance[np.argmin(np.where(reachable, distance, distance[reachable].max()).sum(axis=1))]
    radius = _radius(city, from_middle)
    jobs = rng.lognormal(0, 1, len(sites)) * np.exp(-np.minimum(from_middle / radius, 10) / _JOB_DECAY)
    pull, distance = (reachable * jobs)[lived_in], np.where(reachable, distance, 0.0)[lived_in]
    shares = _fitted_shares(pull, distance / radius, mean_trip, radius)

    home = rng.integers(len(lived_in), size=people)
    # One search finds everybody's workplace: row k of the cumulative shares is moved up to run from k to k + 1.
    ladder = np.cumsum(shares, axis=1)
    ladder = (ladder / ladder[:, -1:] + np.arange(len(lived_in))[:, None]).ravel()
    work = np.searchsorted(ladder, home + rng.random(people), side="right") - home * len(sites)
    return sites[lived_in[home]], sites[work]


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


def _fitted_shares(pull: Floats, length: Floats, mean_trip: float | None, radius: float) -> Floats:
    """Where each zone's people work, with the decay by distance fitted to the mean trip."""
    beyond_nearest = np.maximum(length - np.where(pull > 0, length, np.inf).min(axis=1, keepdims=True), 0.0)

    def shares(decay: float) -> Floats:
        weight = pull * np.exp(-decay * beyond_nearest)
        return np.asarray(weight / weight.sum(axis=1, keepdims=True))

    def mean(decay: float) -> float:
        return float(np.einsum("ij,ij->", shares(decay), length)) / len(length)

    shortest, longest = mean(_STEEPEST_DECAY), mean(0.0)
    target = min(max(_MEAN_TRIP, shortest), longest) if mean_trip is None else mean_trip / radius
    if not shortest <= target <= longest and mean_trip is not None:
        if not shortest <= target <= (utmost := mean(_STRONGEST_REPULSION)):
            raise InputError(
                f"demand.mean_trip: {mean_trip:g} cannot be had in this city, "
                f"where it must lie between {shortest * radius:.3g} and {utmost * radius:.3g}"
            )
        # The seed draws the city, so a length near the edge must not fail in some replications and not in others.
        warn(f"demand.mean_trip = {mean_trip:g} is long for this city, so people have to prefer distant jobs")
        return shares(brentq(lambda decay: mean(decay) - target, _STRONGEST_REPULSION, 0.0, xtol=1e-3))
    if longest - shortest < 1e-9:
        return shares(0.0)
    # The mean falls about evenly with the logarithm of the decay, so the root is found in few steps.
    ends = {0.0: longest, float(np.log1p(_STEEPEST_DECAY)): shortest}
    root = brentq(lambda log: (ends.get(log) or mean(float(np.expm1(log)))) - target, min(ends), max(ends), xtol=1e-3)
    return shares(float(np.expm1(root)))
