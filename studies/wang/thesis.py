"""What the studies of Wang (2013) share: the thesis's sizes, and the line that says what agrees with it."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...reports.parts import Table, Value, as_estimate
from ..lab import Lab

ONE_PERCENT = 12_750
"""The commuters in the thesis's participation rate of 1%."""
STREAMS = 5
"""The thesis's replications."""
_AGREES_WITHIN = 5

Claims = Mapping[str, Iterable[tuple[float | None, Value]]]
"""By subject: each of the thesis's figures with ours."""


def verdict(claims: Claims) -> list[str]:
    """Return one sentence on which subjects agree, by the mean gap as a share of the thesis's figures."""
    gaps = {}
    for subject, figures in claims.items():
        each = [100 * abs(as_estimate(ours).mean / paper - 1) for paper, ours in figures if paper]
        if known := list(filter(math.isfinite, each)):
            gaps[subject] = statistics.fmean(known)
    if not gaps:
        return []
    close, far = (
        ", ".join(f"{subject} ({gap:.1f}%)" for subject, gap in gaps.items() if (gap <= _AGREES_WITHIN) == agrees)
        for agrees in (True, False)
    )
    return [
        f"Agrees with the thesis, to a mean gap of at most {_AGREES_WITHIN}% of its figures: {close or 'nothing'}; "
        f"does not agree: {far or 'nothing'}."
    ]


def side_by_side(lab: Lab, title: str, rows: Sequence[Mapping[str, Any]]) -> Table:
    """Return a table whose columns end in ", thesis" and ", ours". A quick run is not compared with the thesis."""
    if lab.quick:
        rows = [{name: cell for name, cell in row.items() if not name.endswith(", thesis")} for row in rows]
    return Table(title, rows, digits=1)
