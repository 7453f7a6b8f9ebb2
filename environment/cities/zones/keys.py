"""The keys that say how the files of a city of zones are read."""

from pydantic import Field

from ...settings import Source
from ..city import CitySettings


class ZoneKeys(CitySettings):
    matrix: Source = Field(description="A table of origin, destination, distance and optionally time; or a square one.")
    zones: Source = Field(None, description="A table of zone and x, y or lon, lat, for maps and for snapping trips.")
