"""The kinds of city, and the names that a city of your own is built from."""

from ...runtime.registry import Registry
from ..traffic.timing import Timing
from .city import City, CitySettings
from .grid import GridSettings
from .plane import PlaneSettings
from .roads import RoadsSettings
from .zones import ZonesSettings

CITIES = Registry[CitySettings](
    "city",
    "ridelab.cities",
    {
        "grid": "ridelab.environment.cities:GridSettings",
        "plane": "ridelab.environment.cities:PlaneSettings",
        "zones": "ridelab.environment.cities:ZonesSettings",
        "roads": "ridelab.environment.cities:RoadsSettings",
    },
)

__all__ = [
    "CITIES",
    "City",
    "CitySettings",
    "GridSettings",
    "PlaneSettings",
    "RoadsSettings",
    "Timing",
    "ZonesSettings",
]
