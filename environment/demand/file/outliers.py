"""Points that lie far from all the others."""

import numpy as np

from ....runtime.arrays import Flags, Floats, Points
from ...cities.named import in_space
from ...cities.units import EARTH_RADIUS

_CORE_KM, _FAR_KM = 200.0, 2000.0
_FAR_IN_SPREADS = 20


def placeholders(points: Points) -> Flags:
    """Return which longitudes and latitudes stand for an unknown place: 0, 0, and any on another part of the Earth."""
    zero = points == 0
    if zero.all():
        return np.asarray(zero)
    kilometres = 2 * EARTH_RADIUS["km"] * np.arcsin(np.minimum(_from_median(points, ~zero, lonlat=True) / 2, 1.0))
    far = (kilometres > _FAR_KM) & (np.mean(kilometres[~zero] <= _CORE_KM) >= 0.75)
    # Invented examples do lie round 0, 0, where it is a place like any other.
    return np.asarray(far | (zero & (kilometres > _CORE_KM)))


def outliers(points: Points, lonlat: bool) -> Flags:
    """Return which points are so far out that no default, such as a depot at their mean, should depend on them."""
    if not (known := ~np.isnan(points)).any():
        return known
    away = _from_median(points, known, lonlat)
    spread = np.quantile(away[known], 0.75, method="lower")
    return np.asarray((away > _FAR_IN_SPREADS * spread) & (spread > 0))


def _from_median(points: Points, counted: Flags, lonlat: bool) -> Floats:
    vectors = in_space(points, lonlat)
    return np.asarray(np.linalg.norm(vectors - np.median(vectors[counted], axis=0), axis=1))
