"""Where runs at the fitted values lie on each day, and whether the pilot lies among them."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...runtime.arrays import Floats
from ...simulation.results.ranges import Range
from ..sweeps.result import range_in
from .observed import Observations

_ENOUGH_FOR_QUANTILES = 39  # the least and greatest of 39 runs hold a further one 95 times in 100
_NEAR_ENOUGH = 0.01  # of a figure's largest value; no difference this small counts against a fit
_FALSE_ALARMS = 0.001
_ON_ONE_DAY = 1.5
_FEWEST_TO_ANCHOR = 12


@dataclass(frozen=True, slots=True)
class Misfit:
    """The observation that lies farthest from the fitted runs, in a series that they do not explain."""

    figure: str
    day: int
    observed: float
    low: float
    high: float


def bands(runs: dict[str, Floats], pilot: Observations) -> pd.DataFrame:
    """Return each figure's 95% prediction interval on each day. `runs` has a row for each run and a column a day."""
    seen = dict(zip(zip(pilot.series.tolist(), pilot.day.tolist(), strict=True), pilot.value.tolist(), strict=True))
    rows = []
    for figure, values in (_anchored(runs, pilot) if runs else {}).items():
        series = pilot.figures.index(figure) if figure in pilot.figures else -1
        within = _possible(runs, figure)
        for day, column in enumerate(values.T, 1):
            rows.append((figure, day, seen.get((series, day), math.nan), *_band(column[~np.isnan(column)], within)))
    return pd.DataFrame(rows, columns=["figure", "day", "observed", "mean", "low", "high", "n"])


def _anchored(runs: dict[str, Floats], pilot: Observations) -> dict[str, Floats]:
    """Return the runs with their days after the pilot moved to where they would be, had each ended as the pilot did.

    Each day is regressed on how the run stood in the pilot's last quarter: by the same figure if that was measured,
    else by the first principal component of those that were.
    """
    last, standing = int(pilot.day.max()), {}
    for at, figure in enumerate(pilot.figures):
        recent = (pilot.series == at) & (pilot.day > 0.75 * last)
        if recent.any() and (gap := (runs[figure][:, pilot.day[recent] - 1] - pilot.value[recent]).mean(1)).std() > 0:
            standing[figure] = gap / gap.std()
    if not standing or len((gaps := np.array(list(standing.values()))).T) < _FEWEST_TO_ANCHOR:
        return runs
    overall = np.linalg.svd(gaps - gaps.mean(axis=1, keepdims=True), full_matrices=False)[0][:, 0] @ gaps
    moved = {}
    for figure, values in runs.items():
        gap, ahead = standing.get(figure, overall), values[:, last:]
        centred, offsets = gap - gap.mean(), ahead - ahead.mean(axis=0)
        slope = centred @ offsets / (centred @ centred)
        # Residuals are smaller than errors, and a pilot far from the runs' middle is less sure.
        widening = math.sqrt((len(gap) - 1) / (len(gap) - 2) + gap.mean() ** 2 / (centred @ centred))
        guess = ahead.mean(axis=0) - slope * gap.mean() + widening * (offsets - np.outer(centred, slope))
        moved[figure] = np.hstack([values[:, :last], np.where(np.isnan(guess), ahead, guess)])
    return moved


def misfit(runs: dict[str, Floats], pilot: Observations) -> Misfit | None:
    """Return the worst observation, if a series is farther from the runs than chance explains, overall or on a day."""
    worst, found = 1.0, None
    for at, figure in enumerate(pilot.figures):
        days, observed = pilot.day[pilot.series == at], pilot.value[pilot.series == at]
        values = runs[figure][:, days - 1]
        are_counts = bool((values[~np.isnan(values)] % 1 == 0).all())
        least = max(_NEAR_ENOUGH * np.abs(observed).max(), 1.0 if are_counts else 1e-6)
        columns = [column[~np.isnan(column)] for column in values.T]
        gaps = np.array([_gap(column, value, least) for column, value in zip(columns, observed, strict=True)])
        if (score := max(math.sqrt((gaps**2).mean()), gaps.max() / _ON_ONE_DAY)) > worst:
            day = int(gaps.argmax())
            _, low, high, _ = _band(columns[day], _possible(runs, figure))
            worst, found = score, Misfit(figure, int(days[day]), observed[day], low, high)
    return found


def _possible(runs: dict[str, Floats], figure: str) -> Range:
    return range_in({name: values.ravel() for name, values in runs.items()}, figure)


def _band(values: Floats, within: Range) -> tuple[float, float, float, int]:
    count, (least, most) = len(values), within
    if count < 2:
        return float(values[0]) if count else math.nan, math.nan, math.nan, count
    mean = float(values.mean())
    if count >= _ENOUGH_FOR_QUANTILES:
        low, high = np.quantile(values, [0.025, 0.975], method="weibull")
    else:
        margin = stdtrit(count - 1, 0.975) * values.std(ddof=1) * math.sqrt(1 + 1 / count)
        low, high = mean - margin, mean + margin
    mean, low, high = np.clip([mean, low, high], least, most).tolist()
    return mean, low, high, count


def _gap(values: Floats, observed: float, least_spread: float) -> float:
    """Return how far an observation is from the runs, where 1 is as far as chance is allowed to take it."""
    if (count := len(values)) < 2:
        return 0.0 if count else math.inf  # a figure that was measured has a meaning in no run
    spread = max(values.std(ddof=1) * math.sqrt(1 + 1 / count), least_spread)
    return float(abs(observed - values.mean()) / (spread * stdtrit(count - 1, 1 - _FALSE_ALARMS / 2)))
