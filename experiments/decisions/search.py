"""Searching the unit cube for the least loss that meets some constraints, in rounds of a few points.

Optuna's tree-structured Parzen estimator proposes some of each round; it needs no smoothness. The others have the
greatest expected improvement under a Gaussian process, which finds the edge of a constraint in far fewer runs.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr
from scipy.stats import qmc

from ...runtime.arrays import Flags, Floats, Ints
from .surrogate import Surrogate

Score = Callable[[Floats], Floats]
"""Return a row for each point: its loss, and by how much it exceeds each limit. NaN marks a point as unusable."""

_ROUNDS = 12
_MOST_MODELLED = 120
_CANDIDATES = 600
_STEPS = (0.15, 0.04, 0.01)
_APART = 0.04  # between the points of one round
_GRAIN = 1000


class Search:
    def __init__(self, counts: Sequence[int | None], ordered: Sequence[bool], rng: np.random.Generator) -> None:
        """`counts` has the number of each key's values, or None where they cannot be counted."""
        self._counts, self._ordered, self._rng = np.array([each or 0 for each in counts]), np.array(ordered), rng
        self.units: Floats = np.empty((0, len(counts)))
        self.scores: Floats = np.empty((0, 0))
        self._models: list[Surrogate] = []

    @property
    def size(self) -> float:
        """How many points there are."""
        return math.prod(count or math.inf for count in self._counts.tolist())

    @property
    def usable(self) -> Flags:
        return np.asarray(~np.isnan(self.scores).any(axis=1))

    def run(self, score: Score, points: int) -> None:
        """Try this many points, or all if there are no more."""
        if self.size <= points:
            rows = itertools.product(*((np.arange(count) + 0.5) / count for count in self._counts))
            self._add(units := np.array(list(rows)), score(units))
            return
        first = min(points, max(2 * len(self._counts) + 2, points // 4))
        # Stretched, so that the start reaches the ends of ranges, where the best often lies.
        spread = qmc.LatinHypercube(len(self._counts), seed=self._rng).random(first)
        chosen, per_round = self._untried(1.2 * spread - 0.1), max(3, math.ceil((points - first) / _ROUNDS))
        with _study(int(self._rng.integers(2**31))) as study:
            trials = [self._ask(study, unit) for unit in chosen]
            while trials:
                self._try(study, trials, score)
                if not (count := min(per_round, points - len(self.units))):
                    break
                trials = [self._ask(study, unit) for unit in self._promising(count - count // 3)]
                trials += [self._ask(study) for _ in range(count // 3 if trials else 0)]

    def ranked(self) -> Ints:
        """Return the usable points, from the best that meets the limits to the one that is farthest from them."""
        usable = np.flatnonzero(self.usable)
        return usable[self.order(self.scores[usable])]

    def order(self, scores: Floats) -> Ints:
        """Return the order of merit of any rows of scores. Of equal losses, that with more room to spare is first."""
        known = self.scores[self.usable, 1:]
        spread = known.std(axis=0) if len(known) else np.ones(1)
        excess = scores[:, 1:] / np.where(spread > 0, spread, 1.0)
        return np.lexsort((excess.sum(axis=1), scores[:, 0], np.maximum(excess, 0).sum(axis=1)))

    def guesses(self) -> tuple[Floats, Floats, Floats]:
        """Return untried points, with a guess of their scores and its standard deviation. Most are near the best."""
        ranked, size = self.ranked(), len(self._counts)
        candidates = [self._rng.uniform(-0.05, 1.05, (_CANDIDATES, size))]
        for step in _STEPS if len(ranked) else ():
            near = self.units[self._rng.choice(ranked[:4], _CANDIDATES // 2)]
            candidates.append(near + self._rng.normal(0, step, near.shape))
        units = self._untried(np.vstack(candidates))
        if len(ranked) < 2 or not len(units):
            return units, np.zeros((len(units), self.scores.shape[1])), np.full((len(units), 1), np.inf)
        if not self._models:
            kept = self._nearest(np.sort(ranked), ranked[0])
            self._models = [Surrogate(self.units[kept], column, self._ordered) for column in self.scores[kept].T]
        mean, doubt = np.transpose([model.predict(units) for model in self._models], (1, 2, 0))
        return units, mean, doubt

    def _promising(self, count: int) -> Floats:
        units, mean, doubt = self.guesses()
        if not np.isfinite(doubt).all() or len(units) <= count:
            return units[:count]
        merit = log_ndtr(-mean[:, 1:] / doubt[:, 1:]).sum(axis=1)
        if ((best := self.scores[self.ranked()[0]])[1:] <= 0).all():
            gain = (best[0] - mean[:, 0]) / doubt[:, 0]
            expected = doubt[:, 0] * (gain * ndtr(gain) + np.exp(-(gain**2) / 2) / math.sqrt(2 * math.pi))
            merit += np.log(np.maximum(expected, 1e-300))
        if not self.usable.all():
            kept = self._nearest(np.arange(len(self.units)), self.ranked()[0])
            usability = Surrogate(self.units[kept], np.where(self.usable[kept], 1.0, -1.0), self._ordered)
            works, unsure = usability.predict(units)
            merit += log_ndtr(works / unsure)
        chosen = []
        for _ in range(count):
            chosen.append(at := int(merit.argmax()))
            merit += np.log(np.maximum(-np.expm1(-((units - units[at]) ** 2).sum(axis=1) / _APART**2), 1e-300))
            merit[at] = -np.inf
        return units[chosen]

    def _nearest(self, among: Ints, to: int) -> Ints:
        return among[
            np.argsort(((self.units[among] - self.units[to]) ** 2).sum(axis=1), kind="stable")[:_MOST_MODELLED]
        ]

    def _untried(self, units: Floats) -> Floats:
        """Return the distinct points that have not been tried, each moved to the nearest that the keys can take."""
        counts = np.maximum(self._counts, 1)
        cells = (np.clip(np.floor(units * counts), 0, counts - 1) + 0.5) / counts
        units = np.where(self._counts > 0, cells, np.round(np.clip(units, 0, 1) * _GRAIN) / _GRAIN)
        first = np.unique(np.vstack([self.units, units]), axis=0, return_index=True)[1] - len(self.units)
        return units[np.sort(first[first >= 0])]

    def _add(self, units: Floats, scores: Floats) -> None:
        self.scores = np.vstack([self.scores, scores]) if len(self.units) else scores
        self.units, self._models = np.vstack([self.units, units]), []

    def _ask(self, study: Any, unit: Floats | None = None) -> Any:
        """Return a trial at this point, or at one of Optuna's choice. Its parameters are the numbers of values."""
        if unit is not None:
            numbers = np.where(self._counts > 0, np.floor(unit * self._counts), np.round(unit * _GRAIN))
            study.enqueue_trial({str(at): int(number) for at, number in enumerate(numbers)})
        trial = study.ask()
        for at, count in enumerate(self._counts.tolist()):
            if self._ordered[at]:
                trial.suggest_int(str(at), 0, count - 1 if count else _GRAIN)
            else:
                trial.suggest_categorical(str(at), list(range(count)))
        return trial

    def _try(self, study: Any, trials: list[Any], score: Score) -> None:
        """Score the trials' points, but for those that were tried before, and tell Optuna."""
        numbers = np.array([[trial.params[str(at)] for at in range(len(self._counts))] for trial in trials])
        units = np.where(self._counts > 0, (numbers + 0.5) / np.maximum(self._counts, 1), numbers / _GRAIN)
        self._add(new := self._untried(units), score(new))
        known = self.scores[self.usable]
        spread = np.where(known.std(axis=0) > 0, known.std(axis=0), 1.0) if len(known) else 1.0
        for trial, unit in zip(trials, units, strict=True):
            row = self.scores[((self.units - unit) ** 2).sum(axis=1).argmin()]
            is_usable = not np.isnan(row).any()
            trial.set_constraint("limits", float(np.maximum(row / spread, 0)[1:].sum()) if is_usable else 1e9)
            study.tell(trial, float(row[0]) if is_usable else 0.0)


@contextmanager
def _study(seed: int) -> Iterator[Any]:
    import optuna

    former = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        yield optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=4, multivariate=True))
    finally:
        optuna.logging.set_verbosity(former)
