"""Usual figures for the ways in which people commute, and the words that files have for them."""

import re
from collections.abc import Mapping

from ..environment.units import KILOMETRES
from .draft import Draft

MODE_HEADER = r"\bmodes?\b|transport|travel|commut|get to work"
DRIVING = r"^(?!.*(?:passenger|share|sharing|pool|lift|taxi))(?:.*\b(?:car|van|auto|sov)\b|.*driv|.*drove)"

_WORDS = {
    "car": DRIVING,
    "taxi": r"taxi|\bcab\b|uber|minicab",
    "lift": r"passenger|car ?shar|pool|\blift",
    "train": r"train|rail|metro|subway|underground|tube|tram",
    "bus": r"\bbus|coach|transit|public|shuttle|^pt$",
    "bicycle": r"\bbi(cy|ke)|\bcycl",
    "walking": r"walk|foot",
}
# In kilometres. A lift is taken to add no car distance.
_FIGURES: dict[str, dict[str, float]] = {
    "taxi": {"wait": 5, "fare": 3, "fare_per_distance": 1.8, "car_distance": 1.5},
    "lift": {"wait": 3},
    "train": {"speed": 40, "wait": 18, "fare": 2, "fare_per_distance": 0.1},
    "bus": {"speed": 18, "wait": 12, "fare": 2},
    "bicycle": {"speed": 15, "wait": 2},
    "walking": {"speed": 5},
}


def mode_of(words: str) -> str | None:
    spaced = words.casefold().replace("_", " ")
    return next((name for name, pattern in _WORDS.items() if re.search(pattern, spaced)), None)


def add_mode(draft: Draft, name: str, like: str) -> None:
    kilometres = KILOMETRES[draft.get("city.unit", "km")]
    scale = {"speed": 1 / kilometres, "fare_per_distance": kilometres}
    for position, (key, figure) in enumerate(_FIGURES[like].items()):
        value = round(figure * scale[key], 2) if key in scale and kilometres != 1 else figure
        draft.set(f"modes.{name}.{key}", value, "usual figures for this mode" * (not position), "assumed")


def add_shares(draft: Draft, counts: Mapping[str, float], source: str) -> None:
    """Add the modes that riders use, with these counts of riders. Those counted under `car` are the rest."""
    total = sum(counts.values())
    for name, count in counts.items():
        # Rounded down, so that the shares never add up to more than 1.
        if name != "car" and total and (share := int(1000 * count / total) / 1000):
            add_mode(draft, name, name)
            draft.set(f"modes.{name}.share", share, f"of the riders, from {source}")
