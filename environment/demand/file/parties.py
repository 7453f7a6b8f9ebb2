"""A trips file's parties, seats and stop times.

Files from before these columns had a meaning may use their names for something else. So a column that `demand.columns`
does not name is passed over, with a note, if it cannot have that meaning.
"""

from collections.abc import Callable, Collection
from typing import TypeVar

import numpy as np

from ....runtime.arrays import Floats, Ints
from ....runtime.errors import InputError, warn
from ...tables import Table
from ...traffic.timing import LONGEST_STOP
from ..trips import DRIVER, RIDER

_MOST_HEADS, _LIKELY_HEADS, _LIKELY_STOP = 1000, 100, 60.0

Read = TypeVar("Read")


def read_parties(table: Table, named: Collection[str], per_minute: float, role: Ints) -> dict[str, Floats]:
    """Return whichever of `passengers`, `seats` and `stop_time` the table gives, with NaN for an empty cell."""

    def heads(column: str) -> Floats:
        count = table.numbers(column, optional=True, low=0, high=_MOST_HEADS if column in named else _LIKELY_HEADS)
        table.refuse(count % 1 > 0, column, "is not a whole number")
        return count

    def minutes(column: str) -> Floats:
        most = LONGEST_STOP if column in named else _LIKELY_STOP
        return table.numbers(column, optional=True, low=0, high=most * per_minute) / per_minute

    readers = {"passengers": heads, "seats": heads, "stop_time": minutes}
    found = {column: if_it_fits(table, column, named, read) for column, read in readers.items()}
    columns = {column: values for column, values in found.items() if values is not None}
    for column, other, whose in (("passengers", "seats", RIDER), ("seats", "passengers", DRIVER)):
        given = columns.get(column, np.zeros(len(role))) > 1
        if given.any() and not (columns[column] >= 0)[role != DRIVER + RIDER - whose].any() and not table.has(other):
            meaning = "a rider's party" if whose == RIDER else "a driver's spare seats"
            warn(f"{table.name}: the column {column!r} is {meaning}, and none has it; is it meant as {other!r}?")
    return columns


def if_it_fits(table: Table, column: str, named: Collection[str], read: Callable[[str], Read]) -> Read | None:
    """Return what `read` makes of a column; None if it is absent, or found only by its name and unreadable."""
    if not table.has(column):
        return None
    try:
        return read(column)
    except InputError as error:
        if column in named:
            raise
        warn(f"{error}, so this column is not read as {column}")
        return None
