"""What every kind of city can do."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import Field, field_validator

from ...runtime.arrays import Flags, Floats, Ints, Place, Places, Points, Texts
from ...runtime.errors import InputError
from ...runtime.settings import Settings
from ..traffic.timing import LONGEST_STOP, Timing, factors_by_minute
from .metric import Metric, travel_each


class CitySettings(Settings):
    """The `[city]` table. A subclass gives `kind` a default and writes `build`."""

    kind: str
    unit: Literal["km", "mi", "block"] = Field("km", description="The unit of every distance.")
    speed: float = Field(30.0, ge=0.001, le=1e6, description="Units an hour, wherever no travel times are given.")
    stop_time: float = Field(
        0.0, ge=0, le=LONGEST_STOP, description="Minutes that a vehicle stands where anybody gets in or out."
    )
    speed_by_time: dict[str, float] = Field(
        {},
        description='A factor on every speed from each time to the next, round the clock: {"7:00" = 0.6, "9:30" = 1}.',
    )

    @field_validator("speed_by_time", mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or any(isinstance(factor, bool) for factor in given.values()):
            raise ValueError('should be times in quotes, each with a factor, such as {"7:00" = 0.6, "9:30" = 1}')
        return given

    @field_validator("speed_by_time")
    @classmethod
    def _times_and_factors(cls, speed_by_time: dict[str, float]) -> dict[str, float]:
        factors_by_minute(speed_by_time)
        return speed_by_time

    def build(self) -> "City":
        """Return the city."""
        raise NotImplementedError


class Neighbourhoods(NamedTuple):
    """Places in groups. From anywhere, no place is nearer than its group's centre less that group's radius."""

    group: Ints
    centre: Places
    radius: Floats
    radius_minutes: Floats


class PlaceError(ValueError):
    """A name or point that is not in the city. The reader adds the file, line and column."""

    def __init__(self, row: int, cause: str, rows: Flags | None = None) -> None:
        super().__init__(cause)
        self.row, self.rows = row, rows
        """`rows` are all that have this fault, if the others can do without them."""


class City(ABC):
    """Places, and the distances and times between them. A place is a complex number that only the city looks into."""

    metric: Metric
    lonlat = False
    """Whether points on the map are longitude and latitude."""
    crs: str | None = None
    """The projected coordinate system of x and y, where it is known."""
    timing = Timing()
    """Stop times and speeds by time of day. The minutes that the other methods return are base minutes."""

    def __init__(self, settings: CitySettings) -> None:
        self.unit = settings.unit
        self.timing = Timing(settings.stop_time, settings.speed_by_time)

    @abstractmethod
    def travel(self, start: Place, end: Place) -> tuple[float, float]:
        """Return the distance and the minutes of a way; both infinite if there is none.

        Within a zone they may be above zero. The minutes are those before `speed_by_time`.

        Args:
            start: A place.
            end: Another, or the same.
        """

    def travel_many(self, starts: Places | Place, ends: Places | Place) -> tuple[Floats, Floats]:
        """Return `travel` for arrays, which broadcast: `places[:, None]` against `places` gives whole matrices.

        Args:
            starts: Places, or one.
            ends: Places, or one.
        """
        shape = np.broadcast(starts, ends).shape
        first, last = np.empty(shape, np.complex128), np.empty(shape, np.complex128)
        first[...], last[...] = starts, ends
        distances, times = travel_each(self.metric, first.ravel(), last.ravel())
        return distances.reshape(shape), times.reshape(shape)

    @abstractmethod
    def turning_point(self, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
        """Where a vehicle `elapsed` minutes into this leg can first turn, with the distance and minutes to there."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Places:
        """Return places drawn evenly from the whole city.

        Args:
            rng: The generator to draw from.
            count: How many.
        """

    @abstractmethod
    def named(self, names: Texts) -> Places:
        """Return the places with these names. Raises `PlaceError`.

        Args:
            names: An object array of text.
        """

    @abstractmethod
    def at(self, points: Points, lonlat: bool = False) -> Places:
        """Return the places at or nearest to points; NaN for one far from any road. Raises `PlaceError`.

        Args:
            points: Each as `x + yj`.
            lonlat: Whether they are longitude and latitude.
        """

    def using_lonlat(self) -> "City":
        """This city, ready for trips that give longitude and latitude."""
        return self

    @abstractmethod
    def nearest_to_middle(self, places: Places) -> Place:
        """The place at the centre of these."""

    @property
    @abstractmethod
    def middle(self) -> Place:
        """The place at the centre of the whole city."""

    @abstractmethod
    def points(self, places: Places) -> Points:
        """Return where places are on the map, as `x + yj`; NaN if the city has no map.

        Args:
            places: An array of places.
        """

    def names(self, places: Places) -> Texts | None:
        """What places are called, in a city that names them."""
        return None

    def path(self, start: Place, end: Place) -> tuple[Points, Floats]:
        """The corners of the way from one place to another, and the share of the leg's time gone at each."""
        return self.points(np.array([start, end])), np.array([0.0, 1.0])

    def streets(self) -> tuple[Points, Points]:
        """The two ends of every line to draw on a map."""
        return np.empty(0, np.complex128), np.empty(0, np.complex128)

    def facts(self) -> dict[str, int | float | str]:
        """What the city is made of, for a user who checks what was read. A key's words are its label."""
        return {}

    def problems(self) -> list[str]:
        """Return what looks wrong about the city, a sentence each."""
        return []

    def check_units(self, origin: Places, destination: Places, source: str) -> None:  # noqa: B027
        """Warn if these trips, from the file `source`, suggest that their coordinates are in another unit."""

    def neighbourhoods(self, places: Places) -> Neighbourhoods:
        """Groups for pruning by space. Each distinct place is its own group, which needs no triangle inequality."""
        centre, group = np.unique(places, return_inverse=True)
        return Neighbourhoods(group, centre, np.zeros(len(centre)), np.zeros(len(centre)))


def stated_place(city: City, stated: tuple[float, float] | str, key: str) -> Place:
    """The place that the scenario's `key` gives as a point or by name."""
    try:
        if isinstance(stated, str):
            place = city.named(np.array([stated], dtype=object))[0]
        else:
            place = city.at(np.array([complex(*stated)]), city.lonlat)[0]
    except PlaceError as error:
        raise InputError(f"{key}: {error}") from None
    if np.isnan(place):
        raise InputError(f"{key}: {list(stated)} is far from any road")
    return complex(place)
