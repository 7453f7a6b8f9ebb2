"""The kinds of city."""

from .city import City, CitySettings
from .grid import GridSettings
from .plane import PlaneSettings
from .roads import RoadsSettings
from .zones import ZonesSettings

CITIES: dict[str, type[CitySettings]] = {
    "grid": GridSettings,
    "plane": PlaneSettings,
    "zones": ZonesSettings,
    "roads": RoadsSettings,
}

__all__ = ["CITIES", "City", "CitySettings"]
