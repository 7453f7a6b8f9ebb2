"""When each of a day's trips is announced, so that a tick visits only those whose time has come."""

import heapq
from typing import Literal

import numpy as np

from ..environment.demand.trips import DRIVER, EITHER, RIDER, Trips
from ..mechanisms.announcements import COLUMNS, OPTIONAL_COLUMNS, Announcements
from ..mechanisms.messages import HOME, NOBODY, ONE_WAY, OUT
from ..runtime.arrays import TOLERANCE, Floats, Ints
from ..runtime.errors import InputError

RoundTrips = Literal["together", "in-turn", "unlinked"]


class Agenda:
    def __init__(self, trips: Trips, round_trips: RoundTrips, delays: Floats) -> None:
        self._trips, self._together = trips, round_trips == "together"
        self.other, self.way = _round_trips(trips, refuse_three=round_trips != "unlinked")
        """By trip: the other half of its round trip, and which half it is."""
        linked = self.other != NOBODY
        self._role = np.where(linked & (trips.role[self.other] == DRIVER), DRIVER, trips.role)
        self._time = trips.announce + delays
        if self._together:
            both = np.minimum(trips.announce, trips.announce[self.other]) + np.maximum(delays, delays[self.other])
            self._time = np.where(linked, both, self._time)
        waits = (self.way == HOME) & (self._role != DRIVER) & (round_trips == "in-turn")
        self._waiting = dict(zip(self.other[waits].tolist(), np.flatnonzero(waits).tolist(), strict=True))
        self._order = np.flatnonzero(~waits)[np.argsort(self._time[~waits], kind="stable")]
        self._times, self._done = self._time[self._order], 0
        self._released: list[tuple[float, int]] = []
        self._cancelled: set[int] = set()
        self._unneeded: list[int] = []
        own = {"role": self._role, "announce": self._time, "way": self.way}
        own["other"] = self.other if self._together else np.full(len(trips), NOBODY)
        stated = [name for name, (_, usual) in OPTIONAL_COLUMNS.items() if (getattr(trips, name) != usual).any()]
        self._columns = {name: own[name] if name in own else getattr(trips, name) for name in (*COLUMNS, *stated)}

    @property
    def next_time(self) -> float:
        """When the next announcement is due; infinity if none is."""
        planned = float(self._times[self._done]) if self._done < len(self._times) else np.inf
        return min(planned, self._released[0][0]) if self._released else planned

    @property
    def awaited(self) -> list[int]:
        """The trips out whose outcome somebody needs before they can announce the way home."""
        return list(self._waiting)

    def decided(self, trip: int, rides: bool, now: float) -> None:
        """Whoever rides out must ride home; whoever has their car with them can only drive."""
        home = self._waiting.pop(trip, NOBODY)
        if home != NOBODY and (rides or self._role[home] == EITHER):
            self._role[home] = RIDER if rides else DRIVER
            self._time[home] = max(self._time[home], now)
            heapq.heappush(self._released, (float(self._time[home]), home))
        elif home != NOBODY and trip not in self._cancelled:
            self._time[home] = min(self._time[home], now)
            self._unneeded.append(home)

    def unneeded(self) -> Announcements | None:
        """Return, once each, the trips home of riders who got no ride out. They are made alone, and must count."""
        if not self._unneeded:
            return None
        rows, self._unneeded = np.array(self._unneeded, np.int64), []
        return self.announcements(rows)

    def cancel(self, trip: int) -> None:
        """Never announce a trip. A round trip that would be announced as one goes whole."""
        self._cancelled.update((trip, self.other.item(trip)) if self._together else (trip,))
        self.decided(trip, False, -np.inf)

    def due(self, now: float) -> Announcements | None:
        """Return the true form of each announcement that is due and not yet made."""
        if self.next_time > now + TOLERANCE:
            return None
        start = self._done  # past the clock already, if the whole day was announced ahead
        self._done = max(start, int(self._times.searchsorted(now + TOLERANCE, side="right")))
        released = []
        while self._released and self._released[0][0] <= now + TOLERANCE:
            released.append(heapq.heappop(self._released)[1])
        return self.announcements(np.concatenate([self._order[start : self._done], np.array(released, np.int64)]))

    def announcements(self, rows: Ints) -> Announcements:
        """Return the true form of these trips' announcements, but for those that are cancelled."""
        if self._cancelled:
            rows = rows[~np.isin(rows, list(self._cancelled))]
        return Announcements(rows, {name: column[rows] for name, column in self._columns.items()})


def _round_trips(trips: Trips, refuse_three: bool) -> tuple[Ints, Ints]:
    other, way = np.full(len(trips), NOBODY), np.full(len(trips), ONE_WAY)
    count = np.bincount(trips.person)[trips.person]
    if refuse_three and (count > 2).any():
        ids = trips.id[trips.person == trips.person[np.argmax(count > 2)]]
        raise InputError(
            f"the trips {', '.join(map(repr, ids[:3]))} are one person's on one day, and this mechanism plans round "
            "trips, so a person has at most two; give further trips another person"
        )
    rows = np.flatnonzero(count == 2)
    rows = rows[np.lexsort((trips.earliest[rows], trips.person[rows]))]
    out, home = rows[::2], rows[1::2]
    # Someone who states that they drive one way and ride the other has made their own plans for the car.
    roles = trips.role[out], trips.role[home]
    whole = ~((np.minimum(*roles) == DRIVER) & (np.maximum(*roles) == RIDER))
    out, home = out[whole], home[whole]
    other[out], other[home], way[out], way[home] = home, out, OUT, HOME
    return other, way
