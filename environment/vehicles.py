"""A fleet's vehicles: their seats, starts, shifts and daily costs."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from ..runtime.arrays import TOLERANCE, Flags, Floats, Ints, Places, Texts
from .traffic.timing_kernel import DAY

MOST_SEATS = 100


@dataclass(frozen=True, slots=True)
class Vehicles:
    """Each column is indexed by vehicle number."""

    name: Texts
    seats: Ints
    start: Places
    shift_start: Floats
    """Minus infinity for a vehicle that is out from the day's first minute."""
    shift_end: Floats
    """Infinity for one that stays out. A night shift ends after 1440."""
    cost_per_day: Floats
    at_depot: Flags
    """Whether it has no start of its own."""

    @classmethod
    def alike(cls, start: Places, seats: int, cost_per_day: float = 0.0) -> Self:
        """Return a vehicle for each of these starts, with no shifts."""
        count = len(start)
        name = np.array([f"av{number}" for number in range(count)], object)
        shifts = np.full(count, -np.inf), np.full(count, np.inf)
        return cls(name, np.full(count, seats), start, *shifts, np.full(count, cost_per_day), np.ones(count, np.bool_))

    def __len__(self) -> int:
        return len(self.name)

    def take(self, rows: Ints) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def have_shifts(self) -> bool:
        return bool(np.isfinite(self.shift_start).any() or np.isfinite(self.shift_end).any())

    def shifts_at(self, now: float) -> tuple[Floats, Floats]:
        """Return the start and end of each vehicle's present or next shift; of its last, if that is over.

        In the small hours, a vehicle with a night shift is still on the shift that began the evening before.
        """
        return _shift(now, self.shift_start, self.shift_end)

    def shift_at(self, number: int, now: float) -> tuple[float, float]:
        """Return `shifts_at` for one vehicle."""
        return _shift(now, self.shift_start.item(number), self.shift_end.item(number))


NO_VEHICLES = Vehicles.alike(np.empty(0, np.complex128), 1)


def _shift(now: float, start: Any, end: Any) -> tuple[Any, Any]:
    last_nights = (end > DAY) & (end - start < DAY) & (now <= end - DAY + TOLERANCE)
    return start - DAY * last_nights, end - DAY * last_nights
