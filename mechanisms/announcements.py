"""Many announcements as columns. A message object is made only for whoever looks at one."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..environment.demand.trips import UNSET
from ..runtime.arrays import Ints
from .messages import NOBODY, Announcement

COLUMNS: dict[str, tuple[type, Any]] = {
    "person": (np.int64, NOBODY),
    "role": (np.int64, NOBODY),
    "origin": (np.complex128, np.nan),
    "destination": (np.complex128, np.nan),
    "announce": (np.float64, np.nan),
    "earliest": (np.float64, np.nan),
    "preferred": (np.float64, np.nan),
    "latest_departure": (np.float64, np.nan),
    "latest_arrival": (np.float64, np.nan),
    "arrival_stated": (np.bool_, False),
    "distance": (np.float64, np.nan),
    "duration": (np.float64, np.nan),
    "way": (np.int64, 0),
    "other": (np.int64, NOBODY),
}
"""The type of each field after `trip`, and its value in a market before the trip is announced."""
OPTIONAL_COLUMNS: dict[str, tuple[type, Any]] = {
    "passengers": (np.int64, 1),
    "seats": (np.int64, UNSET),
    "stop_time": (np.float64, 0.0),
    "earliest_arrival": (np.float64, -np.inf),
    "arrive_by": (np.bool_, False),
    "parking": (np.float64, UNSET),
}
"""An announcement leaves these as None where they have this value, and a batch may then lack the column."""


class Announcements:
    """The announcements of one tick. Iterate over it for each `Announcement`."""

    __slots__ = ("columns", "trips")

    def __init__(self, trips: Ints, columns: dict[str, NDArray[Any]]) -> None:
        self.trips, self.columns = trips, columns

    @classmethod
    def of(cls, messages: Sequence[Announcement]) -> "Announcements":
        columns: dict[str, NDArray[Any]] = {
            name: np.fromiter(map(attrgetter(name), messages), kind, len(messages))
            for name, (kind, _) in COLUMNS.items()
        }
        for name, (kind, blank) in OPTIONAL_COLUMNS.items():
            stated = list(map(attrgetter(name), messages))
            if stated.count(None) < len(stated):
                columns[name] = np.array([blank if each is None else each for each in stated], kind)
        return cls(np.array([each.trip for each in messages], np.int64), columns)

    def __len__(self) -> int:
        return len(self.trips)

    def __iter__(self) -> Iterator[Announcement]:
        fields = [self.columns[name].tolist() for name in COLUMNS]
        if len(self.columns) > len(COLUMNS):
            for name, (_, blank) in OPTIONAL_COLUMNS.items():
                stated = self.columns[name].tolist() if name in self.columns else [blank] * len(self)
                fields.append([None if each == blank else each for each in stated])
        return map(Announcement, self.trips.tolist(), *fields)
