"""Figures that can be added up over days, so that a summary needs no table to be kept."""

import math
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class _Amount:
    amount: float

    @property
    def value(self) -> float | None:
        return self.amount


@dataclass(frozen=True, slots=True)
class Total(_Amount):
    def plus(self, other: "Total") -> "Total":
        return Total(self.amount + other.amount)


@dataclass(frozen=True, slots=True)
class Ratio:
    """A mean or a share. Over several days it is the ratio of the sums, and null while `below` is 0."""

    above: float
    below: float

    def plus(self, other: "Ratio") -> "Ratio":
        return Ratio(self.above + other.above, self.below + other.below)

    @property
    def value(self) -> float | None:
        return self.above / self.below if self.below else None


@dataclass(frozen=True, slots=True)
class Highest(_Amount):
    def plus(self, other: "Highest") -> "Highest":
        return Highest(max(self.amount, other.amount))


@dataclass(frozen=True, slots=True)
class Latest(_Amount):
    """A stock, such as the people who have joined: over several days, the last day's."""

    def plus(self, other: "Latest") -> "Latest":
        return other


Figure = Total | Ratio | Highest | Latest
Figures = dict[str, Figure]

Range = tuple[float, float]

ANY: Range = (-math.inf, math.inf)
NOT_NEGATIVE: Range = (0.0, math.inf)
SHARE: Range = (0.0, 100.0)
SAVING: Range = (-math.inf, 100.0)
"""In per cent: no more than everything can be saved, but any amount can be lost."""

GAP_RANGE = {"gap_pct": NOT_NEGATIVE}
GAP_LABEL = {"gap_pct": "Widest gap to the optimum"}
SURPLUS_LABEL = {"surplus": "Riders' surplus"}


def added(earlier: Mapping[str, Figure], later: Mapping[str, Figure]) -> Figures:
    together = dict(earlier)
    for name, figure in later.items():
        together[name] = together[name].plus(figure) if name in together else figure  # type: ignore[arg-type]
    return together


def plain(figures: Mapping[str, Figure]) -> dict[str, float | None]:
    """The figures as Python numbers, with None for any that has no meaning."""
    return {name: _number(figure.value) for name, figure in figures.items()}


def _number(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return value if type(value) is int else round(float(value), 9) + 0.0  # no rounding dust, and no -0.0
