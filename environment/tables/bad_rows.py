"""Finding every row of a table that cannot be understood, and not only the first."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ...runtime.errors import InputError, noting, warn
from .faults import BadRows, RowError
from .table import Table

Read = TypeVar("Read")


def screen(table: Table, read: Callable[[Table], Read]) -> tuple[Read, list[BadRows]]:
    """Call `read` again and again, each time without the rows that it refused, until it succeeds.

    So a reader states each check once, as a refusal. Columns are parsed only once. If no row is left, the fault is the
    file's or the scenario's, and the refusal of most rows is raised. Return what was read, and the bad rows.
    """
    rest, bad = table.take(np.ones(len(table), bool)), []
    while True:
        try:
            with noting() as notes:
                result = read(rest)
        except RowError as error:
            bad.append(error.bad)
            rest = rest.take(~np.isin(rest.lines, error.bad.lines))
            if not len(rest):
                raise InputError(max(bad, key=lambda rows: len(rows.lines)).message(0)) from None
        else:
            for note in notes:
                warn(note)
            return result, bad
