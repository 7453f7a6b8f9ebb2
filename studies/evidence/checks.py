"""One of our figures, with what was observed and what we expect."""

import math
from dataclasses import dataclass
from typing import Any

from ...experiments.sweeps.intervals import Estimate

MISS, MET = "miss", "met"


@dataclass(frozen=True, slots=True)
class Check:
    what: str
    observed: str
    ours: dict[str, Estimate]
    """By the settings tried, of which the first are the defaults."""
    expected: tuple[float, float] | None = None
    calibrates: str = ""
    """The input that was set from this observation, which is therefore no test."""
    follows_from: str = ""
    """The calibrated inputs that all but fix our figure. It can then be missed, but meeting it shows nothing."""

    @property
    def default(self) -> Estimate:
        return next(iter(self.ours.values()))

    @property
    def verdict(self) -> str:
        if self.calibrates:
            return f"no test: it calibrated {self.calibrates}"
        if self.follows_from and not self.misses(self.default):
            return f"no test: it follows from {self.follows_from}"
        return "no range was set" if self.expected is None else MISS if self.misses(self.default) else MET

    def misses(self, ours: Estimate) -> bool:
        """Whether the mean is outside the expected range. A figure that the runs do not give is a miss too."""
        return self.expected is not None and not self.expected[0] <= ours.mean <= self.expected[1]

    def beside_the_observation(self) -> dict[str, Any]:
        row = {"figure": self.what, "observed": self.observed, "we expect": self._range()}
        return row | {"ours": self.default, "verdict": self.verdict}

    def across_settings(self) -> dict[str, Any]:
        outside = "; ".join(name for name, each in self.ours.items() if self.misses(each))
        return {"figure": self.what, **self.ours, "outside the range": outside or None}

    def _range(self) -> str | None:
        if self.expected is None:
            return None
        low, high = self.expected
        return f"over {low:g}" if math.isinf(high) else f"{low:g} to {high:g}"
