"""The linear relaxation of a pairing program, solved roughly, with a bound that holds regardless."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, vstack

from ...runtime.arrays import Floats, Ints
from .linear_program import solve_roughly
from .program import Program


class Relaxation(NamedTuple):
    shares: Floats
    """How much of each choice is taken, from 0 to 1."""
    prices: Floats
    """The dual values of the program's rows: those of `once`, and then those of `balance`."""


def relax(program: Program, iterations: int) -> Relaxation:
    trips, round_trips = program.once.shape[0], program.balance.shape[0]
    low, high = np.r_[np.full(trips, -np.inf), np.zeros(round_trips)], np.r_[np.ones(trips), np.zeros(round_trips)]
    matrix = csc_array(vstack([program.once, program.balance]))
    shares, duals = solve_roughly(program.weight, matrix, low, high, iterations)
    prices = -duals
    prices[:trips] = np.maximum(prices[:trips], 0.0)
    return Relaxation(shares, prices)


def margins(program: Program, prices: Floats) -> Floats:
    """Each choice's weight less the prices of what it uses. The optimum takes only choices whose margin is near 0."""
    trips = program.once.shape[0]
    return np.asarray(program.weight - prices[:trips] @ program.once - prices[trips:] @ program.balance)


def upper_bound(program: Program, prices: Floats, rider: Ints) -> float:
    """No plan is heavier than all the prices plus each rider's best margin, however rough the prices are."""
    best = np.zeros(rider.max() + 1)
    np.maximum.at(best, rider, margins(program, prices))
    return float(prices[: program.once.shape[0]].sum() + best.sum())
