"""The kinds of demand."""

from .commuters import CommutersSettings
from .demand import Demand, DemandSettings
from .file import FileSettings
from .gps import GpsSettings
from .hub import HubSettings
from .uniform import UniformSettings

DEMANDS: dict[str, type[DemandSettings]] = {
    "uniform": UniformSettings,
    "hub": HubSettings,
    "commuters": CommutersSettings,
    "file": FileSettings,
    "gps": GpsSettings,
}

__all__ = ["DEMANDS", "Demand", "DemandSettings"]
