"""A day's travellers as they see their options. One mode serves all of a person's trips, so costs are their means."""

from collections.abc import Sequence

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints
from ..demand.trips import Trips
from ..traffic.timing import Timing
from .mode_costs import ModeCosts
from .modes import CAR
from .prices import Prices


class Travellers:
    """Arrays by trip, or by mode and trip. `stated` and `has_car` are by person."""

    def __init__(
        self, trips: Trips, modes: Sequence[str], base: Prices, timing: Timing, stated: Ints, has_car: Flags
    ) -> None:
        self.trips, self._modes = trips, modes
        self.costs = ModeCosts(trips, base, timing, no_road=0.0)
        counts = np.bincount(trips.person)
        self._count = counts[trips.person] if counts.max(initial=0) > 1 else None
        barred = [~has_car[trips.person] if name == CAR else self.costs.out_of_reach(name) for name in modes]
        self.barred: Flags = np.array([self.mean(each) > 0 if each.any() else each for each in barred])
        if self.barred.any():
            self.barred &= stated[trips.person] != np.arange(len(modes))[:, None]

    def cost(self, prices: Prices) -> Floats:
        """Return what each trip itself costs by each mode."""
        return np.array([self.costs.cost(name, prices) for name in self._modes])

    def weighed(self, cost: Floats) -> Floats:
        """Return the costs as people compare them: infinite for a mode that they cannot take."""
        means = cost if self._count is None else np.array([self.mean(each) for each in cost])
        return np.where(self.barred, np.inf, means) if self.barred.any() else means

    def mean(self, values: Floats | Flags) -> Floats:
        """Return, for each trip, the mean over its traveller's trips."""
        person = self.trips.person
        return np.asarray(values if self._count is None else np.bincount(person, values)[person] / self._count)


def best_of(utility: Floats) -> Ints:
    """Return `argmax(axis=0)`, which NumPy is slow to find among so few rows."""
    best, highest = np.zeros(utility.shape[1], np.int64), utility[0]
    for row in range(1, len(utility)):
        best[utility[row] > highest] = row
        highest = np.maximum(highest, utility[row])
    return best


def picked(values: Floats, mode: Ints) -> Floats:
    """Return each trip's entry for its mode."""
    return values.ravel().take(mode * len(mode) + np.arange(len(mode)))
