"""The kinds of demand, and the names that a demand of your own is built from."""

from ...runtime.registry import Registry
from .demand import Demand, DemandSettings
from .trips import People, Trips, timed_trips

DEMANDS = Registry[DemandSettings](
    "demand",
    "ridelab.demands",
    {
        "uniform": "ridelab.environment.demand.uniform:UniformSettings",
        "hub": "ridelab.environment.demand.hub:HubSettings",
        "commuters": "ridelab.environment.demand.commuters.settings:CommutersSettings",
        "file": "ridelab.environment.demand.file.settings:FileSettings",
        "gps": "ridelab.environment.demand.gps.settings:GpsSettings",
    },
)

__all__ = ["DEMANDS", "Demand", "DemandSettings", "People", "Trips", "timed_trips"]
