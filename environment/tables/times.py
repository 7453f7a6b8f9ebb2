"""Times as people write them: a number, a clock time, or a date and time."""

import datetime
import re
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...runtime.arrays import Flags, Floats, Ints
from .faults import CellError, Faults
from .numbers import to_floats
from .sheet import Cells, matches

DAY = 1440.0
UNIX_EPOCH = datetime.date(1970, 1, 1).toordinal()

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    r"|\d\d?(?:st|nd|rd|th|\.)?[- ][a-z]{3,9}\.?[- ](?:\d{4}|\d\d)|[a-z]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}"
)
_MOMENT = (
    rf"^(?:{_WEEKDAY}(?P<date>{_DATE})(?:t|,? | at ))?(?P<sign>-?)(?P<hour>\d{{1,4}})"
    r"(?:(?P<mark>[:h.])(?P<minute>\d\d)(?:(?P<second_mark>[:.])(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|(?P<word>h|uhr))? ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?(?: utc)?$"
)
_DATE_FIRST = rf"^{_WEEKDAY}(?P<date>{_DATE})"
_STATE_ORDER = 'set demand.date_order = "dmy" or "mdy"'

# The years 1973 to 2286 in seconds. The finer units begin in 1989, above a date written as 202603310730.
_UNIX_UNITS = ((1e8, 1e10, 1.0), (6e11, 1e13, 1e3), (6e14, 1e16, 1e6), (6e17, 1e19, 1e9))

DateOrder = Literal["dmy", "mdy"]


class DateContext(NamedTuple):
    """What settles the order of day and month."""

    order: DateOrder | None
    elsewhere: Callable[[], list[Cells]]
    """The table's other columns of dates. They are asked for only when a column leaves the order open."""


class Times(NamedTuple):
    minutes: Floats
    """After midnight, as written; NaN where the cell is blank."""
    date: Floats
    """As `datetime.date.toordinal` counts; NaN where none is written."""
    offset: Floats
    """Minutes ahead of UTC; NaN where none is written."""
    clock: Flags
    """Whether the cell shows a clock, and not a bare number."""

    def take(self, rows: Flags | Ints | slice) -> "Times":
        return Times(self.minutes[rows], self.date[rows], self.offset[rows], self.clock[rows])


def _lowered(cells: Cells) -> Cells:
    return pc.replace_substring_regex(pc.utf8_lower(cells), r"[\s\p{Zs}]+", " ")


def parse_clocks(cells: Cells, context: DateContext) -> tuple[Times, Faults]:
    """Return every cell that shows a clock. The others are left as NaN."""
    if matches(cells, r"[-+\d.,]*").all():
        nothing = np.full(len(cells), np.nan)
        return Times(nothing, nothing, nothing, np.zeros(len(cells), bool)), []
    # A day has few distinct times, however many trips it has.
    coded = cells.dictionary_encode()
    index = coded.indices.to_numpy()
    try:
        times, faults = _parse_distinct(coded.dictionary, context)
    except CellError as error:
        raise CellError(int((index == error.row).argmax()), str(error)) from None
    return times.take(index), [(bad[index], cause) for bad, cause in faults]


def with_numbers(times: Times, numbers: Floats, per_minute: float) -> Times:
    """Add the bare numbers of a column to its clock times. They are Unix times if most are of that size."""
    minutes, date, offset = np.where(times.clock, times.minutes, numbers / per_minute), times.date, times.offset
    for low, high, per_second in _UNIX_UNITS:
        if 2 * (unix := (low <= numbers) & (numbers < high)).sum() > (numbers > 0).sum():
            days, seconds = np.divmod(np.where(unix, numbers, 0.0) / per_second, 60 * DAY)
            minutes = np.where(unix, seconds / 60, minutes)
            date, offset = np.where(unix, UNIX_EPOCH + days, date), np.where(unix, 0.0, offset)
    return Times(minutes, date, offset, times.clock)


def _parse_distinct(cells: Cells, context: DateContext) -> tuple[Times, Faults]:
    found = pc.extract_regex(_lowered(cells), _MOMENT)
    part = {field.name: pc.struct_field(found, field.name).fill_null("") for field in found.type}
    has = {name: pc.binary_length(text).to_numpy() > 0 for name, text in part.items()}
    # `7.30` is a number, unless something else in the cell says that it is a time.
    clock = matches(part["mark"], "[:h]") | has["half"] | has["word"] | (has["date"] & has["minute"])
    hour = to_floats(part["hour"], clock)
    minute = np.nan_to_num(to_floats(part["minute"], has["minute"]))
    second = np.nan_to_num(to_floats(pc.replace_substring(part["second"], ",", "."), has["second"]))
    impossible = (minute >= 60) | (second >= 61) | (has["half"] & (hour > 12)) | (has["date"] & (hour > 24))
    impossible |= has["sign"] & (has["date"] | has["half"])
    # `7:30-12:00` is a span, and `7:30.50` could end in hundredths of a minute or in seconds.
    impossible |= matches(part["zone"], "-.*") & ~has["date"] & ~has["second"]
    impossible |= matches(part["mark"], ":") & matches(part["second_mark"], "[.]")
    impossible |= has["word"] & ~has["minute"] & (hour >= 100)  # `0730h` is not 730 hours
    hour = np.where(has["half"], hour % 12 + 12 * matches(part["half"], "p"), hour)
    minutes = np.where(has["sign"], -1, 1) * (60 * hour + minute + second / 60)
    zones = part["zone"].dictionary_encode()
    offset = np.array([_offset(zone) for zone in zones.dictionary.to_pylist()], float)[zones.indices.to_numpy()]
    date, faults = _ordinals(part["date"], context)
    return Times(minutes, date, offset, clock), [(clock & impossible, "is not a time of day"), *faults]


def parse_dates(cells: Cells, context: DateContext) -> tuple[Floats, Faults]:
    """Return every cell that is a date, alone or at midnight as workbooks hold them. The others are left as NaN."""
    return _ordinals(_dates_in(cells, rf"{_DATE_FIRST}(?:[t ]00?:00(?::00(?:\.0+)?)?)?$"), context)


def _dates_in(cells: Cells, pattern: str) -> Cells:
    return pc.struct_field(pc.extract_regex(_lowered(cells), pattern), "date").fill_null("")


def _offset(zone: str) -> float:
    if not zone or zone.isalpha():
        return 0.0 if zone else np.nan
    return (-1 if zone[0] == "-" else 1) * (60 * int(zone[1:3]) + int(zone[3:].lstrip(":") or 0))


def _ordinals(dates: Cells, context: DateContext) -> tuple[Floats, Faults]:
    """Dates are read day first or month first, whichever fits them all. If both do, the order must not matter."""
    coded = dates.dictionary_encode()
    distinct, index = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    written = np.array([bool(text) for text in distinct], bool)[index]
    if context.order:
        day_first = context.order == "dmy"
        stated = np.array([_ordinal(text, day_first, stated=True) for text in distinct], float)[index]
        return stated, [(written & np.isnan(stated), f"has a date that does not exist in the order {context.order}")]
    readings = [np.array([_ordinal(text, day_first) for text in distinct], float)[index] for day_first in (True, False)]
    real = ~(np.isnan(readings[0]) & np.isnan(readings[1]))
    faults = [(written & ~real, "has a date that does not exist")]
    fitting = [reading for reading in readings if not np.isnan(reading[real]).any()]
    if not fitting:
        cause = f"has the month first, but other dates have the day first; {_STATE_ORDER}"
        raise CellError(int((real & np.isnan(readings[0])).argmax()), cause)
    if len(fitting) == 2 and (differ := real & (fitting[0] != fitting[1])).any():
        columns = (_dates_in(cells.unique(), _DATE_FIRST) for cells in context.elsewhere())
        others = (text for column in columns for text in column.unique().to_pylist())
        if (order := _is_day_first({*distinct, *others})) is None:
            raise CellError(int(differ.argmax()), f"could have the day or the month first; {_STATE_ORDER}")
        return np.asarray(readings[0 if order else 1]), faults
    return np.asarray(fitting[0]), faults


def _is_day_first(dates: set[str]) -> bool | None:
    """The only order that fits all these dates, or else one in which they are all the same day; None if in doubt."""
    readings = np.array([[_ordinal(text, day_first) for day_first in (True, False)] for text in dates])
    readings = readings[~np.isnan(readings).all(axis=1)]  # what is no date in either order is no evidence
    fits = np.asarray(~np.isnan(readings).any(axis=0))
    if fits.all():
        fits = np.ptp(readings, axis=0) == 0
    return bool(fits[0]) if fits.any() else None


def _ordinal(text: str, day_first: bool, stated: bool = False) -> float:
    numbers = re.findall(r"\d+", text)
    try:
        if name := re.search(r"[a-z]{3,}", text):
            day, year = map(int, numbers)
            month = [month.startswith(name[0]) for month in _MONTHS].index(True) + 1
        elif numbers and len(numbers[0]) == 4:
            year, month, day = map(int, numbers)
        else:
            day, month, year = map(int, numbers)
            if not day_first and (stated or "." not in text):  # Nobody puts the month first between full stops.
                day, month = month, day
        return datetime.date(year + 2000 * (year < 100), month, day).toordinal()
    except ValueError:
        return np.nan
