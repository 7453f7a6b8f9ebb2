"""Sobol indices, from Saltelli's design (Saltelli and others, 2010), with the seed as one more factor."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...runtime.arrays import Floats, Ints
from ..sweeps.intervals import Estimate

FEWEST_BLOCKS = 8
_RESAMPLES = 1000
_MOST_RESAMPLED = 4_000_000


@dataclass(frozen=True, slots=True)
class Indices:
    first: list[Estimate]
    total: list[Estimate]
    chance: Estimate
    """The seed's total index: the share of the variance that is left when every key is known."""


def block_size(size: int) -> int:
    """Return the runs in a block: two unrelated ones, and the first again with each factor taken from the second."""
    return size + 3


def saltelli_design(size: int, blocks: int, seed: int) -> tuple[Floats, Ints]:
    """Return each run's point in the unit cube, and the number of its seed."""
    from SALib.sample import sobol

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # a power of two would waste up to half the budget
        units = np.asarray(sobol.sample(_problem(size), blocks, calc_second_order=False, seed=seed))
    # The last factor has two values in each block, and each stands for a seed.
    is_second = np.arange(block_size(size)) > size
    return units[:, :size], (2 * np.arange(blocks)[:, None] + is_second).ravel()


def indices(blocks: Floats, seed: int) -> Indices:
    """Return the indices of a figure that varies, given in a row for each block. Intervals are by the bootstrap."""
    from SALib.analyze import sobol

    count, size = len(blocks), blocks.shape[1] - block_size(0)
    resamples = min(_RESAMPLES, max(100, _MOST_RESAMPLED // count))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Constant values")  # in a resample
        found = sobol.analyze(_problem(size), blocks.ravel(), False, resamples, keep_resamples=True, seed=seed + 1)

    def index(name: str, at: int, most: Estimate) -> Estimate:
        mean, (low, high) = found[name][at], np.quantile(found[f"{name}_conf_all"][:, at], [0.025, 0.975])
        ends = np.clip([mean, min(low, mean), max(high, mean)], 0.0, [most.mean, most.mean, most.high])
        mean, low, high = (ends + 0.0).tolist()
        return Estimate(mean, low, high, count)

    total = [index("ST", at, Estimate(1.0, math.nan, 1.0)) for at in range(size + 1)]
    first = [index("S1", at, total[at]) for at in range(size)]
    # The keys alone cannot explain what chance does, though rough estimates can add up to more.
    scale = min(1.0, (1 - total[size].mean) / (sum(each.mean for each in first) or 1.0))
    first = [replace(each, mean=scale * each.mean, low=scale * each.low) for each in first]
    return Indices(first, total[:size], total[size])


def _problem(size: int) -> dict[str, Any]:
    return {"num_vars": size + 1, "names": list(map(str, range(size + 1))), "bounds": [[0.0, 1.0]] * (size + 1)}
