"""The last mile as a conversation: gather a batch at the hub, call for bids, send the taxis off (Nguyen 2013, 5.1)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import starmap
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError, warn
from ...runtime.settings import UsedWith
from ..figures import NOT_NEGATIVE, SURPLUS_LABEL, Figures, Highest, Ratio, Total
from ..fleets.mechanism import FLEET_FEATURES
from ..market import Market
from ..mechanism import Mechanism, MechanismSettings, Outcome
from ..messages import CENTRE, NOBODY, Accept, Bid, CallForBids, Charge, Message, Quote, Refusal, Reject, Reply
from ..offers import rides_offered
from ..terms import Terms
from .batch import Batch, Solver
from .discounts import DISCOUNTS, by_bids, highest_fare
from .exact import Exact, largest_batch
from .hub import Hub
from .local_search import MOST_SEATS, LocalSearch
from .rules import RULES, TRUTHFUL, Award

_FELLOW_REFUSED = "another rider of the same taxi refused their offer"


class Run(NamedTuple):
    """One taxi's way from the hub, with its riders in the order in which they get out."""

    taxi: int
    riders: list[int]
    fares: list[float]
    dropoffs: list[float]


_WITH_DISCOUNTS = UsedWith(when=lambda keys: keys.rule in DISCOUNTS, otherwise="the rule gives no discounts")


class LastMileSettings(MechanismSettings):
    """Riders reach a hub in batches, bid a rate for each unit of distance and share taxis home (Nguyen 2013)."""

    kind: Literal["last-mile"] = "last-mile"
    rule: Literal["bottom-up", "top-down", "raising-cost", "optimal", "discount-flat", "discount-proportional"] = Field(
        "bottom-up", description="Who rides and at what fare. The first three are truthful when repaired and exact."
    )
    variant: Literal["repaired", "paper"] = Field(
        "repaired", description="paper: as published, where false bids can pay and a rider can be paid to ride."
    )
    solver: Literal["exact", "local-search"] = Field(
        "exact", description="local-search takes batches of any size, and gives up the guarantee of truthfulness."
    )
    discount: Annotated[float | None, _WITH_DISCOUNTS] = Field(
        None,
        ge=0,
        description="For the two discount rules: the discount for a unit of extra distance. Unset: costs.per_distance, "
        "or under discount-flat with discount_bids, as much as the cost allows.",
    )
    discount_bids: Annotated[bool, _WITH_DISCOUNTS] = Field(
        False,
        description="For the two discount rules: riders bid the discount that they want for a unit of extra distance, "
        "and ride only if they get it.",
    )


class LastMile(Mechanism[LastMileSettings]):
    Settings = LastMileSettings
    uses_fleet = True
    needs_hub = True
    promises_arrival = "arrive-by"
    supports = FLEET_FEATURES
    ranges: ClassVar = {"largest_batch": NOT_NEGATIVE, "truthful": (0.0, 1.0)}
    labels = SURPLUS_LABEL | {
        "mean_rate": "Mean rate charged",
        "truthful": "Truthful bids are sure to be best (share of days)",
    }

    def __init__(self, settings: LastMileSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        if terms.fleet.depot == "random":
            raise InputError('fleet.depot: last-mile needs one hub for all its taxis, so it cannot be "random"')
        if len(np.unique(terms.vehicles.start)) > 1:
            raise InputError("fleet.path: last-mile needs one hub for all its taxis, but their starts differ")
        if settings.solver == "local-search" and terms.fleet.seats > MOST_SEATS:
            raise InputError(f"fleet.seats: the last mile's local search takes taxis of up to {MOST_SEATS} seats")
        if settings.solver == "local-search" and settings.rule in TRUTHFUL:
            warn("last-mile: the local search gives up the guarantee that truthful bids are best")
        self._hub: Hub | None = None
        self._batch: list[int] = []
        """The trips still to be planned for in this round."""
        self._plans = 0
        self._offered: list[Run] = []
        self._left_out: dict[int, str] = {}
        self._bids: dict[int, float] = {}
        self._fares: dict[int, float] = {}
        """By trip. As a fallback, a rider's whole payment may also hold the first mechanism's compensation."""
        self._largest_batch = 0

    @property
    def asks(self) -> tuple[str, ...]:
        if self.settings.rule in RULES:
            return ("rate",)
        return ("detour_discount",) if self.settings.discount_bids else ()

    def ride_worth(self, bids: Mapping[str, float], direct: float, ridden: float) -> float | None:
        if "detour_discount" not in bids:
            return super().ride_worth(bids, direct, ridden)
        return self._worth(*np.array([[bids["detour_discount"]], [direct], [ridden]]))

    def propose(self, market: Market) -> Iterable[Message]:
        self._hub = hub = self._hub or Hub(self.terms, market, self.settings.variant == "repaired")
        hub.hear(market.statuses)
        refusals = hub.unfit(market.new)
        due = [trip for trip in hub.due().tolist() if trip not in refusals]
        refusals |= hub.cannot_leave(due)
        self._batch, self._plans = [trip for trip in due if trip not in refusals], 0
        self._largest_batch = max(self._largest_batch, len(self._batch))
        calls = [CallForBids(trip, self.asks) for trip in self._batch if self.asks]
        return [*starmap(Refusal, refusals.items()), *calls]

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterator[Message]:
        """Plan the batch. Where offers can be refused, a taxi leaves once all its riders have accepted their quotes."""
        assert self._hub
        self._bids |= {reply.trip: reply.amount for reply in replies if isinstance(reply, Bid)}
        if self._offered:
            yield from self._hear_answers(self._hub, market, replies)
        if self.asks and (silent := [trip for trip in self._batch if trip not in self._bids]):
            reasons = {reply.trip: reply.reason for reply in replies if isinstance(reply, Reject)}
            yield from (Refusal(trip, reasons.get(trip) or "the rider made no bid") for trip in silent)
            self._batch = [trip for trip in self._batch if trip in self._bids]
        if trips := [trip for trip in self._batch if market.is_open[trip]]:
            self._offered, self._left_out = self._plan(self._hub, trips)
            self._plans += 1
        self._batch = []
        if self._offered and self.terms.offers_can_be_refused:
            yield from (quote for run in self._offered for quote in self._quotes(run, market.now))
            return
        for run in self._offered:
            yield from self._send_off(self._hub, run)
        yield from starmap(Refusal, self._left_out.items())
        self._offered, self._left_out = [], {}

    def why_unserved(self, market: Market, trips: Ints) -> Sequence[str]:
        unfit = self._hub.unfit(trips) if self._hub else {}
        return [unfit.get(trip, "no batch left the hub in time") for trip in trips.tolist()]

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        carried = np.flatnonzero(outcome.vehicle != NOBODY)
        direct, ridden = market.distance[carried], outcome.travelled[carried]
        fares = sum(self._fares[trip] for trip in carried.tolist())
        bids = np.array([self._bids.get(trip, np.nan) for trip in carried.tolist()])
        return {
            "surplus": Total(self._worth(bids, direct, ridden) - fares if self.asks else np.nan),
            "mean_rate": Ratio(fares, float((2 * direct - ridden).sum())),
            "largest_batch": Highest(self._largest_batch),
            "truthful": Ratio(int(self._is_truthful), 1),
        }

    def _worth(self, bids: Floats, direct: Floats, ridden: Floats) -> float:
        """Return the most that these riders would pay in all, by their bids."""
        if self.settings.rule in RULES:
            return float(bids @ (2 * direct - ridden))
        return float(highest_fare(bids, direct, ridden - direct, self.terms.costs.per_distance).sum())

    @property
    def _is_truthful(self) -> bool:
        settings = self.settings
        is_proven = settings.rule in TRUTHFUL and settings.variant == "repaired" and settings.solver == "exact"
        return is_proven and not self.terms.offers_can_be_refused

    def _hear_answers(self, hub: Hub, market: Market, replies: Sequence[Reply]) -> Iterator[Message]:
        """Send off the taxis whose riders all accept. If any does not leave, those who are left form a new batch."""
        accepted = {reply.trip for reply in replies if isinstance(reply, Accept) and market.is_open[reply.trip]}
        yield from (Refusal(reply.trip, reply.reason) for reply in replies if isinstance(reply, Reject))
        offered, self._offered = self._offered, []
        for run in offered:
            if accepted.issuperset(run.riders):
                yield from self._send_off(hub, run)
            else:
                self._left_out |= {trip: _FELLOW_REFUSED for trip in run.riders if trip in accepted}
        if self._plans < self.terms.centre.tries and not all(accepted.issuperset(run.riders) for run in offered):
            left = [trip for trip in market.open.tolist() if trip in self._left_out]
            hopeless = hub.cannot_leave(left)
            yield from (Refusal(trip, self._left_out.pop(trip)) for trip in hopeless)
            self._batch = [trip for trip in left if trip not in hopeless]

    def _plan(self, hub: Hub, trips: list[int]) -> tuple[list[Run], dict[int, str]]:
        """Return the taxis' runs, and the reason for each trip that is in none."""
        batch, taxis = hub.batch(trips)
        award, runs = self._award(self._solver(batch), trips), []
        for taxi, route in zip(award.routing.taxis(batch.kinds), map(list, award.routing.routes), strict=True):
            riders = [trips[rider] for rider in route]
            runs.append(Run(taxis[taxi], riders, award.fares[route].tolist(), hub.dropoffs(batch, taxi, route)))
        outbid = "the bid was too low" if self.settings.rule in RULES else "the fare gave less discount than was bid"
        return runs, {
            trips[rider]: outbid if award.outbid[rider] else "no taxi at the hub had room"
            for rider in np.flatnonzero(~award.routing.served).tolist()
        }

    def _solver(self, batch: Batch) -> Solver:
        if self.settings.solver == "local-search":
            return LocalSearch(batch, self.terms.rng)
        if batch.riders > (most := largest_batch(self.terms.fleet.seats)):
            raise InputError(
                f"last-mile: a batch of {batch.riders} riders is too large for the exact solver, which takes {most} "
                f"with {self.terms.fleet.seats} seats, so the run stops here; "
                'set solver = "local-search", or clear more often'
            )
        return Exact(batch)

    def _award(self, solver: Solver, trips: list[int]) -> Award:
        settings, meter = self.settings, self.terms.costs.per_distance
        if not self.asks:
            return DISCOUNTS[settings.rule](solver, meter if settings.discount is None else settings.discount, meter)
        bids: Floats = np.array([self._bids[trip] for trip in trips])
        if settings.rule in DISCOUNTS:
            return by_bids(solver, settings.rule, bids, settings.discount, meter)
        return RULES[settings.rule](solver, bids, meter, settings.variant == "repaired")

    def _quotes(self, run: Run, now: float) -> Iterator[Quote]:
        rides = rides_offered(self.terms, np.array(run.fares), np.array(now), np.array(run.dropoffs))
        return map(Quote, run.riders, run.fares, rides)

    def _send_off(self, hub: Hub, run: Run) -> Iterator[Message]:
        yield hub.dispatch(run.taxi, run.riders)
        for trip, fare, dropoff in zip(run.riders, run.fares, run.dropoffs, strict=True):
            self._fares[trip] = fare
            yield Charge(trip, CENTRE, fare, dropoff)
