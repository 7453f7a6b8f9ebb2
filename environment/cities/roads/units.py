"""Units of length and time, and the signs that a network's were mistaken."""

import numpy as np

from ...arrays import Floats, Points
from ...errors import InputError, warn
from ...units import KILOMETRES
from ..named import in_space
from ..plane import EARTH_RADIUS
from .network import Network

MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0}

_USUAL_KMH = (2, 250)
_USUAL_CIRCUITY = (0.3, 30)
_LONGEST_USUAL_LINK_KM = 50


def length_factor(source: str, given: str, wanted: str) -> float:
    if given == wanted:
        return 1.0
    if "block" in (given, wanted):
        raise InputError(
            f'{source}: lengths in "{given}" cannot be given in "{wanted}"; set city.unit and city.length_unit alike'
        )
    return KILOMETRES[given] / KILOMETRES[wanted]


def circuity(network: Network, lonlat: bool) -> float:
    """The typical link's length over the straight line between its ends; NaN if the network cannot tell.

    The line is in kilometres for longitude and latitude, and otherwise in the unit of the coordinates.
    """
    straight = _straight(network.points[network.tail], network.points[network.head], lonlat)
    known = (straight > 1e-9) & (network.length > 0)
    return float(np.median(network.length[known] / straight[known])) if known.any() else np.nan


def looks_like_degrees(network: Network) -> bool:
    """Whether x and y are longitude and latitude: read so, links are short, and as long as they are said to be."""
    points = network.points[~np.isnan(network.points)]
    if (np.abs(points.real) > 180).any() or (np.abs(points.imag) > 90).any():
        return False
    straight = _straight(network.points[network.tail], network.points[network.head], True)
    return circuity(network, True) > _USUAL_CIRCUITY[0] and bool(np.nanmedian(straight) < _LONGEST_USUAL_LINK_KM)


def warn_of_implausible_units(network: Network, unit: str, length_unit: str, time_unit: str) -> None:
    """Warn if the units that were assumed give lengths or speeds that no road has."""
    if unit not in KILOMETRES:
        return
    ratio = circuity(network, True) * KILOMETRES[unit] if network.lonlat else np.nan
    moving = network.timed & (network.time > 1e-9) & (network.length > 0)
    kmh = np.median(network.length[moving] / network.time[moving]) * 60 * KILOMETRES[unit] if moving.any() else np.nan
    if ratio < _USUAL_CIRCUITY[0] or ratio > _USUAL_CIRCUITY[1]:
        sign = f"is {ratio:,.4g} times as long as the straight line between its ends"
    elif kmh < _USUAL_KMH[0] or kmh > _USUAL_KMH[1]:
        sign = f"is driven at {kmh:,.4g} km/h"
    else:
        return
    warn(
        f'{network.source}: with lengths in "{length_unit}" and times in "{time_unit}", the typical link {sign}; '
        "set city.length_unit and city.time_unit"
    )


def _straight(starts: Points, ends: Points, lonlat: bool) -> Floats:
    chord = np.linalg.norm(in_space(starts, lonlat) - in_space(ends, lonlat), axis=1)
    return np.asarray(chord * (EARTH_RADIUS["km"] if lonlat else 1.0))
