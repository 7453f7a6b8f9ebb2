"""How many partners people have, and what a blocking pair would gain (Wang, 2013, Figures 12 and 13)."""

from collections.abc import Sequence

import numpy as np

from ...experiments.sweeps.intervals import Estimate, estimate
from ...mechanisms.pairs.blocking import blocks
from ...mechanisms.pairs.feasible import Pairs
from ...reports.parts import Bars, Comparison, Lines
from ...runtime.arrays import Floats, Ints
from ...simulation.results.ranges import SHARE

_PARTNERS, _MILES = (0, 5, 10, 20, 50, 100, 300), (0.5, 1, 2, 3, 4, 5, 10)


def partners(pairs: Pairs, trips: int) -> Ints:
    """Return how many feasible pairs each of so many trips is in."""
    return np.bincount(np.concatenate([pairs.driver, pairs.rider]), minlength=trips)


def blocking_gains(pairs: Pairs, plan: Ints, trips: int) -> Floats:
    """Return, for each side of each pair that blocks the rows `plan`, its saving less that of the side's own pair."""
    held, sides = np.zeros(trips), np.column_stack([pairs.driver, pairs.rider])
    held[sides[plan]] = pairs.saving[plan, None]
    return np.ravel((pairs.saving[:, None] - held[sides])[blocks(sides, pairs.saving, held, 0.0)])


def figure_12(counts: Sequence[Ints]) -> tuple[Comparison, Bars]:
    """Return the figure and its table, from the `partners` of each replication."""
    rows = [
        ("at most 5", 28.0, _share(counts, -1, 5)),
        ("at most 10", 40.0, _share(counts, -1, 10)),
        ("more than 50", 20.0, _share(counts, 50, np.inf)),
        ("more than 300", None, _share(counts, 300, np.inf)),
    ]
    note = "The thesis's text has 28%, more than 40%, fewer than 20%, and few."
    bins = {
        f"{low + 1} to {high}" if high else "0": _share(counts, low, high)
        for low, high in zip((-1, *_PARTNERS), _PARTNERS, strict=False)
    }
    bins[f"over {_PARTNERS[-1]}"] = _share(counts, _PARTNERS[-1], np.inf)
    return (
        Comparison("Figure 12: people by their feasible partners (%)", rows, note),
        Bars("Figure 12: feasible partners", "People (%)", bins),
    )


def figure_13(gains: Sequence[Floats]) -> tuple[Comparison, Lines]:
    """Return the figure and its table, from the `blocking_gains` of each replication."""
    readings = {"the pair's saving": gains, "one's own half": [each / 2 for each in gains]}
    paper = {0.5: 50.0, 1: 70.0}
    curves = {name: {miles: _share(each, 0, miles) for miles in _MILES} for name, each in readings.items()}
    rows = [(f"{name}, at most {miles} mi", paper[miles], curves[name][miles]) for name in curves for miles in paper]
    note = "The thesis's text has nearly 50% and more than 70%. It does not say whose saving is meant."
    return (
        Comparison("Figure 13: gains from a blocking pair (% of them)", rows, note),
        Lines("Figure 13: gains from a blocking pair", "Miles gained, at most", "Gains (%)", curves, {"": paper}),
    )


def _share(samples: Sequence[Ints] | Sequence[Floats], above: float, up_to: float) -> Estimate:
    return estimate((100 * np.mean((above < each) & (each <= up_to)) for each in samples if len(each)), SHARE)
