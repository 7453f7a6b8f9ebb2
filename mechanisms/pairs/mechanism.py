"""The conversation of every mechanism that plans pairs from announcements alone: propose, hear back, confirm."""

from abc import abstractmethod
from collections.abc import Sequence
from copy import deepcopy
from typing import Annotated, Any, ClassVar, Literal, TypeVar

import numpy as np
from pydantic import Field

from ...environment.demand.trips import DRIVER, RIDER
from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.errors import InputError
from ...runtime.settings import LATER_KEY, UsedWith
from ..figures import GAP_LABEL, GAP_RANGE, Figures, Highest
from ..market import Market
from ..mechanism import MechanismSettings, Outcome
from ..messages import NOBODY, Bid, CallForBids
from ..negotiation import Talk, no_talk
from ..terms import Terms
from .blocking import BLOCKING_LABELS, BLOCKING_RANGES
from .feasible import Pairs, no_pairs
from .in_order import take_in_order
from .offers import PairNegotiation
from .rides import Split, Timetable, falls_due, shared_fares, timetable
from .round_trips import Candidates, candidates, with_other_half

# How far each trip has got, for the reason that it is given if it ends unserved.
_NO_PAIR, _NO_ROUND_TRIP, _NOT_CHOSEN, _TURNED_DOWN = range(4)
_REASONS = (
    "no {} fits the times and the route",
    "no ride could be found both ways",
    "every {} who fits was given to someone else",
    "the proposed {} made other plans",
)
_WANTED = {DRIVER: "rider", RIDER: "driver"}

_WITH_ROUND_TRIPS = UsedWith("round trips", otherwise="nobody travelled both out and home")
SplitKey = Annotated[Split, UsedWith("usual fares", otherwise="no fare was set by `split`")]
_WITH_TARIFF = UsedWith(when=lambda keys: keys.split == "tariff", otherwise='mechanism.split is not "tariff"')
_WITH_SHARED_COST = UsedWith(when=lambda keys: keys.split != "tariff", otherwise="a tariff is all that a rider pays")
WITH_PAIRS = UsedWith("pairs", otherwise="there was no feasible pair")


class PairSettings(MechanismSettings):
    """The settings of a `PairMechanism`, such as `min_saving`, `split` and `round_trips`. Subclass it."""

    min_saving: float = Field(0.0, ge=0, description="A pair must save more than this distance.")
    subsidy: float = Field(
        0.0, ge=0, description="A distance added to every saving. The centre pays for any extra distance driven."
    )
    split: SplitKey = Field(
        "proportional",
        description="proportional: the route's cost is shared by direct distances. equal: each keeps half the saving. "
        "tariff: the rider pays base_fare and fare_per_distance, and no more.",
    )
    share_parking: Annotated[bool | None, _WITH_SHARED_COST] = Field(
        None, description="Whether the rider also pays half of the driver's parking. Unset: only with [choice]."
    )
    base_fare: Annotated[float, _WITH_TARIFF, LATER_KEY] = Field(
        0.0, ge=0, description="For a tariff: what every ride costs."
    )
    fare_per_distance: Annotated[float | None, _WITH_TARIFF] = Field(
        None,
        ge=0,
        description="For a tariff: the fare for a unit of direct distance. Unset: half of costs.per_distance.",
    )
    round_trips: Annotated[Literal["joint", "separate", "same-partner"], _WITH_ROUND_TRIPS] = Field(
        "joint",
        description="joint: a rider gets both rides or neither. separate: the return is announced later, and may "
        "leave the rider stranded. same-partner: one driver both ways.",
    )


Lent = TypeVar("Lent", bound=Pairs)
Own = TypeVar("Own", bound=PairSettings)


class PairMechanism(PairNegotiation[Own]):
    """A mechanism in which one driver carries one rider. Write `plan`, and perhaps `fares`.

    It finds the feasible pairs, makes the offers, plans again after a refusal, and books the rides.
    """

    optimises: ClassVar[bool] = False
    """Whether it searches for a best plan, so that the summary has `gap_pct` even when that is 0."""
    labels = BLOCKING_LABELS | GAP_LABEL
    ranges = BLOCKING_RANGES | GAP_RANGE

    def __init__(self, settings: Own, terms: Terms) -> None:
        if not isinstance(settings, PairSettings):
            raise InputError(f"{type(self).__name__}.Settings must be a subclass of PairSettings")
        self._same_partner, self._widest_gap = settings.round_trips == "same-partner", 0.0
        self._bids: dict[str, Floats] = {}
        self._shares_parking = terms.people_choose if settings.share_parking is None else settings.share_parking
        super().__init__(settings, terms, settings.min_saving - settings.subsidy, self._same_partner)

    @abstractmethod
    def plan(self, market: Market, pairs: Candidates) -> Ints:
        """Return the rows of the pairs to propose, with no trip in two of them. Half of a round trip is dropped.

        Args:
            market: What the centre has been told so far.
            pairs: The feasible pairs that nobody has refused. There is at least one.
        """

    def fares(self, market: Market, pairs: Pairs) -> Floats:
        """Return what each rider pays the driver. By default they share the route's cost, as `split` says.

        Args:
            market: What the centre has been told so far.
            pairs: The pairs that are about to get a final offer.
        """
        self.terms.events.add("usual fares")
        if self.settings.split == "tariff":
            return self._tariff(market.distance[pairs.rider])
        fares = shared_fares(market, pairs, self.terms.costs.per_distance, self.settings.split)
        if not self._shares_parking:
            return fares
        parking = market.parking[pairs.driver]
        return fares + np.where(parking < 0, self.terms.parking, parking) / 2

    def typical_price(self, distance: Floats, car_money: Floats) -> Floats:
        if self.settings.split == "tariff":
            return self._tariff(distance)
        return (car_money if self._shares_parking else self.terms.costs.per_distance * distance) / 2

    def _tariff(self, distance: Floats) -> Floats:
        rate = self.settings.fare_per_distance
        return self.settings.base_fare + (self.terms.costs.per_distance / 2 if rate is None else rate) * distance

    def bids(self, subject: str) -> Floats:
        """Return, by trip, what people have stated. Each trip is asked once, and one that has not answered has NaN.

        Args:
            subject: One of those in `asks`, such as "value".
        """
        if subject not in self._bids:
            raise self._fault(f"there are no bids of {subject!r}; name it in `asks`")
        return self._bids[subject].copy()

    def times(self, market: Market, pairs: Pairs) -> Timetable:
        """Return three arrays for pairs that are booked now: the driver's `departure`, `pickup` and `dropoff`.

        Args:
            market: What the centre has been told so far.
            pairs: Those given to `plan` or `fares`.
        """
        return timetable(market, pairs, self.terms, market.now)

    def heaviest(self, market: Market, pairs: Candidates, weights: Floats, time_limit: float = 20.0) -> Ints:
        """Return the rows of the plan with the greatest total weight that keeps round trips whole.

        Args:
            market: What the centre has been told so far.
            pairs: Those given to `plan`.
            weights: One for each pair. A pair whose weight is not above 0 is never chosen.
            time_limit: Seconds for an exact search, which only flexible roles and shift work need.
        """
        from .optimum import heaviest_plan  # its solvers are slow to import

        if (weights := np.asarray(weights, np.float64)).shape != (len(pairs),) or np.isnan(weights).any():
            raise self._fault("`heaviest` needs one weight for each pair, and none may be NaN")
        if not len(weights):
            return np.empty(0, np.int64)
        if not weights.min() > 0:
            rows = np.flatnonzero(weights > 0)
            fewer = self._whole(market, wanted := pairs.take(rows))
            rows = rows[np.isin(wanted.driver << 32 | wanted.rider, fewer.driver << 32 | fewer.rider)]
            return rows[self.heaviest(market, fewer, weights[rows], time_limit)] if len(rows) else rows
        rows, shortfall = heaviest_plan(pairs, weights, time_limit)
        self.note_gap(shortfall, weights[rows].sum())
        return rows

    def in_order(self, pairs: Candidates, order: Ints) -> Ints:
        """Return the rows of the plan that takes each pair in turn if both its trips are free.

        Args:
            pairs: Those given to `plan`.
            order: The rows to try. A rider on a round trip also takes their first free row the other way, or neither.
        """
        return take_in_order(pairs, self._rows(order, pairs, "the order for `in_order`"))

    def note_gap(self, shortfall: float, smaller: float) -> None:
        """Record for `gap_pct` that a search of your own stopped before it had proved its plan best.

        Args:
            shortfall: How far apart the plan's value and the search's bound are.
            smaller: The smaller of those two.
        """
        if shortfall > 0:
            self._widest_gap = max(self._widest_gap, shortfall / (shortfall + max(smaller, 0.0)))

    def passed_over(self, role: int) -> str:
        """Return the reason for an unserved trip that had feasible pairs, and was never in a final one.

        Args:
            role: `DRIVER`, `RIDER` or `EITHER`.
        """
        return _REASONS[_NOT_CHOSEN].format(_WANTED.get(role, "partner"))

    def blocking_figures(self, market: Market, outcome: Outcome, tolerance: float = 0.0) -> Figures:
        """Return the figures on pairs who would rather ride with each other. A rolling horizon has none.

        Args:
            market: What the centre has been told so far.
            outcome: What became of each trip.
            tolerance: A pair counts only if it saves more than this distance beyond each one's own pair.
        """
        return self.blocking.figures(market, outcome, tolerance)

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        gap = {"gap_pct": Highest(100 * self._widest_gap)} if self.optimises or self._widest_gap else {}
        return self.blocking_figures(market, outcome) | gap

    @property
    def round_trips(self) -> Literal["together", "in-turn", "unlinked"]:
        return "in-turn" if self.settings.round_trips == "separate" else "together"

    def prepare(self, market: Market) -> Talk[None]:
        if self.asks and len(market.new):
            self._bids = self._bids or {subject: np.full(len(market), np.nan) for subject in self.asks}
            for bid in (yield [CallForBids(trip, self.asks) for trip in market.new.tolist()]):
                if isinstance(bid, Bid) and bid.subject in self._bids:
                    self._bids[bid.subject][bid.trip] = bid.amount
        self.blocking.see(market, self.find_pairs(market))

    def offer_plan(self, market: Market) -> Talk[None]:
        if not len(self.pairs_left(market)) and not self.terms.plans_are_heard:
            return no_talk()
        plan = self._chosen(market, self._choices(market))
        return self._put_forward(market, plan, self._due(market, plan))

    def _choices(self, market: Market) -> Candidates:
        """Return what the next plan may use."""
        choices = self._whole(market, pairs := self.pairs_left(market))
        if len(choices) < len(pairs):
            self.reached(pairs, _NO_ROUND_TRIP)
        if len(self.reached(choices, _NOT_CHOSEN)):
            self.terms.events.add("pairs")
        return choices

    def _whole(self, market: Market, pairs: Pairs) -> Candidates:
        return candidates(market, pairs, self._same_partner)

    def _chosen(self, market: Market, choices: Candidates) -> Pairs:
        if not len(choices) or not len(
            rows := self._rows(self.plan(market, self._lent(choices)), choices, "`plan`'s result")
        ):
            return no_pairs()
        plan = choices.take(rows)
        if len({*plan.driver.tolist(), *plan.rider.tolist()}) < 2 * len(plan):
            raise self._fault("`plan` put one trip in two pairs")
        return self._whole(market, plan)

    def _rows(self, given: Any, pairs: Candidates, what: str) -> Ints:
        rows = np.asarray(given)
        if rows.dtype == np.bool_ and rows.shape == (len(pairs),):
            return np.flatnonzero(rows)
        if rows.ndim != 1 or (
            len(rows) and (rows.dtype.kind not in "iu" or rows.min() < 0 or rows.max() >= len(pairs))
        ):
            raise self._fault(f"{what} should be a list or an array of rows of `pairs`, from 0 to {len(pairs) - 1}")
        return rows.astype(np.int64, copy=False)

    def _lent(self, pairs: Lent) -> Lent:
        """The pairs are kept from round to round, so a plug-in gets a copy. A metropolis has no room for one."""
        return pairs if type(self).__module__.startswith("ridelab.mechanisms.") else deepcopy(pairs)

    def _fault(self, cause: str) -> InputError:
        return InputError(f"the mechanism {self.settings.kind!r}: {cause}")

    def _due(self, market: Market, plan: Pairs) -> Flags:
        """Which pairs of a plan become final now. A rider's two rides do so together."""
        due = falls_due(plan, market, self.terms)
        if not np.count_nonzero(due) or not np.count_nonzero(returns := market.other[plan.rider] != NOBODY):
            return due
        return np.asarray(due | (returns & with_other_half(market, plan, due)))

    def _put_forward(self, market: Market, plan: Pairs, is_final: Flags) -> Talk[None]:
        """Offer a plan at its fares. The centre pays for a pair's extra distance."""
        final = self.reached(plan.take(is_final), _TURNED_DOWN)
        subsidies = self.terms.costs.per_distance * np.maximum(-final.saving, 0.0)
        fares = np.full(len(final), self.fares(market, self._lent(final)) if len(final) else 0.0, np.float64)
        return self.offer(market, plan, is_final, fares, subsidies)

    def why_no_offer(self, market: Market, trips: Ints) -> Sequence[str]:
        cases = list(zip(self.progress[trips].tolist(), market.role[trips].tolist(), strict=True))
        reasons = {case: self._reason(*case) for case in set(cases)}
        return [reasons[case] for case in cases]

    def _reason(self, stage: int, role: int) -> str:
        if stage == _NO_ROUND_TRIP and role == DRIVER:
            return "the riders who fit could not be carried both ways"
        return self.passed_over(role) if stage == _NOT_CHOSEN else _REASONS[stage].format(_WANTED.get(role, "partner"))
