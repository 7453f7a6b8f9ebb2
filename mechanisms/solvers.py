"""Programs in zeros and ones, with a limit on every search.

A limit on work ends at the same plan on every machine. The clock is the last resort, and meeting it gets a note.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_matrix

from ..runtime.arrays import Flags, Floats
from ..runtime.errors import warn


class Search(NamedTuple):
    chosen: Flags | None
    """None if no solution was found."""
    is_optimal: bool
    bound: float
    """No solution gains more."""


def branch_and_bound(gain: Floats, constraints: Sequence[LinearConstraint], nodes: int, seconds: float) -> Search:
    """Maximise `gain @ x` with HiGHS. `nodes` limits the search tree, but not the work on its root."""
    result = milp(
        -gain,
        integrality=np.ones(len(gain), np.int64),
        bounds=Bounds(0, 1),
        constraints=constraints,
        options={"time_limit": seconds, "node_limit": nodes, "mip_rel_gap": 0},
    )
    if result.status == 1 and "time limit" in result.message.lower():
        warn(
            f"a search for the best plan met its time limit of {seconds:g} s, so the same scenario and seed may give "
            "other figures on another run; gap_pct says how far from the best a plan may be"
        )
    bound = np.inf if result.mip_dual_bound is None else -result.mip_dual_bound
    return Search(None if result.x is None else result.x > 0.5, result.status == 0, float(bound))


def clause_learning(gain: Floats, constraint: LinearConstraint, start: Flags, work: float) -> Search:
    """Maximise `gain @ x` with CP-SAT, from a `start` for the first columns.

    CP-SAT counts all its `work`, in units of about a second.
    """
    from ortools.linear_solver.python import model_builder_helper as optimiser

    model: Any = optimiser.ModelBuilderHelper()  # its stubs give arrays a type that none can have
    rows: Any = constraint
    model.fill_model_from_sparse_data(
        np.zeros(len(gain)), np.ones(len(gain)), -gain, rows.lb, rows.ub, csr_matrix(rows.A)
    )
    for column in range(len(gain)):
        model.set_var_integrality(column, True)
    for column, is_chosen in enumerate(start.tolist()):
        model.add_hint(column, float(is_chosen))
    solver = optimiser.ModelSolverHelper("sat")
    solver.set_solver_specific_parameters(
        f"max_deterministic_time:{work} num_workers:1 linearization_level:2 cp_model_presolve:false "
        "absolute_gap_limit:0 catch_sigint_signal:false"
    )
    solver.solve(model)
    if not solver.has_solution():
        return Search(None, False, np.inf)
    is_optimal = solver.status() == optimiser.SolveStatus.OPTIMAL
    return Search(np.asarray(solver.variable_values(), np.float64) > 0.5, is_optimal, -solver.best_objective_bound())
