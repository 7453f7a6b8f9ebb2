"""A result's tables as `verify` reads them."""

from typing import Any

import numpy as np
import pandas as pd

from ...environment.arrays import Flags, Ints

SLACK = 1e-6  # times and distances are sums of many legs


class VerificationError(AssertionError):
    """A result breaks a rule that every run must keep."""


class Rows:
    """Some rows of a table, each column as a NumPy array with "" for blank text. pandas is too slow for small runs."""

    def __init__(self, table: pd.DataFrame, named_by: str, at: Ints | None = None, cache: Any = None) -> None:
        self._table, self._named_by, self._cache = table, named_by, {} if cache is None else cache
        self.at = np.arange(len(table)) if at is None else at

    def __len__(self) -> int:
        return len(self.at)

    def __getitem__(self, name: str) -> Any:
        if name not in self._cache:
            column = self._table[name]
            self._cache[name] = column.to_numpy(object, na_value="") if column.dtype.kind == "O" else column.to_numpy()
        return self._cache[name][self.at]

    def has(self, name: str) -> bool:
        """Return whether there is such a column. A result lacks those that were added after it was saved."""
        return name in self._table

    def take(self, rows: Ints | Flags) -> "Rows":
        return Rows(self._table, self._named_by, self.at[rows], self._cache)

    def require(self, holds: Any, fault: str) -> None:
        if len(broken := np.flatnonzero(~np.asarray(holds, np.bool_))):
            day, name = self["day"][broken[0]], str(self[self._named_by][broken[0]])
            more = f" (and {len(broken) - 1:,} more)" if len(broken) > 1 else ""
            raise VerificationError(f"day {day}, {self._named_by} {name!r}: {fault}{more}")

    def keys(self, name: str) -> Ints:
        """A number for each row, equal where the day and this column are."""
        return _keys(self["day"], self[name])

    def find(self, other: "Rows", name: str) -> Ints:
        """For each row of `other`, the place among these trips of the one that its column names, or -1."""
        keys = _keys(np.r_[self["day"], other["day"]], np.r_[self["id"], other[name]])
        place = np.full(len(keys), -1)
        place[keys[: len(self)]] = np.arange(len(self))
        return place[keys[len(self) :]]


def _keys(day: Ints, text: Any) -> Ints:
    return np.asarray(pd.factorize(day * (len(text) + 1) + pd.factorize(text)[0])[0], np.int64)


def close(one: Any, other: Any) -> Any:
    return np.isclose(one, other, rtol=1e-9, atol=SLACK, equal_nan=True)
