"""The linear relaxation of a pairing program, solved roughly by OR-Tools' PDLP, with a bound that holds regardless."""

from typing import NamedTuple

import numpy as np
from ortools.pdlp.python import pdlp
from ortools.pdlp.solvers_pb2 import PrimalDualHybridGradientParams
from scipy.sparse import csc_matrix, vstack

from ...environment.arrays import Floats, Ints
from .program import Program


class Relaxation(NamedTuple):
    shares: Floats
    """How much of each choice is taken, from 0 to 1."""
    prices: Floats
    """The dual values of the program's rows: those of `once`, and then those of `balance`."""


def relax(program: Program, iterations: int) -> Relaxation:
    trips, round_trips = program.once.shape[0], program.balance.shape[0]
    problem = pdlp.QuadraticProgram()
    problem.objective_vector = -program.weight
    problem.constraint_matrix = csc_matrix(vstack([program.once, program.balance]))
    problem.constraint_lower_bounds = np.r_[np.full(trips, -np.inf), np.zeros(round_trips)]
    problem.constraint_upper_bounds = np.r_[np.ones(trips), np.zeros(round_trips)]
    problem.variable_lower_bounds = np.zeros(len(program.weight))
    problem.variable_upper_bounds = np.ones(len(program.weight))
    parameters = PrimalDualHybridGradientParams(num_threads=1, verbosity_level=0)
    parameters.termination_criteria.iteration_limit = iterations
    solution = pdlp.primal_dual_hybrid_gradient(problem, parameters)
    prices = -np.asarray(solution.dual_solution)
    prices[:trips] = np.maximum(prices[:trips], 0.0)
    return Relaxation(np.asarray(solution.primal_solution), prices)


def margins(program: Program, prices: Floats) -> Floats:
    """Each choice's weight less the prices of what it uses. The optimum takes only choices whose margin is near 0."""
    trips = program.once.shape[0]
    return np.asarray(program.weight - prices[:trips] @ program.once - prices[trips:] @ program.balance)


def upper_bound(program: Program, prices: Floats, rider: Ints) -> float:
    """No plan is heavier than all the prices plus each rider's best margin, however rough the prices are."""
    best = np.zeros(rider.max() + 1)
    np.maximum.at(best, rider, margins(program, prices))
    return float(prices[: program.once.shape[0]].sum() + best.sum())
