"""The linear relaxation of a large market's program: a bound, and a guide to where better plans lie.

Few stability constraints bind and few pairs are worth having, so both are brought in as they turn out to matter.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, distinct
from ..pairs.linear_program import solve_roughly
from .problem import StableProblem
from .program import program

_ROUNDS = 30
_STEPS = 600
_LAST_STEPS = 4000
_SLIGHT = 1e-3
_GOLDEN = (5**0.5 - 1) / 2


class Relaxation(NamedTuple):
    share: Floats
    """By pair: how much of it is taken."""
    regret: Floats
    """By pair: what taking it would lose, at the relaxation's prices."""
    bound: float
    """No plan does better. It holds at any prices, so it does not rest on the solver's accuracy."""


def relaxed(problem: StableProblem, plan: Flags, hopeful: Flags, least: float | None) -> Relaxation:
    """Start from a feasible plan, and try the `hopeful` pairs first."""
    count, allowed = len(plan), np.flatnonzero(problem.allowed)
    trips = distinct(problem.trips[allowed])
    taken, binding = (plan | hopeful) & problem.allowed, problem.blocking(plan)
    share, excess, penalty = plan.astype(np.float64), binding.astype(np.float64), np.zeros(count)
    price, rate, bound = np.zeros(len(problem.must_match)), 0.0, np.inf
    news, scattered = count, np.argsort(np.arange(count) * _GOLDEN % 1)
    if least is None:
        price[problem.trips[plan]] = problem.weight[plan, None] / problem.trips.shape[1]
    for turn in range(_ROUNDS):
        is_last = turn == _ROUNDS - 1 or news <= _SLIGHT * taken.sum()
        pairs, blockers = np.flatnonzero(taken), np.flatnonzero(binding)
        x, duals = share[pairs], np.concatenate([-price[trips], penalty[blockers]])
        if least is not None:
            x, duals = np.concatenate([x, excess[blockers]]), np.append(duals, rate)
        linear = program(problem, pairs, trips, problem.must_match, blockers, least)
        x, duals = solve_roughly(*linear, _LAST_STEPS if is_last else _STEPS, (x, duals))
        share[pairs], price[trips] = x[: len(pairs)], -duals[: len(trips)]
        price = np.where(problem.must_match, price, price.clip(0))
        penalty[blockers] = duals[len(trips) :][: len(blockers)].clip(0, None if least is None else 1)
        if least is not None:
            excess[blockers], rate = x[len(pairs) :], max(duals[-1], 0.0)

        profit, priced = np.full(count, -np.inf), blockers[penalty[blockers] > 0]
        profit[allowed] = problem.weight[allowed] * (1.0 if least is None else rate)
        profit[allowed] += penalty[priced] @ problem.prevents(priced, allowed) - problem.incidence[allowed] @ price
        most = problem.most_by_rider(profit)
        bound = min(bound, price.sum() - penalty.sum() - rate * (least or 0.0) + most.sum())
        # One new pair for each rider, scattered among equals so that riders do not all take the same driver.
        wanted = scattered[((profit > 1e-6) & (profit >= most[problem.trips[:, 1]] - TOLERANCE) & ~taken)[scattered]]
        taken[wanted[np.unique(problem.trips[wanted, 1], return_index=True)[1]]] = True
        binding[_most_broken(problem, share, binding)] = True
        news = int(taken.sum() + binding.sum()) - len(pairs) - len(blockers)
        if is_last:
            break
    return Relaxation(share, -profit, float(bound))


def _most_broken(problem: StableProblem, share: Floats, binding: Flags) -> Ints:
    """New blockers that the shares do not prevent, and only the first of each rider's."""
    blockers = np.flatnonzero(problem.blocking(share > 1 - _SLIGHT) & ~binding)
    pairs = np.flatnonzero(share > _SLIGHT)
    broken = blockers[problem.prevents(blockers, pairs) @ share[pairs] < 1 - 10 * _SLIGHT]
    return np.union1d(*(broken[np.unique(side, return_index=True)[1]] for side in problem.trips[broken, :2].T))
