"""The days and times of a trips file."""

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Places
from ..errors import warn
from ..limits import MOST_DAYS, MOST_MINUTES
from ..tables import Table, Times
from ..tables.times import DAY
from .file_columns import TIME_COLUMNS
from .values import TIME_SUBJECTS

_TIMES = (*TIME_COLUMNS, "return_earliest", *TIME_SUBJECTS)
_DATED = ("day", *_TIMES)
_SMALL_HOURS_END, _NIGHT_ENDS, _LONGEST_SHIFT = 4 * 60.0, 9 * 60.0, 12 * 60.0
_SPREADSHEET_DATES = (36_526, 73_051)  # The years 2000 to 2099, as spreadsheets count days.


def read_times(
    table: Table, per_minute: float, person: Ints, origin: Places, destination: Places
) -> tuple[Ints | None, dict[str, Floats]]:
    """Each trip's day, or None if trips repeat daily, and its times in minutes after that day's midnight."""
    if not (table.has("announce") or table.has("earliest")):
        raise table.lacks("'earliest' or 'announce', and one of them is needed")
    columns = [column for column in _TIMES if table.has(column)]
    times = {column: table.times(column, optional=True, per_minute=per_minute, beside=_DATED) for column in columns}
    leading = [column for column in ("earliest", "announce") if column in times]
    start = _first_given([times[column] for column in leading])
    table.refuse(np.isnan(start.minutes), leading[0], "is not a time")
    if per_minute == 1:
        _check_unit(table, leading[0], start)

    day, date = _stated_days(table)
    dated = ~np.isnan(start.date)
    if dated.any():
        table.refuse(~dated, leading[0], "has no date, though other rows have")
    if date is None and dated.any():
        if day is not None:
            date = pd.Series(start.date).groupby(day).transform("min").to_numpy()
        else:
            date = start.date - _after_midnight(table, start, person, origin, destination)
            day = _count_days(table, date, leading[0]) if np.ptp(date) else None
    elif day is None and any(header.casefold() == "date" for header in table.headers):
        warn(f"{table.name}: the column 'date' is not read, so all trips fall on one day; is it meant as 'day'?")
    # A day keeps one clock, that of its first row, even if offsets from UTC differ within it.
    zone = pd.Series(start.offset).groupby(np.zeros(len(table)) if day is None else day).transform("first").to_numpy()

    minutes = {}
    for column, time in times.items():
        if date is None:
            table.refuse(~np.isnan(time.date), column, f"has a date, though {leading[0]} has none")
        own_date = np.where(np.isnan(time.date), start.date, time.date)
        later = np.nan_to_num(own_date - (np.nan if date is None else date)) * DAY + np.nan_to_num(zone - time.offset)
        minutes[column] = time.minutes + later + DAY * _days_wrapped(column, time, start)
        cause = f"is more than {MOST_MINUTES:,} minutes from its day's midnight; is demand.time_unit right?"
        table.refuse(np.abs(minutes[column]) > MOST_MINUTES, column, cause)
    return day, minutes


def _first_given(columns: list[Times]) -> Times:
    given = ~np.isnan(columns[0].minutes)
    return Times(*(np.where(given, first, last) for first, last in zip(columns[0], columns[-1], strict=True)))


def _stated_days(table: Table) -> tuple[Ints | None, Floats | None]:
    """The `day` column, which holds numbers or dates."""
    if not table.has("day"):
        return None, None
    if not np.isnan(date := table.dates("day", beside=_DATED)).all():
        table.refuse(np.isnan(date), "day", "is not a date, though other rows have dates")
        return _count_days(table, date, "day"), date
    day = table.numbers("day", low=1, high=MOST_DAYS)
    table.refuse(day % 1 != 0, "day", "is not a whole number")
    return day.astype(np.int64), None


def _count_days(table: Table, date: Floats, column: str) -> Ints:
    day = np.asarray(date - date.min() + 1, np.int64)
    table.refuse(day > MOST_DAYS, column, f"is {MOST_DAYS:,} days or more after the first date, which is the limit")
    return day


def _after_midnight(table: Table, start: Times, person: Ints, origin: Places, destination: Places) -> Ints:
    """1 for a trip that brings someone back, early in the day, from their only outing of the day before."""
    order = np.lexsort((start.minutes, start.date, person))
    out, back = order[:-1], order[1:]
    away = (start.date[back] - start.date[out]) * DAY + start.minutes[back] - start.minutes[out]
    returning = (person[out] == person[back]) & (start.date[back] == start.date[out] + 1)
    returning &= (start.minutes[back] < _NIGHT_ENDS) & (away <= _LONGEST_SHIFT) & table.has("person")
    returning &= (destination[back] == origin[out]) | (start.minutes[back] < _SMALL_HOURS_END)
    moved = np.zeros(len(person), np.int64)
    for at in np.flatnonzero(returning):
        # The evening trip must open its day. Otherwise it was the way home, and this is the next day's way to work.
        before = order[at - 1]
        opens = at == 0 or person[before] != person[out[at]] or start.date[before] - moved[before] < start.date[out[at]]
        moved[back[at]] = opens and not moved[out[at]]
    if moved.any():
        warn(
            f"{table.name}: returns after midnight count with the day before ({moved.sum():,}, the first on "
            f"{table.line(int(moved.argmax()))}); a day column would decide otherwise"
        )
    return moved


def _days_wrapped(column: str, time: Times, start: Times) -> Ints:
    """A clock with no date passes midnight: from 23:50, a deadline of 0:20 is half an hour on."""
    undated = time.clock & np.isnan(time.date) & (time.minutes < DAY)
    gap = time.minutes - start.minutes
    if column in ("announce", "busy_until"):
        return np.where(undated & (gap > DAY / 2), -1, 0)
    return np.where(undated & (gap < (0 if column == "return_earliest" else -DAY / 2)), 1, 0)


def _check_unit(table: Table, column: str, start: Times) -> None:
    """Spreadsheets count time in days, and write that count when a cell has lost its format."""
    if not len(table) or start.clock.any():
        return
    first, last = start.minutes.min(), start.minutes.max()
    if _SPREADSHEET_DATES[0] <= first <= last < _SPREADSHEET_DATES[1]:
        cause = "looks like a spreadsheet's count of days, or seconds; format it as a date, or set demand.time_unit"
        raise table.error(0, column, cause)
    if first > 0 and last < 1:
        warn(
            f"{table.name}: the times in {column} are read as minutes, but look like fractions of a day; "
            "if they are, format the cells as times"
        )
