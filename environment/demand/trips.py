"""People and one day's trips, as arrays. A trip's number is its row, and a person's number likewise."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Final

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, Places, Texts
from ..cities import City

DRIVER: Final = 0
RIDER: Final = 1
EITHER: Final = 2
ROLES = ("driver", "rider", "either")
OFF_ROAD: Final = "too far from any road"

UNSET: Final = -1
"""The `seats` of a driver who has not said how many they have."""
SPARE_SEATS: Final = 3
"""What such a driver has for one rider's party."""


@dataclass(frozen=True, slots=True)
class People:
    """Everybody who ever travels."""

    name: Texts
    """Each person's name, as an object array of text."""
    home: Places
    """Where each lives."""
    has_car: Flags
    """Whether any trip of theirs has the role driver or either."""
    car_available: Floats | None = None
    """For `[choice]`: 1 for those who could go by car, 0 for those who could not, and NaN where it is not known."""

    def __len__(self) -> int:
        return len(self.name)


@dataclass(frozen=True, slots=True)
class Trips:
    """One day's trips in file order, as their travellers truly see them. Make them with `timed_trips`."""

    id: Texts
    person: Ints
    role: Ints
    origin: Places
    destination: Places
    announce: Floats
    earliest: Floats
    preferred: Floats
    latest_departure: Floats
    latest_arrival: Floats
    arrival_stated: Flags
    """Whether the demand itself gave `latest_arrival`. Fleets promise only those."""
    distance: Floats
    """The direct distance; infinite where there is no road."""
    duration: Floats
    """The direct trip's base minutes. `city.timing` says how long they take at a time of day."""
    values: dict[str, Floats] = field(default_factory=dict)
    """Private figures by subject, such as `value` and `rate`. NaN where the demand gives none."""
    passengers: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """The size of a rider's party."""
    seats: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """A driver's spare seats, or `UNSET`."""
    stop_time: Floats = field(default_factory=lambda: np.empty(0))
    """The minutes that a rider needs to get in, and again to get out: their own, or else the city's.

    NaN, in trips that `timed_trips` did not make, becomes the city's when the day begins.
    """
    earliest_arrival: Floats = field(default_factory=lambda: np.empty(0))
    """A fleet drops nobody off before this. Minus infinity where the demand gives none."""
    arrive_by: Flags = field(default_factory=lambda: np.empty(0, np.bool_))
    """Whether the demand gave `latest_arrival` alone, with no departure."""
    parking: Floats = field(default_factory=lambda: np.empty(0))
    """What a driver pays to park, where that differs by trip; otherwise `UNSET`."""
    usual_mode: Texts | None = None
    """Where the demand states any: how each trip is made without the scheme, in lower case, or "" if unknown."""

    def __post_init__(self) -> None:
        blanks = {"passengers": 1, "seats": UNSET, "stop_time": np.nan, "earliest_arrival": -np.inf, "arrive_by": False}
        for name, blank in (blanks | {"parking": float(UNSET)}).items():
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(len(self), blank))

    def __len__(self) -> int:
        return len(self.id)

    def take(self, rows: Ints | Flags) -> "Trips":
        every = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "values"}
        columns: dict[str, Any] = {name: column[rows] for name, column in every.items() if column is not None}
        return replace(self, **columns, values={subject: column[rows] for subject, column in self.values.items()})


def timed_trips(
    city: City,
    *,
    id: Texts,
    person: Ints,
    role: Ints,
    origin: Places,
    destination: Places,
    lead: Floats | float,
    flexibility: Floats | float,
    announce: Floats | float = np.nan,
    earliest: Floats | float = np.nan,
    preferred: Floats | float = np.nan,
    latest_departure: Floats | float = np.nan,
    latest_arrival: Floats | float = np.nan,
    values: dict[str, Floats] | None = None,
    direct: tuple[Floats, Floats] | None = None,
    passengers: Floats | Ints | float = np.nan,
    seats: Floats | Ints | float = np.nan,
    stop_time: Floats | float = np.nan,
    earliest_arrival: Floats | float = np.nan,
) -> Trips:
    """Return trips with every NaN filled in. Each needs `announce`, `earliest` or `latest_arrival`.

    Args:
        city: The city that they are made in.
        id: Each trip's name.
        person: The number of its traveller.
        role: `DRIVER`, `RIDER` or `EITHER`.
        origin: Where it starts.
        destination: Where it ends.
        lead: Minutes from announcement to earliest departure, where `announce` is NaN.
        flexibility: Minutes from earliest to latest departure, where one of them does not follow from the rest.
        announce: When the trip is announced.
        earliest: The earliest departure.
        preferred: The preferred departure; otherwise the earliest.
        latest_departure: The latest departure. Where both deadlines are given, both hold.
        latest_arrival: The latest arrival. With no `announce` and no `earliest`, this is an arrive-by booking.
        values: Private figures by subject.
        direct: The direct distances and base minutes, if they are already known.
        passengers: The size of a rider's party; 1 for NaN or 0.
        seats: A driver's spare seats.
        stop_time: Minutes to get in or out; otherwise the city's.
        earliest_arrival: The earliest drop-off by a fleet.
    """
    distance, duration = direct or city.travel_many(origin, destination)
    known = np.where(np.isfinite(duration), duration, 0.0)
    blank = np.zeros(len(id))
    earliest = np.where(np.isnan(earliest), announce, earliest) + blank
    arrive_by = np.isnan(earliest) & ~np.isnan(latest_arrival + blank)
    departure = np.fmin(latest_departure, city.timing.leave_by_many(latest_arrival, known))
    earliest = np.where(np.isnan(earliest), np.fmin(departure - flexibility, preferred), earliest)
    departure = np.where(np.isnan(departure), earliest + flexibility, departure)
    return Trips(
        id=id,
        person=person,
        role=role,
        origin=origin,
        destination=destination,
        announce=np.where(np.isnan(announce), earliest - lead, announce),
        earliest=earliest,
        preferred=np.where(np.isnan(preferred), earliest, preferred),
        latest_departure=departure,
        latest_arrival=np.where(np.isnan(latest_arrival), city.timing.arrive_many(departure, known), latest_arrival),
        arrival_stated=~np.isnan(latest_arrival + blank),
        distance=distance,
        duration=duration,
        values=values or {},
        passengers=np.where(role == DRIVER, 1, np.fmax(passengers + blank, 1)).astype(np.int64),
        seats=np.fmax(seats + blank, UNSET).astype(np.int64),
        stop_time=np.where(np.isnan(stop_time), city.timing.stop_time, stop_time) + blank,
        earliest_arrival=np.fmax(earliest_arrival + blank, -np.inf),
        arrive_by=arrive_by,
    )


def spare_seats(stated: Ints, otherwise: int = SPARE_SEATS) -> Ints:
    return np.where(stated == UNSET, otherwise, stated)


def numbered(prefix: str, count: int, suffix: str = "") -> Texts:
    return np.array([f"{prefix}{number}{suffix}" for number in range(1, count + 1)], dtype=object)


def obstacles(origin: Places, destination: Places, duration: Floats, slack: Floats) -> dict[str, Flags]:
    """The trips that no mechanism could serve, by reason. `slack` is latest less earliest departure."""
    off_road = np.isnan(origin) | np.isnan(destination)
    no_road = np.isinf(duration)
    return {
        OFF_ROAD: off_road,
        "no road leads there": no_road & ~off_road,
        "too little time for the trip": (slack < -TOLERANCE) & ~no_road,
    }
