"""What every format is read into: headers, and columns of trimmed text."""

from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...runtime.arrays import Flags, Ints
from ...runtime.errors import InputError, warn
from ...runtime.limits import MOST_CELLS, MOST_COLUMNS
from .headers import filled_width

Cells: TypeAlias = pa.Array
"""A column of text, in which an empty cell is the empty string."""

_BLOCK_CELLS = 20_000
INVISIBLE = " \t\n\r\v\f\u00a0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060\ufeff"


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    headers: list[str]
    column: Callable[[int], Cells]
    lines: Ints
    """Where each row is in its file, counted from 1."""
    line_word: str = "line"
    separator: str | None = None
    code_page: str | None = None
    """The encoding, if it had to be assumed."""
    holds_fractions: Callable[[int], bool] = lambda position: False
    """Whether a column has a fraction stored as a number. The point in its text cannot set thousands apart."""
    overfull: tuple[tuple[int, int], ...] = ()
    """The lines that have more cells than there are headers, and how many. They are not among the rows."""


def trimmed(cells: Cells) -> Cells:
    return pc.utf8_trim(cells.fill_null(""), INVISIBLE)


def matches(cells: Cells, pattern: str) -> Flags:
    return np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$").to_numpy(zero_copy_only=False))


def check_size(name: str, rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(f"{name}: the table has {columns:,} columns, and the limit is {MOST_COLUMNS:,}")
    if rows * columns > MOST_CELLS:
        raise InputError(f"{name}: the table has more than {MOST_CELLS:,} cells, which is the limit")


def gather(
    name: str,
    header: list[str],
    rows: Iterator[tuple[int, list[str]]],
    most_rows: int,
    separator: str | None = None,
    code_page: str | None = None,
) -> Sheet:
    """A sheet from numbered rows. Empty rows are dropped, and short ones are padded."""
    width = max(len(header), 1)
    check_size(name, 0, headed := filled_width(header))
    blocks, block, lines, short = [], [], array("q"), None
    overfull = []
    for line, row in rows:
        if len(row) != width:
            # A separator too many shifts every later cell. In a workbook it is only a note in the margin.
            if separator and filled_width(row) > width:
                overfull.append((line, filled_width(row)))
                continue
            if separator and len(row) < headed and filled_width(row) > 1:
                short = short or f"{name}, line {line}: there are only {len(row)} cells under {headed} headers"
            row = row[:width] + [""] * (width - len(row))
        block += row
        lines.append(line)
        if len(block) > _BLOCK_CELLS:
            blocks.append(pa.array(block, pa.large_string()))
            block = []
            check_rows(name, len(lines), most_rows)
            check_size(name, len(lines), min(width, MOST_COLUMNS))
    check_rows(name, len(lines), most_rows)
    if short:
        warn(f"{short}; the last columns of such lines count as empty")
    cells = trimmed(pa.concat_arrays([*blocks, pa.array(block, pa.large_string())]))
    kept = np.flatnonzero(pc.binary_length(cells).to_numpy().reshape(-1, width).any(axis=1))
    return Sheet(
        name,
        trimmed(pa.array(header, pa.large_string())).to_pylist(),
        lambda position: cells.take(kept * width + position),
        np.asarray(lines)[kept],
        "line" if separator else "row",
        separator,
        code_page,
        overfull=tuple(overfull),
    )


def check_rows(name: str, rows: int, most_rows: int) -> None:
    if rows > most_rows:
        raise InputError(f"{name}: the table has more than {most_rows:,} rows, which is the limit")
