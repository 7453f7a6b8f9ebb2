"""People who reach a station in batches and go home from there (Nguyen 2013, chapter 6)."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from ...runtime.arrays import TOLERANCE, Floats, Place, Places
from ...runtime.errors import InputError
from ...runtime.limits import MOST_MINUTES, MOST_TRIPS
from ...runtime.streams import Streams
from ..cities import City
from .demand import Demand, DemandSettings, Setting, draw_roles
from .trips import RIDER, People, Trips, numbered, timed_trips

_MOST_DRAWS, _LEAST_DRAWN = 200, 10_000


class HubSettings(DemandSettings):
    """People arrive by train at one hub and travel home. The hub is fleet.depot, or else the centre of the city."""

    kind: Literal["hub"] = "hub"
    people: int = Field(200, ge=0, le=MOST_TRIPS, description="How many people travel.")
    headway: float = Field(3.0, ge=0.01, le=MOST_MINUTES, description="The minutes between trains.")
    start: float = Field(1080.0, ge=-MOST_MINUTES, le=MOST_MINUTES, description="When the first train arrives.")
    duration: float = Field(
        60.0, ge=0, le=MOST_MINUTES, description="The minutes during which trains arrive; 0 for a single train."
    )
    radius: float | None = Field(None, gt=0, description="If set, homes lie within this distance of the hub.")
    driver_share: float = Field(0.0, ge=0, le=1, description="The share who have a car at the hub and offer seats.")

    def build(self, city: City, streams: Streams) -> Demand:
        return self.around(city.middle, city, streams)

    def _build_beside(self, setting: Setting, city: City, streams: Streams) -> Demand:
        return self.build(city, streams) if (hub := setting.depot()) is None else self.around(hub, city, streams)

    def around(self, hub: Place, city: City, streams: Streams) -> Demand:
        rng = streams.of("demand")
        names, role = numbered("p", self.people), draw_roles(rng, self.people, self.driver_share)
        homes = self._homes(city, hub, rng)

        def trips(day: int) -> Trips:
            return timed_trips(
                city,
                id=names,
                person=np.arange(self.people),
                role=role,
                origin=np.full(self.people, hub),
                destination=homes,
                earliest=self._arrivals(streams.of("demand", day)),
                lead=self.lead,
                flexibility=self.flexibility,
            )

        return Demand(city, People(names, homes, role != RIDER), trips)

    def _arrivals(self, rng: np.random.Generator) -> Floats:
        trains = max(math.ceil(self.duration / self.headway - TOLERANCE), 1)
        return self.start + self.headway * rng.integers(trains, size=self.people)

    def _homes(self, city: City, hub: Place, rng: np.random.Generator) -> Places:
        homes = np.empty(0, np.complex128)
        for _ in range(_MOST_DRAWS):
            drawn = city.sample(rng, max(self.people, _LEAST_DRAWN))
            distance = city.travel_many(hub, drawn)[0]
            near = np.isfinite(distance) & (distance <= (self.radius or np.inf) + TOLERANCE)
            homes = np.concatenate([homes, drawn[near & (drawn != hub)]])
            if len(homes) >= self.people:
                return homes[: self.people]
        if self.radius:
            raise InputError(f"demand.radius: hardly any of the city lies within {self.radius:g} of the hub")
        raise InputError("demand: hardly any other place in the city can be reached from the hub")
