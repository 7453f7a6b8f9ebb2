"""The cover of greatest value, as a set packing (Kamar and Horvitz, 2009, section 3.4)."""

import numpy as np
from scipy.optimize import LinearConstraint, linprog
from scipy.sparse import csc_array

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ..messages import NOBODY
from ..solvers import branch_and_bound
from .groups import Groups, distinct_rows
from .travellers import Travellers

# Limits on work, not on time, so that a slow machine gives the same answer.
_COLUMNS = (600, 6000)
_MOST_NODES = 500
_MOST_SECONDS = 120.0  # a last resort
_SCALE = 1e4  # of the best group's value: the solver's tolerances are absolute
_CLOSE = 1e-6


def worth_choosing(groups: Groups, people: Travellers) -> Groups:
    """The best driver for each set of people. Where round trips are linked, who rides matters, so all are kept."""
    linked = (people["other"][groups.members] != NOBODY) & (groups.members != NOBODY)
    order = np.argsort(-groups.value, kind="stable")
    keys = np.column_stack([np.sort(groups.members, axis=1), np.where(linked[:, 0], groups.members[:, 0], NOBODY)])
    return groups.take(np.sort(order[distinct_rows(keys[order])]))


def exact_cover(groups: Groups, people: Travellers, car: Ints) -> tuple[Ints, float]:
    """The chosen rows, and the most by which another cover could be better.

    Riders with the same `car` must be as many homeward as outward. The relaxation's prices show which groups could be
    in a better cover than one already found, and only those go to the integer program.
    """
    if not len(groups) or groups.value.max() <= 0:
        return np.empty(0, np.int64), 0.0
    unit = groups.value.max() / _SCALE
    value, (once, balance) = groups.value / unit, _constraints(groups, people, car)
    limits = once, np.ones(once.shape[0]), balance, np.zeros(balance.shape[0])
    options = {"time_limit": 5 * _MOST_SECONDS}
    relaxed = linprog(-value, *limits, method="highs-ds", options=options)  # type: ignore[call-overload]  # the stubs lack sparse input
    if relaxed.status != 0:
        raise InputError(
            f"carpool: the exact cover met its limit on {len(groups):,} groups, so the run stops here; "
            'set cover = "greedy", or clear more often'
        )
    if np.abs(relaxed.x - np.round(relaxed.x)).max() < _CLOSE:
        return np.flatnonzero(relaxed.x > 0.5), 0.0
    ceiling, loss = -relaxed.fun, relaxed.lower.marginals
    order = np.lexsort((-relaxed.x, loss))
    chosen, bound = np.empty(0, np.int64), ceiling
    for most in _COLUMNS:
        useful = order[loss[order] <= ceiling - value[chosen].sum() + _CLOSE]
        columns = np.sort(useful[:most])
        found, best_possible = _solve(value[columns], once[:, columns], balance[:, columns])
        chosen = max(chosen, columns[found], key=lambda rows: value[rows].sum())
        bound = min(bound, max(best_possible, ceiling - loss[useful[most:]].min(initial=np.inf)))
        if bound <= value[chosen].sum() + 10 * _CLOSE:
            return chosen, 0.0
    return chosen, float((bound - value[chosen].sum()) * unit)


def _constraints(groups: Groups, people: Travellers, car: Ints) -> tuple[csc_array, csc_array]:
    group, seat = np.nonzero(groups.members != NOBODY)
    member = groups.members[group, seat]
    once = csc_array((np.ones(len(group)), (member, group)), shape=(len(people), len(groups)))
    linked = (seat > 0) & (car[member] != NOBODY)
    way = np.where(people["homeward"][member[linked]], -1.0, 1.0)
    return once, csc_array((way, (car[member[linked]], group[linked])), shape=(max(car.max(), 0) + 1, len(groups)))


def _solve(value: Floats, once: csc_array, balance: csc_array) -> tuple[Ints, float]:
    constraints = [LinearConstraint(once, 0, 1), LinearConstraint(balance, 0, 0)]
    search = branch_and_bound(value, constraints, _MOST_NODES, _MOST_SECONDS)
    if search.chosen is None:
        return np.empty(0, np.int64), np.inf
    return np.flatnonzero(search.chosen), search.bound
