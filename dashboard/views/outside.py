"""The travellers outside the scheme on the map: those who did not ask, and those who were turned away."""

import numpy as np

from ...runtime.arrays import Floats, Ints
from .motion import COLUMNS, STANDING, Pieces, Window, gives_up
from .projection import Projection
from .town import TownDay
from .watched import Record


def last_arrival(town: TownDay, record: Record) -> float:
    """Return when the last of those who have been turned away arrives by their usual mode."""
    arrives = gives_up(record) + town.minutes[town.asked]
    return float(arrives[np.isfinite(arrives)].max(initial=-np.inf))


class Outside:
    """It keeps the pieces of the trips that are under way, so that a route is looked up once."""

    def __init__(self, town: TownDay, projection: Projection) -> None:
        self.town, self._projection = town, projection
        self._kept, self._rows = np.empty((0, len(COLUMNS))), np.empty(0, np.int64)

    def pieces(self, record: Record, start: float, end: float) -> Pieces:
        """Return rows of `COLUMNS`, in which the glyph is one of `TownDay.ways`."""
        town = self.town
        rows = town.shown[(town.leaves[town.shown] <= end) & (town.arrives[town.shown] > start)]
        new = np.setdiff1d(rows, self._rows, assume_unique=True)
        kept = self._kept[np.isin(self._kept[:, 0].astype(np.int64), town.first_agent + rows)]
        self._kept = np.concatenate([kept, self._journeys(town.first_agent + new, new, town.leaves[new])])
        self._rows = rows

        leaves = gives_up(record)
        arrives = leaves + town.minutes[town.asked]
        refused = np.flatnonzero((leaves <= end) & (arrives > start) & np.isfinite(arrives))
        every = np.concatenate([self._kept, self._journeys(refused, town.asked[refused], leaves[refused])])
        is_seen = (every[:, 3] <= end) & (every[:, 4] > np.maximum(every[:, 3], start)) & ~np.isnan(every).any(axis=1)
        return np.asarray(every[is_seen], np.float32)

    def _journeys(self, agents: Ints, rows: Ints, leaves: Floats) -> Floats:
        town, window = self.town, Window(self._projection, -np.inf, np.inf)
        for in_traffic in (True, False):
            each = town.keeps_own_time[rows] != in_traffic
            own, trips = rows[each], town.trips
            times = leaves[each], leaves[each] + town.minutes[own], trips.duration[own]
            window.drive(agents[each], town.ways(own), 0, *times, trips.origin[own], trips.destination[own], in_traffic)
        journeys = np.concatenate(window.rows)
        journeys[:, 1] %= STANDING  # with no marks
        return journeys
