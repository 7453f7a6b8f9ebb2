"""The field's standard dispatcher, and the baseline for fleets: cheapest insertion (after Jaw et al., 1986)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from ..environment.arrays import Ints
from .fleets.mechanism import NO_VEHICLE, FleetMechanism
from .market import Market
from .mechanism import MechanismSettings
from .messages import NOBODY, Message, Refusal, Reply
from .terms import Terms


class InsertionSettings(MechanismSettings):
    """Each request in turn goes to the fleet vehicle whose route it lengthens least, at a fixed tariff."""

    kind: Literal["insertion"] = "insertion"
    fare_per_distance: float | None = Field(
        None, ge=0, description="The fare for each unit of direct distance. Unset: twice costs.per_distance."
    )
    base_fare: float = Field(0.0, ge=0, description="What every ride costs on top of that.")


class Insertion(FleetMechanism[InsertionSettings]):
    Settings = InsertionSettings

    def __init__(self, settings: InsertionSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        tariff = settings.fare_per_distance
        self._tariff = 2 * terms.costs.per_distance if tariff is None else tariff

    def offer(self, market: Market, new: Ints) -> Iterable[Message]:
        return ()  # the tariff is known, so there is nothing to ask

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterator[Message]:
        refused = np.empty(0, np.int64)
        if len(trips := market.open[market.is_open[market.open]]):
            refused = trips[self.fleet.insert_in_turn(trips) == NOBODY]
        yield from self.dispatch(market, refused)
        for trip in refused.tolist():
            yield Refusal(trip, NO_VEHICLE)

    def fare(self, market: Market, vehicle: int, trip: int) -> float:
        return self.settings.base_fare + self._tariff * float(market.distance.item(trip))
