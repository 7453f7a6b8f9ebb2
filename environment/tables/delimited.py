"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...runtime.arrays import Ints
from ...runtime.errors import InputError
from ...runtime.limits import MOST_COLUMNS
from .decoding import decode
from .headers import SEARCHED_ROWS, filled_width, find_header
from .sheet import INVISIBLE, Cells, Sheet, check_rows, check_size, gather, trimmed

_SEPARATORS = "\t;|, "
_SAMPLE = 500_000


def read_delimited(content: bytes, name: str, keys: set[str], most_rows: int) -> Sheet:
    text, code_page = decode(content, name)
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    check_rows(name, text.count("\n") - SEARCHED_ROWS, most_rows)
    fits = {separator: _fit(text[:_SAMPLE], separator, keys) for separator in _SEPARATORS}
    separator = max(fits, key=lambda separator: fits[separator][0])
    rows = _rows(text, separator, name, header_line := fits[separator][1])
    _, header = next(rows, (header_line, [""]))
    if separator == " " or (regular := _split_regular(text, header_line, separator, len(header), name)) is None:
        return gather(name, header, rows, most_rows, separator, code_page)
    cells, lines = regular
    check_rows(name, len(lines), most_rows)
    return replace(
        gather(name, header, iter(()), most_rows, separator, code_page),
        column=lambda position: trimmed(cells.take(np.arange(position, len(cells), len(header)))),
        lines=lines,
    )


def _split_regular(text: str, header_line: int, separator: str, width: int, name: str) -> tuple[Cells, Ints] | None:
    """Return the cells and line numbers of rows that have no quotes and are all as wide as the header; else None.

    Most large files are like that, and Arrow splits them several times faster than `csv` does.
    """
    if text.count("\n", 0, max(text.rfind('"'), 0)) >= header_line:
        return None
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").values[header_line:]
    filled = np.flatnonzero(pc.binary_length(pc.utf8_trim(lines, INVISIBLE + separator)).to_numpy())
    if not len(filled) or pc.max(pc.binary_length(lines := lines.take(filled))).as_py() > csv.field_size_limit():
        return None
    if (pc.count_substring(lines, separator).to_numpy() != width - 1).any():
        return None
    check_size(name, len(lines), min(width, MOST_COLUMNS))
    return pc.split_pattern(lines, separator).values, filled + header_line + 1


def _fit(sample: str, separator: str, keys: set[str]) -> tuple[tuple[int, bool, float], int]:
    """How well a separator explains the start of a file, and the line on which the header then begins."""
    rows, starts = [], [1]
    reader = csv.reader(_lines(sample), delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        for row in islice(reader, SEARCHED_ROWS):
            rows.append(row)
            starts.append(reader.line_num + 1)
    at, named = find_header(rows, keys)
    widths = [width for row in rows[at:] if (width := filled_width(row))]
    even = widths.count(widths[0]) / len(widths) if widths and widths[0] > 1 else 0.0
    if separator == " " and (even < 1 or any(other in "".join(rows[at]) for other in _SEPARATORS[:-1])):
        return (0, False, 0.0), 1
    return (named, len(widths) > 1 and even > 0, even), starts[at]


def _lines(text: str) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")  # StringIO would take four bytes a character.


def _rows(text: str, separator: str, name: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    if separator != " " and '" ' in text:
        # Spaces after a closing quote are harmless, but a strict reader is needed to notice a quote left open.
        text = re.sub(rf'" +(?=[{separator}\n]|\Z)', '"', text)
    lines = islice(_lines(text), first_line - 1, None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for row in reader:
            yield line, row
            line = first_line + reader.line_num
    except csv.Error as error:
        cause = "a cell is too long, or a quote is left open" if "limit" in str(error) else "a quote is out of place"
        raise InputError(f"{name}, line {line}: {cause}") from None
