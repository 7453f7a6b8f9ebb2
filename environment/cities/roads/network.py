"""What every format is read into, and the road network made from it."""

from dataclasses import dataclass, field

import numpy as np

from ....runtime.arrays import Flags, Floats, Ints, Points, Texts
from ....runtime.errors import InputError
from ....runtime.limits import MOST_LINKS, MOST_NODES
from ..units import Typical

LARGEST_COST = 1e9


@dataclass(frozen=True, slots=True)
class Positions:
    source: str
    nodes: Texts
    points: Points
    lonlat: bool | None
    """None where the file does not say."""
    ends_only: list[str] = field(default_factory=list)
    crs: str | None = None
    """The coordinate system of x and y, as the file names it."""


@dataclass(frozen=True, slots=True)
class LinkList:
    """Links as a file lists them, in its own units. NaN is a figure not given; infinity closes a link."""

    source: str
    tail: Texts
    head: Texts
    length: Floats
    time: Floats
    kmh: Floats | None = None
    shapes: Texts | None = None
    positions: Positions | None = None
    other_nodes: list[str] = field(default_factory=list)
    ends_only: list[str] = field(default_factory=list)
    """Nodes that no route may pass through."""
    length_unit: str | None = None
    time_unit: str | None = None
    """The units that the format implies."""
    crs: str | None = None
    facts: dict[str, int] = field(default_factory=dict)
    """Counts that only this format has."""


@dataclass(frozen=True, slots=True)
class Network:
    """In the city's unit and minutes."""

    source: str
    names: Texts
    points: Points
    lonlat: bool
    through: Flags
    tail: Ints
    head: Ints
    length: Floats
    time: Floats
    timed: Flags
    """Whether a link came with a time or a speed of its own."""
    shapes: Texts | None
    """Each link's polyline as WKT or as points, or None where it is straight."""
    facts: dict[str, int] = field(default_factory=dict)
    crs: str | None = None
    """The projected system of x and y, if it is known."""
    typical: Typical | None = None


def check_size(source: str, nodes: int = 0, links: int = 0) -> None:
    for count, most, noun in ((nodes, MOST_NODES, "nodes"), (links, MOST_LINKS, "links")):
        if count > most:
            raise InputError(f"{source}: the network has more than {most:,} {noun}, which is the limit")


def parse_number(value: object, what: str, low: float = -1e12, high: float = 1e12) -> float:
    """A number from `low` to `high`, or a `ValueError` whose message lacks only the file and line."""
    try:
        number = np.nan if isinstance(value, bool) or "_" in str(value) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = np.nan
    if low <= number <= high:
        return number
    cause = (
        f"is below {low:,.10g}" if number < low else f"is above {high:,.10g}" if number > high else "is not a number"
    )
    raise ValueError(f"the {what} {str(value)[:60]!r} {cause}")


def cost(value: object, what: str) -> float:
    """A length or a time. Infinity is allowed, and closes the link."""
    return np.inf if str(value).strip().lower() in ("inf", "infinity") else parse_number(value, what, 0, LARGEST_COST)
