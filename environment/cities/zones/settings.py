"""The settings of a city of zones."""

from typing import Literal

from .keys import ZoneKeys
from .zones import Zones


class ZonesSettings(ZoneKeys):
    """Zones, with the distance and time between each two from a matrix, or by straight lines."""

    kind: Literal["zones"] = "zones"

    def build(self) -> Zones:
        from .reader import read_zones

        return read_zones(self)
