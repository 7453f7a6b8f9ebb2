"""Rows of a trips file that are round trips."""

from typing import Any

import numpy as np

from ....runtime.arrays import Floats, Ints
from ...tables import Table
from ..columns import TIME_COLUMNS
from ..values import TIME_SUBJECTS


def with_returns(
    table: Table, leaves: Floats, columns: dict[str, Any], values: dict[str, Floats]
) -> tuple[Ints, dict[str, Any], dict[str, Floats]]:
    """Return each trip's row, and the columns with the way back after every row that has a time for it."""
    start = columns["earliest"]
    for other in ("announce", "latest_arrival"):
        start = np.where(np.isnan(start), columns[other], start)
    table.refuse(leaves <= start, "return_earliest", "is not after the trip out")
    rows = np.repeat(np.arange(len(table)), 1 + ~np.isnan(leaves))
    back = np.diff(rows, prepend=-1) == 0
    out = {name: column[rows] for name, column in columns.items()}
    both = out | {
        name: np.where(back, np.nan, out[name]) for name in (*TIME_COLUMNS, "earliest_arrival") if name in out
    }
    both["earliest"][back] = leaves[rows[back]]
    both["origin"] = np.where(back, out["destination"], out["origin"])
    both["destination"] = np.where(back, out["origin"], out["destination"])
    both["id"] = out["id"] + np.select([back, np.roll(back, -1)], ["-home", "-out"], "").astype(object)
    kept = {name: np.where(back & (name in TIME_SUBJECTS), np.nan, column[rows]) for name, column in values.items()}
    return rows, both, kept
