"""What each column of an unknown table is called, and what it holds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..environment.tables import Table, Times, read_table
from ..environment.tables.headers import header_key
from ..environment.tables.times import DateOrder
from ..runtime.arrays import Flags, Floats, Texts
from ..runtime.errors import InputError

_SAMPLE, _MOST_COLUMNS, _MOST = 3000, 300, 0.8
_BLANKS = ("", "na", "n/a", "nan", "null", "none", "-")


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    cells: Texts
    """A sample of the rows, the same for every column."""

    def says(self, pattern: str) -> bool:
        """Return whether the header has this pattern, in its words as `pu location id` or run together."""
        return bool(re.search(pattern, self._words) or re.search(pattern, header_key(self.header)))

    @cached_property
    def filled(self) -> Flags:
        return np.array([cell.casefold() not in _BLANKS for cell in self.cells], bool)

    @cached_property
    def counts(self) -> "pd.Series[int]":
        """Each value in lower case with its count, commonest first."""
        return pd.Series([cell.casefold() for cell in self.cells[self.filled]], dtype=object).value_counts()

    @cached_property
    def numbers(self) -> Floats:
        """Roughly read, which is enough to guess by; NaN for other cells."""
        bare = pd.Series(self.cells, dtype=object).str.strip("$€£¥₹° ").str.replace("−", "-")
        bare = bare.str.replace(r",(?=.*\.)", "", regex=True).str.replace(",", ".")
        numbers = np.asarray(pd.to_numeric(bare, errors="coerce"), float)
        return np.where(np.abs(numbers) < 1e19, numbers, np.nan)

    @cached_property
    def is_numeric(self) -> bool:
        return self._mostly(~np.isnan(self.numbers))

    @cached_property
    def usual_numbers(self) -> Floats:
        """The numbers but for 0, which often stands for unknown. A column with no others has one 0."""
        usual = self.numbers[np.nan_to_num(self.numbers) != 0]
        return usual if len(usual) else np.zeros(1)

    @cached_property
    def is_date(self) -> bool:
        """Whether it holds dates with no time of day, or with none but midnight."""
        if not self._may_be_times:
            return False
        return any(self._mostly(~np.isnan(self._table(order).dates("cell", strict=False)), 0.95) for order in ORDERS)

    @cached_property
    def times(self) -> Times | None:
        """The clock times, dates with times, or Unix times, if that is what it holds."""
        if not (self._may_be_times or (self.is_numeric and np.median(self.usual_numbers) >= 1e8)):
            return None
        try:
            readings = [self._table(order).readable_times("cell", per_minute=60.0) for order in ORDERS]
        except InputError:
            return None
        known = [(times.clock | ~np.isnan(times.date)) & ~np.isnan(times.minutes) for times in readings]
        best = int(known[1].sum() > known[0].sum())
        return readings[best] if self._mostly(known[best], 0.6) else None

    @cached_property
    def _may_be_times(self) -> bool:
        return not self.is_numeric and any(sign.isdigit() for cell in self.counts.index[:20] for sign in cell)

    @cached_property
    def _words(self) -> str:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\D)(?=\d)", " ", self.header[:300])
        return " ".join(re.split(r"[\W_]+", spaced.casefold())).strip()

    def _table(self, order: DateOrder) -> Table:
        return read_table(pd.DataFrame({"cell": self.cells}), ["cell"], date_order=order)

    def _mostly(self, fits: Flags, share: float = _MOST) -> bool:
        return bool(fits.any() and fits.sum() >= share * self.filled.sum())


ORDERS: tuple[DateOrder, DateOrder] = ("dmy", "mdy")


def sampled_columns(table: Table) -> list[Column]:
    """Return the columns that have a header of their own and some values, sampled from the whole file."""
    sample = table.take(np.sort(np.random.default_rng(0).permutation(len(table))[:_SAMPLE]))
    headers = table.headers[:_MOST_COLUMNS]
    unique = [at for at, header in enumerate(headers) if header and table.headers.count(header) == 1]
    columns = [Column(headers[at], sample.text(at, optional=True)) for at in unique]
    return [column for column in columns if column.filled.any()]


def first(columns: Iterable[Column], *patterns: str, unless: str = "$^") -> Column | None:
    """Return the first column that fits the first pattern that any fits."""
    candidates = [column for column in columns if not column.says(unless)]
    return next((column for pattern in patterns for column in candidates if column.says(pattern)), None)
