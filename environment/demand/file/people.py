"""Who makes the trips of a file: their names, roles, usual modes and private values."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ....runtime.arrays import Floats, Ints, Texts
from ....runtime.errors import InputError, warn
from ....runtime.streams import Streams
from ...tables import Table
from ..demand import draw_roles
from ..trips import DRIVER, EITHER, RIDER, ROLES
from ..values import SUBJECTS, TIME_SUBJECTS
from .modes import stated_words
from .options import Drivers
from .parties import if_it_fits

ROLE_WORDS = {**{word: role for role, word in enumerate(ROLES)}, "passenger": RIDER}
_LARGEST_VALUE = 1e9


def read_ids(table: Table) -> Texts:
    """With no column, a trip is named by its row's number, which skipping other rows does not change."""
    return _names(table, "id", None) if table.has("id") else (table.rows + 1).astype(str).astype(object)


def read_people(table: Table, ids: Texts) -> tuple[Ints, Texts]:
    """Return the number of each trip's traveller, and the travellers' names."""
    if not (table.has("person") or table.has("id")):
        return np.arange(len(table)), ids
    person, names = pd.factorize(_names(table, "person", ids))
    return person, names


def _names(table: Table, column: str, otherwise: Texts | None) -> Texts:
    names = table.text(column, optional=otherwise is not None)
    if table.has(column):
        table.refuse(names == "centre", column, "is the name of the centre in payments; choose another")
    return names if otherwise is None else np.where(names == "", otherwise, names)


def read_roles(table: Table, drivers: Drivers | None, person: Ints, people: int, streams: Streams) -> Ints:
    if table.has("role"):
        if drivers is not None:
            raise InputError(f"{table.name}: the table has a role column, so demand.drivers must not be set")
        codes, words = pd.factorize(table.text("role"))
        role = np.array([ROLE_WORDS.get(word.casefold(), -1) for word in words], np.int64)[codes]
        table.refuse(role < 0, "role", "is not a role; write driver, rider or either")
        return role
    if drivers is None:
        return np.full(len(table), RIDER)
    if drivers.share is not None:
        drives = draw_roles(streams.of("demand"), people, drivers.share)[person] == DRIVER
    elif drivers.below is not None:
        drives = table.numbers("drivers") < drivers.below
    else:
        codes, words = pd.factorize(table.text("drivers", optional=True))
        drives = np.array([_same(word, drivers.equals or "") for word in words], bool)[codes]
    if len(table) and not drives.any() and drivers.share is None:
        warn(f"{table.name}: no row meets demand.drivers, so nobody drives")
    return np.where(drives, EITHER if drivers.may_ride else DRIVER, RIDER)


def _same(word: str, other: str) -> bool:
    try:
        return float(word) == float(other)
    except ValueError:
        return word.casefold() == other.strip().casefold()


def read_usual_modes(table: Table) -> tuple[Texts, dict[str, str]]:
    """Return each row's mode in lower case, and where each mode first stands."""
    if not table.has("usual_mode"):
        return np.full(len(table), "", dtype=object), {}
    codes, words = pd.factorize(stated_words(table, "usual_mode"))
    folded = np.array([word.casefold() for word in words], dtype=object)
    first: dict[str, str] = {}
    for word, row in zip(folded, np.unique(codes, return_index=True)[1].tolist(), strict=True):
        if word and word not in first:
            first[word] = table.where(row, "usual_mode")
    return folded[codes], first


def read_values(table: Table, times: dict[str, Floats], named: Collection[str]) -> dict[str, Floats]:
    def read(subject: str) -> Floats:
        if subject in TIME_SUBJECTS:
            return times[subject]
        return table.numbers(subject, optional=True, low=0, high=_LARGEST_VALUE)

    # Files of release 0.1.0 could use these headers for anything.
    certain = set(SUBJECTS) - {"hassle", "detour_discount"} | set(named)
    found = {subject: if_it_fits(table, subject, certain, read) for subject in SUBJECTS}
    return {subject: values for subject, values in found.items() if values is not None}
