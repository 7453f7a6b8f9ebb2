"""Tables as words, for pages and Markdown, and as plain numbers, for CSV files."""

import math
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from typing import Any

import pandas as pd

from ..experiments.sweeps.design import in_words
from ..experiments.sweeps.intervals import Estimate
from .digits import decimals
from .parts import Bars, Comparison, HeatMap, Lines, Table, as_estimate

_BLANK = "–"
_CUT = "An interval in brackets ends at the edge of what is possible."


@dataclass(frozen=True, slots=True)
class Grid:
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    note: str = ""
    """What the marks in its cells mean."""


def in_cells(table: Table | Comparison) -> Grid:
    if isinstance(table, Comparison):
        header = ["", "Paper", "Ours", "95% interval", "Difference"]
        reps = _most_samples(row[2] for row in table.rows)
        lines = [_compared(*row, table.digits, reps) for row in table.rows]
        return Grid(header, lines, [False, True, True, True, True], _key([row[2] for row in table.rows], reps))
    rows = _rows(table)
    header = list(dict.fromkeys(name for row in rows for name in row))
    numeric = [
        name in table.numbers or any(isinstance(row.get(name), Estimate | Real) for row in rows) for name in header
    ]
    values = [value for row in rows for value in row.values()]
    reps = table.reps or _most_samples(values)
    by_column = {name: _decimals(row.get(name) for row in rows) for name in header if table.digits == "by column"}
    lines = []
    for row in rows:
        own = table.digits if isinstance(table.digits, int) else 0 if by_column else _decimals(row.values())
        lines.append([cell(row.get(name), by_column.get(name, own)) + _count(row.get(name), reps) for name in header])
    key = [_key(values, reps), _CUT * any(map(_is_cut, values))]
    return Grid(list(map(str, header)), lines, numeric, " ".join(filter(None, key)))


def cell(value: Any, digits: int) -> str:
    if _is_cut(value):
        return f"{cell(value.mean, digits)} [{cell(value.low, digits)} to {cell(value.high, digits)}]"
    if isinstance(value, Estimate):
        margin = "" if math.isnan(value.margin) else f" ± {cell(value.margin, digits)}"
        return cell(value.mean, digits) + margin
    if pd.isna(value) is True:
        return _BLANK
    if isinstance(value, bool) or not isinstance(value, Real):
        return in_words(value)
    return f"{value:,}" if isinstance(value, Integral) else f"{round(float(value), digits) + 0.0:,.{digits}f}"


def as_markdown(table: Table | Comparison) -> str:
    def line(cells: list[str]) -> str:
        escaped = (re.sub(r"([|<*])", r"\\\1", " ".join(each.split())) for each in cells)
        return f"| {' | '.join(escaped)} |"

    grid = in_cells(table)
    rule = f"|{'|'.join('--:' if numeric else '---' for numeric in grid.numeric)}|"
    body = "\n".join([line(grid.header), rule, *map(line, grid.rows)])
    return "\n\n".join(filter(None, [f"**{table.title}**", body, table.note, grid.note]))


def as_frame(part: Table | Comparison | Lines | Bars | HeatMap) -> pd.DataFrame:
    """The numbers behind a part, unrounded, with a column for each end of an interval."""
    rows: list[dict[str, Any]]
    match part:
        case Comparison():
            rows = []
            for label, paper, value in part.rows:
                ours = as_estimate(value)
                difference = None if paper is None else ours.mean - paper
                rows.append({"figure": label, "paper": paper, **asdict(ours), "difference": difference})
        case Lines():
            rows = [
                {"series": name, "source": source, "x": x, **asdict(as_estimate(value))}
                for source, curves in (("ours", part.series), ("paper", part.paper))
                for name, curve in curves.items()
                for x, value in curve.items()
            ]
        case Bars():
            rows = [
                {"label": label, **asdict(as_estimate(part.values.get(label)))}
                | ({"paper": as_estimate(part.paper.get(label)).mean} if part.paper else {})
                for label in part.labels
            ]
        case HeatMap():
            rows = [{"x": x, "y": y, **asdict(as_estimate(value))} for (x, y), value in part.cells.items()]
        case Table():
            rows = [dict(item for name, value in row.items() for item in _spread(name, value)) for row in _rows(part)]
    return pd.DataFrame(rows)


def _decimals(values: Iterable[Any]) -> int:
    return decimals(as_estimate(value) for value in values if isinstance(value, Estimate | float))


def _compared(label: str, paper: float | None, value: Any, digits: int, reps: int) -> list[str]:
    ours = as_estimate(value)
    interval = _BLANK if math.isnan(ours.low) else f"{cell(ours.low, digits)} to {cell(ours.high, digits)}"
    gap = math.nan if paper is None else round(ours.mean - paper, digits)
    mean = cell(ours.mean, digits) + _count(value, reps)
    return [label, cell(paper, digits), mean, interval, "+" * bool(gap > 0) + cell(gap, digits)]


def _is_cut(value: Any) -> bool:
    return isinstance(value, Estimate) and abs(value.high - value.mean - value.margin) > 1e-6 * value.margin + 1e-12


def _most_samples(values: Iterable[Any]) -> int:
    return max((value.n for value in values if isinstance(value, Estimate)), default=0)


def _count(value: Any, reps: int) -> str:
    return f" (n = {value.n:,})" if isinstance(value, Estimate) and 0 < value.n < reps else ""


def _key(values: Iterable[Any], reps: int) -> str:
    is_marked = any(_count(value, reps) for value in values)
    return f"Where n is given, only so many of the {reps:,} replications have that figure." * is_marked


def _rows(table: Table) -> list[Any]:
    return table.rows.to_dict("records") if isinstance(table.rows, pd.DataFrame) else list(table.rows)


def _spread(name: str, value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, Estimate):
        return [(name, value.mean), (f"{name} low", value.low), (f"{name} high", value.high), (f"{name} n", value.n)]
    return [(name, value)]
