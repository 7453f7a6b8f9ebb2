"""A trips file's columns for `[choice]`: who has a car, and each mode's own time and fare."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ....runtime.arrays import Floats, Ints, Texts
from ....runtime.errors import InputError, suggest, warn
from ....runtime.limits import MOST_MINUTES
from ...tables import Table
from ..columns import COLUMNS, OF_A_MODE

CAR_AVAILABLE = "car_available"
YES, NO = {"yes", "y", "true", "1", "x", "ja", "oui", "sí", "si"}, {"no", "n", "false", "0", "nein", "non", "nee"}
_ANSWERS = {"": np.nan, "none": 0.0} | dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)
_LARGEST_FARE = 1e9


def mode_columns(modes: Sequence[str]) -> list[str]:
    """Return the columns that these modes may have. The car's time is the city's, and a carpool follows the car."""
    own = [name + part for name in modes if name not in ("car", "carpool") for part in OF_A_MODE]
    return [CAR_AVAILABLE, "car_fare", *(column for column in own if column not in COLUMNS)] if modes else []


def check_named(named: Collection[str], modes: Sequence[str]) -> None:
    """Tell of a column in `demand.columns` that only `[choice]`, or another mode, could use."""
    known = mode_columns(modes)
    for name in named:
        if name not in known and (name == CAR_AVAILABLE or name not in COLUMNS):
            if modes:
                raise InputError(f"demand.columns.{name}: no mode has such a column; {suggest(name, known)}")
            if name != CAR_AVAILABLE and not name.endswith("_fare") and suggest(name, COLUMNS).startswith("did"):
                raise InputError(f"demand.columns: {name!r} is none of ridelab's columns; {suggest(name, COLUMNS)}")
            warn(f"demand.columns.{name} had no effect: there is no [choice] table")


def read_mode_costs(table: Table, modes: Sequence[str]) -> dict[str, Floats]:
    """Return the minutes and fares that the table gives, with NaN for an empty cell."""
    costs = {
        column: table.numbers(
            column, optional=True, low=0, high=MOST_MINUTES if column.endswith("_time") else _LARGEST_FARE
        )
        for column in mode_columns(modes)
        if column != CAR_AVAILABLE and table.has(column)
    }
    for column, values in costs.items():
        if column.endswith("_time") and len(rows := np.flatnonzero(values == 0)):
            warn(
                f"{table.where(rows[0], column)}: a time of 0 is read as a trip that takes no time ({len(rows):,} in "
                "all); leave the cell empty where the mode cannot be taken"
            )
    return costs


def read_cars(table: Table, person: Ints, people: int) -> Floats | None:
    """Return, by person, 1 if any of their rows says that they have a car, 0 if the rows say not, and else NaN."""
    if not table.has(CAR_AVAILABLE):
        return None
    codes, words = pd.factorize(stated_words(table, CAR_AVAILABLE))
    answers = np.array([car_answer(word) for word in words])[codes]
    table.refuse(
        answers < 0, CAR_AVAILABLE, "is neither yes nor no; write yes or no, true or false, or a number of cars"
    )
    found = np.full(people, np.nan)
    np.fmax.at(found, person, answers)
    return found


def stated_words(table: Table, column: str) -> Texts:
    """Return a column's cells, with "" for such as `n/a`. Here `none` is an answer, though in numbers it is a blank."""
    words = table.text(column, optional=True)
    return np.where(table.blank(column) & ~np.isin(words, ("none", "None", "NONE")), "", words)


def car_answer(word: str) -> float:
    """Return 1 for an answer that means a car, 0 for none, NaN for no answer, and -1 for any other."""
    try:
        return float(np.sign(float(word.replace(",", "."))))
    except ValueError:
        return _ANSWERS.get(word.casefold(), -1.0)
