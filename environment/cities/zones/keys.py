"""The keys that say how the files of a city of zones are read."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ....runtime.settings import Source
from ..city import CitySettings
from ..units import LengthUnit, TimeUnit


class ZoneKeys(CitySettings):
    matrix: Source = Field(
        None,
        description="A table of origin, destination, distance and optionally time; a square one; or an OMX file. "
        "Unset: straight lines between the zones.",
    )
    zones: Source = Field(
        None,
        description="Where the zones lie: GeoJSON, a GeoPackage, a shapefile, or a table of zone and x, y or lon, lat.",
    )
    length_unit: LengthUnit | None = Field(
        None, description="The unit of the matrix's distances or, with no matrix, of x and y. Unset: the city's unit."
    )
    time_unit: TimeUnit | None = Field(None, description="The unit of the matrix's times. Unset: minutes.")
    columns: dict[Literal["origin", "destination", "distance", "time", "zone", "x", "y", "lon", "lat"], str] = Field(
        default_factory=dict,
        description="Your files' names for origin, destination, distance, time, zone, x, y, lon and lat.",
    )
    circuity: float = Field(
        1.0, ge=1, le=10, description="With no matrix, how much longer a drive is than the straight line."
    )
    crs: str | None = Field(
        None, description='The coordinate system of x and y, such as "EPSG:32633". Unset: the one that the file names.'
    )
    layer: str | None = Field(None, description="The layer that holds the zones, in a GeoPackage of several.")
    snap_distance: float | None = Field(
        None, gt=0, description="A point further than this from every zone's polygon is in no zone. Unset: 1."
    )

    @model_validator(mode="after")
    def _has_a_file(self) -> Self:
        if self.matrix is None and self.zones is None:
            raise ValueError("a city of zones needs city.matrix, or city.zones, or both")
        return self
