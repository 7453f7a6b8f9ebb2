"""Approximate Bayesian computation, with an even prior on the unit cube.

A regression learns to tell the parameters from a run's output, and its guess is the summary statistic (Fearnhead and
Prangle, 2012). The runs whose statistic is nearest to the pilot's are accepted, and moved by the difference (Beaumont,
Zhang and Balding, 2002). Each wave draws only from the region that the last left possible (Blum and François, 2010).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist, squareform
from scipy.special import chdtri

from ...runtime.arrays import Flags, Floats, Ints

Simulate = Callable[[Floats], tuple[Floats, Flags]]
"""Run each point once, on a seed of its own. Return a row of outputs for each, and whether its run finished."""

FEWEST_RUNS = 20
_MOST_WAVES = 5
_FEWEST_ACCEPTED = 50
_MOST_LEARNT_FROM = 800
_LEAST_EXPLAINED = 0.1  # of a parameter's variance; below it, the regression's guess is taken for noise
_LEFT_OUT = 1e-4  # the chance that a normal posterior lies outside the next wave's region
_THINNEST = 0.003
_WIDTHS = (0.5, 2.0, 8.0, 64.0)  # of the kernel, in mean squared distances; the widest is nearly linear
_RIDGES = np.logspace(-7, 1, 17)


@dataclass(frozen=True, slots=True)
class _Ellipsoid:
    centre: Floats
    spread: Floats
    """A covariance matrix, scaled so that the surface is at a distance of 1."""

    @classmethod
    def around(cls, sample: Floats) -> "_Ellipsoid":
        size = sample.shape[1]
        plain = cls(sample.mean(axis=0), np.atleast_2d(np.cov(sample.T)) + _THINNEST**2 * np.eye(size))
        return cls(plain.centre, plain.spread * max(chdtri(size, _LEFT_OUT), 1.3 * plain.distances(sample).max()))

    def distances(self, points: Floats) -> Floats:
        offsets = points - self.centre
        return np.asarray((offsets @ np.linalg.inv(self.spread) * offsets).sum(axis=1))


def posterior(
    simulate: Simulate, observed: Floats, series: Ints, size: int, runs: int, rng: np.random.Generator
) -> Floats:
    """Return a sample of the `size` parameters, a row each; it is empty if too few runs finished.

    `series` says which time series each observation belongs to. Those of one series are together, in order of time.
    """
    waves = int(np.clip(runs // (30 + 10 * size), 1, _MOST_WAVES))
    points, outputs = np.empty((0, size)), np.empty((0, len(observed)))
    region: list[_Ellipsoid] = []
    sample = points
    for wave in range(waves):
        if len(sample):
            region.append(_Ellipsoid.around(sample))
        drawn = _drawn(region, size, (runs + wave) // waves, rng)
        found, finished = simulate(drawn)
        points, outputs = np.vstack([points, drawn[finished]]), np.vstack([outputs, found[finished]])
        # Earlier waves were even over larger regions, so they are even over this one too.
        if (kept := _inside(region, points)).sum() >= FEWEST_RUNS:
            sample = accepted(points[kept], outputs[kept], observed, series)
    return sample


def accepted(points: Floats, outputs: Floats, observed: Floats, series: Ints) -> Floats:
    """Return a sample of the posterior, from runs whose points were drawn from the prior."""
    features = _features(outputs, observed, series)
    nearest = np.argsort(((features[:-1] - features[-1]) ** 2).sum(axis=1), kind="stable")[:_MOST_LEARNT_FROM]
    points, guesses = points[nearest], _guesses(features[[*nearest, -1]], points[nearest])
    errors = points - guesses[:-1]
    distance = (((guesses[:-1] - guesses[-1]) / np.maximum(errors.std(axis=0), 1e-12)) ** 2).sum(axis=1)
    count = max(_FEWEST_ACCEPTED, len(points) // 2)
    near = distance <= np.sort(distance)[:count][-1]
    return np.asarray(np.clip(guesses[-1] + errors[near], 0.0, 1.0))


def _features(outputs: Floats, observed: Floats, series: Ints) -> Floats:
    """Return each series' levels and changes on a common scale, with a row for each run and a last for the pilot."""
    known = ~np.isnan(outputs)
    usual = np.where(known, outputs, 0.0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    rows = np.vstack([np.where(known, outputs, usual), observed])
    blocks = [np.zeros((len(rows), 1))]
    for each in np.unique(series):
        levels = rows[:, series == each]
        for block in (levels, np.diff(levels, axis=1)):
            runs = block[:-1]
            if block.size and (variance := runs.var(axis=0)).max() > 1e-18:
                # Beyond all runs the regression knows nothing, and a day that hardly varies must not outweigh the rest.
                margin = np.sqrt(variance) / 2
                block = np.clip(block, runs.min(axis=0) - margin, runs.max(axis=0) + margin)
                blocks.append((block - runs.mean(axis=0)) / np.sqrt(variance + variance.mean() / 10))
    return np.hstack(blocks)


def _guesses(features: Floats, points: Floats) -> Floats:
    """Return each row's parameters as kernel ridge regression guesses them from the other rows. The last has none."""
    mean, distances = points.mean(axis=0), squareform(pdist(features, "sqeuclidean"))
    targets, guesses = points - mean, np.zeros((len(features), points.shape[1]))
    least = (1 - _LEAST_EXPLAINED) * targets.var(axis=0)
    for width in _WIDTHS if distances.any() else ():
        kernel = np.exp(-distances / (width * distances.mean()))
        values, vectors = np.linalg.eigh(kernel[:-1, :-1])
        for ridge in _RIDGES:
            weights = vectors @ (vectors.T @ targets / (values + ridge)[:, None])
            errors = weights / (vectors**2 @ (1 / (values + ridge)))[:, None]  # those of leaving each row out
            better = (loss := (errors**2).mean(axis=0)) < least
            guesses[:, better] = np.vstack([targets - errors, kernel[-1, :-1] @ weights])[:, better]
            least = np.minimum(least, loss)
    return np.asarray(mean + guesses)


def _inside(region: list[_Ellipsoid], points: Floats) -> Flags:
    inside = np.ones(len(points), np.bool_)
    for each in region:
        inside &= each.distances(points) <= 1
    return inside


def _drawn(region: list[_Ellipsoid], size: int, count: int, rng: np.random.Generator) -> Floats:
    """Return points spread evenly over the region. If that is too thin to hit, its last ellipsoid is given up."""
    if not region:
        return rng.random((count, size))
    reach = np.sqrt(np.diag(region[-1].spread))
    low, high = np.maximum(region[-1].centre - reach, 0), np.minimum(region[-1].centre + reach, 1)
    found = np.empty((0, size))
    for _ in range(200):
        tried = rng.uniform(low, high, (20 * count, size))
        if len(found := np.vstack([found, tried[_inside(region, tried)]])) >= count:
            return found[:count]
    region.pop()
    return _drawn(region, size, count, rng)
