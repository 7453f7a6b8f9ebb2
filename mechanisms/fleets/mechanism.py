"""The part of the conversation that every mechanism with insertions holds in the same way."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

from ...environment.arrays import Ints
from ...environment.demand.trips import DRIVER
from ..market import Market
from ..mechanism import Mechanism, Own
from ..messages import CENTRE, DROPOFF, Charge, Message, Refusal
from ..terms import Terms
from .fleet import Fleet
from .rebalancing import Rebalancing

NO_VEHICLE = "no vehicle could fit the trip in"


class FleetMechanism(Mechanism[Own]):
    uses_fleet = True
    promises_arrival: ClassVar = "stated"

    def __init__(self, settings: Own, terms: Terms) -> None:
        super().__init__(settings, terms)
        self._rebalancing = Rebalancing(terms.city) if terms.fleet.rebalance else None
        self._has_begun = False

    def begin_day(self, market: Market) -> None:
        """Called ahead of the first round, when the number of trips is known."""
        self.fleet = Fleet(self.terms, market)

    @abstractmethod
    def fare(self, market: Market, vehicle: int, trip: int) -> float:
        """What a rider pays. It is asked once, at the drop-off."""

    @abstractmethod
    def offer(self, market: Market, new: Ints) -> Iterable[Message]:
        """What to say to riders, of whom these are new, once the vehicles have been located."""

    def propose(self, market: Market) -> Iterator[Message]:
        if not self._has_begun:
            self._has_begun = True
            self.begin_day(market)
        self.fleet.hear(market.statuses)
        for status in market.statuses:
            if status.action == DROPOFF:
                yield Charge(status.trip, CENTRE, self.fare(market, status.vehicle, status.trip), status.time)
        if len(market.open):
            drives = market.role[market.new] == DRIVER
            for trip in market.new[drives].tolist():
                yield Refusal(trip, "the fleet carries only riders, and this is a driver's trip")
            self.fleet.note_requests(new := market.new[~drives])
            self.fleet.locate()
            yield from self.offer(market, new)

    def dispatch(self, market: Market, unserved: Ints) -> Iterable[Message]:
        """The vehicles' new stops, given the trips that have gone unserved in this round."""
        if self._rebalancing:
            self._rebalancing.send(self.fleet, market.origin[unserved], market.now)
        return self.fleet.dispatches()
