"""Which columns say who travels, who drives, and how they travel now."""

import re

import numpy as np

from ..environment.demand.file.modes import CAR_AVAILABLE, NO, YES, car_answer
from ..environment.demand.file.people import ROLE_WORDS
from ..environment.tables import Table
from .columns import Column, first
from .draft import Draft
from .modes import DRIVING, MODE_HEADER, mode_of

_ID = (
    r"^id$|^key$|^ref\b|^reference"
    r"|^(trip|ride|request|booking|order|journey|reservation|job|unique) ?(id|no|nr|number|ref\w*|key|uuid)?$"
)
_PERSON = r"^(person|staff|employee|respondent|response|member|commuter|participant) ?(id|no|nr|number|ref\w*|code)?$"
_PARTY = (
    r"passenger|\bpax\b|party|^(riders|persons|people|occupants)$|group size"
    r"|(number|no|num) (of )?(riders|people|persons)"
)
_DRIVES = r"(would|will\w*|can|could|able|happy|offer\w*).*(driv|lift)|^(is ?)?driv(er|es?)$|you driv"
_HAS_CAR = r"(has|have|own\w*|access).*\b(car|vehicle)\b|\b(car|vehicle) (avail|own|access)|^car$|licen[cs]e$"
_MOST_HEADS = 20


def guess_people(draft: Draft, whole: Table, columns: list[Column], is_survey: bool) -> dict[str, Column]:
    """Return the columns about people by ridelab's names, and set `demand.drivers` if some of them drive."""
    found: dict[str, Column] = {}
    person = first(columns, _PERSON)
    if (trip := first(columns, _ID)) and _is_unique(whole, trip):
        found["id"] = trip
    elif person and _is_unique(whole, person):
        found["id"] = person
    has_drivers = _guess_drivers(draft, columns, found, is_survey)
    if cars := _cars_column(columns):
        if "role" not in found and _needs_every_owner(draft, cars):
            reason = f"all who have a car in {cars.header!r} would drive or ride"
            draft.set("demand.drivers", {"share": 1, "may_ride": True}, reason)
            has_drivers = True
        found |= {CAR_AVAILABLE: cars} if has_drivers else {}
    if person and person not in found.values() and person.says("^person$" if not has_drivers else ""):
        found["person"] = person
    counts = [each for each in columns if _are_heads(each)]
    if party := first(
        counts, _PARTY, unless=r"\bid\b|rating|fare|type|willing|take|carry|max" if not is_survey else ""
    ):
        found["passengers"] = party
    if seats := first(counts, r"seats?\b", r"passengers" if is_survey else "$^"):
        found.setdefault("seats" if has_drivers else "passengers", seats)
    for status in (each for each in columns if each.says("status|state$|outcome|cancel")):
        if share := status.counts[status.counts.index.str.contains("cancel|no.?show")].sum() / len(status.cells):
            draft.remarks.append(
                f"{share:.0%} of the rows are cancelled or no-shows in {status.header!r}. They are run like the "
                "others; delete them from the file if they were no real demand."
            )
    return found


def mode_column(columns: list[Column]) -> Column | None:
    """Return the column in which people name their usual mode."""
    named = [each for each in columns if each.says(MODE_HEADER) and not each.is_numeric]
    return next((each for each in named if np.mean([mode_of(cell) is not None for cell in each.cells]) >= 0.5), None)


def _cars_column(columns: list[Column]) -> Column | None:
    """Return the column that says who has a car, if the run could read all its answers."""
    readable = [
        each for each in columns if each.says(_HAS_CAR) and all(car_answer(word) >= 0 for word in each.counts.index)
    ]
    return first(readable, r"^car avail", "", unless=r"wheel|accessible|^car$")


def _needs_every_owner(draft: Draft, cars: Column) -> bool:
    """Whether no better column says who drives, and no one answer in this one stands for all who have a car."""
    column = draft.get("demand.drivers", {}).get("column")
    return column is None or (column == cars.header and sum(map(car_answer, cars.counts.index)) > 1)


def _guess_drivers(draft: Draft, columns: list[Column], found: dict[str, Column], is_survey: bool) -> bool:
    few = [each for each in columns if len(each.counts) <= 12]
    for roles in few:
        are_roles = roles.counts[roles.counts.index.isin(ROLE_WORDS)].sum() >= 0.9 * roles.filled.sum()
        if are_roles and roles.counts.index.isin(["driver", "either"]).any() and not roles.says("cancel|rated"):
            found["role"] = roles
            return True
    answers = [each for each in few if each.counts[each.counts.index.isin(YES | NO)].sum() >= 0.7 * each.filled.sum()]
    sides = [
        each for each in few if any(re.search(r"^rid|passeng|^[pr]$|^request", word) for word in each.counts.index)
    ]
    yes = f"^({'|'.join(YES)})$"
    for column, words, may_ride in (
        (
            first(sides, r"role|\bas$|driver.*(rider|passenger)", r"^(user |announcement )?type$"),
            r"^driv|^d$|^offer",
            False,
        ),
        (first(answers, _DRIVES), yes, False),
        (first(answers, _HAS_CAR, unless="wheel|accessible"), yes, True),
        (mode_column(columns) if is_survey else None, DRIVING, True),
    ):
        if column and (fitting := [word for word in column.counts.index if re.search(words, word)]):
            may_ride |= column.counts[fitting[0]] == len(column.cells)
            rule = {"column": column.header, "equals": fitting[0]} | ({"may_ride": True} if may_ride else {})
            reason = f"these {'would drive or ride' if may_ride else 'drive'}, and the others ride"
            others = "".join(f"; {word!r} counts as a rider" for word in fitting[1:3])
            draft.set("demand.drivers", rule, reason + others, "open" if others else "read")
            return True
    if is_survey:
        draft.set("demand.drivers", {"share": 0.5}, "no column says who would drive, so half are drawn", "open")
    return is_survey


def _is_unique(whole: Table, column: Column) -> bool:
    if len(set(column.cells)) < len(column.cells) or not column.filled.all():
        return False
    cells = whole.text(whole.headers.index(column.header), optional=True)
    return len(set(cells) - {"", "centre"}) == len(cells)


def _are_heads(column: Column) -> bool:
    numbers = column.usual_numbers
    return column.is_numeric and bool(np.mean((numbers % 1 == 0) & (numbers >= 0) & (numbers <= _MOST_HEADS)) > 0.95)
