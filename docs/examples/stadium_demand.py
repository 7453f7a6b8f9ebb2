"""A demand: a crowd leaves a stadium in the middle of any city, and everybody goes home."""

import numpy as np
from pydantic import Field

import ridelab
from ridelab.environment.demand import Demand, DemandSettings, People, timed_trips
from ridelab.mechanisms import DRIVER, RIDER


@ridelab.register
class Stadium(DemandSettings):
    """A crowd goes home after a match."""

    kind: str = "stadium"
    people: int = Field(200, ge=0, description="How many people watch the match.")
    driver_share: float = Field(0.4, ge=0, le=1, description="The chance that a person came by car.")
    whistle: float = Field(1290.0, ge=0, description="When the match ends (1290 is 21:30).")

    def build(self, city, streams):
        rng = streams.of("demand")  # what lasts: who people are
        names = np.array([f"fan{number}" for number in range(self.people)], dtype=object)
        homes, has_car = city.sample(rng, self.people), rng.random(self.people) < self.driver_share

        def trips(day):
            lingering = streams.of("demand", day).exponential(10, self.people)  # what changes by day
            return timed_trips(
                city,
                id=names,
                person=np.arange(self.people),
                role=np.where(has_car, DRIVER, RIDER),
                origin=np.full(self.people, city.middle),
                destination=homes,
                earliest=self.whistle + lingering,
                lead=self.lead,
                flexibility=self.flexibility,
            )

        return Demand(city, People(names, homes, has_car), trips)


def run(mechanism):
    """Return the evening under one mechanism."""
    return ridelab.run({"demand": {"kind": "stadium", "lead": 15}, "mechanism": {"kind": mechanism}})


if __name__ == "__main__":
    for mechanism in ("matching", "auction"):
        print(mechanism, run(mechanism))
