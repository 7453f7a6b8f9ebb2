"""Sharing a budget between the search and the finalists, and measuring those on fresh seeds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ...runtime.arrays import TOLERANCE, Floats
from .search import Search

Measure = Callable[[Floats, range, str], Floats]
"""Run some points on the seeds with these numbers, in a stage. Return scores by point, seed and figure.

A failed run makes all its point's scores NaN; a figure that has no meaning in one run is NaN there alone.
"""

_FRESH_SHARE = 0.3
_MOST_FINALISTS = 5
_MOST_SEEDS = 40
_ALIKE = 0.005  # of each key's range


@dataclass(frozen=True, slots=True)
class Found:
    search: Search
    common_seeds: int
    finalists: list[Floats]
    """The best first. One that fails on the fresh seeds is left out."""
    fresh_seeds: int


def best_points(
    measure: Measure, counts: Sequence[int | None], ordered: Sequence[bool], runs: int, rng: np.random.Generator
) -> Found:
    search, for_finalists = Search(counts, ordered, rng), max(4, int(_FRESH_SHARE * runs))
    finalists = int(min(np.clip(math.isqrt(for_finalists // 2), 2, _MOST_FINALISTS), search.size))
    fresh = min(for_finalists // finalists, _MOST_SEEDS)
    left = runs - finalists * fresh
    # The search needs some points before it needs a second seed, and many before it needs a third.
    by_budget = max(min(left // (6 * (len(counts) + 1)), 2), left // (16 * (len(counts) + 1)))
    common = int(np.clip(max(by_budget, left // search.size), 1, _MOST_SEEDS))
    search.run(lambda units: means(measure(units, range(common), "search")), left // common)
    seeds = range(_MOST_SEEDS, _MOST_SEEDS + fresh)
    return Found(
        search, common, _measured(search, lambda unit: measure(unit[None], seeds, "fresh")[0], finalists), fresh
    )


def means(scores: Floats) -> Floats:
    """Return the mean over the seeds on which a figure has a meaning."""
    count = (~np.isnan(scores)).sum(axis=-2)
    return np.asarray(np.where(count, np.nansum(scores, axis=-2) / np.maximum(count, 1), np.nan))


def _measured(search: Search, measure: Callable[[Floats], Floats], count: int) -> list[Floats]:
    """Measure finalists one by one, and return them in order of merit.

    The search's seeds were lucky or unlucky for nearby points alike, so each measurement corrects the scores by which
    the next finalist is chosen. While none has met the limits, each is chosen with more room to spare; after that, it
    is one that may do better. Once two such have missed, it is halfway from the leader to the nearer of them.
    """
    tried = search.ranked()
    guessed, mean, doubt = search.guesses()
    sure = np.isfinite(doubt).all(axis=1)
    units, expected = np.vstack([search.units[tried], guessed[sure]]), np.vstack([search.scores[tried], mean[sure]])
    cautious = np.vstack([search.scores[tried], (mean + doubt)[sure]])
    waiting = np.ones(len(units), np.bool_)
    measured: dict[int, Floats] = {}
    luck, error = np.zeros_like(expected), np.zeros(expected.shape[1])
    for turn in range(count):
        if not waiting.any():
            break
        to_beat = min((each[0] for each in measured.values() if (each[1:] <= 0).all()), default=np.inf)
        caution = 0.0 if to_beat < np.inf else 3.0 if turn == count - 1 else turn / 2
        room = caution * error * (np.arange(len(error)) > 0)
        hopeful = waiting & ((cautious + luck)[:, 0] < to_beat - TOLERANCE)
        among = np.flatnonzero(hopeful if hopeful.any() else waiting)
        at = int(among[search.order((cautious + luck + room)[among])[0]]) if turn else 0
        missed = [other for other, each in measured.items() if each[0] < to_beat]
        if len(missed) > 1 and to_beat < np.inf:
            leader = next(other for other, each in measured.items() if each[0] == to_beat)
            middle = (units[leader] + units[missed][cdist(units[[leader]], units[missed]).argmin()]) / 2
            at = int(among[cdist(units[among], [middle]).argmin()])
        waiting &= np.abs(units - units[at]).max(axis=1) > _ALIKE
        if not np.isnan(found := means(scores := measure(units[at]))).any():
            measured[at] = found
            nearness = 1 / (cdist(units, units[list(measured)], "sqeuclidean") + _ALIKE**2)
            luck = nearness @ (list(measured.values()) - expected[list(measured)]) / nearness.sum(1, keepdims=True)
            error = np.sqrt(means((scores - found) ** 2) / max(len(scores) - 1, 1))
    return list(units[list(measured)][search.order(np.array(list(measured.values())))]) if measured else []
