"""The keys that are left free, and the values that each may take."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ..sweeps.design import as_cell, in_words

Free = Mapping[str, tuple[float, float] | Sequence[Any]]
"""Each dotted key's range, as a tuple (low, high), or else a list of its values."""
Point = dict[str, Any]
"""A value for each free key."""

MOST_KEYS = 30
_MOST_KEYS_IN_CORNERS = 6
_LARGEST = 1e15


@dataclass(frozen=True, slots=True)
class Range:
    low: float
    high: float
    is_whole: bool = False

    @property
    def count(self) -> int | None:
        """How many values there are, if they can be counted."""
        return round(self.high - self.low) + 1 if self.is_whole else None

    @property
    def ends(self) -> list[Any]:
        return [self.low, self.high]

    def at(self, unit: float) -> Any:
        """Return the value at a place from 0 to 1. It has about three digits of the range's width."""
        if self.count:
            return round(self.low) + min(int(unit * self.count), self.count - 1)
        width = self.high - self.low
        value = round(self.low + float(unit) * width, 3 - math.floor(math.log10(width)))
        return float(min(max(value, self.low), self.high))


@dataclass(frozen=True, slots=True)
class Choice:
    values: Sequence[Any]

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def ends(self) -> list[Any]:
        return list(self.values)

    def at(self, unit: float) -> Any:
        return self.values[min(int(unit * self.count), self.count - 1)]


@dataclass(frozen=True, slots=True)
class Space:
    """The free keys. Methods search the unit cube, which has a side for each."""

    keys: dict[str, Range | Choice]

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def counts(self) -> list[int | None]:
        return [values.count for values in self.keys.values()]

    @property
    def ordered(self) -> list[bool]:
        """Whether each key is a number."""
        return [all(map(is_number, values.ends)) for values in self.keys.values()]

    def point(self, unit: Floats) -> Point:
        return {key: values.at(place) for (key, values), place in zip(self.keys.items(), unit.tolist(), strict=True)}

    def singly(self) -> Iterator[Point]:
        """Yield the first of all values, and then each other end of a range and each other choice, one at a time."""
        first = {key: values.ends[0] for key, values in self.keys.items()}
        yield first
        yield from (first | {key: value} for key, values in self.keys.items() for value in values.ends[1:])

    def corners(self) -> Iterator[Point]:
        """Yield the points at which a scenario is likeliest to be refused."""
        yield from self.singly()
        ends = [(values.ends[0], values.ends[-1]) for values in self.keys.values()]
        rows = itertools.product(*ends) if len(self) <= _MOST_KEYS_IN_CORNERS else [[last for _, last in ends]]
        yield from (dict(zip(self.keys, row, strict=True)) for row in rows)

    def with_whole_numbers(self, allows: Callable[[Point], bool]) -> "Space":
        """Return the space with each range marked as whole whose key takes no fraction."""
        first, keys = next(self.singly()), dict(self.keys)
        for key, values in self.keys.items():
            if isinstance(values, Range) and values.low % 1 == values.high % 1 == 0:
                keys[key] = replace(values, is_whole=not allows(first | {key: values.low + 0.5}))
        return Space(keys)


def space_of(free: Free) -> Space:
    if not isinstance(free, Mapping) or not free or not all(isinstance(key, str) for key in free):
        raise InputError(
            'free should name one key or more, as in --free fleet.vehicles=5:40 or {"fleet.vehicles": (5, 40)}'
        )
    if len(free) > MOST_KEYS:
        raise InputError(f"{len(free)} keys are free, and the most is {MOST_KEYS}")
    if "seed" in free:
        raise InputError("seed cannot be free, since chance is no decision; each method chooses its runs' seeds")
    return Space({key: _values(key, values) for key, values in free.items()})


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _values(key: str, given: Any) -> Range | Choice:
    if isinstance(given, tuple) and len(given) == 2 and all(map(is_number, given)):
        if not all(abs(end) < _LARGEST for end in given):
            raise InputError(f"free {key}: a range's ends should be finite numbers, below {_LARGEST:g}")
        low, high = (int(end) if end % 1 == 0 else float(end) for end in given)
        if low >= high:
            raise InputError(f"free {key}: the range from {low:g} to {high:g} is empty; give LOW:HIGH, the lower first")
        return Range(low, high)
    if not isinstance(given, list | tuple | range | np.ndarray):
        raise InputError(f"free {key}: should be a range, such as (0, 1), or a list of values")
    values = [each.tolist() if isinstance(each, np.generic | np.ndarray) else each for each in given]
    stand_ins: dict[int, str] = {}
    cells = [in_words(as_cell(value, stand_ins)) for value in values]
    if len(set(cells)) < len(cells):
        raise InputError(f"free {key}: the value {max(cells, key=cells.count)} is given twice")
    if len(values) < 2:
        raise InputError(f"free {key}: give a range, LOW:HIGH, or two values or more; one value belongs in --set")
    return Choice(sorted(values) if all(map(is_number, values)) else values)
