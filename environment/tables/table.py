"""A table whose columns are asked for by ridelab's names, and whose errors name the file, line, column and value."""

import copy
import difflib
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...runtime.arrays import Flags, Floats, Ints, Points, Texts
from ...runtime.errors import InputError, warn
from .faults import BadRows, CellError, Faults, RowError, shown
from .headers import header_key, locate
from .numbers import BLANK, decimal_marks, parse_numbers
from .sheet import Cells, Sheet, matches
from .times import DateContext, DateOrder, Times, parse_clocks, parse_dates, with_numbers

Column = str | int
"""One of ridelab's column names, or a position from 0."""
Parsed = TypeVar("Parsed")


class Table:
    def __init__(
        self, sheet: Sheet, wanted: Sequence[str], mapping: Mapping[str, str], date_order: DateOrder | None = None
    ) -> None:
        self.name, self.headers = sheet.name, sheet.headers
        self.rows: Ints = np.arange(len(sheet.lines))
        """Each row's place among those of the whole table, from 0."""
        self._sheet, self._date_order = sheet, date_order
        self._positions = locate(sheet.name, sheet.headers, wanted, mapping)
        self._told_of_code_page = False
        self._parsed: dict[Hashable, Any] | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, kept: Flags | Ints) -> Self:
        """Return some of the rows. Such parts share their parsed columns, so taking fewer again costs little."""
        part = copy.copy(self)
        part.rows, part._told_of_code_page = self.rows[kept], False
        part._parsed = {} if self._parsed is None else self._parsed
        return part

    def with_columns(self, mapping: Mapping[str, str], date_order: DateOrder | None = None) -> "Table":
        """Return the whole table with just these columns, without reading its file again."""
        return Table(self._sheet, list(mapping), mapping, date_order)

    @property
    def lines(self) -> Ints:
        return self._sheet.lines[self.rows]

    @property
    def overfull(self) -> BadRows | None:
        """The lines that have more cells than there are headers."""
        if not self._sheet.overfull:
            return None
        lines, cells = np.array(self._sheet.overfull).T
        advice = f"put quotes round any cell that holds {self._sheet.separator!r}"
        first = f"there are {cells[0]} cells under {len(self.headers)} headers; {advice}"
        values = np.array([f"{count} cells" for count in cells], object)
        return BadRows(lines, values, "has more cells than there are headers", "", f"{self.name}, line", first)

    def has(self, *columns: str) -> bool:
        return all(column in self._positions for column in columns)

    def require(self, *columns: str) -> None:
        if missing := [column for column in columns if not self.has(column)]:
            raise self.lacks(" or ".join(map(repr, missing)))

    def text(self, column: Column, *, optional: bool = False) -> Texts:
        """Trimmed text. If `optional`, a cell may be empty and the column absent."""
        cells = self._cells(column, optional)
        if not optional:
            self.refuse(matches(cells, ""), column, "")
        if not (plain := pc.string_is_ascii(cells).to_numpy(zero_copy_only=False)).all():
            self._tell_of_code_page(int(plain.argmin()), column)
            return np.asarray(pd.Series(cells.to_pylist(), dtype=object).str.normalize("NFC"), object)
        return np.asarray(cells.to_numpy(zero_copy_only=False), object)

    def numbers(
        self,
        column: Column,
        *,
        optional: bool = False,
        low: float = -np.inf,
        high: float = np.inf,
        infinite: bool = False,
    ) -> Floats:
        """Numbers from `low` to `high`. If `optional`, an empty cell or an absent column gives NaN."""
        if optional and isinstance(column, str) and not self.has(column):
            return np.full(len(self), np.nan)
        numbers, unreadable = self._once("numbers", column, lambda: self._parse_numbers(self._whole(column), column))
        numbers, unreadable = numbers[self.rows], unreadable[self.rows]
        self.refuse(unreadable if optional else np.isnan(numbers), column, "is not a number")
        self.refuse(np.isinf(numbers) & (not infinite), column, "is not a finite number")
        self.refuse(numbers < low, column, f"is below {low:,.10g}")
        self.refuse(numbers > high, column, f"is above {high:,.10g}")
        return numbers

    def times(
        self, column: str, *, optional: bool = False, per_minute: float | None = 1.0, beside: Sequence[str] = ()
    ) -> Times:
        """Times in minutes. A bare number counts `per_minute` to the minute, unless it is a Unix time.
        With None, it is a clock time without its colon.

        Dates have their day and month in the same order as those in the columns `beside`.
        """
        if not optional:
            self.require(column)
        times, faults = self._times(column, per_minute, beside)
        times = times.take(self.rows)
        for bad, cause in faults:
            self.refuse(bad[self.rows], column, cause)
        if times.clock.any() and (bare := ~times.clock & np.isnan(times.date) & (times.minutes > 0)).any():
            warn(f"{self.error(int(bare.argmax()), column, 'stands among clock times')}, and counts from midnight")
        self.refuse(np.isnan(times.minutes) & (not optional), column, "is not a time")
        return times

    def readable_times(self, column: str, *, per_minute: float | None = 1.0, beside: Sequence[str] = ()) -> Times:
        """Return `times` with NaN for each cell that it would refuse."""
        times, faults = self._times(column, per_minute, beside)
        bad = np.logical_or.reduce([bad for bad, _ in faults])
        minutes, date = np.where(bad, np.nan, times.minutes), np.where(bad, np.nan, times.date)
        return times._replace(minutes=minutes, date=date).take(self.rows)

    def dates(self, column: str, *, beside: Sequence[str] = (), strict: bool = True) -> Floats:
        """Dates as ordinals; NaN for any other cell. If `strict`, one such as 31 April is refused."""
        dates, faults = self._once("dates", column, lambda: parse_dates(self._whole(column), self._context(beside)))
        for bad, cause in faults if strict else ():
            self.refuse(bad[self.rows], column, cause)
        return dates[self.rows]

    def points(self, x: str, y: str, *, lonlat: bool = False, optional: bool = False) -> Points:
        """Two columns as points. A longitude and latitude must be on the Earth."""
        self.require(x, y)
        east, north = (self.numbers(column, optional=optional, low=-1e12, high=1e12) for column in (x, y))
        self.refuse(np.isnan(east) & ~np.isnan(north), x, "is not a number")
        self.refuse(np.isnan(north) & ~np.isnan(east), y, "is not a number")
        if lonlat:
            self.refuse(np.abs(east) > 180, x, "is not a longitude, which runs from -180 to 180")
            swapped = "; are longitude and latitude swapped?" if not (np.abs(east) > 90).any() else ""
            self.refuse(np.abs(north) > 90, y, f"is not a latitude, which runs from -90 to 90{swapped}")
        return np.asarray(east + 1j * north)

    def blank(self, column: Column) -> Flags:
        return matches(self._cells(column, optional=True), BLANK)

    def cell(self, row: int, column: Column) -> str:
        return str(self._whole(column)[int(self.rows[row])].as_py())

    def line(self, row: int) -> str:
        """Where a row is in its file, such as `line 7`."""
        return f"{self._sheet.line_word} {self._sheet.lines[self.rows[row]]}"

    def header(self, column: Column) -> str:
        """Return a column's header in quotes, or its number if it has none."""
        position = self._position(column)
        return shown(self.headers[position]) if self.headers[position] else str(position + 1)

    def where(self, row: int, column: Column) -> str:
        return f"{self.name}, {self.line(row)}, column {self.header(column)}"

    def error(self, row: int, column: Column, cause: str) -> InputError:
        """The error for one cell. `cause` follows its value, as in `is below 0`."""
        return InputError(self._bad_rows(self.rows[[row]], column, cause).message(0))

    def refuse(self, bad: Flags, column: Column, cause: str, first_cause: str = "") -> None:
        """Raise a `RowError` if any row is bad. The arguments are as for `BadRows`."""
        if bad.any():
            raise RowError.of(self._bad_rows(self.rows[bad], column, cause, first_cause))

    def refuse_repeats(self, keys: Sequence[Texts], column: Column, cause: str) -> None:
        """Refuse the rows whose keys an earlier row has. The earlier line follows `cause`."""
        if (repeated := pd.DataFrame(dict(enumerate(keys))).duplicated().to_numpy()).any():
            row = int(repeated.argmax())
            first = int(np.logical_and.reduce([key == key[row] for key in keys]).argmax())
            first_cause = f"{shown(self.cell(row, column))} {cause} {self.line(first)}"
            self.refuse(repeated, column, f"{cause} an earlier {self._sheet.line_word}", first_cause)

    def lacks(self, what: str) -> InputError:
        found = ", ".join(shown(header) for header in self.headers[:20] if header) + ", ..." * (len(self.headers) > 20)
        return InputError(f"{self.name}: there is no column {what}; the headers are {found or 'missing'}")

    def warn_of_near_misses(self, columns: Sequence[str], ignored: Sequence[str] = ()) -> None:
        """Tell of each unread header, but for those `ignored`, that is nearly one of these absent columns."""
        absent = {header_key(column): column for column in columns if not self.has(column)}
        for position, header in enumerate(self.headers):
            if position not in self._positions.values() and header_key(header) not in map(header_key, ignored):
                key = header_key(re.sub(r"[(\[].*", "", header[:60]))
                near = difflib.get_close_matches(key, absent, n=1, cutoff=0.85)
                for match in near or [name for name in absent if key in (f"{name}time", f"travel{name}")]:
                    warn(f"{self.name}: the column {shown(header)} is not read; is it meant as {absent[match]!r}?")

    def _position(self, column: Column) -> int:
        if isinstance(column, int):
            return column
        self.require(column)
        return self._positions[column]

    def _bad_rows(self, rows: Ints, column: Column, cause: str, first_cause: str = "") -> BadRows:
        values = np.asarray(self._whole(column).take(rows).to_numpy(zero_copy_only=False), object)
        place = f"{self.name}, {self._sheet.line_word}"
        return BadRows(self._sheet.lines[rows], values, cause, self.header(column), place, first_cause)

    def _once(self, form: Hashable, column: Column, parse: Callable[[], Parsed]) -> Parsed:
        """Parse a column of the whole table, or return what a part has parsed before."""
        known = {} if self._parsed is None else self._parsed
        if (form, column) not in known:
            try:
                known[form, column] = parse()
            except CellError as error:
                raise InputError(self._bad_rows(np.array([error.row]), column, str(error)).message(0)) from None
        parsed: Parsed = known[form, column]
        return parsed

    def _whole(self, column: Column, optional: bool = False) -> Cells:
        if optional and isinstance(column, str) and not self.has(column):
            return pa.repeat(pa.scalar("", pa.large_string()), len(self._sheet.lines))
        return self._once("cells", column, lambda: self._sheet.column(self._position(column)))

    def _cells(self, column: Column, optional: bool = False) -> Cells:
        cells = self._whole(column, optional)
        return cells if self._parsed is None else cells.take(self.rows)

    def _context(self, beside: Sequence[str]) -> DateContext:
        return DateContext(self._date_order, lambda: [self._whole(column) for column in beside if self.has(column)])

    def _times(self, column: str, per_minute: float | None, beside: Sequence[str]) -> tuple[Times, Faults]:
        def parse() -> tuple[Times, Faults]:
            cells = self._whole(column, optional=True)
            if per_minute is None:
                padded = pc.replace_substring_regex(cells, r"^(\d\d?)$", r"00\1")
                cells = pc.replace_substring_regex(padded, r"^(\d\d?)(\d\d)$", r"\1:\2")
            times, faults = parse_clocks(cells, self._context(beside))
            numbers, unreadable = self._parse_numbers(cells := pc.if_else(times.clock, "", cells), column)
            faults.append((unreadable, "is not a time; write a number, 7:30, 7:30 PM or 2026-03-31 07:30"))
            faults.append((np.isinf(numbers), "is not a time"))
            if per_minute == 1:
                doubtful = matches(cells, r"0\d[0-5]\d") | ((numbers > 0) & (numbers <= 24) & times.clock.any())
                if doubtful.any():
                    cause = "could be a clock time or minutes after midnight; write it as 7:30 or 450"
                    if 2 * times.clock.sum() < len(cells):  # then 1730 is in doubt too, and must not be kept
                        raise CellError(int(doubtful.argmax()), cause)
                    faults.append((doubtful, cause))
            return with_numbers(times, numbers, per_minute or 1.0), faults

        return self._once(("times", per_minute), column, parse)

    def _parse_numbers(self, cells: Cells, column: Column) -> tuple[Floats, Flags]:
        sheet = self._sheet
        return parse_numbers(
            cells, sheet.separator, lambda: self._decimal_marks, lambda: sheet.holds_fractions(self._position(column))
        )

    @cached_property
    def _decimal_marks(self) -> set[str]:
        positions = self._positions.values() if len(self._positions) > 1 else range(len(self.headers))
        return {mark for position in positions for mark in decimal_marks(self._whole(position))}

    def _tell_of_code_page(self, row: int, column: Column) -> None:
        if self._sheet.code_page and not self._told_of_code_page:
            self._told_of_code_page = True
            cause = f"was read in the code page {self._sheet.code_page}; if it looks wrong, save the file as UTF-8"
            warn(str(self.error(row, column, cause)))
