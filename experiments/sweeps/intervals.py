"""Means with their 95% intervals."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit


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


def estimate(samples: Iterable[float | None]) -> Estimate:
    """Student's 95% interval for the mean of independent samples. None and NaN are no samples."""
    values = np.array(list(samples), np.float64)
    values = values[~np.isnan(values)]
    count = len(values)
    if count < 2:
        return Estimate(float(values[0]) if count else math.nan, n=count)
    if values.min() == values.max():
        return Estimate(float(values[0]), float(values[0]), float(values[0]), count)
    mean = float(values.mean())
    margin = float(stdtrit(count - 1, 0.975) * values.std(ddof=1) / math.sqrt(count))
    return Estimate(mean, mean - margin, mean + margin, count)
