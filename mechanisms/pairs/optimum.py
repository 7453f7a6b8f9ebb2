"""The heaviest plan (Wang, 2013, section 3.3.2), by the quickest exact method that each part of the market allows.

Fixed roles are a min-cost flow, even with round trips. Flexible roles make a general graph. Round trips with flexible
roles, or with drivers who could carry both a ride out and a ride home, need an integer program.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...runtime.arrays import Flags, Floats, Ints
from ..messages import HOME, NOBODY
from .feasible import has_both_roles
from .flow import heaviest_flow, plain_ints
from .flow_kernel import independent_parts
from .general_graph import heaviest_in_general_graph
from .program import pairs_program, twins_program
from .round_trips import Candidates
from .rounding import rounded_plan

_LARGEST_PROGRAM = 3000  # pairs


class Optimum(NamedTuple):
    rows: Ints
    shortfall: float
    """The most by which another plan could be heavier: 0 when this one is proved best."""


def heaviest_plan(choices: Candidates, weight: Floats, time_limit: float) -> Optimum:
    """The heaviest set of pairs that keeps round trips whole. Weights are positive."""
    driver, rider, twin = choices.driver, choices.rider, choices.twin
    if (twin == NOBODY).all():
        return heaviest_matching(driver, rider, weight, time_limit, choices.other, choices.way)
    # With the same partner both ways, the pair with the lower driver's trip stands for both.
    rows = np.flatnonzero((twin == NOBODY) | (driver < driver[twin]))
    second = twin[rows]
    both = weight[rows] + np.where(second == NOBODY, 0.0, weight[second])
    hidden = second[second != NOBODY]
    if np.isin(np.r_[driver[hidden], rider[hidden]], np.r_[driver[rows], rider[rows]], kind="table").any():
        picked, shortfall = twins_program(driver, rider, rows, second, both).solve(time_limit)
    else:
        picked, shortfall = heaviest_matching(driver[rows], rider[rows], both, time_limit)
    chosen = np.r_[rows[picked], second[picked]]
    return Optimum(np.sort(chosen[chosen != NOBODY]), shortfall)


def heaviest_matching(
    driver: Ints,
    rider: Ints,
    weight: Floats,
    time_limit: float,
    other: Ints | None = None,
    way: Ints | None = None,
) -> Optimum:
    """The heaviest set of pairs with no trip twice, in which a trip rides only if its `other` does."""
    if not len(driver):
        return Optimum(np.empty(0, np.int64), 0.0)
    linked = other is not None and bool((other != NOBODY)[rider].any())
    if not linked and not has_both_roles(driver, rider):
        return Optimum(heaviest_flow(driver, rider, weight), 0.0)
    if other is not None:
        other = plain_ints(other)
        _, is_flow, backward = independent_parts(plain_ints(driver), plain_ints(rider), other)
        if is_flow.all():
            return Optimum(heaviest_flow(driver, rider, weight, other, backward), 0.0)

    trips, local = np.unique(np.concatenate([driver, rider]), return_inverse=True)
    driver, rider = local[: len(driver)], local[len(driver) :]
    partner = np.full(len(trips), NOBODY)
    if other is not None:
        riding = np.flatnonzero(np.bincount(rider, minlength=len(trips)).astype(np.bool_) & (other[trips] != NOBODY))
        partner[riding] = np.searchsorted(trips, other[trips[riding]])
    part, is_flow, backward = independent_parts(driver, rider, partner)
    easy = np.flatnonzero(is_flow[driver])
    chosen, shortfall = [easy[heaviest_flow(driver[easy], rider[easy], weight[easy], partner, backward)]], 0.0
    hard = np.flatnonzero(~is_flow[driver])
    hard = hard[np.argsort(part[driver[hard]], kind="stable")]
    later = partner < np.arange(len(trips)) if way is None else way[trips] == HOME
    for rows in np.split(hard, np.flatnonzero(np.diff(part[driver[hard]])) + 1) if len(hard) else ():
        pairs = driver[rows], rider[rows], weight[rows]
        solved = heaviest_in_general_graph(*pairs, time_limit) if (partner[rider[rows]] == NOBODY).all() else None
        picked, missed = solved or _heaviest_by_program(*pairs, partner, later, time_limit)
        chosen.append(rows[picked])
        shortfall += missed
    return Optimum(np.sort(np.concatenate(chosen)), shortfall)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """A label for each of `count` nodes, shared by those that these edges connect."""
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count)).tocsr()
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)


def _heaviest_by_program(
    driver: Ints, rider: Ints, weight: Floats, other: Ints, homeward: Flags, time_limit: float
) -> Optimum:
    plans = []
    if len(driver) <= _LARGEST_PROGRAM:
        plans.append(Optimum(*pairs_program(driver, rider, weight, other).solve(time_limit)))
    if not plans or plans[0].shortfall:
        plans.append(Optimum(*rounded_plan(driver, rider, weight, other, homeward)))
    weights = [float(weight[plan.rows].sum()) for plan in plans]
    bound = min(found + plan.shortfall for found, plan in zip(weights, plans, strict=True))
    return Optimum(plans[int(np.argmax(weights))].rows, max(bound - max(weights), 0.0))
