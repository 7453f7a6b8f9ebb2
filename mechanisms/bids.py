"""The two standard bids, `value` and `rate`, as they are unless a mechanism says otherwise."""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr, ndtri

from ..environment.demand.values import ValueSettings
from ..runtime.arrays import Floats

_LEAST_VALUE, _TAXI_FARE = 0.30, 3.10


def standard_draw(subject: str, quantile: Floats, distance: Floats, settings: ValueSettings) -> Floats:
    """Return a `rate` as Nguyen (2013) draws it, or a `value` as Kleiner et al. (2011) do."""
    if subject == "rate":
        return settings.rate_low + quantile * (settings.rate_high - settings.rate_low)
    # Half-normal above the cost of driving, and cut off at a taxi's fare.
    below_taxi = ndtr((_TAXI_FARE - _LEAST_VALUE) / settings.value_sd) - 0.5 if settings.value_sd else 0.0
    return np.asarray((_LEAST_VALUE + settings.value_sd * ndtri(0.5 + quantile * below_taxi)) * distance)


def standard_worth(bids: Mapping[str, float], direct: float, ridden: float) -> float | None:
    """Return the `value`, or else the `rate` times the direct distance less the detour (Nguyen, 2013)."""
    if "value" in bids:
        return bids["value"]
    return bids["rate"] * (2 * direct - ridden) if "rate" in bids else None
