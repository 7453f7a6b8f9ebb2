"""The market as it stands now, where trips have changed since they were announced."""

from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Floats, Ints
from ..market import Market

_REVISED = ("origin", "distance", "duration", "earliest", "latest_departure", "latest_arrival")


class Revisions:
    def __init__(self) -> None:
        self._columns: dict[str, NDArray[Any]] = {}
        self._last_chance = np.empty(0)

    def applied_to(self, market: Market) -> Market:
        """Return the market with every revision, also those still to be made. Call it once in each clearing."""
        if not self._columns:
            self._columns = {name: getattr(market, name).copy() for name in _REVISED}
            self._last_chance = np.full(len(market), -np.inf)
        revised = copy(market)
        for name, column in self._columns.items():
            column[market.new] = getattr(market, name)[market.new]
            setattr(revised, name, column)
        return revised

    def revise(self, trips: Ints | int, **columns: Any) -> None:
        for name, values in columns.items():
            self._columns[name][trips] = values

    def keep_open(self, trips: Ints | int, until: Floats | float) -> None:
        self._last_chance[trips] = until

    def last_chance(self, market: Market, trips: Ints) -> Floats:
        """Return when each trip leaves the market, given the market as it was announced."""
        stated = market.latest_departure[trips]
        if not self._columns:
            return stated
        return np.where(np.isfinite(self._last_chance[trips]), self._last_chance[trips], stated)
