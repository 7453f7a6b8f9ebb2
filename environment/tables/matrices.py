"""Tables with a figure for each origin and destination, in long or square form."""

import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...runtime.arrays import Floats, Texts
from ...runtime.errors import InputError
from .table import Table

TOTALS = ("total", "totals", "sum", "grand total")


class Square(NamedTuple):
    origins: Texts
    destinations: Texts
    figures: Floats
    """NaN where a cell is empty."""


def is_square(table: Table) -> bool:
    """Whether the table has places along the top, in place of the headers `origin` and `destination`."""
    if table.has("destination") or len(table.headers) < 2 or not len(table):
        return False
    if not table.headers[0] and not table.has("origin"):
        return True
    return not set(map(_spelling, set(table.text(0, optional=True)))).isdisjoint(map(_spelling, table.headers[1:]))


def _spelling(name: str) -> str:
    """A zone's name without what tends to differ between the top and the side of a matrix."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split()).removesuffix(".0")


def require_long(table: Table, figure: str) -> None:
    if not (table.has("origin") or table.has("destination")):
        raise table.lacks("'origin' or 'destination', nor do the same zones run along the top and down the side")
    table.require("origin", "destination", figure)


def read_square(table: Table, *, high: float = np.inf, infinite: bool = False) -> Square:
    """Origins run down the first column and destinations along the top. A last row or column of totals is dropped."""
    positions = [at for at, header in enumerate(table.headers) if at and (header or not table.blank(at).all())]
    if not positions:
        raise table.lacks("of figures")
    origins = table.text(0)
    exact, alike = set(origins), {_spelling(origin): origin for origin in origins}
    tops = (table.headers[at] for at in positions)
    destinations = np.array([top if top in exact else alike.get(_spelling(top), top) for top in tops], object)
    table.refuse_repeats([origins], 0, "already has a row, on")
    if "" in destinations:
        raise InputError(f"{table.name}: column {positions[list(destinations).index('')] + 1} has no header")
    if (repeated := pd.Index(destinations).duplicated()).any():
        raise InputError(f"{table.name}: two columns are headed {destinations[repeated][0]!r}")
    rows = list(range(len(origins) - (origins[-1].casefold() in TOTALS)))
    positions = positions[: len(positions) - (destinations[-1].casefold() in TOTALS)]
    figures = np.empty((len(rows), len(positions)))
    for column, position in enumerate(positions):
        figures[:, column] = table.numbers(position, optional=True, low=0, high=high, infinite=infinite)[rows]
    return Square(origins[rows], destinations[: len(positions)], figures)
