"""The heaviest plan as an integer program (Wang's thesis, section 3.3.2.2)."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from ...environment.arrays import Floats, Ints
from ..messages import NOBODY
from .flow import compact


def heaviest_by_program(
    driver: Ints, rider: Ints, weight: Floats, other: Ints, time_limit: float
) -> tuple[Ints, float]:
    """The chosen rows, and the most by which another plan could be heavier."""
    columns = np.arange(len(driver))
    linked = columns[other[rider] != NOBODY]
    balance = _matrix(
        np.minimum(rider, other[rider])[linked], linked, np.sign(other[rider] - rider)[linked], len(driver)
    )
    once = _matrix(np.r_[driver, rider], np.r_[columns, columns], np.ones(2 * len(driver), np.int64), len(driver))
    return _solve(weight, once, balance, time_limit)


def heaviest_with_twins(
    driver: Ints, rider: Ints, first: Ints, second: Ints, weight: Floats, time_limit: float
) -> tuple[Ints, float]:
    """As above, where each choice is the row `first` together with the row `second`, if there is one."""
    columns = np.r_[np.arange(len(first)), np.flatnonzero(second != NOBODY)]
    rows = np.r_[first, second[second != NOBODY]]
    once = _matrix(
        np.r_[driver[rows], rider[rows]], np.r_[columns, columns], np.ones(2 * len(rows), np.int64), len(first)
    )
    return _solve(weight, once, csr_array((0, len(first))), time_limit)


def _matrix(trips: Ints, columns: Ints, entries: Ints, width: int) -> csr_array:
    if not len(trips):
        return csr_array((0, width))
    distinct, rows = compact(trips)
    return csr_array((entries.astype(np.float64), (rows, columns)), shape=(len(distinct), width))


def _solve(weight: Floats, once: csr_array, balance: csr_array, time_limit: float) -> tuple[Ints, float]:
    result = milp(
        -weight,
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=[LinearConstraint(once, 0, 1), LinearConstraint(balance, 0, 0)],
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )
    rows = np.flatnonzero(result.x > 0.5)
    return rows, 0.0 if result.status == 0 else -result.mip_dual_bound - float(weight[rows].sum())
