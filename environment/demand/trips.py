"""People and one day's trips, as arrays. A trip's number is its row, and a person's number likewise."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Final

import numpy as np

from ..arrays import TOLERANCE, Flags, Floats, Ints, Places, Texts
from ..cities import City

DRIVER: Final = 0
RIDER: Final = 1
EITHER: Final = 2
ROLES = ("driver", "rider", "either")


@dataclass(frozen=True, slots=True)
class People:
    """Everybody who ever travels."""

    name: Texts
    home: Places
    has_car: Flags
    """Whether any trip of theirs has the role driver or either."""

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
    values: dict[str, Floats] = field(default_factory=dict)
    """Private figures by subject, such as `value` and `rate`. NaN where the demand gives none."""

    def __len__(self) -> int:
        return len(self.id)

    def take(self, rows: Ints | Flags) -> "Trips":
        columns: dict[str, Any] = {f.name: getattr(self, f.name)[rows] for f in fields(self) if f.name != "values"}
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
) -> Trips:
    """Trips with every NaN time filled in from the others. Each needs `announce` or `earliest`.

    Where both deadlines are given, both hold. `direct` saves looking up distances and times that are already known.
    """
    distance, duration = direct or city.travel_many(origin, destination)
    known = np.where(np.isfinite(duration), duration, 0.0)
    blank = np.zeros(len(id))
    earliest = np.where(np.isnan(earliest), announce, earliest) + blank
    departure = np.fmin(latest_departure, latest_arrival - known)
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
        latest_arrival=np.where(np.isnan(latest_arrival), departure + known, latest_arrival),
        arrival_stated=~np.isnan(latest_arrival + blank),
        distance=distance,
        duration=duration,
        values=values or {},
    )


def numbered(prefix: str, count: int, suffix: str = "") -> Texts:
    return np.array([f"{prefix}{number}{suffix}" for number in range(1, count + 1)], dtype=object)


def obstacles(origin: Places, destination: Places, duration: Floats, slack: Floats) -> dict[str, Flags]:
    """The trips that no mechanism could serve, by reason. `slack` is latest less earliest departure."""
    off_road = np.isnan(origin) | np.isnan(destination)
    no_road = np.isinf(duration)
    return {
        "too far from any road": off_road,
        "no road leads there": no_road & ~off_road,
        "too little time for the trip": (slack < -TOLERANCE) & ~no_road,
    }
