"""Reading a trips file that a test writes."""

import pandas as pd

from ridelab.environment.cities.plane import PlaneSettings
from ridelab.environment.demand.file.settings import FileSettings
from ridelab.runtime.errors import noting
from ridelab.runtime.streams import Streams

PLANE = PlaneSettings(speed=60).build()
TEN_MINUTES = {"origin_x": 0, "origin_y": 0, "destination_x": 10, "destination_y": 0}


def read(source, city=PLANE, **keys):
    """Return the demand and its notes. A dict gives columns of trips that take ten minutes."""
    path = pd.DataFrame(TEN_MINUTES | source) if isinstance(source, dict) else source
    with noting() as notes:
        return FileSettings(path=path, **keys).build(city, Streams(0)), " | ".join(notes)


def by_day(demand, column="earliest"):
    return [getattr(demand.trips(day + 1), column).tolist() for day in range(demand.days)]
