"""The keys that say how the files of a road network are read."""

from typing import Literal

from pydantic import Field, field_validator

from ....runtime.settings import Source
from ..city import CitySettings
from ..units import LengthUnit, TimeUnit


class NetworkKeys(CitySettings):
    network: Source = Field(
        description="An OpenStreetMap extract, GraphML, GMNS links, a MATSim or TNTP network, or a table of links."
    )
    nodes: Source = Field(None, description="Where the nodes lie: a table, a TNTP node file or GeoJSON points.")
    length_unit: LengthUnit | None = Field(
        None, description="The unit of the network's lengths. Unset: the format's own, or else the city's unit."
    )
    time_unit: TimeUnit | None = Field(
        None, description="The unit of the network's times. Unset: seconds for GraphML, else minutes."
    )
    columns: dict[Literal["from", "to", "length", "time", "node", "x", "y", "lon", "lat", "stop_only"], str] = Field(
        default_factory=dict,
        description="The network's own names for from, to, length, time, node, x, y, lon, lat and stop_only.",
    )
    crs: str | None = Field(
        None, description='The coordinate system of x and y, such as "EPSG:32633". Unset: the one that the file names.'
    )
    bounds: tuple[float, float, float, float] | None = Field(
        None, description="Keep only the roads within [west, south, east, north], in degrees."
    )

    @field_validator("bounds")
    @classmethod
    def _is_a_box(cls, box: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if box and not (-180 <= box[0] < box[2] <= 180 and -90 <= box[1] < box[3] <= 90):
            raise ValueError("should be [west, south, east, north], in degrees of longitude and latitude")
        return box
