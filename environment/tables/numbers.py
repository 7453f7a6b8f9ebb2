"""Numbers as people write them: either decimal mark, groups of thousands, a currency sign."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...runtime.arrays import Flags, Floats
from .faults import CellError
from .sheet import Cells, matches

BLANK = r"(?i:|na|n/a|#n/a|nan|nat|null|none|\\n|-|–|—)"

_POWER = r"(?:[eE][+-]?\d+)?"
_PLAIN = rf"[+-]?(?:(?:\d+\.?\d*|\.\d+){_POWER}|(?i:inf|infinity))"
_WITH_POINT = rf"{_PLAIN}|[+-]?[1-9]\d{{0,2}}(?:,\d{{3}})+(?:\.\d*)?"
_WITH_COMMA = rf"[+-]?(?:(?:\d+,?\d*|,\d+){_POWER}|[1-9]\d{{0,2}}(?:\.\d{{3}})+(?:,\d*)?|(?i:inf|infinity))"
_GAP = "[ '’\u00a0\u2009\u202f]"


def to_floats(cells: Cells, chosen: Flags) -> Floats:
    """The chosen cells, which are plain numbers, and NaN for the rest."""
    numbers = np.full(len(cells), np.nan)
    numbers[chosen] = cells.filter(chosen).cast(pa.float64()).to_numpy()
    return numbers


def decimal_marks(cells: Cells) -> set[str]:
    """The marks that some cell can only be using as its decimal mark."""
    point, comma = matches(cells, _WITH_POINT), matches(cells, _WITH_COMMA)
    return {mark for mark, proof in ((".", point & ~comma), (",", comma & ~point)) if proof.any()}


def parse_numbers(
    cells: Cells, separator: str | None, marks_elsewhere: Callable[[], set[str]], holds_fractions: Callable[[], bool]
) -> tuple[Floats, Flags]:
    """Return the numbers, with NaN for other cells, and which of those are not blank either.

    `1,234` and `1.234` are read only when the table shows what they mean.
    """
    plain = matches(cells, _PLAIN)
    clear = plain & ~matches(cells, r"[+-]?[1-9]\d{0,2}\.\d{3}")
    numbers, unreadable = to_floats(cells, clear), np.zeros(len(cells), bool)
    if clear.all():
        return numbers, unreadable
    has_point = pc.any(pc.match_substring(cells.filter(clear), ".")).as_py()
    rest = np.flatnonzero(~clear)
    cells = cells.take(rest)
    blank = matches(cells, BLANK)
    if not (plain[rest] | blank).all():
        cells = _bare(cells)
    point, comma = matches(cells, _WITH_POINT), matches(cells, _WITH_COMMA)
    readable = point | comma
    if (doubtful := point & comma & matches(cells, ".*[.,].*")).any():
        marks = decimal_marks(cells) | ({"."} if has_point or holds_fractions() else set())
        for written in ".,":
            if (these := doubtful & matches(cells, f".*[{written}].*")).any():
                if (mark := _settle(written, marks, separator, marks_elsewhere)) is None:
                    cause = "could be in thousands or have decimals; drop the mark, or add a 0 to the decimals"
                    raise CellError(int(rest[these.argmax()]), cause)
                point[these] = mark == "."
    by_comma = pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", ".")
    numbers[rest] = to_floats(pc.if_else(point, pc.replace_substring(cells, ",", ""), by_comma), readable)
    unreadable[rest] = ~(readable | blank)
    return numbers, unreadable


def _bare(cells: Cells) -> Cells:
    cells = pc.replace_substring_regex(
        pc.replace_substring(cells, "−", "-"), rf"^(?:'|\p{{Sc}}{_GAP}?)|{_GAP}?[\p{{Sc}}°]$", ""
    )
    grouped = matches(cells, rf"[+-]?\d{{1,3}}(?:{_GAP}\d{{3}})+(?:[.,]\d*)?")
    return pc.if_else(grouped, pc.replace_substring_regex(cells, _GAP, ""), cells)


def _settle(written: str, marks: set[str], separator: str | None, elsewhere: Callable[[], set[str]]) -> str | None:
    """The decimal mark of a cell such as `1,234`: by its column, else by the other columns and the separator."""
    if marks:
        return next(iter(marks)) if len(marks) == 1 else None
    others = elsewhere()
    if others == {written} or (not others and written == ("," if separator == ";" else ".")):
        return written
    return "." if others == {"."} and separator != ";" else None
