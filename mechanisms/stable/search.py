"""The best plan of a problem: exactly for a small market, and for a large one near its linear relaxation.

These limits count steps and not seconds, so that the plan is the same on any machine.
"""

from collections.abc import Iterator

import numpy as np

from ...runtime.arrays import Flags, Ints
from ..pairs.optimum import components
from .problem import StableProblem
from .program import replanned
from .relaxation import Relaxation, relaxed

_MOST_RIVALS = 250_000  # of all blockers together, for an exact search of the heaviest plan
_MOST_PAIRS = 400  # for an exact search of the least unstable plan
_BATCH = 2000  # pairs
_EXACT_NODES, _BATCH_NODES = 200, 30
_SLIGHT = 0.02


def heaviest_stable(problem: StableProblem, plan: Flags, hopeful: Flags) -> tuple[Flags, float]:
    """Return an improved stable plan, and the most by which another stable plan could be heavier."""
    problem = problem.narrowed()
    choices = problem.allowed @ problem.incidence.astype(np.int64)
    settled = (choices[problem.trips] == 1).all(axis=1) & problem.must_match[problem.trips].any(axis=1)
    if not len(pairs := np.flatnonzero(problem.allowed & ~settled)):
        return plan, 0.0
    if choices[problem.trips[problem.may_block]].sum() <= _MOST_RIVALS:
        return replanned(problem, plan, pairs, problem.must_match, None, _EXACT_NODES)
    guide = relaxed(problem, plan, hopeful, None)
    plan = _followed(problem, plan, guide, None)
    shortfall = guide.bound - float(problem.weight[plan].sum())
    return plan, shortfall if shortfall > 1e-6 else 0.0


def least_unstable(problem: StableProblem, plan: Flags, hopeful: Flags, least: float) -> tuple[Flags, float]:
    """Improve a plan that weighs at least `least`. Also return how many fewer blocking pairs another could have."""
    if problem.allowed.sum() <= _MOST_PAIRS:
        return replanned(problem, plan, np.flatnonzero(problem.allowed), problem.must_match, least, _EXACT_NODES)
    guide = relaxed(problem, plan, hopeful, least)
    plan = _followed(problem, plan, guide, least)
    return plan, float(problem.blocking(plan).sum() - np.ceil(-guide.bound - 1e-6).clip(0))


def _followed(problem: StableProblem, plan: Flags, guide: Relaxation, least: float | None) -> Flags:
    """Replan where the plan and the relaxation differ: first with the pairs of either, then with their near rivals."""
    used = guide.share > _SLIGHT
    filled = guide.share @ problem.incidence > 1 - _SLIGHT
    cheap = np.zeros(len(plan), np.bool_)
    cheap[np.argsort(guide.regret, kind="stable")[: 2 * plan.sum()]] = True
    for pool, reach in ((used, 0), (used | (cheap & problem.allowed), 1)):
        batches = list(_batches(problem, plan, pool | plan, np.abs(guide.share - plan) > _SLIGHT, reach))
        # Each batch may give up as much weight as the relaxation does there.
        losses = np.array([problem.weight[pairs] @ (plan - guide.share)[pairs] for pairs in batches]).clip(0)
        spare = 0.0 if least is None else problem.weight[plan].sum() - least
        reserved = spare * (1 - np.cumsum(losses) / max(losses.sum(), 1e-9)).clip(0, 1)
        for pairs, reserve in zip(batches, reserved.tolist(), strict=True):
            must_match = problem.must_match | (filled & (plan @ problem.incidence))
            plan = replanned(
                problem, plan, pairs, must_match, None if least is None else least + reserve, _BATCH_NODES
            )[0]
    return plan


def _batches(problem: StableProblem, plan: Flags, pool: Flags, disputed: Flags, reach: int) -> Iterator[Ints]:
    """The pool's pairs around the disputed ones, in batches that share no trip."""
    free = disputed @ problem.incidence
    for among in (*[pool] * reach, plan):
        free = free | (among & (problem.incidence @ free)) @ problem.incidence
    pairs = np.flatnonzero(pool & free[problem.trips].all(axis=1))
    trips = problem.trips[pairs]
    part = components(len(free), np.repeat(trips[:, 0], trips.shape[1]), trips.ravel())[trips[:, 0]]
    sizes = np.bincount(part)
    batch = ((np.cumsum(sizes) - sizes) // _BATCH)[part]
    return (pairs[batch == number] for number in np.unique(batch))
