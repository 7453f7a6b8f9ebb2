"""The times of a trips file: as they are written, and as minutes after their day's midnight."""

from dataclasses import dataclass

import numpy as np

from ....runtime.arrays import Flags, Floats, Ints
from ....runtime.errors import warn
from ....runtime.limits import MOST_MINUTES
from ...tables import Table, Times
from ...tables.times import DAY
from ..columns import TIME_COLUMNS
from ..values import TIME_SUBJECTS
from .options import FileOptions
from .parties import if_it_fits
from .time_zones import in_zone

_TIMES = (*TIME_COLUMNS, "return_earliest", *TIME_SUBJECTS)
DATED_COLUMNS = ("day", *_TIMES, "earliest_arrival")
_LEADING = ("earliest", "announce", "latest_arrival")
PER_MINUTE = {"s": 60.0, "min": 1.0, "h": 1 / 60, "hhmm": None}
SPREADSHEET_DATES = (36_526, 73_051)  # The years 2000 to 2099, as spreadsheets count days.
_LATEST_BOOKING = 4 * 60.0
_PLAUSIBLE_DAYS, _ENOUGH_TO_JUDGE = 3, 20


@dataclass(frozen=True, slots=True)
class Clocks:
    """A file's times as they are written, on the local clock."""

    times: dict[str, Times]
    start: Times
    """Each trip's earliest departure; failing that its announcement, or its latest arrival."""
    leading: str
    """The column that `start` is mostly from."""

    def take(self, kept: Flags) -> "Clocks":
        return Clocks({name: time.take(kept) for name, time in self.times.items()}, self.start.take(kept), self.leading)

    def minutes(self, date: Floats, offset: Floats) -> dict[str, Floats]:
        """Return each column in minutes after the midnight of `date`, on a clock that is `offset` ahead of UTC."""
        minutes = {}
        for column, time in self.times.items():
            own_date = np.where(np.isnan(time.date), self.start.date, time.date)
            later = np.nan_to_num(own_date - date) * DAY + np.nan_to_num(offset - time.offset)
            minutes[column] = time.minutes + later + DAY * self._days_wrapped(column)
        return minutes

    def undated(self, column: str) -> Flags:
        time = self.times[column]
        return np.asarray(time.clock & np.isnan(time.date) & (time.minutes < DAY))

    def _days_wrapped(self, column: str) -> Ints:
        """A clock with no date passes midnight: from 23:50, a deadline of 0:20 is half an hour on."""
        undated, gap = self.undated(column), self.times[column].minutes - self.start.minutes
        if column == "announce":
            return np.zeros(len(gap), np.int64)  # see `settle_announcements`
        before = undated & (gap > DAY / 2) & (column in ("busy_until", "earliest_arrival"))
        after = undated & (gap < (0 if column == "return_earliest" else -DAY / 2)) & (column != "busy_until")
        return after.astype(np.int64) - before


def read_clocks(table: Table, options: FileOptions) -> Clocks:
    leading = _leading(table)

    def read(column: str) -> Times:
        return table.times(column, optional=True, per_minute=PER_MINUTE[options.time_unit], beside=DATED_COLUMNS)

    written = {column: read(column) for column in _TIMES if table.has(column)}
    earliest_arrival = if_it_fits(
        table, "earliest_arrival", options.columns, lambda column: _plausible_arrival(table, read(column), written)
    )
    if earliest_arrival is not None:
        written["earliest_arrival"] = earliest_arrival
    times = {column: in_zone(time, options.timezone, options.source_timezone) for column, time in written.items()}
    start = _first_given([times[column] for column in leading])
    table.refuse(np.isnan(start.minutes), leading[0], "is not a time")
    dated = ~np.isnan(start.date)
    if 2 * dated.sum() >= len(table):
        table.refuse(~dated, leading[0], "has no date, though other rows have")
    else:
        table.refuse(dated, leading[0], "has a date, though most rows have none")
    if options.time_unit == "min" and len(table) and not (start.clock | dated).any():
        _check_unit(table, leading[0], start.minutes, "time_unit" in options.model_fields_set)
    _note_time_zones(table, list(written.values()), options)
    return Clocks(times, start, leading[0])


def readable_starts(table: Table, options: FileOptions) -> Times:
    """Return `Clocks.start`, with NaN where that would refuse the row."""
    per_minute = PER_MINUTE[options.time_unit]
    columns = [table.readable_times(name, per_minute=per_minute, beside=DATED_COLUMNS) for name in _leading(table)]
    return in_zone(_first_given(columns), options.timezone, options.source_timezone)


def settle_announcements(table: Table, clocks: Clocks, announce: Floats, latest_departure: Floats) -> Floats:
    """Return the announcements, with a late clock time moved to the day before, and none before the limit."""
    eve = clocks.undated("announce") & (announce - latest_departure > _LATEST_BOOKING)
    if eve.any():
        warn(
            f"{table.name}: announcements over four hours after the latest departure are read as made on the day "
            f"before ({eve.sum():,}, the first on {table.line(int(eve.argmax()))})"
        )
    dated = ~np.isnan(clocks.times["announce"].date)
    return np.where(dated, np.maximum(announce, -MOST_MINUTES), announce - DAY * eve)


def check_range(table: Table, minutes: dict[str, Floats], clocks: Clocks) -> None:
    for column, time in minutes.items():
        hint = "; is demand.time_unit right?" * bool(np.isnan(clocks.times[column].date).all())
        cause = f"is more than {MOST_MINUTES:,} minutes from its day's midnight{hint}"
        table.refuse(np.abs(time) > MOST_MINUTES, column, cause)


def _plausible_arrival(table: Table, earliest: Times, others: dict[str, Times]) -> Times:
    column = "earliest_arrival"
    table.refuse(np.abs(earliest.minutes) > MOST_MINUTES, column, "is too far from its day's midnight")
    if not table.has("day") and all(np.isnan(time.date).all() for time in others.values()):
        table.refuse(~np.isnan(earliest.date), column, "has a date, though no other time has")
    if (latest := others.get("latest_arrival")) is not None:
        days = earliest.date - latest.date
        later = earliest.minutes - latest.minutes - np.nan_to_num(earliest.offset - latest.offset)
        on_the_clock = np.where(earliest.clock, (later + DAY / 2) % DAY - DAY / 2, later)
        later = np.where(np.isnan(days), on_the_clock, later + days * DAY)
        table.refuse(later > 1e-6, column, "is after the latest arrival")
    return earliest


def _leading(table: Table) -> list[str]:
    if not (leading := [column for column in _LEADING if table.has(column)]):
        raise table.lacks("'earliest', 'announce' or 'latest_arrival', and one of them is needed")
    return leading


def _first_given(columns: list[Times]) -> Times:
    first = columns[0]
    for other in columns[1:]:
        given = ~np.isnan(first.minutes)
        first = Times(*(np.where(given, one, another) for one, another in zip(first, other, strict=True)))
    return first


def _note_time_zones(table: Table, written: list[Times], options: FileOptions) -> None:
    with_offset = any((~np.isnan(time.offset + time.date)).any() for time in written)
    without = any((np.isnan(time.offset) & ~np.isnan(time.date)).any() for time in written)
    if options.source_timezone is not None and not without:
        warn(f"{table.name}: demand.source_timezone has no effect, since there is no date and time without an offset")
    if options.timezone is None and with_offset:
        warn(
            f"{table.name}: the times are in UTC or have an offset, and are read as written; "
            "set demand.timezone to where people travel, such as Europe/Berlin"
        )
    elif options.timezone is not None and not (with_offset or (without and options.source_timezone)):
        warn(
            f"{table.name}: demand.timezone converts nothing, since no time has a date and an offset; "
            "if the times are not local, set demand.source_timezone"
        )


def _check_unit(table: Table, column: str, minutes: Floats, is_stated: bool) -> None:
    """Bare numbers may be in another unit. Spreadsheets count in days, and write that when a cell has no format."""
    first, last = minutes.min(), minutes.max()
    read = f"{table.name}: the times in column {table.header(column)} are read as minutes"
    if SPREADSHEET_DATES[0] <= first <= last < SPREADSHEET_DATES[1]:
        cause = "looks like a spreadsheet's count of days, or seconds; format it as a date, or set demand.time_unit"
        raise table.error(0, column, cause)
    if first >= 0 and 0 < last < 1:
        warn(f"{read}, but look like fractions of a day; if they are, format the cells as times")
    elif is_stated:
        return
    elif last > _PLAUSIBLE_DAYS * DAY:
        warn(f'{read}, and reach {last / DAY:,.0f} days after midnight; for seconds, set demand.time_unit = "s"')
    elif len(minutes) >= _ENOUGH_TO_JUDGE and 4 <= first < last <= 24:
        warn(f'{read}, and all lie between 0:04 and 0:24; for hours, set demand.time_unit = "h"')
