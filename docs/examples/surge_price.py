"""A surge price: the busier the fleet, the higher the fare."""

from pydantic import Field

import ridelab
from ridelab.mechanisms import FleetMechanism, MechanismSettings


class SurgeSettings(MechanismSettings):
    """The cheapest insertion, at a fare that rises with the share of vehicles that are busy."""

    kind: str = "surge"
    fare_per_distance: float = Field(0.5, ge=0, description="The fare while every vehicle is idle.")
    surge: float = Field(2.0, ge=0, description="How many fares are added when every vehicle is busy.")


@ridelab.mechanisms.register
class Surge(FleetMechanism):
    Settings = SurgeSettings

    def price(self, market, insertion):
        busy = sum(bool(vehicle.stops) for vehicle in self.fleet) / len(self.fleet)
        fare = self.settings.fare_per_distance * market.distance[insertion.trip]
        return fare * (1 + self.settings.surge * busy)


def run(surge):
    """Return a run of the scenario posted-price with this mechanism, and too few vehicles."""
    changes = {"mechanism.kind": "surge", "mechanism.surge": surge, "fleet.vehicles": 15, "fleet.max_detour": 1}
    return ridelab.run("posted-price", set=changes)


if __name__ == "__main__":
    for surge in (0, 2):
        result = run(surge)
        print(f"surge {surge}:", {key: result.summary[key] for key in ("served", "mean_fare", "mean_wait")})
        print(result.trips["reason"].value_counts().to_string(header=False))
