"""The best plan of a contest: exactly for a small market, and for a large one near its linear relaxation.

Every limit counts steps and not seconds, so the plan is the same on any machine.
"""

from collections.abc import Iterator

import numpy as np

from ...environment.arrays import Flags, Ints
from ..pairs.optimum import components
from .contest import Contest
from .program import replanned
from .relaxation import Relaxation, relaxed

_MOST_RIVALS = 250_000  # of all threats together, for an exact search of the heaviest plan
_MOST_DEALS = 400  # for an exact search of the least unstable plan
_BATCH = 2000  # deals
_EXACT_NODES, _BATCH_NODES = 200, 30
_SLIGHT = 0.02


def heaviest_stable(contest: Contest, plan: Flags, hopeful: Flags) -> tuple[Flags, float]:
    """Improve on a stable plan. Also gives the most by which another stable plan could be heavier."""
    contest = contest.narrowed()
    choices = contest.allowed @ contest.incidence.astype(np.int64)
    settled = (choices[contest.trips] == 1).all(axis=1) & contest.needy[contest.trips].any(axis=1)
    if not len(deals := np.flatnonzero(contest.allowed & ~settled)):
        return plan, 0.0
    if choices[contest.trips[contest.threat]].sum() <= _MOST_RIVALS:
        return replanned(contest, plan, deals, contest.needy, None, _EXACT_NODES)
    guide = relaxed(contest, plan, hopeful, None)
    plan = _followed(contest, plan, guide, None)
    shortfall = guide.bound - float(contest.weight[plan].sum())
    return plan, shortfall if shortfall > 1e-6 else 0.0


def least_unstable(contest: Contest, plan: Flags, hopeful: Flags, least: float) -> tuple[Flags, float]:
    """From a plan that weighs at least `least`. Also gives how many fewer blocking pairs another could have."""
    if contest.allowed.sum() <= _MOST_DEALS:
        return replanned(contest, plan, np.flatnonzero(contest.allowed), contest.needy, least, _EXACT_NODES)
    guide = relaxed(contest, plan, hopeful, least)
    plan = _followed(contest, plan, guide, least)
    return plan, float(contest.blocking(plan).sum() - np.ceil(-guide.bound - 1e-6).clip(0))


def _followed(contest: Contest, plan: Flags, guide: Relaxation, least: float | None) -> Flags:
    """Replan where the plan and the relaxation differ: first with the deals of either, then with their near rivals."""
    used = guide.share > _SLIGHT
    filled = guide.share @ contest.incidence > 1 - _SLIGHT
    cheap = np.zeros(len(plan), np.bool_)
    cheap[np.argsort(guide.regret, kind="stable")[: 2 * plan.sum()]] = True
    for pool, reach in ((used, 0), (used | (cheap & contest.allowed), 1)):
        batches = list(_batches(contest, plan, pool | plan, np.abs(guide.share - plan) > _SLIGHT, reach))
        # Each batch may give up as much weight as the relaxation does there.
        losses = np.array([contest.weight[deals] @ (plan - guide.share)[deals] for deals in batches]).clip(0)
        spare = 0.0 if least is None else contest.weight[plan].sum() - least
        reserved = spare * (1 - np.cumsum(losses) / max(losses.sum(), 1e-9)).clip(0, 1)
        for deals, reserve in zip(batches, reserved.tolist(), strict=True):
            needy = contest.needy | (filled & (plan @ contest.incidence))
            plan = replanned(contest, plan, deals, needy, None if least is None else least + reserve, _BATCH_NODES)[0]
    return plan


def _batches(contest: Contest, plan: Flags, pool: Flags, disputed: Flags, reach: int) -> Iterator[Ints]:
    """The pool's deals around the disputed ones, in batches that share no trip."""
    free = disputed @ contest.incidence
    for among in (*[pool] * reach, plan):
        free = free | (among & (contest.incidence @ free)) @ contest.incidence
    deals = np.flatnonzero(pool & free[contest.trips].all(axis=1))
    trips = contest.trips[deals]
    part = components(len(free), np.repeat(trips[:, 0], trips.shape[1]), trips.ravel())[trips[:, 0]]
    sizes = np.bincount(part)
    batch = ((np.cumsum(sizes) - sizes) // _BATCH)[part]
    return (deals[batch == number] for number in np.unique(batch))
