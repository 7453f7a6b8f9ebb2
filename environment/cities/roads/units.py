"""What a network's lengths reveal about its coordinates."""

import numpy as np

from ....runtime.arrays import Floats
from ..crs import could_be_degrees
from ..units import POSSIBLE_CIRCUITY, great_circle_km
from .network import Network

_LONGEST_USUAL_LINK_KM = 50


def map_scale(network: Network) -> float:
    """Return the city's units in one unit of x and y, or NaN if the network cannot tell."""
    return _median_ratio(network.length, np.abs(network.points[network.tail] - network.points[network.head]))


def looks_like_degrees(network: Network) -> bool:
    """Return whether x and y are longitude and latitude: read so, links are short, and as long as stated."""
    if not could_be_degrees(network.points):
        return False
    straight = great_circle_km(network.points[network.tail], network.points[network.head])
    fits = _median_ratio(network.length, straight) > POSSIBLE_CIRCUITY[0]
    return fits and bool(np.nanmedian(straight) < _LONGEST_USUAL_LINK_KM)


def _median_ratio(length: Floats, straight: Floats) -> float:
    known = (straight > 1e-9) & (length > 0)
    return float(np.median(length[known] / straight[known])) if known.any() else np.nan
