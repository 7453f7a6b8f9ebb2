"""The field's standard dispatcher, and the baseline for fleets: cheapest insertion (after Jaw et al., 1986)."""

from collections.abc import Iterable, Sequence
from typing import Literal

from pydantic import Field

from ..runtime.arrays import Floats
from .fleets.fleet import Insertion
from .fleets.mechanism import NO_VEHICLE, FleetMechanism
from .market import Market
from .mechanism import MechanismSettings
from .messages import NOBODY, Message, Reply
from .terms import Terms


class InsertionSettings(MechanismSettings):
    """Each request in turn goes to the fleet vehicle whose route it lengthens least, at a fixed tariff."""

    kind: Literal["insertion"] = "insertion"
    fare_per_distance: float | None = Field(
        None, ge=0, description="The fare for each unit of direct distance. Unset: twice costs.per_distance."
    )
    base_fare: float = Field(0.0, ge=0, description="What every ride costs on top of that.")


class CheapestInsertion(FleetMechanism[InsertionSettings]):
    Settings = InsertionSettings

    def __init__(self, settings: InsertionSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        tariff = settings.fare_per_distance
        self._tariff = 2 * terms.costs.per_distance if tariff is None else tariff

    @property
    def asks(self) -> tuple[str, ...]:
        return ()  # no values are drawn: a rider's comes from the demand or from their usual way

    def typical_price(self, distance: Floats, car_money: Floats) -> Floats:
        return self.settings.base_fare + self._tariff * distance

    def price(self, market: Market, insertion: Insertion) -> float:
        return self.fare(market, insertion.vehicle, insertion.trip)

    def fare(self, market: Market, vehicle: int, trip: int) -> float:
        return self.settings.base_fare + self._tariff * float(market.distance.item(trip))

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        if self.terms.offers_can_be_refused:
            return super().settle(market, replies)
        # Nobody is asked, so one kernel books the whole round.
        if len(trips := market.open[market.is_open[market.open]]):
            for trip in trips[self._plans.insert_in_turn(trips) == NOBODY].tolist():
                self._turn_down(market, trip, NO_VEHICLE)
        return self._end_round(market)
