"""A table as the rules of `verify` read it, be it a result's DataFrame or the columns of a day that has just closed."""

from typing import Any

import numpy as np
import pandas as pd

from ....runtime.arrays import Flags, Ints
from ....runtime.errors import VerificationError
from .columns import Coded, Columns, words

SLACK = 1e-6  # times and distances are sums of many legs

Table = pd.DataFrame | Columns


class Rows:
    """Some rows of a table, each column as a NumPy array with "" for blank text. pandas is too slow for small runs.

    Text may also come as `Coded`, so a rule does no more with text than index it and compare it.
    """

    def __init__(self, table: Table, named_by: str, at: Ints | None = None, cache: Any = None) -> None:
        self._table, self._named_by, self._cache = table, named_by, {} if cache is None else cache
        self._is_whole = at is None
        self.at = np.arange(len(table["day"])) if at is None else at

    def __len__(self) -> int:
        return len(self.at)

    def __getitem__(self, name: str) -> Any:
        """Return a column, which may be the table's own and so must not be changed."""
        if (column := self._cache.get(name)) is None:
            column = self._table[name]
            if hasattr(column, "to_numpy"):
                column = column.to_numpy(object, na_value="") if column.dtype.kind == "O" else column.to_numpy()
            self._cache[name] = column
        return column if self._is_whole else column[self.at]

    def has(self, name: str) -> bool:
        """Return whether there is such a column. A result lacks those that were added after it was saved."""
        return name in self._table

    def take(self, rows: Ints | Flags) -> "Rows":
        return Rows(self._table, self._named_by, self.at[rows], self._cache)

    def require(self, holds: Any, fault: str) -> None:
        if np.count_nonzero(holds) < len(holds):
            broken = np.flatnonzero(~np.asarray(holds, np.bool_))
            day, name = self["day"][broken[0]], str(words(self[self._named_by][broken[:1]])[0])
            more = f" (and {len(broken) - 1:,} more)" if len(broken) > 1 else ""
            raise VerificationError(f"day {day}, {self._named_by} {name!r}: {fault}{more}")

    def keys(self, name: str) -> Ints:
        """Return a number for each row, at least 0, that is equal where the day and this column are."""
        column = self[name]
        return column.codes % len(column.vocabulary.words) if isinstance(column, Coded) else _keys(self["day"], column)

    def find(self, other: "Rows", name: str) -> Ints:
        """Return, for each row of `other`, the place among these rows of the one that its column names, or -1."""
        ids, named = self["id"], other[name]
        if isinstance(ids, Coded) and isinstance(named, Coded) and ids.vocabulary is named.vocabulary:
            size, own, theirs = len(ids.vocabulary.words), ids.codes, named.codes  # coded text is of a single day
        else:
            keys = _keys(np.concatenate([self["day"], other["day"]]), np.concatenate([words(ids), words(named)]))
            size, own, theirs = len(keys), keys[: len(self)], keys[len(self) :]
        place = np.full(size, -1)
        place[own] = np.arange(len(self))
        return place[theirs]


def _keys(day: Ints, text: Any) -> Ints:
    return np.asarray(pd.factorize(day * (len(text) + 1) + pd.factorize(text)[0])[0], np.int64)


def close(one: Any, other: Any) -> Any:
    """Return where two columns agree, as two blanks do."""
    equal = one == other
    if np.count_nonzero(equal) == np.size(equal):
        return equal
    with np.errstate(invalid="ignore"):
        near = np.abs(one - other) <= SLACK + 1e-9 * np.minimum(np.abs(one), np.abs(other))
    return equal | near | (np.isnan(one) & np.isnan(other))
