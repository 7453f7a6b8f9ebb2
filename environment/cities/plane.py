"""A city with no streets: straight lines, or great circles for longitude and latitude."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numba.extending import register_jitable
from pydantic import Field

from ...runtime.arrays import Place, Places, Points
from ...runtime.errors import warn
from ...runtime.limits import MOST_EXTENT
from ..units import KILOMETRES
from . import metric
from .city import City, CitySettings, PlaceError
from .crs import could_be_degrees
from .flat import FlatCity
from .units import EARTH_RADIUS, LengthUnit, TimeUnit, length_factor, typical, warn_of_units

_SHORTEST_USUAL_KM = 0.25


class PlaneSettings(CitySettings):
    """Straight lines between any two points; great circles when trips give longitude and latitude."""

    kind: Literal["plane"] = "plane"
    width: float = Field(20.0, gt=0, le=MOST_EXTENT, description="The extent of generated demand, west to east.")
    height: float = Field(20.0, gt=0, le=MOST_EXTENT, description="The extent of generated demand, south to north.")
    circuity: float = Field(1.0, ge=1, le=10, description="How much longer a drive is than the straight line.")
    length_unit: LengthUnit | None = Field(
        None, description="The unit of the x and y that trips and keys give. Unset: the city's unit."
    )
    time_unit: TimeUnit | None = Field(None, description="Has no effect: a plane has no travel times of its own.")

    def build(self) -> "Plane":
        if self.time_unit is not None:
            warn("city.time_unit has no effect on a plane; the unit of a trips file's times is demand.time_unit")
        return Plane(self)


class Lines(NamedTuple):
    circuity: float
    pace: float  # minutes a unit
    radius: float  # of the Earth; 0 on a flat plane


@register_jitable
def arc(start: Place, end: Place) -> float:
    """The angle between two points of longitude and latitude, in radians, by the haversine."""
    east, north = math.radians(end.real - start.real), math.radians(end.imag - start.imag)
    squeeze = math.cos(math.radians(start.imag)) * math.cos(math.radians(end.imag))
    return 2.0 * math.asin(min(1.0, math.sqrt(math.sin(north / 2) ** 2 + squeeze * math.sin(east / 2) ** 2)))


@register_jitable
def _along_great_circle(start: Place, end: Place, share: float) -> Place:
    angle = arc(start, end)
    x = y = z = 0.0
    for point, weight in ((start, math.sin((1 - share) * angle)), (end, math.sin(share * angle))):
        longitude, latitude = math.radians(point.real), math.radians(point.imag)
        x += weight * math.cos(latitude) * math.cos(longitude)
        y += weight * math.cos(latitude) * math.sin(longitude)
        z += weight * math.sin(latitude)
    return complex(math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y))))


@register_jitable
def _travel(lines: Lines, start: Place, end: Place) -> tuple[float, float]:
    east, north = end.real - start.real, end.imag - start.imag
    straight = lines.radius * arc(start, end) if lines.radius else math.sqrt(east * east + north * north)
    distance = straight * lines.circuity
    return distance, distance * lines.pace


def _point_reached(lines: Lines, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
    distance, minutes = _travel(lines, start, end)
    if elapsed >= minutes:
        return end, distance, minutes
    if elapsed <= 0.0:
        return start, 0.0, 0.0
    share = elapsed / minutes
    point = _along_great_circle(start, end, share) if lines.radius else start + share * (end - start)
    return point, share * distance, elapsed


metric.define(Lines, _travel, _point_reached)


class Plane(FlatCity):
    def __init__(self, settings: PlaneSettings, lonlat: bool = False) -> None:
        super().__init__(settings)
        self._settings, self.lonlat = settings, lonlat
        self.scale = length_factor("city.length_unit", settings.length_unit or self.unit, self.unit)
        """The city's units in one unit of the user's x and y."""
        self.far_corner = complex(settings.width, settings.height)
        self.metric = Lines(settings.circuity, 60.0 / settings.speed, EARTH_RADIUS[self.unit] if lonlat else 0.0)

    def travel(self, start: Place, end: Place) -> tuple[float, float]:
        return _travel(self.metric, start, end)

    def turning_point(self, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
        return _point_reached(self.metric, start, end, elapsed)

    def sample(self, rng: np.random.Generator, count: int) -> Places:
        return rng.uniform(0, self.far_corner.real, count) + 1j * rng.uniform(0, self.far_corner.imag, count)

    def snap(self, points: Points) -> Places:
        return points

    def at(self, points: Points, lonlat: bool = False) -> Places:
        return points if self.lonlat or self.scale == 1 else points * self.scale

    def check_units(self, origin: Places, destination: Places, source: str) -> None:
        if self.lonlat and self._settings.length_unit is not None:
            warn("city.length_unit has no effect, since the trips give longitude and latitude")
        known = ~np.isnan(origin + destination)
        if self.lonlat or self._settings.length_unit is not None or self.unit not in KILOMETRES or not known.any():
            return
        origin, straight = origin[known], np.abs(destination - origin)[known]
        unknown = np.full(len(straight), np.nan)
        found = typical("trip", (self.unit, "min"), straight * KILOMETRES[self.unit], unknown, unknown)
        warn_of_units(source, found, None, None)
        if found.km < _SHORTEST_USUAL_KM and np.median(np.abs(origin)) > 5 and could_be_degrees(origin):
            warn(
                f"{source}: the typical trip is {1000 * found.km:,.0f} m long; if x and y are longitude and latitude, "
                "name their columns origin_lon, origin_lat and so on, and otherwise set city.length_unit"
            )

    def using_lonlat(self) -> City:
        if self.unit not in EARTH_RADIUS:
            raise PlaceError(0, 'longitude and latitude need city.unit = "km" or "mi"')
        sphere = Plane(self._settings, lonlat=True)
        sphere.timing = self.timing
        return sphere
