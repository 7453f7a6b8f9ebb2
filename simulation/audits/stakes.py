"""What each trip has at stake, learnt from the messages of the truthful run. No mechanism is known by name."""

import json
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...environment.demand.values import TIME_SUBJECTS
from ..result import Result

Key = tuple[int, str]
"""A day and a trip's id."""


@dataclass
class Stakes:
    bids: defaultdict[Key, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    """Each trip's true figures, for the subjects that made any difference: those it bid, or a value against a quote."""
    liking: dict[tuple[int, str, str], float] = field(default_factory=dict)
    """By day, driver and rider."""

    @classmethod
    def of(cls, truthful: Result) -> "Stakes":
        stakes, said, trips = cls(), truthful.messages, truthful.trips
        for day, text in said.loc[said["kind"] == "Bid", ["day", "content"]].itertuples(index=False):
            bid = json.loads(text)
            if bid["about"] is not None:
                stakes.liking[day, bid["trip"], bid["about"]] = bid["amount"]
            elif bid["amount"] is not None and bid["subject"] not in TIME_SUBJECTS:
                stakes.bids[day, bid["trip"]][bid["subject"]] = bid["amount"]
        quoted = trips[trips["quote"].notna() & trips["value"].notna()]
        for day, id, value in quoted[["day", "id", "value"]].itertuples(index=False):
            stakes.bids[day, id]["value"] = value
        return stakes

    def worth(self, trips: pd.DataFrame, everybody: pd.DataFrame) -> list[float]:
        """What each of these trips' outcome is truly worth before payment: 0 unserved, infinite with no limit."""
        worths = []
        for trip in trips.to_dict("records"):
            own, saved = self.bids.get((trip["day"], trip["id"]), {}), trip["cost_alone"] - trip["cost"]
            if not trip["served"]:
                worths.append(0.0)
            elif trip["role"] == "driver":
                worths.append(saved + self._liking_for_riders(trip["day"], trip["id"], everybody))
            elif "value" in own:
                worths.append(own["value"])
            elif "rate" in own:  # Nguyen (2013): each unit of detour takes one off the distance that is paid for
                worths.append(own["rate"] * (2 * trip["direct_distance"] - trip["distance"]))
            else:
                worths.append(saved if own else np.inf)
        return worths

    def paying_too_much(self, truthful: Result, slack: float) -> int:
        """How many people pay more than a quote, or than the ride is worth by the values that they were asked for."""
        trips = truthful.trips[truthful.trips["served"]]
        asked = trips.loc[[bool(self.bids.get(key)) for key in zip(trips["day"], trips["id"], strict=True)]]
        above_worth = asked[asked["payment"] > np.array(self.worth(asked, trips)) + slack]
        return len({*above_worth["person"], *trips.loc[trips["payment"] > trips["quote"] + slack, "person"]})

    def _liking_for_riders(self, day: int, driver: str, everybody: pd.DataFrame) -> float:
        if not self.liking:
            return 0.0
        riders = everybody.loc[(everybody["day"] == day) & (everybody["vehicle"] == driver), "id"]
        return sum(self.liking.get((day, driver, rider), 0.0) for rider in riders)
