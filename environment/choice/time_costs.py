"""Hourly costs that depend on the clock, the calendar and the person, learned from a table of examples.

Kamar and Horvitz (2009, section 2) learn theirs by a search over structures, which they do not give. Here a structure
says which of the three matter, and how finely the clock does. A cost is the mean of the examples that are alike in
those, and the structure that best predicts each example from the others is kept.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...runtime.arrays import TOLERANCE, Floats
from ...runtime.errors import InputError, warn
from ..demand import Demand
from ..demand.trips import Trips
from ..tables import Table, read_table
from ..tables.times import DAY
from .mode_costs import minutes_by_car

_LEARNED = ("per_hour", "delay_per_hour", "missed_per_hour")
_NEAR = 60.0
"""An appointment counts if it is within so many minutes of the trip made alone."""
_COLUMNS = ("time", "appointment", "person", *_LEARNED)
_SPANS = (24, 12, 6, 4, 3, 2, 1)  # hours
_YES, _NO = ("yes", "y", "true", "1", "1.0"), ("no", "n", "false", "0", "0.0", "")
_LARGEST = 1e9


class Structure(NamedTuple):
    by_appointment: bool
    hours: int
    by_person: bool

    def cells(self, cases: pd.DataFrame) -> pd.DataFrame:
        """Return what tells cases apart. A case that is like no example does without the last column first."""
        columns = {
            "all": np.zeros(len(cases), np.int64),
            "appointment": cases["appointment"] if self.by_appointment else None,
            "span": cases["time"] % DAY // (60 * self.hours) if self.hours < 24 else None,
            "person": cases["person"] if self.by_person else None,
        }
        return pd.DataFrame({name: column for name, column in columns.items() if column is not None}, cases.index)

    def __str__(self) -> str:
        parts = ["state of the calendar"] * self.by_appointment + [f"{self.hours}-hour span"] * (self.hours < 24)
        parts += ["person"] * self.by_person
        return f"a mean for each {' and '.join(parts)}" if parts else "one mean for all"


class LearnedCost:
    """Called with a day's trips and their appointments, it returns the cost for each."""

    def __init__(self, examples: pd.DataFrame, cost: Floats, demand: Demand) -> None:
        self._cost, self._demand = pd.Series(cost, examples.index), demand
        names = (False, True) if (examples["person"] != "").any() else (False,)
        # The simplest come first, and so win a tie.
        structures = [Structure(busy, hours, named) for named, busy, hours in product(names, (False, True), _SPANS)]
        errors = np.array([self._error(each.cells(examples)) for each in structures])
        self._error_left = float(errors.min())
        self._structure = structures[int(np.argmax(errors <= self._error_left + 1e-9 * cost.max()))]
        cells = self._structure.cells(examples)
        self._means = [
            cells.assign(cost=self._cost).groupby(list(cells.columns[:depth]), as_index=False)["cost"].mean()
            for depth in range(1, cells.shape[1] + 1)
        ]

    def __call__(self, trips: Trips) -> Floats:
        arrival = trips.preferred + np.nan_to_num(minutes_by_car(trips, self._demand.city.timing))
        clear = np.minimum(trips.preferred - trips.values["busy_until"], trips.values["busy_from"] - arrival)
        cases = {"time": trips.preferred, "appointment": clear <= _NEAR + TOLERANCE}
        cells = self._structure.cells(pd.DataFrame(cases | {"person": self._demand.people.name[trips.person]}))
        cost = np.zeros(len(trips))
        for means in self._means if len(trips) else ():
            found = cells.merge(means, how="left")["cost"].to_numpy()
            cost = np.where(np.isnan(found), cost, found)
        return cost

    def __str__(self) -> str:
        low, high = self._means[-1]["cost"].agg(["min", "max"])
        return (
            f"{self._structure}, from {low:,.2f} to {high:,.2f}; examples {len(self._cost):,}, "
            f"typical error {self._error_left:,.2f}"
        )

    def _error(self, cells: pd.DataFrame) -> float:
        """Return the root mean square error in predicting each example from the others."""
        guess = self._cost
        for depth in range(1, cells.shape[1] + 1):
            alike = self._cost.groupby([cells[key] for key in cells.columns[:depth]])
            others = alike.transform("size") - 1
            guess = ((alike.transform("sum") - self._cost) / others).where(others > 0, guess)
        return float(np.sqrt(np.square(guess - self._cost).mean()))


def learned_costs(source: Any, demand: Demand) -> dict[str, LearnedCost]:
    """Return, by subject, each cost of which the table has examples."""
    table = read_table(source, _COLUMNS, label="demand.time_costs")
    table.warn_of_near_misses(_COLUMNS)
    if not any(map(table.has, _LEARNED)):
        raise table.lacks(" or ".join(map(repr, _LEARNED)))
    examples, learned = _examples(table), {}
    if table.has("person") and not examples["person"].isin(demand.people.name).any():
        warn(f"{table.name}: nobody in the column 'person' makes a trip, so everybody gets the mean of all people")
    for subject in _LEARNED:
        cost = table.numbers(subject, optional=True, low=0, high=_LARGEST)
        if (given := ~np.isnan(cost)).any():
            learned[subject] = LearnedCost(examples[given], cost[given], demand)
    if not learned:
        raise InputError(f"{table.name}: no row gives a cost, so there is nothing to learn from")
    return learned


def _examples(table: Table) -> pd.DataFrame:
    times = table.times("time")
    if len(table) and not times.clock.any() and np.isnan(times.date).all() and times.minutes.max() <= 24:
        raise table.error(0, "time", "would be minutes after midnight, as would all the others; write 7:00 for an hour")
    if (in_utc := times.offset == 0).any():
        warn(f"{table.error(int(in_utc.argmax()), 'time', 'is in UTC')}, and is taken for the local clock")
    words = pd.Series(table.text("appointment", optional=True), dtype=object).map(str.casefold)
    table.refuse(~words.isin(_YES + _NO).to_numpy(), "appointment", "is neither yes nor no")
    person = table.text("person", optional=True)
    return pd.DataFrame({"time": times.minutes, "appointment": words.isin(_YES), "person": person})
