"""Menus of two for riders who may pick the worse option (Wang, 2013, section 5.3.2.2)."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ...runtime.arrays import Flags, Ints
from ...runtime.errors import InputError
from ..pairs.flow import heaviest_flow
from ..pairs.optimum import components
from .kernel import appraise_all, branch, exchange
from .options import ABSENT, Options, chances, expected_saving, listed, ranked

Method = Literal["s1+sclc", "s1+sclf", "s1+s2", "saa", "optimal"]

_MOST_DESIGNS = 36**9  # nine riders with nine drivers each
_MOST_SAMPLED_DESIGNS = 15**6
_REPLICATIONS = 20
_GROUP, _SHORTLIST = 4, 3  # riders, and new options for each, when a sample is too large to solve whole
_NO_DRAWS = np.zeros((0, 0), np.bool_)


def constructed(options: Options, s1: Flags, method: Method) -> Ints:
    """Each rider's pair in the heaviest matching `s1`, or else their best option, and a second by the method's rule.

    s1+sclc and s1+sclf take the next worse option; where there is none, the closest or the farthest better one.
    s1+s2 takes the rider's pair in the heaviest of the largest matchings that avoid `s1`, and otherwise as s1+sclc.
    """
    first, last = options.first[:-1], options.first[1:] - 1
    s2 = np.empty(0, np.int64)
    if method == "s1+s2":
        rest = np.flatnonzero(~s1)
        weight = options.saving[rest] + options.saving.max() * len(first)
        s2 = rest[heaviest_flow(options.driver[rest] + len(first), options.rider[rest], weight)]
    one = first.copy()
    for rows in (s2, np.flatnonzero(s1)):
        one[options.rider[rows]] = rows
    other = np.where(one < last, one + 1, first if method == "s1+sclf" else np.maximum(one - 1, first))
    s2 = s2[one[options.rider[s2]] != s2]
    other[options.rider[s2]] = s2
    return ranked(options, one, other)


def exchanged(options: Options, rank: Ints, choose_best: float) -> Ints:
    """The 1-exchange local search, by best improvement."""
    rank = rank.copy()
    exchange(options, rank, chances(choose_best), _NO_DRAWS)
    return rank


def optimal(options: Options, rank: Ints, choose_best: float) -> Ints:
    """The design of greatest expected saving, by branch and bound in each independent part of the market."""
    parts = list(_parts(options))
    for riders in parts:
        if _designs(options, riders) > math.log(_MOST_DESIGNS) + 1e-9:
            raise _too_large(riders)
    rank = exchanged(options, rank, choose_best)
    for riders in parts:
        rows, part, free = _around(options, rank, riders, _rows_of(options, riders))
        if not len(found := branch(part, rank[rows], chances(choose_best), _NO_DRAWS, free)):
            raise _too_large(riders)
        rank[rows] = found
    return rank


def _too_large(riders: Ints) -> InputError:
    return InputError(
        f'mechanism.method = "optimal": {len(riders):,} riders compete for the same drivers, which is too large a '
        'market to search, so the run stops here; use method = "s1+sclc" with local_search = true'
    )


def sampled(options: Options, rank: Ints, choose_best: float, samples: int, rng: np.random.Generator) -> Ints:
    """Sample average approximation (Algorithm 3): the best of the designs that are optimal for samples of picks.

    A part too large for that is improved a few neighbouring riders at a time, each with a short list of drivers.
    """
    rank, chance = rank.copy(), chances(choose_best)
    for riders in _parts(options):
        whole = _designs(options, riders) <= math.log(_MOST_SAMPLED_DESIGNS) + 1e-9
        for group in [riders] if whole else np.array_split(riders, math.ceil(len(riders) / _GROUP)):
            own = _rows_of(options, group) if whole else _shortlist(options, rank, choose_best, group)
            rows, part, free = _around(options, rank, group, own)
            draws = rng.random((_REPLICATIONS, len(part.first) - 1, samples)) < choose_best
            designs = [branch(part, rank[rows], chance, sample, free) for sample in draws]
            if not (whole and all(map(len, designs))):  # the menus so far compete, unless every search was complete
                designs = [rank[rows], *filter(len, designs)]
            distinct = {design.tobytes(): design for design in designs}
            rank[rows] = max(distinct.values(), key=lambda design: expected_saving(part, design, choose_best))
    return rank


def _parts(options: Options) -> Iterator[Ints]:
    """The riders with two options or more, by independent part, with those who share drivers close together."""
    count, size = len(options.first) - 1, len(options.first) + len(options.driver_first) - 2
    ends = options.rider, options.driver + count
    nodes = reverse_cuthill_mckee(csr_array((np.ones(len(options.rider), np.int8), ends), shape=(size, size)))
    riders = nodes[nodes < count].astype(np.int64)
    riders = riders[np.diff(options.first)[riders] > 1]
    part = components(size, *ends)[riders]
    order = np.argsort(part, kind="stable")
    return filter(len, np.split(riders[order], np.flatnonzero(np.diff(part[order])) + 1))


def _designs(options: Options, riders: Ints) -> float:
    """The logarithm of how many there are for these riders."""
    choices = options.first[riders + 1] - options.first[riders]
    return float(np.log(choices * (choices - 1) / 2).sum())


def _rows_of(options: Options, riders: Ints) -> Ints:
    return np.concatenate([np.arange(options.first[rider], options.first[rider + 1]) for rider in riders])


def _shortlist(options: Options, rank: Ints, choose_best: float, riders: Ints) -> Ints:
    """These riders' options on show, and the few others that would add most."""
    adds, chance, kept = np.empty((2, len(rank))), chances(choose_best), []
    for rider in riders:
        rows = np.arange(options.first[rider], options.first[rider + 1])
        appraise_all(options, rank, chance, _NO_DRAWS, options.driver[rows], adds)
        hidden = rows[rank[rows] == ABSENT]
        kept += [rows[rank[rows] != ABSENT], hidden[np.argsort(-adds[0, hidden], kind="stable")[:_SHORTLIST]]]
    return np.concatenate(kept)


def _around(options: Options, rank: Ints, riders: Ints, own: Ints) -> tuple[Ints, Options, Ints]:
    """A market of these riders' `own` rows and their rivals on show: its rows here, itself, and the riders in it."""
    first = options.driver_first
    rivals = np.concatenate([options.by_driver[first[each] : first[each + 1]] for each in set(options.driver[own])])
    rows = np.union1d(own, rivals[rank[rivals] != ABSENT])
    part = listed(options.rider[rows], options.driver[rows], options.saving[rows])
    free = np.unique(part.rider[np.isin(options.rider[rows], riders)])
    return rows, part, free[np.argsort(-part.saving[part.first[free]], kind="stable")]
