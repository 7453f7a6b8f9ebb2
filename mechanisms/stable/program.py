"""The thesis's integer programs (sections 4.3.1 and 4.3.2), for a whole market or for a part of one.

With no `least` weight, no pair may block, and the weight is maximised. With one, the plan must weigh that much,
and as few pairs as possible may block.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import block_array, csr_array, eye_array

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, distinct
from ..pairs.blocking import blocks
from ..solvers import branch_and_bound, clause_learning
from .problem import StableProblem

_LARGE = 20_000  # entries of a program
_PAIRS_TO_A_SAVING = 4  # from here on, most pairs tie
_WORK_AMONG_TIES = 3.0
_MOST_SECONDS = 20.0


class Program(NamedTuple):
    """Maximise `gain @ x` for `low <= matrix @ x <= high` and x from 0 to 1.

    Rows are trips, the pairs that may block, and any least weight. Columns are pairs and, with a least weight,
    the blocking pairs.
    """

    gain: Floats
    matrix: csr_array
    low: Floats
    high: Floats


def program(
    problem: StableProblem, pairs: Ints, trips: Ints, must_match: Flags, blockers: Ints, least: float | None
) -> Program:
    once, prevents = problem.incidence[pairs].T.tocsr()[trips].astype(np.float64), problem.prevents(blockers, pairs)
    low = np.concatenate([np.where(must_match[trips], 1.0, -np.inf), np.ones(len(blockers))])
    high = np.concatenate([np.ones(len(trips)), np.full(len(blockers), np.inf)])
    if least is None:
        return Program(problem.weight[pairs], block_array([[once], [prevents]], format="csr"), low, high)
    weights = csr_array(problem.weight[pairs][None, :])
    matrix = block_array([[once, None], [prevents, eye_array(len(blockers))], [weights, None]], format="csr")
    gain = np.concatenate([np.zeros(len(pairs)), -np.ones(len(blockers))])
    return Program(gain, matrix, np.append(low, least), np.append(high, np.inf))


def replanned(
    problem: StableProblem, plan: Flags, pairs: Ints, must_match: Flags, least: float | None, nodes: int
) -> tuple[Flags, float]:
    """The best plan that differs from this one only in `pairs`, and by how much at most the search fell short.

    `pairs` must include every pair of the plan that shares a trip with one of them.
    """
    kept, trips = plan.copy(), distinct(problem.trips[pairs])
    kept[pairs] = False
    sure, worst = problem.held(kept), np.full(len(must_match), np.inf)
    np.minimum.at(worst, problem.trips[pairs], problem.saving[pairs, None])
    sure[trips] = np.where(must_match[trips], worst[trips], 0.0)
    near = np.flatnonzero(problem.may_block & np.isfinite(worst)[problem.trips].any(axis=1))
    blockers = near[blocks(problem.trips[near], problem.saving[near], sure, problem.tolerance)]

    wanted = None if least is None else least - problem.weight[kept].sum()
    gain, matrix, low, high = program(problem, pairs, trips, must_match, blockers, wanted)
    if least is not None:  # the heavier of two equally unstable plans
        gain[: len(pairs)] = 0.5 * problem.weight[pairs] / problem.weight[pairs].sum()
    constraint = LinearConstraint(matrix, low, high)
    # The worst plan among ties is a smallest maximal matching, which can keep HiGHS at its first node for minutes.
    mostly_ties = _PAIRS_TO_A_SAVING * len(np.unique(problem.saving[pairs].round(6))) <= len(pairs)
    if mostly_ties and gain.min() < 0 and matrix.nnz > _LARGE:
        search = clause_learning(gain, constraint, plan[pairs], _WORK_AMONG_TIES)
    else:
        search = branch_and_bound(gain, [constraint], nodes, _MOST_SECONDS)
    found = plan
    if search.chosen is not None:
        kept[pairs] = search.chosen[: len(pairs)]
        found = max(plan, kept, key=lambda each: _merit(problem, each, blockers, least))
    if search.is_optimal and found is kept:
        return found, 0.0
    reached = problem.weight[pairs[found[pairs]]].sum() if least is None else _merit(problem, found, blockers, least)[1]
    bound = search.bound if np.isfinite(search.bound) else gain.clip(0).sum()
    shortfall = (bound if least is None else np.floor(bound + 1e-6)) - reached
    return found, float(shortfall) if shortfall > 1e-6 else 0.0


def _merit(problem: StableProblem, plan: Flags, blockers: Ints, least: float | None) -> tuple[bool, int, float]:
    blocking = int(
        blocks(problem.trips[blockers], problem.saving[blockers], problem.held(plan), problem.tolerance).sum()
    )
    weight = float(problem.weight[plan].sum())
    return least is None or weight >= least - TOLERANCE * max(least, 1.0), -blocking, weight
