"""The conversation of the ABC system (Kamar and Horvitz, 2009): ask for costs, propose carpools, confirm and charge."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import Literal

import numpy as np

from ...environment.demand.trips import RIDER, spare_seats
from ...environment.demand.values import TIME_SUBJECTS, common_value
from ...environment.trip_cost import COST_SUBJECTS
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, distinct
from ..figures import GAP_LABEL, GAP_RANGE, Figures, Highest
from ..market import Market
from ..mechanism import Outcome
from ..messages import NOBODY, OUT, Bid, CallForBids, Message, Proposal, Refusal, Reply, Ride
from ..negotiation import Negotiation, Talk
from ..terms import Terms
from . import offers, payments
from .clearing import Clearing
from .figures import LABELS, RANGES, carpool_figures, taxi_value
from .groups import RefusedGroups
from .likings import calls_for_likings
from .meeting_points import MeetingPoints
from .no_shows import amends, left_behind, regrouped
from .plans import Plan, Planner
from .settings import CarpoolSettings
from .travellers import Travellers, travellers_of

_DEAREST = 1e12  # an hour's cost above this is as good as unlimited, and infinity would spoil the sums
_FELL_THROUGH = -2  # no trip's number


class Carpool(Negotiation[CarpoolSettings]):
    Settings = CarpoolSettings
    supports = Negotiation.supports | {"changed_requests"}
    labels = LABELS | GAP_LABEL
    ranges = RANGES | GAP_RANGE

    def __init__(self, settings: CarpoolSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        self._planner = Planner(terms.city, terms.costs.per_distance, MeetingPoints(terms.city, settings))
        self._bids: dict[str, Floats] = {}
        self._refused = RefusedGroups()
        self._partner: dict[int, int] = {}
        """By trip: the partner of the provisional proposal that it holds, or `_FELL_THROUGH`."""
        self._had_a_group: set[int] = set()
        self._let_down: set[int] = set()
        self._taxi_fares: dict[int, float] = {}
        self._widest_gap = 0.0

    @property
    def asks(self) -> tuple[str, ...]:
        return COST_SUBJECTS

    @property
    def round_trips(self) -> Literal["together", "in-turn", "unlinked"]:
        return "unlinked" if self.settings.cars == "unlimited" else "together"

    @property
    def seats(self) -> int:
        return self.settings.group_size - 1

    def spare_seats(self, market: Market, drivers: Ints) -> Ints:
        return spare_seats(market.seats[drivers], self.seats)

    def prepare(self, market: Market) -> Talk[None]:
        self._refused.forget(market.new)
        calls = [CallForBids(trip, COST_SUBJECTS) for trip in market.new.tolist()]
        if calls and self.terms.known.get("likings", False):
            calls += calls_for_likings(market)
        self._hear(market, (yield calls))

    def offer_plan(self, market: Market) -> Talk[None]:
        if not len(trips := self.waiting(market)):
            return
        people = travellers_of(market, trips, self._bids, self.terms, self.seats)
        clearing = Clearing(self._planner, people, self.settings, self._refused)
        grouped = distinct(clearing.groups.members)
        self._had_a_group.update(people["trip"][grouped[grouped != NOBODY]].tolist())
        is_final = self._falls_due(clearing, market.next)
        final = list(compress(clearing.plans, is_final))
        discounts = self._discounts(clearing, final)
        self._widest_gap = max(self._widest_gap, clearing.gap)
        questions = self._proposals(market, clearing, is_final, self._stated(people, final, discounts))
        if final:
            yield from self._confirm(market, clearing, final, discounts, list(questions))
        else:
            self.tell(questions)

    def retractions(self, market: Market) -> Iterable[Message]:
        trips = [trip for trip in self.waiting(market).tolist() if self._partner.get(trip) == _FELL_THROUGH]
        self._partner = {trip: partner for trip, partner in self._partner.items() if partner != _FELL_THROUGH}
        return [Proposal(trip, NOBODY, 0.0, False) for trip in trips]

    def why_no_offer(self, market: Market, trips: Ints) -> Sequence[str]:
        return [
            "no carpool that fits the times is worth forming"
            if trip not in self._had_a_group
            else "every carpool that fits lost a member to another"
            if market.other[trip] == NOBODY
            else "every carpool that fits lost a member to another, or left a rider with no ride the other way"
            for trip in trips.tolist()
        ]

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        self._hear(market, ())
        let_down, taxi = np.isin(np.arange(len(market)), list(self._let_down)), np.full(len(market), np.nan)
        taxi[list(self._taxi_fares)] = list(self._taxi_fares.values())
        figures = carpool_figures(market, outcome, self._bids, self._planner.likings, self.terms, let_down, taxi)
        return figures | ({"gap_pct": Highest(100 * self._widest_gap)} if self.settings.cover == "exact" else {})

    def _hear(self, market: Market, replies: Sequence[Reply]) -> None:
        if not self._bids:
            self._bids = {name: np.full(len(market), common_value(name, self.terms.costs)) for name in COST_SUBJECTS}
        self._planner.likings.hear(replies, len(market))
        for bid in replies:
            if isinstance(bid, Bid) and bid.subject != "liking":
                amount = bid.amount if bid.subject in TIME_SUBJECTS else min(max(bid.amount, 0.0), _DEAREST)
                self._bids[bid.subject][bid.trip] = amount

    def _falls_due(self, clearing: Clearing, next_round: float) -> list[bool]:
        """A plan is final when waiting for the next clearing would cost it value. So are the plans linked to it."""
        at_once = self.terms.centre.commit == "immediate"
        due = [at_once or plan.decide_by < next_round - TOLERANCE for plan in clearing.plans]
        cars = [set(clearing.car[plan.members[1:]].tolist()) - {NOBODY} for plan in clearing.plans]
        while True:
            committed = set[int]().union(*(own for own, final in zip(cars, due, strict=True) if final))
            wider = [final or not own.isdisjoint(committed) for own, final in zip(cars, due, strict=True)]
            if wider == due:
                return due
            due = wider

    def _proposals(
        self, market: Market, clearing: Clearing, is_final: list[bool], rides: Mapping[int, Ride]
    ) -> Iterator[Proposal]:
        """People hear of their plan when that is news or has become final."""
        before, self._partner = self._partner, {}
        for plan, final in zip(clearing.plans, is_final, strict=True):
            for proposal in offers.proposals(clearing.people, plan, final, rides):
                if before.pop(proposal.trip, NOBODY) != proposal.partner or final:
                    yield proposal
                if not final:
                    self._partner[proposal.trip] = proposal.partner
        yield from (Proposal(trip, NOBODY, 0.0, False) for trip in before if market.is_open[trip])

    def _stated(self, people: Travellers, plans: list[Plan], discounts: Floats) -> dict[int, Ride]:
        return offers.stated(people, plans, discounts, self.terms, linked=self.settings.cars == "own")

    def _confirm(
        self, market: Market, clearing: Clearing, plans: list[Plan], discounts: Floats, questions: list[Proposal]
    ) -> Talk[None]:
        """Ask, and book what all accept. A group that loses a rider by a refusal elsewhere is asked again."""
        people, trips = clearing.people, clearing.people["trip"]
        absent, offered = np.zeros(len(people), np.bool_), offers.members_of(plans)
        while questions:
            accepts, refuses = (flags[trips] for flags in self.answers(market, (yield questions)))
            absent |= np.isin(trips, [each.trip for each in questions if each.final]) & ~accepts & ~refuses
            if not refuses.any():
                break
            for plan in plans:
                if refuses[plan.members].any():
                    self._refused.add(trips[plan.members])
            plans = [plan for plan in plans if not refuses[plan.members].any()]
            kept, smaller = offers.without_stranded_riders(self._planner, clearing, plans, absent, self._refused)
            plans, changed = kept + smaller, offers.members_of(smaller)
            discounts[changed] = self._local_discounts(people, smaller)[changed]
            lost = trips[np.setdiff1d(offered, offers.members_of(plans))]
            self.note_refusals(trips[refuses], lost)
            self._partner |= dict.fromkeys(lost.tolist(), _FELL_THROUGH)
            questions = self._asked_again(people, plans, discounts, trips[changed].tolist())

        if absent[members := offers.members_of(plans)].any():
            messages = list(self._recover(people, plans, absent, discounts))
            # The centre cancels a rider's way home along with their way out.
            out = np.array([each.trip for each in messages if isinstance(each, Refusal)], np.int64)
            home = market.other[out[(market.way[out] == OUT) & (market.role[out] == RIDER)]]
            self.tell(messages, np.concatenate([trips[members], home[home != NOBODY]]))
        else:
            self.tell(self._rides(people, plans, discounts), trips[members])

    def _asked_again(
        self, people: Travellers, plans: list[Plan], discounts: Floats, trips: list[int]
    ) -> list[Proposal]:
        """Return final proposals for these trips, and again for the rides that are judged together with theirs."""
        if not trips:
            return []
        rides = self._stated(people, plans, discounts)
        asked = {*trips, *(rides[trip].together for trip in trips)}
        return [each for plan in plans for each in offers.proposals(people, plan, True, rides) if each.trip in asked]

    def _discounts(self, clearing: Clearing, plans: list[Plan]) -> Floats:
        if self.settings.payments == "vcg":
            return payments.vcg(clearing, plans)
        return self._local_discounts(clearing.people, plans)

    def _local_discounts(self, people: Travellers, plans: list[Plan]) -> Floats:
        if not plans:
            return np.zeros(len(people))
        if self.settings.payments == "fuel-split":
            return payments.fuel_split(people, plans, self.terms.costs.per_distance)
        discounts = payments.local_vcg(self._planner, people, plans)
        if self.settings.payments == "threshold":
            return payments.threshold(discounts, sum(plan.values.sum() for plan in plans))
        return discounts

    def _rides(self, people: Travellers, plans: list[Plan], discounts: Floats) -> Iterator[Message]:
        return (message for plan in plans for message in offers.booking(people, plan, discounts))

    def _recover(self, people: Travellers, plans: list[Plan], absent: Flags, promised: Floats) -> Iterator[Message]:
        """Plan again among those let down. One who then has no seat and cannot drive takes a taxi."""
        intact = [plan for plan in plans if not absent[plan.members].any()]
        broken = [plan for plan in plans if absent[plan.members].any()]
        waiting = left_behind(people, broken, absent)
        parked = np.isin(people["trip"], [stop.trip for plan in broken for stop in plan.stops if stop.driven])
        mended = regrouped(self._planner, waiting, self.settings, parked & (people["other"] != NOBODY), self._refused)
        if self.settings.payments == "vcg" or self.terms.offers_can_be_refused:  # an accepted price stands
            gains = self._local_discounts(people, mended)
            for plan in intact:
                gains[plan.members] = promised[plan.members]
        else:
            gains = self._local_discounts(people, intact + mended)
        yield from self._rides(people, intact + mended, gains)

        seated, fares = {member for plan in mended for member in plan.members}, people["distance"].copy()
        fares *= self.settings.taxi_per_distance
        by_taxi = taxi_value(
            people["driving_per_hour"], self.terms.costs.per_distance, people["distance"], people["direct_time"], fares
        )
        # Ways home go first, lest the centre cancel one along with its way out and give another reason.
        for member in sorted((each for plan in broken for each in plan.members), key=lambda m: ~people["homeward"][m]):
            trip = people["trip"].item(member)
            if absent[member]:
                yield Refusal(trip, "failed to show")
                continue
            self._let_down.add(trip)
            if member in seated:
                continue
            if waiting["may_drive"][member]:
                yield Refusal(trip, "drove alone after another member failed to show")
            else:
                self._taxi_fares[trip], gains[member] = fares.item(member), by_taxi[member]
                yield Refusal(trip, "was left to a taxi after another member failed to show")
        for plan in broken:
            yield from amends(people, plan, absent, promised - gains, self.settings.penalty)
