"""A linear program solved roughly, by a fixed number of the steps of OR-Tools' PDLP.

A step costs the same for each entry in any market, and counting steps gives the same answer on any machine.
"""

import numpy as np
from ortools.pdlp.python import pdlp
from ortools.pdlp.solvers_pb2 import PrimalDualHybridGradientParams
from scipy.sparse import csc_array, csc_matrix, csr_array

from ...runtime.arrays import Floats


def solve_roughly(
    gain: Floats,
    matrix: csc_array | csr_array,
    low: Floats,
    high: Floats,
    steps: int,
    guess: tuple[Floats, Floats] | None = None,
) -> tuple[Floats, Floats]:
    """Maximise `gain @ x` for `low <= matrix @ x <= high` and x from 0 to 1, starting from any `guess` at the answer.

    Return x and the rows' dual values, which are negative where `high` binds and positive where `low` does.
    """
    problem = pdlp.QuadraticProgram()
    problem.objective_vector, problem.constraint_matrix = -gain, csc_matrix(matrix)
    problem.constraint_lower_bounds, problem.constraint_upper_bounds = low, high
    problem.variable_lower_bounds, problem.variable_upper_bounds = np.zeros(len(gain)), np.ones(len(gain))
    options = PrimalDualHybridGradientParams(num_threads=1, verbosity_level=0)
    options.termination_criteria.iteration_limit = steps
    start = None
    if guess is not None:
        start = pdlp.PrimalAndDualSolution()
        start.primal_solution, start.dual_solution = guess
    result = pdlp.primal_dual_hybrid_gradient(problem, options, start)
    return np.asarray(result.primal_solution), np.asarray(result.dual_solution)
