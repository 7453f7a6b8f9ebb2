"""A day's tables as plain columns, with their text as codes. Checking those costs far less than checking DataFrames."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from ....runtime.arrays import Flags, Ints, Texts

Columns = dict[str, Any]
"""By name: a NumPy array, or `Coded` text."""


def text(values: Texts | Sequence[Any]) -> Any:
    return pd.array(values, dtype="str")


class Vocabulary:
    """The words that a column can hold. None is a blank."""

    def __init__(self, words: Texts | Sequence[str | None], known: dict[str, int] | None = None) -> None:
        """`known` has the code of each word that a rule may name, with "" for a blank. Unset: all of them."""
        self.words = np.asarray(words, dtype=object)
        self.known = {word or "": code for code, word in enumerate(words)} if known is None else known

    def __call__(self, codes: Ints) -> "Coded":
        return Coded(self, codes)


class Coded:
    """A column of text, which is indexed and compared as an array of words would be."""

    __slots__ = ("codes", "vocabulary")
    __array_ufunc__ = None  # an array that is compared with this leaves the work to it

    def __init__(self, vocabulary: Vocabulary, codes: Ints) -> None:
        self.vocabulary, self.codes = vocabulary, codes

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Ints | Flags) -> "Coded":
        return Coded(self.vocabulary, self.codes[rows])

    def __eq__(self, other: object) -> Any:
        if isinstance(other, str):
            code = self.vocabulary.known.get(other)
            return np.zeros(len(self), np.bool_) if code is None else self.codes == code
        if isinstance(other, Coded) and other.vocabulary is self.vocabulary:
            return self.codes == other.codes
        return words(self) == words(other)

    def __ne__(self, other: object) -> Any:
        return ~(self == other)


def words(column: Any) -> Any:
    """Return a column as a NumPy array, with "" for blank text."""
    if not isinstance(column, Coded):
        return column
    found = column.vocabulary.words[column.codes]
    found[column == ""] = ""
    return found


def frame(columns: Columns) -> pd.DataFrame:
    return frames({"": [columns]})[""]


def frames(tables: Mapping[str, Sequence[Columns]]) -> dict[str, pd.DataFrame]:
    """Return each table with its parts, such as days, below each other. pandas costs much for each call."""

    @cache  # most columns of text share the names of the trips
    def as_text(vocabularies: tuple[Vocabulary, ...]) -> Any:
        return text(np.concatenate([each.words for each in vocabularies]))

    def joined(parts: list[Any]) -> Any:
        if all(isinstance(part, Coded) for part in parts):
            vocabularies = tuple(part.vocabulary for part in parts)
            sizes = [len(each.words) for each in vocabularies]
            starts = accumulate(sizes, initial=0)
            codes = [
                np.where(part.codes < 0, start + size, start) + part.codes
                for part, start, size in zip(parts, starts, sizes, strict=False)
            ]
            return as_text(vocabularies).take(np.concatenate(codes))
        column = np.concatenate(parts) if len(parts) > 1 else parts[0]
        return text(column) if isinstance(column, np.ndarray) and column.dtype == object else column

    return {
        table: pd.DataFrame({name: joined([part[name] for part in parts]) for name in parts[0]}, copy=False)
        for table, parts in tables.items()
    }
