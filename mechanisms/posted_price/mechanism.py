"""Quote, assignment and payment (Shen, Lopes and Crandall, 2016, section 3.2)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from ...environment.arrays import TOLERANCE, Floats, Ints
from ..figures import Figures, Ratio
from ..fleets.fleet import Insertion
from ..fleets.mechanism import NO_VEHICLE, FleetMechanism
from ..fleets.schedule import Records
from ..market import Market
from ..mechanism import MechanismSettings, Outcome
from ..messages import NOBODY, Message, Quote, Reject, Reply
from ..terms import Terms
from .accounts import Accounts
from .eligible import PAIR, eligible_pairs, first_come

_NO_QUOTE = f"{NO_VEHICLE} and lower its rate"
_NO_SEAT = "the quote was accepted, but other riders got the seats"
_PAIRS_AT_ONCE = 1 << 18


class PostedPriceSettings(MechanismSettings):
    """The centre quotes each rider a highest fare, and the riders of a fleet vehicle share its cost by distance."""

    kind: Literal["posted-price"] = "posted-price"
    variant: Literal["repaired", "paper"] = Field(
        "repaired",
        description="paper: as published, with accounts that never clear. repaired: fares add up to the cost, and "
        "none is above its quote.",
    )


class PostedPrice(FleetMechanism[PostedPriceSettings]):
    Settings = PostedPriceSettings
    labels: ClassVar = {"above_quote_pct": "Riders who paid above their quote"}

    def __init__(self, settings: PostedPriceSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        self._repaired = settings.variant == "repaired"
        self._accounts = Accounts(terms.fleet.vehicles, clears=self._repaired)
        self._changed = np.zeros(terms.fleet.vehicles, np.bool_)
        """Whose account has changed since the last search."""
        self._room = np.empty(_PAIRS_AT_ONCE + terms.fleet.vehicles, PAIR)
        self._pairs = self._room[:0]
        self._last_search = -np.inf

    @property
    def asks(self) -> tuple[str, ...]:
        return ()  # as in the paper's experiment, a rider's value is unlimited unless the demand states one

    def _begin_day(self, market: Market) -> None:
        super()._begin_day(market)
        trips = len(market)
        self._quoted_rate, self._ceiling = np.full(trips, np.inf), np.full(trips, np.inf)
        self._seen, self._assigned = np.zeros(trips, np.bool_), np.zeros(trips, np.bool_)

    def _offer(self, market: Market, new: Ints) -> Iterable[Message]:
        """Algorithm 1: quote the highest rate among the eligible vehicles, once."""
        self._plans.locate()
        waiting = market.open[self._seen[market.open]]
        self._seen[new] = True
        everyone = self._plans.everyone
        found = [*self._search(waiting, self._worth_another_look(market)), *self._search(new, everyone)]
        self._pairs = np.concatenate([self._room[:0], *found])
        first_time = self._pairs[np.isinf(self._quoted_rate[self._pairs["trip"]])]
        trips, rows = np.unique(first_time["trip"], return_inverse=True)
        rates = np.zeros(len(trips))
        np.maximum.at(rates, rows, first_time["rate"])
        self._quoted_rate[trips] = rates
        if self._repaired:
            self._ceiling[trips] = rates
        return map(Quote, trips.tolist(), self._price(market, trips).tolist())

    def price(self, market: Market, insertion: Insertion) -> float:
        """Return the rider's share of the vehicle's account, were nobody else to join."""
        accounts, number, direct = self._accounts, insertion.vehicle, market.distance.item(insertion.trip)
        cost, length = max(accounts.cost[number] + insertion.added, 0.0), accounts.direct[number] + direct
        return float(self.terms.costs.per_distance * direct * cost / length) if direct else 0.0

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        refusals = [(reply.trip, reply.reason) for reply in replies if isinstance(reply, Reject)]
        if not self._repaired:
            unquoted = market.new[np.isinf(self._quoted_rate[market.new]) & market.is_open[market.new]]
            refusals += [(trip, _NO_QUOTE) for trip in unquoted.tolist()]
        refused = np.array([trip for trip, _ in refusals], np.int64)
        pairs, self._pairs = self._pairs, self._room[:0]
        if len(pairs):
            self._assign(market, pairs[~np.isin(pairs["trip"], refused)] if refusals else pairs)
        for trip, reason in refusals:
            self.fleet.refuse(trip, reason)
        if self.terms.fleet.rebalance:
            expiring = market.open[self.last_chance(market, market.open) < market.next - TOLERANCE]
            expiring = expiring[market.is_open[expiring] & ~self._assigned[expiring]]
            self._unserved = np.union1d(refused, expiring).tolist()
        return self._end_round(market)

    def fare(self, market: Market, vehicle: int, trip: int) -> float:
        """Equation 8: the rider's direct distance at the vehicle's rate."""
        self._changed[vehicle] = True
        return self.terms.costs.per_distance * self._accounts.collect(vehicle, market.distance.item(trip))

    def why_unserved(self, market: Market, trips: Ints) -> Sequence[str]:
        return [_NO_QUOTE if unquoted else _NO_SEAT for unquoted in np.isinf(self._quoted_rate[trips]).tolist()]

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        carried = np.flatnonzero(outcome.vehicle != NOBODY)
        quotes = self._price(market, carried) if len(carried) else 0.0
        above = outcome.payment[carried] > quotes * (1 + 1e-6) + TOLERANCE
        return {"above_quote_pct": Ratio(100 * int(above.sum()), len(carried))}

    def _assign(self, market: Market, pairs: Records) -> None:
        """Algorithm 2: the lowest new rate first, ties to the longer trip, and one new rider for each vehicle."""
        pairs = pairs[market.is_open[pairs["trip"]]]
        trip = pairs["trip"]
        order = np.lexsort((trip, market.announce[trip], -market.distance[trip], np.round(pairs["rate"], 9)))
        fixed = pairs[first_come(pairs, order, self._assigned, len(self._changed))]
        if len(fixed):
            self._plans.insert(fixed["trip"], fixed[["vehicle", "before", "after"]].tolist())
            self._accounts.add(fixed["vehicle"], fixed["added"], market.distance[fixed["trip"]])
            self._changed[fixed["vehicle"]] = True

    def _worth_another_look(self, market: Market) -> Ints:
        """The vehicles that could now take a request which they could not take in the last round.

        A vehicle that took nobody could take none of those still waiting. Driving on does not change that where the
        triangle inequality holds, unless it is empty, or a later pick-up would spare a rider a wait on board.
        """
        fleet = self._plans
        look = self._changed | fleet.vehicles["roaming"] | (not fleet.flat)
        if self.terms.fleet.max_detour is not None:
            look |= self._last_search < fleet.stops["not_before"].max(axis=1)
        self._changed, self._last_search = fleet.vehicles["roaming"].copy(), market.now
        return np.flatnonzero(look)

    def _search(self, trips: Ints, numbers: Ints) -> Iterator[Records]:
        fleet, accounts = self._plans, self._accounts
        state = fleet.metric, fleet.flat, fleet.seats, fleet.vehicles, fleet.stops, fleet.requests
        while len(trips) and len(numbers):
            terms = accounts.cost, accounts.direct, self._ceiling
            done, found = eligible_pairs(*state, trips, numbers, *terms, self._room)
            yield self._room[:found].copy()
            trips = trips[done:]

    def _price(self, market: Market, trips: Ints) -> Floats:
        return np.asarray(self.terms.costs.per_distance * market.distance[trips] * self._quoted_rate[trips])
