"""What each trip has at stake, learnt from what it is asked. No mechanism is known by name."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...agents.day import Day
from ...agents.operators.routing import Routing
from ...environment.demand.values import TIME_SUBJECTS
from ...mechanisms.mechanism import Mechanism
from ...mechanisms.messages import NOBODY, Bid, Quote
from ...simulation.results.result import Result

Key = tuple[int, str]
"""A day and a trip's id."""


@dataclass
class Stakes:
    weigh_offers: bool = False
    """Whether people judge every ride against their usual way, whatever they bid."""
    have_modes: bool = False
    """Whether the scenario says how people travel without a ride, which limits what one is worth."""
    bids: dict[Key, dict[str, float]] = field(default_factory=dict)
    """Each trip's true figures, for the subjects that made any difference: those it bid, or a value against a quote."""
    liking: dict[tuple[int, str, str], float] = field(default_factory=dict)
    """By day, driver and rider."""
    mechanisms: dict[tuple[int, bool], Mechanism[Any]] = field(default_factory=dict, compare=False)
    """By day, and whether it has a fleet. A lie may move a trip to another, so they cannot be kept by trip."""

    def copy(self) -> "Stakes":
        return replace(self, bids=dict(self.bids), liking=dict(self.liking), mechanisms=dict(self.mechanisms))

    def learn(self, day: Day, routing: Routing, person: str | None = None) -> None:
        """Note the true figure behind each of a day's bids and quotes: one person's, or else everybody's."""
        ids, values = day.trips.id, day.trips.values
        for operator in routing.operators.values():
            self.mechanisms[day.number, operator.mechanism.uses_fleet] = operator.mechanism
        for _, _, message in day.ledger.messages:
            if not isinstance(message, Bid | Quote) or person not in (None, day.traveller[message.trip].name):
                continue
            if isinstance(message, Bid) and message.about != NOBODY:
                self.liking[day.number, ids[message.trip], ids[message.about]] = message.amount
                continue
            key, subject = (day.number, ids[message.trip]), message.subject if isinstance(message, Bid) else "value"
            truth = values[subject].item(message.trip) if subject in values else math.nan
            if math.isfinite(truth) and subject not in TIME_SUBJECTS:
                self.bids[key] = self.bids.get(key, {}) | {subject: truth}

    def worth(self, trips: pd.DataFrame, everybody: pd.DataFrame) -> list[float]:
        """What each of these trips' outcome is truly worth before payment: 0 unserved, infinite with no limit."""
        worths = []
        for trip in trips.to_dict("records"):
            own, saved = self.bids.get((trip["day"], trip["id"]), {}), trip["usual_cost"] - trip["cost"]
            if not trip["served"]:
                worths.append(0.0)
            elif trip["role"] == "driver":
                worths.append(saved + self._liking_for_riders(trip["day"], trip["id"], everybody))
            elif self.weigh_offers:
                worths.append(float(np.fmin(saved, trip["value"])))
            else:
                carrier = self.mechanisms[trip["day"], bool(trip["fleet"])]
                by_bids = carrier.ride_worth(own, trip["direct_distance"], trip["distance"])
                worths.append(by_bids if by_bids is not None else saved if own or self.have_modes else np.inf)
        return worths

    def paying_too_much(self, truthful: Result, slack: float) -> int:
        """Return how many people pay more than a quote, or than their rides are worth to them."""
        trips = judged = truthful.trips[truthful.trips["served"]]
        if not (self.weigh_offers or self.have_modes):
            judged = trips.loc[[bool(self.bids.get(key)) for key in zip(trips["day"], trips["id"], strict=True)]]
        excess = judged["payment"] - np.array(self.worth(judged, trips))
        if self.weigh_offers:  # people take a ride at a loss for the sake of the other way
            excess = excess.groupby([judged["day"], judged["person"]], observed=True).transform("sum")
        above_worth = judged[excess > slack]
        return len({*above_worth["person"], *trips.loc[trips["payment"] > trips["quote"] + slack, "person"]})

    def _liking_for_riders(self, day: int, driver: str, everybody: pd.DataFrame) -> float:
        if not self.liking:
            return 0.0
        riders = everybody.loc[(everybody["day"] == day) & (everybody["vehicle"] == driver), "id"]
        return sum(self.liking.get((day, driver, rider), 0.0) for rider in riders)
