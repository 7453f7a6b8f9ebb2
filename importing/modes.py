"""Usual figures for the ways in which people commute, and the words that files have for them."""

import re

from ..environment.choice.modes import CAR, CARPOOL
from ..environment.units import KILOMETRES
from .columns import Column
from .draft import Draft

PASSENGER = "passenger"
"""In somebody else's car, whose driver is counted under `car`."""
MODE_HEADER = r"\bmodes?\b|transport|travel|commut|get to work"
DRIVING = (
    r"^(?!.*(?:passenger|share|sharing|pool|lift|taxi|with (?:other|colleague)))"
    r"(?:.*\b(?:car|van|auto|sov)\b|.*driv|.*drove)"
)

_TAKES_OTHERS = r"with (a |one or more )?(passenger|other|colleague)|giv\w* .*lift|(shar|pool).*driv|driv.*(shar|pool)"
# The first that fits counts.
_WORDS = {
    CAR: DRIVING,
    "taxi": r"^(?!.*other means).*(taxi|\bcab\b|uber|minicab)",
    "train": r"train|rail|metro|subway|underground|tube|tram",
    "bus": r"\bbus|coach|transit|public|shuttle|^pt$",
    PASSENGER: rf"^(?!.*(?:{_TAKES_OTHERS})).*(passenger|\blift)",
    CARPOOL: rf"car ?shar|pool|{_TAKES_OTHERS}",
    "other": r"^other|other means|motor ?(cy|bike)|moped|scooter|ferry|park (and|&|n) ride",
    "bicycle": r"\bbi(cy|ke)|\bcycl",
    "walking": r"walk|foot",
}
# In kilometres.
_FIGURES: dict[str, dict[str, float]] = {
    "taxi": {"wait": 5, "fare": 3, "fare_per_distance": 1.8, "car_distance": 1.5},
    "train": {"speed": 40, "wait": 18, "fare": 2, "fare_per_distance": 0.1},
    "bus": {"speed": 18, "wait": 12, "fare": 2},
    "bicycle": {"speed": 15, "wait": 2},
    "walking": {"speed": 5},
    "other": {"speed": 20, "wait": 5, "fare": 1},
}
_OWN_COLUMN = r"^([a-z]+)[ _]?(time|fare)$"


def mode_of(words: str) -> str | None:
    spaced = re.sub(r"\b(excluding|except)\b.*", "", words.casefold().replace("_", " "))
    return next((name for name, pattern in _WORDS.items() if re.search(pattern, spaced)), None)


def drives_others(words: str) -> bool:
    """Whether these are the drivers of carpools, so that passengers need none from among those who drive alone."""
    return mode_of(words) == CARPOOL and bool(re.search(_TAKES_OTHERS, words.casefold().replace("_", " ")))


def add_mode(draft: Draft, name: str, like: str) -> None:
    """Add a table of usual figures. The car and the carpool need none."""
    kilometres = KILOMETRES[draft.get("city.unit", "km")]
    scale = {"speed": 1 / kilometres, "fare_per_distance": kilometres}
    for position, (key, figure) in enumerate(_FIGURES.get(like, {}).items()):
        value = round(figure * scale[key], 2) if key in scale and kilometres != 1 else figure
        draft.set(f"modes.{name}.{key}", value, "usual figures for this mode" * (not position), "assumed")


def modes_in(draft: Draft) -> list[str]:
    """Return the draft's modes, but for the car and the carpool."""
    return [name for name in draft.tables().get("modes", {}) if name not in (CAR, CARPOOL)]


def add_named_modes(draft: Draft, column: Column) -> bool:
    """Add a mode for each word of a column of usual modes, and return True, if all its words can name one."""
    words = [*column.counts.index, *{"none"}.intersection(map(str.casefold, column.cells))]  # no blank to the reader
    kinds = {word: mode_of(word) or "" for word in words}
    if not all(
        word == kind in (CAR, CARPOOL) or (kind in _FIGURES and re.fullmatch("[a-z_]+", word))
        for word, kind in kinds.items()
    ):
        return False
    for word, kind in kinds.items():
        add_mode(draft, word, kind)
    return True


def cost_columns(columns: list[Column]) -> dict[str, Column]:
    """Return those that give a mode's own minutes or fare, by names such as `bus_time`."""
    found: dict[str, Column] = {}
    for column in columns:
        if column.is_numeric and (match := re.match(_OWN_COLUMN, column.header.casefold())):
            name = "_".join(match.groups())
            if name == "car_fare" or mode_of(match[1]) in _FIGURES.keys() - {"other"}:
                found.setdefault(name, column)
    return found


def add_modes_of_costs(draft: Draft, costs: dict[str, Column]) -> dict[str, Column]:
    """Add the modes that these columns are about, and return the columns by the draft's names for those modes."""
    found: dict[str, Column] = {}
    for key, column in costs.items():
        word, part = key.split("_")
        kind, known = mode_of(word) or word, modes_in(draft)
        name = word if word in known else next((each for each in known if mode_of(each) == kind), kind)
        add_mode(draft, name, kind)
        found.setdefault(f"{name}_{part}", column)
    return found
