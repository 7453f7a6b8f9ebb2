"""A behaviour for many people at once: on every second day it rains, and some people stay at home."""

import numpy as np

import ridelab
from ridelab.agents import Behaviour, BehaviourSettings
from ridelab.mechanisms import Total, Withdrawal


class RainyDaysSettings(BehaviourSettings):
    """Some people stay at home on every second day."""

    kind: str = "rainy-days"
    share: float = 0.3


@ridelab.register
class RainyDays(Behaviour):
    Settings = RainyDaysSettings
    hears_provisional_plans = False

    def on_day_start_many(self, crowd):
        stays = crowd.luck("staying at home").random(len(crowd.names)) < self.settings.share
        self.cancelled = np.flatnonzero(stays[crowd.trips.person] & (crowd.day % 2 == 0))
        for trip in self.cancelled.tolist():
            crowd.send(Withdrawal(trip, "it rains"))

    def on_day_end_many(self, crowd, outcome, gain):
        return {"stayed_at_home": Total(len(self.cancelled))}


def run(share=0.3):
    return ridelab.run("stable", set={"days": 4, "demand.people": 200, "behaviours.rainy-days.share": share})


if __name__ == "__main__":
    print(run().days[["day", "trips", "stayed_at_home", "success_pct"]])
