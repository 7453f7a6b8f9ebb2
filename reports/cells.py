"""Tables as words, for pages and Markdown, and as plain numbers, for CSV files."""

import math
import re
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from typing import Any

import pandas as pd

from ..experiments.sweeps.design import in_words
from ..experiments.sweeps.intervals import Estimate
from .parts import Bars, Comparison, HeatMap, Lines, Table, as_estimate

_BLANK = "–"


@dataclass(frozen=True, slots=True)
class Grid:
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def in_cells(table: Table | Comparison) -> Grid:
    if isinstance(table, Comparison):
        header = ["", "Paper", "Ours", "95% interval", "Difference"]
        return Grid(header, [_compared(*row, table.digits) for row in table.rows], [False, True, True, True, True])
    rows = _rows(table)
    header = list(dict.fromkeys(name for row in rows for name in row))
    numeric = [any(isinstance(row.get(name), Estimate | Real) for row in rows) for name in header]
    return Grid(
        list(map(str, header)), [[cell(row.get(name), table.digits) for name in header] for row in rows], numeric
    )


def cell(value: Any, digits: int) -> str:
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
        return f"| {' | '.join(re.sub(r'([|<*])', _escaped, ' '.join(each.split())) for each in cells)} |"

    grid = in_cells(table)
    rule = f"|{'|'.join('--:' if numeric else '---' for numeric in grid.numeric)}|"
    body = "\n".join([line(grid.header), rule, *map(line, grid.rows)])
    return "\n\n".join(filter(None, [f"**{table.title}**", body, table.note]))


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
            rows = [{"label": label, **asdict(as_estimate(value))} for label, value in part.values.items()]
        case HeatMap():
            rows = [{"x": x, "y": y, **asdict(as_estimate(value))} for (x, y), value in part.cells.items()]
        case Table():
            rows = [dict(item for name, value in row.items() for item in _spread(name, value)) for row in _rows(part)]
    return pd.DataFrame(rows)


def _compared(label: str, paper: float | None, value: Any, digits: int) -> list[str]:
    ours = as_estimate(value)
    interval = _BLANK if math.isnan(ours.low) else f"{cell(ours.low, digits)} to {cell(ours.high, digits)}"
    gap = math.nan if paper is None else round(ours.mean - paper, digits)
    return [label, cell(paper, digits), cell(ours.mean, digits), interval, "+" * bool(gap > 0) + cell(gap, digits)]


def _rows(table: Table) -> list[Any]:
    return table.rows.to_dict("records") if isinstance(table.rows, pd.DataFrame) else list(table.rows)


def _spread(name: str, value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, Estimate):
        return [(name, value.mean), (f"{name} low", value.low), (f"{name} high", value.high), (f"{name} n", value.n)]
    return [(name, value)]


def _escaped(found: re.Match[str]) -> str:
    return "\\" + found[1]
