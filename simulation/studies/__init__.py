"""Studies, one to a file, and what they are written with. See docs/studies.md."""

from ..report.parts import Bars, Comparison, Heading, HeatMap, Lines, Part, Table
from ..sweeps.intervals import Estimate, estimate
from ..sweeps.result import SweepResult
from .lab import Lab

__all__ = [
    "Bars",
    "Comparison",
    "Estimate",
    "Heading",
    "HeatMap",
    "Lab",
    "Lines",
    "Part",
    "SweepResult",
    "Table",
    "estimate",
]
