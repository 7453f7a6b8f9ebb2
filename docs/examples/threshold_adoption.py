"""An adoption rule: people join once enough of their friends have, and quit after some bad days in a row."""

import numpy as np
from pydantic import Field

import ridelab
from ridelab.agents import AdoptionRule, AdoptionSettings


class ThresholdSettings(AdoptionSettings):
    """People join when enough of their friends are members, and quit after some days without a ride."""

    kind: str = "threshold"
    threshold: float = Field(0.3, gt=0, le=1, description="The share of one's friends who must be members.")
    patience: int = Field(3, ge=1, description="The days in a row without a ride after which a member quits.")


@ridelab.register
class Threshold(AdoptionRule):
    Settings = ThresholdSettings

    def joining(self, people):
        return ~people.joined & (people.share_of_friends(people.members) >= self.settings.threshold)

    def quitting(self, people):
        bad_days = self.memory.get("bad days", 0)
        bad_days = np.where(people.served > 0, 0, bad_days + (people.unserved > 0))
        self.memory["bad days"] = bad_days
        return bad_days >= self.settings.patience


def run(founders):
    """Return ten days of a town in which this share of the people are members from the start."""
    scenario = {
        "days": 10,
        "demand": {"kind": "commuters", "people": 300, "workplaces": 2, "departure_sd": 15, "daily_sd": 10},
        "adoption": {"kind": "threshold", "founders": founders},
    }
    return ridelab.run(scenario)


if __name__ == "__main__":
    for founders in (0.02, 0.3):
        print(f"founders {founders}: members on each day", run(founders).days["members"].tolist())
