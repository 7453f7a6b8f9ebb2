"""The keys that say how the files of a road network are read."""

from typing import Literal

from pydantic import Field

from ...settings import Source
from ..city import CitySettings


class NetworkKeys(CitySettings):
    network: Source = Field(description="GraphML as OSMnx writes it, a TNTP net file, or a table of links.")
    nodes: Source = Field(None, description="Where the nodes lie: a table, a TNTP node file or GeoJSON points.")
    length_unit: Literal["m", "km", "ft", "mi", "block"] | None = Field(
        None, description="The unit of the network's lengths. Unset: metres for GraphML, else the city's unit."
    )
    time_unit: Literal["s", "min", "h"] | None = Field(
        None, description="The unit of the network's times. Unset: seconds for GraphML, else minutes."
    )
    columns: dict[Literal["from", "to", "length", "time", "node", "x", "y", "lon", "lat", "stop_only"], str] = Field(
        default_factory=dict,
        description="The network's own names for from, to, length, time, node, x, y, lon, lat and stop_only.",
    )
