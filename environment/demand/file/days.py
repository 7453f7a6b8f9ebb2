"""Which day of the run each trip of a file belongs to."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....runtime.arrays import TOLERANCE, Flags, Floats, Ints, Places
from ....runtime.errors import InputError, warn
from ....runtime.limits import MOST_DAYS, MOST_MINUTES
from ...tables import Table, Times
from ...tables.times import DAY
from ..trips import Trips
from .options import FileOptions
from .times import DATED_COLUMNS, Clocks, readable_starts

_SMALL_HOURS_END, _NIGHT_ENDS, _LONGEST_SHIFT = 4 * 60.0, 9 * 60.0, 12 * 60.0
_CANDIDATE_STARTS = 60.0 * np.arange(7)
_EMPTY_MONTH = 28

Windows = Callable[[], Trips]
"""Return the trips with their times in minutes after the midnight of their written date."""


@dataclass(frozen=True, slots=True)
class Calendar:
    date: Floats
    """The date of each trip's day, as an ordinal; NaN in a file without dates."""
    number: Ints | None = None
    """The day that the file states by number."""
    starts: float = 0.0
    """The minute at which a day begins."""

    def take(self, kept: Flags) -> "Calendar":
        return Calendar(self.date[kept], None if self.number is None else self.number[kept], self.starts)


def read_calendar(
    table: Table, options: FileOptions, clocks: Clocks, ends: tuple[Places, Places], windows: Windows
) -> Calendar:
    start = clocks.start
    dated = not np.isnan(start.date).all()
    if options.day_start is not None and (table.has("day") or not dated):
        reason = "the day column gives each trip's day" if table.has("day") else "the times have no dates"
        warn(f"{table.name}: demand.day_starts has no effect, since {reason}")
    if table.has("day"):
        calendar = _stated_days(table, start)
    elif not dated:
        if "date" in set(map(str.casefold, table.headers)) - set(map(str.casefold, options.ignore)):
            warn(f"{table.name}: the column 'date' is not read, so all trips fall on one day; is it meant as 'day'?")
        calendar = Calendar(start.date)
    elif options.day_starts is not None or options.one_day:
        starts = options.day_start or 0.0
        calendar = Calendar(start.date - (start.minutes < starts), starts=starts)
    else:
        starts = _quietest_start(table, start, windows)
        early = start.minutes < starts
        calendar = Calendar(start.date - (early | _returns_after_midnight(table, start, *ends, early)), starts=starts)
    if np.isnan(calendar.date).all():
        for column, time in clocks.times.items():
            table.refuse(~np.isnan(time.date), column, f"has a date, though {clocks.leading} has none")
    return calendar


def number_days(table: Table, options: FileOptions, calendar: Calendar, column: str) -> Ints | None:
    """Return each trip's day from 1, or None if the file is one day, which repeats."""
    if options.one_day:
        return None
    if calendar.number is not None:
        return calendar.number
    date, column = calendar.date, "day" if table.has("day") else column
    if np.isnan(date).all():
        return None
    one_period = options.day_starts == "never"
    most = int(MOST_MINUTES // DAY) if one_period else MOST_DAYS
    if np.ptp(date) >= most:
        limit = f"{most:,} days is the limit" + " for one period" * one_period
        away = np.abs(date - np.quantile(date, 0.5, method="higher"))
        if one_period:
            raise InputError(
                f"{table.name}: the trips span {np.ptp(date) + 1:,.0f} days, and {limit}; set demand.dates"
            )
        table.refuse(away >= most / 2, column, f"is too far from the other dates; {limit}")
    _note_stray_dates(table, date)
    return (date - date.min() + 1).astype(np.int64) if np.ptp(date) or table.has("day") else None


def within(date: Floats, options: FileOptions, margin: int = 0) -> Flags:
    """Return which dates are within `margin` days of `demand.dates`. An unknown date may be."""
    if options.dates is None:
        return np.ones(len(date), bool)
    first, last = (datetime.date.fromisoformat(text).toordinal() for text in options.dates)
    return np.asarray(~((date < first - margin) | (date > last + margin)))


def readable_dates(table: Table, options: FileOptions, starts: float = 0.0) -> Floats:
    """Return the date of each row's day, even where the row has faults; NaN if it cannot be told."""
    if table.has("day") and not np.isnan(date := table.dates("day", beside=DATED_COLUMNS, strict=False)).all():
        return date
    start = readable_starts(table, options)
    return np.asarray(start.date - (start.minutes < starts))


def none_within(name: str, date: Floats, options: FileOptions) -> InputError:
    found = "the trips have no dates"
    if not np.isnan(date).all():
        found = f"no trip is on these days; the file runs from {iso(np.nanmin(date))} to {iso(np.nanmax(date))}"
    return InputError(f"{name}: demand.dates = {list(options.dates or ())}: {found}")


def note_overnight(name: str, day: Ints, earliest: Floats, latest_arrival: Floats) -> None:
    """Days are run one after the other, so a vehicle could serve the end of one and the start of the next at once."""
    begins = np.full(day.max(initial=0) + 2, np.inf)
    np.minimum.at(begins, day, earliest)
    if count := int((latest_arrival - DAY > begins[day + 1] + TOLERANCE).sum()):
        warn(
            f"{name}: {count:,} of the trips may still be under way when the next day's begin, and each day starts "
            'with all vehicles free; demand.day_starts = "never" runs the file as one period'
        )


def iso(date: float) -> str:
    return datetime.date.fromordinal(int(np.clip(date, 1, datetime.date.max.toordinal()))).isoformat()


def _stated_days(table: Table, start: Times) -> Calendar:
    """The `day` column holds numbers or dates."""
    if not np.isnan(date := table.dates("day", beside=DATED_COLUMNS)).all():
        table.refuse(np.isnan(date), "day", "is not a date, though other rows have dates")
        return Calendar(date)
    number = table.numbers("day", low=1, high=MOST_DAYS)
    table.refuse(number % 1 != 0, "day", "is not a whole number")
    return Calendar(pd.Series(start.date).groupby(number).transform("min").to_numpy(), number.astype(np.int64))


def _quietest_start(table: Table, start: Times, windows: Windows) -> float:
    """Return midnight, unless a trip runs across it into another of the file's dates."""
    dates = np.unique(start.date)
    if not (np.diff(dates) == 1).any():
        return 0.0
    opens, closes = windows().earliest, windows().latest_arrival

    def next_start(starts: float) -> tuple[Floats, Flags]:
        days = np.floor((opens - starts + TOLERANCE) / DAY) + 1
        return start.date + days, days * DAY + starts < closes - TOLERANCE

    date, spans = next_start(0.0)
    if not (np.isin(date[spans], dates) & np.isin(date[spans] - 1, dates)).any():
        return 0.0
    best = float(_CANDIDATE_STARTS[np.argmin([next_start(starts)[1].sum() for starts in _CANDIDATE_STARTS])])
    warn(
        f"{table.name}: trips run across midnight, so each day begins at {best / 60:.0f}:00, when fewest are under "
        "way; demand.day_starts sets another time"
    )
    return best


def _returns_after_midnight(table: Table, start: Times, origin: Places, destination: Places, early: Flags) -> Flags:
    """Return the trips that bring someone back, early in the day, from their only outing of the day before."""
    moved = np.zeros(len(table), bool)
    if not table.has("person"):
        return moved
    names = table.text("person", optional=True)
    person = pd.factorize(np.where(names == "", table.text("id", optional=True), names))[0]
    order = np.lexsort((start.minutes, start.date, person))
    out, back = order[:-1], order[1:]
    away = (start.date[back] - start.date[out]) * DAY + start.minutes[back] - start.minutes[out]
    returning = (person[out] == person[back]) & (start.date[back] == start.date[out] + 1)
    returning &= (start.minutes[back] < _NIGHT_ENDS) & (away <= _LONGEST_SHIFT) & (table.has("id") | (names[out] != ""))
    returning &= (destination[back] == origin[out]) | (start.minutes[back] < _SMALL_HOURS_END)
    for at in np.flatnonzero(returning):
        # The evening trip must open its day. Otherwise it was the way home, and this is the next day's way to work.
        before = order[at - 1]
        opens = at == 0 or person[before] != person[out[at]] or start.date[before] - moved[before] < start.date[out[at]]
        moved[back[at]] = opens and not moved[out[at]]
    if (late := moved & ~early).any():
        warn(
            f"{table.name}: returns after midnight count with the day before ({late.sum():,}, the first on "
            f"{table.line(int(late.argmax()))}); a day column would decide otherwise"
        )
    return moved


def _note_stray_dates(table: Table, date: Floats) -> None:
    dates = np.unique(date)
    if (empty := np.diff(dates) - 1).max(initial=0) < _EMPTY_MONTH:
        return
    before = date <= dates[gap := int(empty.argmax())]
    stray = dates[gap + (2 * before.sum() >= len(date))]
    warn(
        f"{table.name}, {table.line(int((date == stray).argmax()))}: the date {iso(stray)} adds {empty[gap]:,.0f} "
        "days with no trips; demand.dates = [first, last] runs a part of the file"
    )
