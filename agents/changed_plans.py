"""The changes of plan that a day holds, each of which its traveller learns of only when its time comes."""

import numpy as np

from ..environment.choice.usual_way import UsualWay
from ..environment.demand.changes import MOVED
from ..environment.demand.trips import Trips
from ..mechanisms.figures import Figures, Total
from ..runtime.arrays import TOLERANCE, Floats, Ints

Plans = tuple[Trips, UsualWay]


class ChangedPlans:
    def __init__(self, today: Plans, changed: Plans, times: Floats) -> None:
        """`times` is by trip, and infinite for no change. The arrays of `today` are written to, so must be its own."""
        self._today, self._changed = today, changed
        self._order = np.argsort(times, kind="stable")
        self._times, self._due, self._made = times[self._order], 0, 0

    def due(self, now: float) -> Ints:
        """Return, once each, the trips whose change has come."""
        start, self._due = self._due, int(np.searchsorted(self._times, now + TOLERANCE, side="right"))
        return self._order[start : self._due]

    def make(self, rows: Ints) -> None:
        """From now on these trips truly have their new times, and the costs that go with them."""
        (trips, usual), (new_trips, new_usual) = self._today, self._changed
        columns = [(getattr(trips, name), getattr(new_trips, name)) for name in MOVED]
        columns += [(getattr(usual, name), getattr(new_usual, name)) for name in ("cost", "cost_alone", "preferred")]
        columns += [(column, new_trips.values[name]) for name, column in trips.values.items()]
        columns += [(column, new_usual.own[name]) for name, column in usual.own.items()]
        for column, new in columns:
            column[rows] = new[rows]
        self._made += len(rows)

    def figures(self) -> Figures:
        wanted = int(np.isfinite(self._times).sum())
        return {"requests_changed": Total(self._made), "changes_too_late": Total(wanted - self._made)}
