"""Quote, assignment and payment (Shen, Lopes and Crandall, 2016, section 3.2)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from ...runtime.arrays import TOLERANCE, Floats, Ints
from ..figures import SHARE, Figures, Ratio
from ..fleets.fleet import Insertion
from ..fleets.mechanism import NO_VEHICLE, FleetMechanism
from ..market import Market
from ..mechanism import MechanismSettings, Outcome
from ..messages import NOBODY, Accept, Message, Quote, Reject, Reply
from ..routes.records import Records
from ..terms import Terms
from .accounts import Accounts
from .best_round import best_round
from .eligible import PAIR, eligible_pairs, first_come, highest_rates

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
    free_seat: Literal["in-time", "now", "unbooked"] = Field(
        "in-time",
        description="Which vehicles quote and take riders. in-time: any with a seat by the pick-up. now: those that "
        "are not full. unbooked: those with a seat that nobody sits in or is waiting for.",
    )
    assignment: Literal["lowest-rate", "best-round"] = Field(
        "lowest-rate",
        description="lowest-rate: the pair with the lowest new rate first. best-round: in each round, the most riders, "
        "and then the highest welfare so far.",
    )


class PostedPrice(FleetMechanism[PostedPriceSettings]):
    Settings = PostedPriceSettings
    labels: ClassVar = {"above_quote_pct": "Riders who paid above their quote"}
    ranges: ClassVar = {"above_quote_pct": SHARE}

    def __init__(self, settings: PostedPriceSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        self._repaired = settings.variant == "repaired"
        self._accounts = Accounts(terms.fleet.vehicles, clears=self._repaired)
        self._changed = np.zeros(terms.fleet.vehicles, np.bool_)
        """Whose account has changed since the last search."""
        self._busy = np.zeros(terms.fleet.vehicles, np.bool_)
        """Who has taken a rider in this round."""
        self._shift_end = terms.vehicles.shift_end
        self._room = np.empty(_PAIRS_AT_ONCE + terms.fleet.vehicles, PAIR)
        self._pairs = self._offered = self._room[:0]
        self._last_search = -np.inf
        self._so_far = 0.0, 0.0
        """The distance that all bookings have added, and their direct distance."""

    @property
    def asks(self) -> tuple[str, ...]:
        return ()  # as in the paper's experiment, a rider's value is unlimited unless the demand states one

    def _begin_day(self, market: Market) -> None:
        super()._begin_day(market)
        trips = len(market)
        self._quoted_rate, self._ceiling = np.full(trips, np.inf), np.full(trips, np.inf)
        self._highest = np.full(trips, -np.inf)
        self._seen, self._assigned = np.zeros(trips, np.bool_), np.zeros(trips, np.bool_)

    def _offer(self, market: Market, new: Ints) -> Iterable[Message]:
        """Algorithm 1: quote the highest rate among the eligible vehicles, once."""
        plans = self._plans
        plans.locate()
        waiting = market.open[self._seen[market.open]]
        self._seen[new], self._busy[:] = True, False
        found = [*self._search_again(market, waiting), *self._search(new, plans.everyone)]
        self._pairs = found[0] if len(found) == 1 else np.concatenate([self._room[:0], *found])
        highest_rates(self._pairs, self._quoted_rate, self._highest)
        trips = np.sort(market.open[self._highest[market.open] > -np.inf])
        rates, self._highest[trips] = self._highest[trips], -np.inf
        self._quoted_rate[trips] = rates
        if self._repaired or self.terms.offers_can_be_refused:
            self._ceiling[trips] = rates
        if self.terms.offers_can_be_refused:
            return ()  # an offer states its times, so it waits until a vehicle is chosen
        return map(Quote, trips.tolist(), self._price(market, trips).tolist())

    def price(self, market: Market, insertion: Insertion) -> float:
        """Return the rider's highest fare, which does not depend on the vehicle."""
        return float(self._price(market, np.array([insertion.trip]))[0])

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        for reply in replies:
            if isinstance(reply, Reject):
                self.fleet.refuse(reply.trip, reply.reason)
        if len(self._offered):
            accepted = [reply.trip for reply in replies if isinstance(reply, Accept) and market.is_open[reply.trip]]
            self._book(market, self._offered[np.isin(self._offered["trip"], accepted)])
        chosen, self._offered = self._choose(market), self._room[:0]
        if self.terms.offers_can_be_refused and len(chosen):
            self._offered = chosen
            return [*self._changes(), *self._quotes(market, chosen)]
        self._book(market, chosen)
        self._pairs = self._room[:0]
        if not self._repaired:
            for trip in market.open[np.isinf(self._quoted_rate[market.open])].tolist():
                self._turn_down(market, trip, _NO_QUOTE)
        if self.terms.fleet.rebalance:
            expiring = market.open[self.last_chance(market, market.open) < market.next - TOLERANCE]
            expiring = expiring[market.is_open[expiring] & ~self._assigned[expiring]]
            self._unserved = sorted({*self._unserved, *self.fleet._refusals, *expiring.tolist()})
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

    def _choose(self, market: Market) -> Records:
        """Algorithm 2: the lowest new rate first, ties to the longer trip, and one new rider for each vehicle."""
        if not len(pairs := self._pairs):
            return pairs
        left = market.is_open[pairs["trip"]] & ~self._busy[pairs["vehicle"]]
        if refused := list(self.fleet._refusals):
            left &= ~np.isin(pairs["trip"], refused)
        if not left.all():
            self._pairs = pairs = np.take(pairs, left.nonzero()[0])  # far quicker than indexing, for records
        return np.take(pairs, first_come(pairs, self._order(market, pairs), self._assigned, len(self._changed)))

    def _order(self, market: Market, pairs: Records) -> Ints:
        trip = pairs["trip"]
        if self.settings.assignment == "lowest-rate":
            return np.lexsort((trip, market.announce[trip], -market.distance[trip], np.round(pairs["rate"], 9)))
        if not len(rows := np.flatnonzero(~self._assigned[trip])):
            return rows
        vehicle, trip = pairs["vehicle"][rows].astype(np.int64), trip[rows]
        return rows[best_round(vehicle, trip, pairs["added"][rows], market.distance[trip], self._so_far)]

    def _quotes(self, market: Market, chosen: Records) -> Iterator[Quote]:
        for trip, number, before, after in chosen[["trip", "vehicle", "before", "after"]].tolist():
            insertion = self.fleet._insertion(trip, number, before, after)
            yield self._quote(trip, self.price(market, insertion), insertion.pickup, insertion.dropoff)

    def _book(self, market: Market, chosen: Records) -> None:
        if len(chosen):
            self._plans.insert(chosen["trip"], chosen[["vehicle", "before", "after"]].tolist())
            added, direct = chosen["added"], market.distance[chosen["trip"]]
            self._accounts.add(chosen["vehicle"], added, direct)
            self._so_far = self._so_far[0] + added.sum(), self._so_far[1] + direct.sum()
            self._changed[chosen["vehicle"]] = self._busy[chosen["vehicle"]] = True

    def _search_again(self, market: Market, waiting: Ints) -> Iterator[Records]:
        """Search for those who are still waiting. A trip that would itself keep riders waiting is tried anew."""
        requests = self._plans.requests.records
        waits_until = np.maximum(requests["ready"][waiting], requests["earliest_arrival"][waiting])
        afresh = waits_until > self._last_search
        yield from self._search(waiting[~afresh], self._worth_another_look(market))
        yield from self._search(waiting[afresh], self._plans.everyone)

    def _worth_another_look(self, market: Market) -> Ints:
        """Return the vehicles that could now take a request which they could not take in the last round.

        A vehicle that took nobody could take none of those still waiting. Driving on does not change that where the
        triangle inequality holds and speed does not vary, unless it is empty, or has a new shift, or a later pick-up
        would spare a rider a wait on board.
        """
        plans = self._plans
        vehicles, steady = plans.vehicles, plans.rules["flat"] and not self.terms.city.timing.varies
        look = self._changed | vehicles["roaming"] | (vehicles["shift_end"] != self._shift_end) | (not steady)
        look |= self._last_search < plans.stops["not_before"][:-1].max(axis=1)
        self._changed, self._shift_end = vehicles["roaming"].copy(), vehicles["shift_end"].copy()
        self._last_search = market.now
        return np.flatnonzero(look)

    def _search(self, trips: Ints, numbers: Ints) -> Iterator[Records]:
        plans, accounts, numbers = self._plans, self._accounts, self._with_a_seat(numbers)
        state = plans.setting, plans.vehicles, plans.stops, plans.requests.records
        while len(trips) and len(numbers):
            terms = accounts.cost, accounts.direct, self._ceiling
            done, found = eligible_pairs(*state, trips, numbers, *terms, self._room)
            yield self._room[:found].copy()
            trips = trips[done:]

    def _with_a_seat(self, numbers: Ints) -> Ints:
        """Section 3.1. Only a drop-off frees a seat, and that changes the account, so the vehicle gets another look."""
        if self.settings.free_seat == "in-time":
            return numbers
        vehicles = self._plans.vehicles
        taken = vehicles["aboard"][numbers]
        if self.settings.free_seat == "unbooked":
            heads = self._plans.stops["heads"][numbers]
            is_ahead = np.arange(heads.shape[1]) < vehicles["count"][numbers, None]
            taken = taken + heads.sum(axis=1, where=is_ahead & (heads > 0))
        return numbers[np.flatnonzero(taken < vehicles["seats"][numbers])]

    def _price(self, market: Market, trips: Ints) -> Floats:
        return np.asarray(self.terms.costs.per_distance * market.distance[trips] * self._quoted_rate[trips])
