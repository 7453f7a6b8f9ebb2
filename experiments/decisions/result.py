"""A question that has been answered."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from ...simulation.results.presenting import Presentable
from ..sweeps.intervals import Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Decision(Presentable):
    """What `fit`, `optimise` and `sensitivity` all return."""

    command: ClassVar[str]
    findings: dict[str, Any]
    """The answer as plain data, which is what `--json` prints."""
    question: dict[str, Any]
    """The arguments of the call, as plain data."""
    tables: dict[str, pd.DataFrame]
    scenario: dict[str, Any] | None = None
    """The fitted or the winning scenario, if there is one. `ridelab.run` accepts it."""
    notes: list[str] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each input file."""
    folder: Path | None = None

    @property
    def answer(self) -> str:
        """The answer in one sentence."""
        return str(self.findings["answer"])

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run: its `stage`, the free keys, `seed`, the summary and `error`."""
        return self.tables["runs"]

    @property
    def failures(self) -> pd.DataFrame:
        """The rows of `runs` that have an `error`."""
        return self.runs[self.runs["error"].notna()]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.answer}>"


class Fit(Decision):
    """The values of some keys that agree with a pilot."""

    command = "fit"

    @property
    def parameters(self) -> dict[str, Estimate]:
        """Each free key's mean and 95% interval."""
        return {key: _estimate(each) for key, each in self.findings["parameters"].items()}

    @property
    def fits(self) -> bool:
        """Whether runs at these values look like the pilot. If not, the values are only the nearest."""
        return bool(self.findings["fits"])

    @property
    def posterior(self) -> pd.DataFrame:
        """A sample of the free keys' joint distribution."""
        return self.tables["posterior"]

    @property
    def bands(self) -> pd.DataFrame:
        """A row for each `figure` and `day`: what was `observed`, and the `mean`, `low` and `high` of fitted runs."""
        return self.tables["bands"]


class Optimum(Decision):
    """The best setting that a search found."""

    command = "optimise"

    @property
    def feasible(self) -> bool:
        """Whether `best` met every requirement on fresh seeds. If not, it is only the nearest."""
        return bool(self.findings["feasible"])

    @property
    def best(self) -> dict[str, Any]:
        """Each free key's value."""
        return dict(self.findings["best"])

    @property
    def figures(self) -> dict[str, Estimate]:
        """The goal and each required figure at `best`, on fresh seeds."""
        return {name: _estimate(each) for name, each in self.findings["figures"].items()}

    @property
    def searched(self) -> pd.DataFrame:
        """A row for each setting of the search, with its means on the search's seeds."""
        return self.tables["searched"]

    @property
    def finalists(self) -> pd.DataFrame:
        """A row for each finalist and `figure`, on fresh seeds. The finalist of `rank` 1 is `best`."""
        return self.tables["finalists"]


class Sensitivity(Decision):
    """How much of a figure's variance is due to each of some keys."""

    command = "sensitivity"

    @property
    def indices(self) -> pd.DataFrame:
        """A row for each free key: its `first` and `total` index, each with its 95% interval."""
        return self.tables["indices"].set_index("key")

    @property
    def chance(self) -> Estimate:
        """The share of the variance that would be left if every free key were known."""
        return _estimate(self.findings["chance"] or {})


def plain(found: Estimate) -> dict[str, Any]:
    """Return an estimate as JSON can hold it."""
    ends = {"mean": found.mean, "low": found.low, "high": found.high}
    return {name: float(end) if math.isfinite(end) else None for name, end in ends.items()} | {"n": int(found.n)}


def short(value: float) -> str:
    """Return a number with three significant digits, or with all those before its point."""
    if not math.isfinite(value):
        return "–"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.3g}"


def with_interval(found: Estimate) -> str:
    return short(found.mean) + (f" ({short(found.low)} to {short(found.high)})" if found.high > found.low else "")


def _estimate(saved: dict[str, Any]) -> Estimate:
    """The reverse of `plain`."""
    mean, low, high = (math.nan if saved.get(name) is None else saved[name] for name in ("mean", "low", "high"))
    return Estimate(mean, low, high, saved.get("n", 0))
