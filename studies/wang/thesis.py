"""What the studies of Wang (2013) share: the thesis's sizes, and tables beside its own."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...reports.parts import Table
from ..lab import Lab

ONE_PERCENT = 12_750
"""The commuters in the thesis's participation rate of 1%."""
STREAMS = 5
"""The thesis's replications."""


def side_by_side(lab: Lab, title: str, rows: Sequence[Mapping[str, Any]]) -> Table:
    """Return a table whose columns end in ", thesis" and ", ours". A quick run is not compared with the thesis."""
    if lab.quick:
        rows = [{name: cell for name, cell in row.items() if not name.endswith(", thesis")} for row in rows]
    return Table(title, rows, digits=1)
