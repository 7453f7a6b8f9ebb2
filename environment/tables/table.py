"""A table whose columns are asked for by ridelab's names, and whose errors name the file, line, column and value."""

import difflib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Flags, Floats, Points, Texts
from ..errors import InputError, warn
from .headers import header_key, locate
from .numbers import BLANK, CellError, decimal_marks, parse_numbers
from .sheet import Cells, Sheet, matches
from .times import Times, parse_clocks, parse_dates

Column = str | int
"""One of ridelab's column names, or a position from 0."""

_LONGEST_SHOWN = 60


class Table:
    def __init__(self, sheet: Sheet, wanted: Sequence[str], mapping: Mapping[str, str]) -> None:
        self.name, self.headers = sheet.name, sheet.headers
        self._sheet, self._wanted = sheet, wanted
        self._positions = locate(sheet.name, sheet.headers, wanted, mapping)
        self._marks: set[str] | None = None
        self._told_of_code_page = False

    def __len__(self) -> int:
        return len(self._sheet.lines)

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
        with self._naming(column):
            numbers = self._parse_numbers(self._cells(column), column)
        self.refuse(np.isnan(numbers) & (not optional), column, "is not a number")
        self.refuse(np.isinf(numbers) & (not infinite), column, "is not a finite number")
        self.refuse(numbers < low, column, f"is below {low:,.10g}")
        self.refuse(numbers > high, column, f"is above {high:,.10g}")
        return numbers

    def times(
        self, column: str, *, optional: bool = False, per_minute: float = 1.0, beside: Sequence[str] = ()
    ) -> Times:
        """Times in minutes. A bare number counts `per_minute` to the minute.

        Dates have their day and month in the same order as those in the columns `beside`.
        """
        cells = self._cells(column, optional)
        with self._naming(column):
            times = parse_clocks(cells, lambda: self._present(beside))
        cells = pc.if_else(times.clock, "", cells)
        try:
            numbers = self._parse_numbers(cells, column)
        except CellError as error:
            cause = str(error).replace("a number", "a time; write a number, 7:30, 7:30 PM or 2026-03-31 07:30")
            raise self.error(error.row, column, cause) from None
        self.refuse(np.isinf(numbers), column, "is not a time")
        if per_minute == 1:
            doubtful = matches(cells, r"0\d[0-5]\d") | ((numbers > 0) & (numbers <= 24) & times.clock.any())
            self.refuse(doubtful, column, "could be a clock time or minutes after midnight; write it as 7:30 or 450")
        if times.clock.any() and (bare := numbers > 0).any():
            warn(f"{self.error(int(bare.argmax()), column, 'stands among clock times')}, and counts from midnight")
        minutes = np.where(times.clock, times.minutes, numbers / per_minute)
        self.refuse(np.isnan(minutes) & (not optional), column, "is not a time")
        return times._replace(minutes=minutes)

    def dates(self, column: str, *, beside: Sequence[str] = ()) -> Floats:
        """Dates as ordinals; NaN for every cell that is something else. `beside` is as for `times`."""
        with self._naming(column):
            return parse_dates(self._cells(column), lambda: self._present(beside))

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
        return str(self._cells(column)[row].as_py())

    def line(self, row: int) -> str:
        """Where a row is in its file, such as `line 7`."""
        return f"{self._sheet.line_word} {self._sheet.lines[row]}"

    def where(self, row: int, column: Column) -> str:
        position = self._position(column)
        header = _shown(self.headers[position]) if self.headers[position] else position + 1
        return f"{self.name}, {self.line(row)}, column {header}"

    def error(self, row: int, column: Column, cause: str) -> InputError:
        """The error for one cell. `cause` follows its value, as in `is below 0`."""
        value = self.cell(row, column)
        return InputError(f"{self.where(row, column)}: {f'{_shown(value)} {cause}' if value else 'the cell is empty'}")

    def refuse(self, bad: Flags, column: Column, cause: str) -> None:
        """Raise the error for the first bad row, if there is one."""
        if bad.any():
            raise self.error(int(bad.argmax()), column, cause)

    def refuse_repeats(self, keys: Sequence[Texts], column: Column, cause: str) -> None:
        """Raise an error at the first row whose keys an earlier row has. The earlier line follows `cause`."""
        if (repeated := pd.DataFrame(dict(enumerate(keys))).duplicated().to_numpy()).any():
            row = int(repeated.argmax())
            first = int(np.logical_and.reduce([key == key[row] for key in keys]).argmax())
            raise self.error(row, column, f"{cause} {self.line(first)}")

    def lacks(self, what: str) -> InputError:
        found = ", ".join(_shown(header) for header in self.headers[:20] if header) + ", ..." * (len(self.headers) > 20)
        return InputError(f"{self.name}: there is no column {what}; the headers are {found or 'missing'}")

    def warn_of_near_misses(self, columns: Sequence[str]) -> None:
        """Tell of each unread header that is nearly one of these absent columns."""
        absent = {header_key(column): column for column in columns if not self.has(column)}
        for position, header in enumerate(self.headers):
            if position not in self._positions.values():
                key = header_key(re.sub(r"[(\[].*", "", header[:_LONGEST_SHOWN]))
                near = difflib.get_close_matches(key, absent, n=1, cutoff=0.85)
                for match in near or [name for name in absent if key in (f"{name}time", f"travel{name}")]:
                    warn(f"{self.name}: the column {_shown(header)} is not read; is it meant as {absent[match]!r}?")

    def _position(self, column: Column) -> int:
        if isinstance(column, int):
            return column
        self.require(column)
        return self._positions[column]

    def _cells(self, column: Column, optional: bool = False) -> Cells:
        if optional and isinstance(column, str) and not self.has(column):
            return pa.repeat(pa.scalar("", pa.large_string()), len(self))
        return self._sheet.column(self._position(column))

    def _present(self, columns: Sequence[str]) -> list[Cells]:
        return [self._cells(column) for column in columns if self.has(column)]

    def _parse_numbers(self, cells: Cells, column: Column) -> Floats:
        sheet = self._sheet
        return parse_numbers(
            cells, sheet.separator, self._decimal_marks, lambda: sheet.holds_fractions(self._position(column))
        )

    def _decimal_marks(self) -> set[str]:
        if self._marks is None:
            positions = self._positions.values() if len(self._positions) > 1 else range(len(self.headers))
            self._marks = {mark for position in positions for mark in decimal_marks(self._cells(position))}
        return self._marks

    def _tell_of_code_page(self, row: int, column: Column) -> None:
        if self._sheet.code_page and not self._told_of_code_page:
            self._told_of_code_page = True
            cause = f"was read in the code page {self._sheet.code_page}; if it looks wrong, save the file as UTF-8"
            warn(str(self.error(row, column, cause)))

    @contextmanager
    def _naming(self, column: Column) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            raise self.error(error.row, column, str(error)) from None


def _shown(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}...")
