"""Each vehicle's account (Shen et al., 2016, equations 7 and 8)."""

import numpy as np

from ...runtime.arrays import Floats, Ints


class Accounts:
    """A vehicle's rate is its `cost` over the `direct` distance of its riders. Cost is counted in distance driven."""

    def __init__(self, vehicles: int, clears: bool) -> None:
        self.cost, self.direct = np.zeros(vehicles), np.zeros(vehicles)
        self._payers, self._clears = np.zeros(vehicles, np.int64), clears

    def add(self, vehicles: Ints, added: Floats, direct: Floats) -> None:
        """Enter one new rider for each of these vehicles."""
        # With no triangle inequality a rider can shorten a route by more than is still owed. The centre keeps the rest.
        self.cost[vehicles] = np.maximum(self.cost[vehicles] + added, 0.0)
        self.direct[vehicles] += direct
        self._payers[vehicles] += direct > 0

    def collect(self, vehicle: int, direct: float) -> float:
        """A rider's share of the cost at their drop-off."""
        if not direct:
            return 0.0
        share = float(direct * self.cost[vehicle] / self.direct[vehicle])
        if self._clears:
            self._payers[vehicle] -= 1
            remains = self._payers[vehicle] > 0  # rounding must not leave an empty account with a rate
            self.cost[vehicle] = max(self.cost[vehicle] - share, 0.0) * remains
            self.direct[vehicle] = (self.direct[vehicle] - direct) * remains
        return share
