"""The misreports that are tried for one trip."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

_FACTORS = (0.0, 0.25, 0.5, 0.7, 0.85, 0.95, 1.05, 1.2, 1.5, 2.0, 4.0)
_NEAREST_RIVALS = 6
_JUST = 1e-3
_SUBJECT_WORDS = {
    "car_distance": "a usual car distance",
    "value": "a value",
    "rate": "a rate",
    "detour_discount": "a discount",
    "per_hour": "an hourly cost of travel",
    "delay_per_hour": "an hourly cost of delay",
    "driving_per_hour": "an hourly cost of driving",
    "missed_per_hour": "an hourly cost of missed appointments",
}


@dataclass(frozen=True, slots=True)
class Lie:
    person: str
    trip: str
    about: str
    """`delay`, `tighten`, or the subject of a bid."""
    amount: float
    truth: float = 0.0

    @property
    def is_bid(self) -> bool:
        return self.about not in ("delay", "tighten")

    def changes(self) -> dict[str, Any]:
        """The scenario's keys that replay it."""
        key = f"bids.{self.about}" if self.is_bid else self.about
        return {"misreport.person": self.person, "misreport.trip": self.trip, f"misreport.{key}": self.amount}

    def in_words(self) -> str:
        which = "" if self.trip == self.person else f" for the trip {self.trip}"
        minutes = f"{self.amount:g} minute{'s' * (self.amount != 1)}"
        if self.about == "delay":
            return f"announcing {minutes} later{which}"
        if self.about == "tighten":
            return f"stating a deadline {minutes} earlier{which}"
        return f"reporting {_SUBJECT_WORDS[self.about]} of {self.amount:g} in place of {self.truth:g}{which}"


def lies_about(
    trip: Mapping[Any, Any],
    truths: Mapping[str, float],
    rivals: Mapping[str, Sequence[float]],
    interval: float,
    hourly_scale: float,
) -> Iterator[Lie]:
    """`trip` is a row of the truthful run. `hourly_scale` sizes the reports of someone whose true cost is 0."""
    who = trip["person"], trip["id"]
    for subject, truth in truths.items():
        amounts = {factor * (truth or hourly_scale) for factor in (_FACTORS if truth else _FACTORS[1::3])}
        nearest = sorted(set(rivals[subject]), key=lambda rival: (abs(rival - truth), rival))[: _NEAREST_RIVALS + 1]
        amounts |= {rival * (1 + side * _JUST) for rival in nearest for side in (-1, 1)}
        yield from (Lie(*who, subject, amount, truth) for amount in _tidy(amounts) if amount != truth)
    notice, slack = trip["latest_departure"] - trip["announce"], trip["latest_departure"] - trip["earliest"]
    delays = {interval, 2 * interval, 5 * interval, notice / 2, notice - interval}
    yield from (Lie(*who, "delay", delay) for delay in _tidy(delays) if 0 < delay <= notice)
    yield from (Lie(*who, "tighten", cut) for cut in _tidy({slack * part / 4 for part in (1, 2, 3, 4)}) if cut > 0)


def tidy(amount: float) -> float:
    """Short enough to print, so that the command shown replays exactly what was tried."""
    return float(f"{amount:.6g}")


def _tidy(amounts: set[float]) -> list[float]:
    return sorted(set(map(tidy, amounts)))
