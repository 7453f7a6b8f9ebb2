"""What an optimiser is to make best, and what it must keep to."""

import math
import re
from dataclasses import dataclass

from ...runtime.arrays import TOLERANCE, Floats
from ...runtime.errors import InputError

_REQUIREMENT = re.compile(r"\s*([^<>=≥≤\s]+)\s*(>=|<=|>|<|≥|≤)\s*(\S+?)\s*(%?)\s*")


@dataclass(frozen=True, slots=True)
class Requirement:
    figure: str
    sign: str
    limit: float

    @property
    def is_floor(self) -> bool:
        return self.sign[0] == ">"

    def excess(self, values: Floats) -> Floats:
        """Return by how much each value misses. It is 0 or less where the requirement is met."""
        beyond = self.limit - values if self.is_floor else values - self.limit
        return beyond + (-TOLERANCE if self.sign[-1] == "=" else TOLERANCE)

    def __str__(self) -> str:
        return f"{self.figure} {self.sign} {self.limit:.15g}"


def requirement(text: str) -> Requirement:
    found = _REQUIREMENT.fullmatch(text) if isinstance(text, str) else None
    try:
        limit = float(found[3]) if found else math.nan
    except ValueError:
        limit = math.nan
    if not found or not math.isfinite(limit):
        raise InputError(f"require {text}: should be like 'success_pct>=95' or 'mean_wait<=5', in quotes in a shell")
    if found[4] and not found[1].endswith("_pct"):
        raise InputError(f"require {text}: {found[1]} is no percentage, so leave out the %")
    return Requirement(found[1], {"≥": ">=", "≤": "<="}.get(found[2], found[2]), limit)
