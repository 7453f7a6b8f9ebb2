"""The best assignment of one round (Shen et al., 2016, section 4), by Dinkelbach's (1967) iteration."""

import numpy as np

from ...runtime.arrays import TOLERANCE, Floats, Ints
from ..pairs.flow import heaviest_flow


def best_round(vehicle: Ints, trip: Ints, added: Floats, direct: Floats, so_far: tuple[float, float]) -> Ints:
    """Return the rows that seat the most riders and then give the fleet its least cost for a unit of direct distance.

    A row is a pair that `added` to the cost and `direct` to the distance, of which `so_far` has the day's totals.
    """
    most = min(len(np.unique(vehicle)), len(np.unique(trip)))
    rider = trip + vehicle.max() + 1  # the flow numbers both sides together

    def best_at(rate: float) -> tuple[float, Ints]:
        gain = rate * direct - added
        # One more rider outweighs all that the others could gain.
        rows = heaviest_flow(vehicle, rider, gain - gain.min() + (most + 1) * (np.ptp(gain) or 1.0))
        return (so_far[0] + added[rows].sum()) / ((so_far[1] + direct[rows].sum()) or 1.0), rows

    best = best_at(so_far[0] / so_far[1] if so_far[1] else 1.0)
    while (found := best_at(best[0]))[0] < best[0] - TOLERANCE:
        best = found
    return best[1]
