"""Reading what a pilot measured."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...environment.tables import Table, read_table
from ...environment.tables.headers import header_key
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError, suggest
from ...runtime.limits import MOST_DAYS
from ...simulation.results.labels import FIGURES
from ...simulation.results.ranges import possible_range


@dataclass(frozen=True, slots=True)
class Observations:
    """An entry for each number that was measured, by figure and then by day."""

    figures: list[str]
    series: Ints
    """Each entry's place in `figures`."""
    day: Ints
    value: Floats


class Pilot:
    """A table with `day` and some columns of the days table. Which those can be is known only once a day is tried."""

    def __init__(self, source: Any) -> None:
        self._table = table = read_table(source, ["day", *FIGURES], label="observed")
        table.require("day")
        days = table.numbers("day", high=MOST_DAYS)
        table.refuse((days < 1) | (days % 1 != 0), "day", "is not a day's number; they count from 1")
        table.refuse_repeats([days.astype(object)], "day", "is also on")
        self._days = days.astype(np.int64)
        self._columns = [
            at for at, header in enumerate(table.headers) if header_key(header) != "day" and not table.blank(at).all()
        ]
        if not self._columns:
            raise InputError(f"{table.name}: nothing is measured; beside `day`, give a column such as joined or served")
        self.last_day = int(max(self._days[~table.blank(at)].max() for at in self._columns))

    def is_among(self, names: list[str]) -> bool:
        return all(_name_of(self._table, at, names) for at in self._columns)

    def observations(self, names: list[str]) -> Observations:
        """Return the measurements, given the columns that a run's days table has."""
        table, order = self._table, np.argsort(self._days)
        columns: dict[str, Floats] = {}
        for at in self._columns:
            if not (name := _name_of(table, at, names)):
                hint = suggest(table.headers[at].lower(), [name for name in names if name != "day"])
                cause = f"no run of this scenario has the column {table.header(at)} in its days table"
                raise InputError(f"{table.name}: {cause}, so rename or remove it; {hint}")
            if name in columns:
                raise InputError(f"{table.name}: two columns are both {name}; remove one")
            low, high = possible_range(name)
            columns[name] = table.numbers(at, optional=True, low=low, high=high)[order]
        values = np.array(list(columns.values()))
        series, row = np.nonzero(~np.isnan(values))
        return Observations(list(columns), series, self._days[order][row], values[series, row])


def _name_of(table: Table, column: int, names: list[str]) -> str | None:
    return next((name for name in names if header_key(name) == header_key(table.headers[column])), None)
