"""Means with their 95% intervals."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from ...simulation.results.ranges import ANY, Range


@dataclass(frozen=True, slots=True)
class Estimate:
    """The mean of `n` samples and its interval. The interval needs two samples, and the mean one; else they are NaN."""

    mean: float
    low: float = math.nan
    high: float = math.nan
    n: int = 1

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2


def cut(found: Estimate, within: Range) -> Estimate:
    """Return the estimate without the impossible part of its interval, which holds the true mean just as often."""
    if found.low < within[0] <= found.mean:
        found = replace(found, low=within[0])
    return replace(found, high=within[1]) if found.mean <= within[1] < found.high else found


def estimate(samples: Iterable[float | None], within: Range = ANY) -> Estimate:
    """Return the mean of independent samples with Student's 95% interval.

    Args:
        samples: None and NaN are no samples.
        within: The least and the greatest value that the mean can have.
    """
    values = np.array(list(samples), np.float64)
    values = values[~np.isnan(values)]
    count = len(values)
    if count < 2:
        return Estimate(float(values[0]) if count else math.nan, n=count)
    if values.min() == values.max():
        return Estimate(float(values[0]), float(values[0]), float(values[0]), count)
    mean = float(values.mean())
    margin = float(stdtrit(count - 1, 0.975) * values.std(ddof=1) / math.sqrt(count))
    return cut(Estimate(mean, mean - margin, mean + margin, count), within)
