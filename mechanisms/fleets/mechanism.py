"""The base class of dispatchers: the conversation between riders, the centre and a fleet."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar

import numpy as np

from ...environment.demand.trips import DRIVER
from ...runtime.arrays import Ints
from ..market import Market
from ..mechanism import Mechanism, Own
from ..messages import CENTRE, DROPOFF, Charge, Message, Quote, Refusal, Reject, Reply
from ..offers import rides_offered
from ..terms import Terms
from .anticipation import Anticipation
from .fleet import Fleet, Insertion
from .plans import Plans
from .rebalancing import Rebalancing

NO_VEHICLE = "no vehicle could fit the trip in"
TOO_MANY = "the party is larger than any vehicle"
FLEET_FEATURES = frozenset(
    {"refusals", "stop_time", "speed_by_time", "passengers", "seats", "earliest_arrival"}
    | {"vehicle_seats", "shifts", "return_to_depot", "detour_allowance", "max_ride", "max_hold"}
)


class FleetMechanism(Mechanism[Own]):
    """A dispatcher for the `[fleet]`. Write `price`; `choose`, `on_round` and `fare` have defaults.

    In each round the open requests are taken in order of announcement. Each is given an insertion and quoted its
    price, and is booked if the rider accepts, before the next is looked at. Every promise of `[fleet]` is kept.
    """

    uses_fleet = True
    promises_arrival: ClassVar = "stated"
    supports: ClassVar = FLEET_FEATURES
    fleet: Fleet
    """The vehicles, from the first round on."""

    def __init__(self, settings: Own, terms: Terms) -> None:
        """Make the mechanism for one day.

        Args:
            settings: Its `[mechanism]` or `[fallback]` table.
            terms: What is common knowledge.
        """
        super().__init__(settings, terms)
        self._rebalancing = Rebalancing() if terms.fleet.rebalance else None
        anticipates = self._rebalancing and terms.centre.horizon == "rolling" and terms.fleet.anticipate
        self._anticipation = Anticipation(terms.memory) if anticipates else None
        self._has_begun = False
        self._prices: dict[int, float] = {}
        self._queue: Iterator[int] = iter(())
        self._quoted: Insertion | None = None
        self._unserved: list[int] = []
        """The trips that have gone unserved in this round."""

    @property
    def asks(self) -> tuple[str, ...]:
        """Riders answer a quote by their `value`, so one is drawn for those whom the demand gives none."""
        return ("value",)

    @abstractmethod
    def price(self, market: Market, insertion: Insertion) -> float:
        """Return the price to quote to a rider.

        Args:
            market: What the centre has been told.
            insertion: What `choose` returned. The rider's trip is `insertion.trip`.
        """

    def choose(self, market: Market, trip: int) -> Insertion | None:
        """Return the insertion to offer to a rider, or None to refuse them. By default it is the cheapest.

        Args:
            market: What the centre has been told.
            trip: The rider's trip.
        """
        return self.fleet.cheapest_insertion(trip)

    def on_round(self, market: Market) -> None:
        """Act before a round's requests are answered: reassign or refuse riders, or move idle vehicles.

        Args:
            market: What the centre has been told.
        """

    def fare(self, market: Market, vehicle: int, trip: int) -> float:
        """Return what a rider pays. It is asked once, at the drop-off. By default it is the price quoted.

        Args:
            market: What the centre has been told.
            vehicle: The vehicle that carried the rider.
            trip: The rider's trip.
        """
        return self._prices[trip]

    def propose(self, market: Market) -> Iterator[Message]:
        """Hear the vehicles' reports, charge for the rides that have ended, and call `on_round`.

        Args:
            market: What the centre has been told.
        """
        if not self._has_begun:
            self._has_begun = True
            self._begin_day(market)
        self._plans.hear(market.statuses)
        for status in market.statuses:
            if status.action == DROPOFF:
                yield Charge(status.trip, CENTRE, self.fare(market, status.vehicle, status.trip), status.time)
        new = market.new
        if len(new):
            drives, too_many = market.role[new] == DRIVER, market.passengers[new] > self.seats
            for trip in new[drives].tolist():
                yield Refusal(trip, "the fleet carries only riders, and this is a driver's trip")
            for trip in new[too_many & ~drives].tolist():
                yield Refusal(trip, TOO_MANY)
            self._plans.requests.note(new := new[~(drives | too_many)])
            if self._anticipation:
                self._anticipation.note(market.earliest[new], market.origin[new])
        self.on_round(market)
        if len(market.open):
            yield from self._offer(market, new)

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        """Book or refuse the rider who was last quoted, and quote the next.

        Args:
            market: What the centre has been told.
            replies: That rider's answer.
        """
        fleet = self.fleet
        for reply in replies:
            if isinstance(reply, Reject):
                fleet.refuse(reply.trip, reply.reason)
            elif self._quoted and fleet._is_waiting(reply.trip):
                fleet._book(self._quoted)
        for trip in filter(fleet._is_waiting, self._queue):
            self._quoted = insertion = self.choose(market, trip)
            if insertion is None:
                self._turn_down(market, trip, NO_VEHICLE)
            elif insertion.trip != trip:
                raise ValueError(f"choose was asked about trip {trip}, and returned an insertion of {insertion.trip}")
            else:
                self._prices[trip] = price = float(self.price(market, insertion))
                return [*self._changes(), self._quote(trip, price, insertion.pickup, insertion.dropoff)]
        return self._end_round(market)

    def next_round(self, market: Market) -> float:
        """Return when `fleet.anticipate` next needs a round; infinity for never.

        Args:
            market: The market, as the last round left it.
        """
        return self._anticipation.next_review if self._anticipation else math.inf

    def why_unserved(self, market: Market, trips: Ints) -> Sequence[str]:
        """Return a reason for each of these trips, whose time has run out.

        Args:
            market: What the centre has been told.
            trips: The trips.
        """
        return [NO_VEHICLE] * len(trips)

    def _turn_down(self, market: Market, trip: int, reason: str) -> None:
        """Refuse a trip that fits nowhere, unless a shift that cannot be booked yet may take it."""
        if market.latest_departure[trip] < self._plans.evening_shift:
            self.fleet.refuse(trip, reason)

    def _begin_day(self, market: Market) -> None:
        """Set up for the first round, when the number of trips is known."""
        self._plans = Plans(self.terms, market)
        self.fleet = Fleet(self._plans, market)

    def _offer(self, market: Market, new: Ints) -> Iterable[Message]:
        """Return what to say first to the open trips, of which these are new."""
        self._queue = iter(market.open.tolist())
        return ()

    def _quote(self, trip: int, price: float, pickup: float, dropoff: float) -> Quote:
        if not self.terms.offers_can_be_refused:
            return Quote(trip, price)
        return Quote(trip, price, rides_offered(self.terms, *np.array([[price], [pickup], [dropoff]]))[0])

    def _changes(self) -> list[Message]:
        """Return the dispatches and refusals that have yet to be sent."""
        refusals, self.fleet._refusals = self.fleet._refusals, {}
        self._unserved += refusals
        return [*self._plans.dispatches(), *refusals.values()]

    def _end_round(self, market: Market) -> list[Message]:
        """Rebalance towards this round's unserved trips, and return what has yet to be sent."""
        if self._rebalancing:
            unserved = list(dict.fromkeys([*self._unserved, *self.fleet._refusals]))
            self._rebalancing.send(self._plans, market.origin[unserved], market.now)
        if self._anticipation:
            self._anticipation.send(self._plans, market.now)
        messages, self._unserved = self._changes(), []
        return messages
