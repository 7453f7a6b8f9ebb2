"""What the centre has been told, as arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..runtime.arrays import Flags, Floats, Ints, Places, read_only
from .announcements import COLUMNS, OPTIONAL_COLUMNS, Announcements
from .messages import Status


class Market:
    """A mechanism's read-only view of one day. Each column holds an `Announcement` field, indexed by trip number."""

    person: Ints
    role: Ints
    origin: Places
    destination: Places
    announce: Floats
    earliest: Floats
    preferred: Floats
    latest_departure: Floats
    latest_arrival: Floats
    arrival_stated: Flags
    distance: Floats
    duration: Floats
    """Base minutes: `city.timing` says how long they take at a time of day."""
    way: Ints
    """`HOME` for the second half of a round trip."""
    other: Ints
    passengers: Ints
    seats: Ints
    """A driver's spare seats; negative if they have not said."""
    stop_time: Floats
    """The trip's own, or else the city's."""
    earliest_arrival: Floats
    """Minus infinity if there is none."""
    arrive_by: Flags
    """Whether the traveller stated a latest arrival and no departure."""
    parking: Floats
    """What a driver pays to park; negative where that is `terms.parking`."""

    is_open: Flags
    """Whether a trip still waits for an answer, at this very moment."""
    open: Ints
    """The trips open when the round began, in order of announcement with ties in file order."""
    new: Ints
    """Those of them that no earlier round saw as they are now."""
    statuses: Sequence[Status]
    """What fleet vehicles have reported since the last round; each vehicle's reports are in order."""
    now: float
    """The time of this round; minus infinity for a round held before the day begins."""
    next: float
    """The time of the next round; infinity if there is none."""

    def __len__(self) -> int:
        return len(self.role)


class MarketBook:
    """The centre's side of a market: it alone writes."""

    def __init__(self, trips: int) -> None:
        self.market = Market()
        self._columns: dict[str, Any] = {
            name: np.full(trips, blank, kind) for name, (kind, blank) in (COLUMNS | OPTIONAL_COLUMNS).items()
        }
        self._open_bytes = bytearray(trips)  # far quicker than an array, one trip at a time
        self._columns["is_open"] = self._is_open = np.frombuffer(self._open_bytes, np.bool_)
        for name, column in self._columns.items():
            setattr(self.market, name, read_only(column))
        self.market.open = self.market.new = np.empty(0, np.int64)
        self.market.statuses, self.market.now, self.market.next = (), -np.inf, np.inf
        self._arrived: list[Ints] = []
        self._open_count = 0
        self._stated = set(COLUMNS)

    def enter(self, announcements: Announcements) -> Ints:
        trips, columns = announcements.trips, self._columns
        for name, column in announcements.columns.items():
            columns[name][trips] = column
        self._stated.update(announcements.columns)
        self._is_open[trips] = True
        self._open_count += len(trips)
        self._arrived.append(trips)
        return trips

    def revise(self, announcements: Announcements) -> None:
        """Replace what was announced of these open trips. The next round has them among the new."""
        for name, column in announcements.columns.items():
            self._columns[name][announcements.trips] = column
        self._stated.update(announcements.columns)
        market = self.market
        was_seen = np.isin(market.open, announcements.trips)
        self._arrived.append(market.open[was_seen])
        market.open = market.open[~was_seen]

    def announcements(self, trips: Ints) -> Announcements:
        """Return what was announced of these trips, for another market to enter."""
        return Announcements(trips, {name: self._columns[name][trips] for name in self._stated})

    def close(self, trip: int) -> bool:
        """Close a trip, and say whether it was open."""
        was_open, self._open_bytes[trip] = self._open_bytes[trip] == 1, 0
        self._open_count -= was_open
        return was_open

    def is_idle(self) -> bool:
        """Whether no trip is open."""
        return not self._open_count

    def begin_round(self, now: float, next_round: float, statuses: Sequence[Status]) -> None:
        market = self.market
        trips, new = market.open[self._is_open[market.open]], market.new[:0]
        if self._arrived:
            new = np.concatenate(self._arrived)
            new = self._in_order(new[self._is_open[new]])
            overlap = len(trips) and len(new) and market.announce[new[0]] <= market.announce[trips[-1]]
            trips = np.concatenate([trips, new])
            if overlap:
                trips = self._in_order(trips)
        market.open, market.new, market.now, market.next, market.statuses = trips, new, now, next_round, statuses
        self._arrived = []

    def _in_order(self, trips: Ints) -> Ints:
        return trips[np.lexsort((trips, self.market.announce[trips]))]
