"""What a report is made of. Plain text is a paragraph."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..experiments.sweeps.intervals import Estimate

Value = Estimate | float | None
Curve = Mapping[Any, Value]
"""A value at each x, which may be numbers or words."""


@dataclass(frozen=True, slots=True)
class Heading:
    text: str


@dataclass(frozen=True, slots=True)
class Tiles:
    """Key figures, each a label, a number and a unit."""

    figures: Sequence[tuple[str, str, str]]


@dataclass(frozen=True, slots=True)
class Notes:
    """What a reader should know before they trust the figures."""

    notes: Sequence[str]


@dataclass(frozen=True, slots=True)
class Code:
    title: str
    text: str
    folded: bool = False
    in_columns: bool = False


@dataclass(frozen=True, slots=True)
class Table:
    """Rows as dicts, or a DataFrame. A cell is text, a number, an `Estimate` or None."""

    title: str
    rows: Sequence[Mapping[str, Any]] | pd.DataFrame
    note: str = ""
    digits: int = 2
    folded: bool = False
    reps: int | None = None
    """A mean of fewer replications than this says of how many. Unset: the most that any cell has."""


@dataclass(frozen=True, slots=True)
class Comparison:
    """Each row is a label, the paper's value (None where it gives none) and ours."""

    title: str
    rows: Sequence[tuple[str, float | None, Value]]
    note: str = ""
    digits: int = 1


@dataclass(frozen=True, slots=True)
class Lines:
    """A line with its band for each series. `paper` holds published points, coloured as the series of that name."""

    title: str
    x: str
    y: str
    series: Mapping[str, Curve]
    paper: Mapping[str, Curve] = field(default_factory=dict)
    note: str = ""
    log_x: bool = False
    stacked: Sequence[str] = ()
    """The series that are parts of a whole, drawn as areas from the bottom up."""
    dots: Sequence[str] = ()
    """The series that are drawn as dots, with no line."""


@dataclass(frozen=True, slots=True)
class Bars:
    """A bar with its interval for each label. `x` says what is measured."""

    title: str
    x: str
    values: Curve
    note: str = ""
    as_dots: bool = False
    """Dots need no axis from zero, so small differences show."""
    zero_line: bool = False
    """Whether to draw a line at zero."""


@dataclass(frozen=True, slots=True)
class HeatMap:
    """A colour for each (x, y). `colour` says what is measured."""

    title: str
    x: str
    y: str
    colour: str
    cells: Mapping[tuple[Any, Any], Value]
    note: str = ""
    digits: int = 1


@dataclass(frozen=True, slots=True)
class Map:
    """Up to three named layers. A layer has rows of (x, y) for dots, or (x, y, x, y) for lines."""

    title: str
    layers: Mapping[str, Any]
    unit: str
    lonlat: bool = False
    streets: Any = ()
    note: str = ""


Chart = Lines | Bars | HeatMap | Map
Part = str | Heading | Tiles | Notes | Code | Table | Comparison | Chart


def as_estimate(value: Value) -> Estimate:
    if isinstance(value, Estimate):
        return value
    return Estimate(float("nan"), n=0) if pd.isna(value) else Estimate(float(value))
