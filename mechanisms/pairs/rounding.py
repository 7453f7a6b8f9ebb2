"""A near-optimal plan for a market too large for the integer program, after Wang, 2013, section 3.3.3.

The linear relaxation says who should drive and who should ride. Roles are fixed a few at a time, the clearest first,
and with all of them fixed the rest is a min-cost flow.
"""

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints, distinct
from ..messages import NOBODY
from .flow import heaviest_flow
from .program import Program, pairs_program

_FIRST_ITERATIONS, _CORE_ITERATIONS, _DIVE_ITERATIONS = 192, 1536, 384
_CORE_PAIRS = 4  # for each trip
_SHARES_FIXED = (0.6, 0.7, 0.8, 0.86, 0.92, 0.96)
_SECOND_THOUGHTS = 2


def rounded_plan(driver: Ints, rider: Ints, weight: Floats, other: Ints, homeward: Flags) -> tuple[Ints, float]:
    """The chosen rows, and the most by which another plan could be heavier."""
    program = pairs_program(driver, rider, weight / weight.mean(), other)
    _, prices = program.relaxed(_FIRST_ITERATIONS)
    core = np.sort(np.argsort(-program.margins(prices), kind="stable")[: _CORE_PAIRS * program.once.shape[0]])
    shares, finer_prices = program.columns(core).relaxed(_CORE_ITERATIONS)
    bound = min(program.upper_bound(each, rider) for each in (prices, finer_prices)) * weight.mean()

    core, shares = _dive(program, core, shares, driver, rider, other)
    rides = _leaning(driver[core], rider[core], shares, other) > 0
    share = np.full(len(driver), 1e-6)
    share[core] += shares
    backward = _sides(driver, rider, share, other, homeward)

    best = np.empty(0, np.int64)
    for _ in range(1 + _SECOND_THOUGHTS):
        rows = np.flatnonzero(rides[rider] & ~rides[driver] & (backward[driver] == backward[rider]))
        best = rows[heaviest_flow(driver[rows], rider[rows], weight[rows], other, backward)]
        # Whoever is left with no pair tries the other role, which leaves this plan possible and so loses nothing.
        busy = np.bincount(np.r_[driver[best], rider[best]], minlength=len(other)) > 0
        rides ^= ~(busy | ((other != NOBODY) & busy[other]))
    return best, max(bound - float(weight[best].sum()), 0.0)


def _leaning(driver: Ints, rider: Ints, shares: Floats, other: Ints) -> Floats:
    """By trip: how much more its traveller rides than drives, over both halves of a round trip."""
    own = np.bincount(rider, shares, len(other)) - np.bincount(driver, shares, len(other))
    return np.asarray(np.where(other == NOBODY, own, (own + own[other]) / 2))


def _dive(program: Program, core: Ints, shares: Floats, driver: Ints, rider: Ints, other: Ints) -> tuple[Ints, Floats]:
    travelling = distinct(np.r_[driver[core], rider[core]])
    for share_fixed in _SHARES_FIXED:
        leaning = _leaning(driver[core], rider[core], shares, other)
        idle = np.bincount(np.r_[driver[core], rider[core]], np.r_[shares, shares], len(other)) < 0.01
        clarity = np.where(idle, 1.0, np.abs(leaning))
        fixed = ~idle & (clarity >= min(np.quantile(clarity[travelling], 1 - share_fixed), 0.95))
        allowed = ~(fixed & (leaning > 0))[driver[core]] & ~(fixed & (leaning <= 0))[rider[core]]
        if allowed.any() and not allowed.all():
            core = core[allowed]
            shares, _ = program.columns(core).relaxed(_DIVE_ITERATIONS)
    return core, shares


def _sides(driver: Ints, rider: Ints, share: Floats, other: Ints, homeward: Flags) -> Flags:
    """By trip: whether it lies on the far side of the flow, with the rides home."""
    side = np.where(other == NOBODY, 0.0, np.where(homeward, 1.0, -1.0))
    carries = np.bincount(driver, share * side[rider], len(other))
    side = np.where(side != 0, side, np.sign(carries))
    carried_by = np.bincount(rider, share * side[driver], len(other))
    return np.asarray(np.where(side != 0, side, carried_by) > 0)
