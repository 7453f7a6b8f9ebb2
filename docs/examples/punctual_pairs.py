"""A rule for pairs: save distance, but fetch riders near the time that they prefer."""

from pydantic import Field

import ridelab
from ridelab.mechanisms import PairMechanism, PairSettings


class PunctualSettings(PairSettings):
    """The pairs that save most, less a penalty for fetching riders off their preferred time."""

    kind: str = "punctual"
    penalty: float = Field(0.2, ge=0, description="The saved distance that a minute off that time is worth.")
    fare_per_distance: float = Field(0.2, ge=0, description="What a rider pays for a unit of direct distance.")


@ridelab.register
class Punctual(PairMechanism):
    Settings = PunctualSettings

    def plan(self, market, pairs):
        minutes_off = abs(self.times(market, pairs).pickup - market.preferred[pairs.rider])
        return self.heaviest(market, pairs, pairs.saving - self.settings.penalty * minutes_off)

    def fares(self, market, pairs):
        return self.settings.fare_per_distance * market.distance[pairs.rider]


def run(penalty):
    """Return a run of the scenario commuters with this mechanism."""
    return ridelab.run("commuters", set={"mechanism.kind": "punctual", "mechanism.penalty": penalty})


if __name__ == "__main__":
    for penalty in (0, 0.5):
        summary = run(penalty).summary
        print(f"penalty {penalty}:", {key: summary[key] for key in ("served", "mean_wait", "mean_fare")})
