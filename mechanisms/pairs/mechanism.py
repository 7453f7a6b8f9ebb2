"""The conversation of every mechanism that plans pairs from announcements alone: propose, hear back, confirm."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, Literal, TypeVar

import numpy as np
from pydantic import Field

from ...environment.demand.trips import DRIVER, RIDER
from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.settings import UsedWith
from ..figures import GAP_LABEL, GAP_RANGE, Figures
from ..market import Market
from ..mechanism import MechanismSettings, Outcome
from ..messages import NOBODY
from ..negotiation import Talk, no_talk
from ..terms import Terms
from .blocking import BLOCKING_LABELS, BLOCKING_RANGES
from .feasible import Pairs
from .offers import PairNegotiation
from .optimum import heaviest_plan
from .rides import Split, falls_due, shared_fares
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


class PairSettings(MechanismSettings):
    min_saving: float = Field(0.0, ge=0, description="A pair must save more than this distance.")
    subsidy: float = Field(
        0.0, ge=0, description="A distance added to every saving. The centre pays for any extra distance driven."
    )
    split: Split = Field(
        "proportional",
        description="proportional: the route's cost is shared by direct distances. equal: each keeps half the saving.",
    )
    round_trips: Annotated[Literal["joint", "separate", "same-partner"], _WITH_ROUND_TRIPS] = Field(
        "joint",
        description="joint: a rider gets both rides or neither. separate: the return is announced later, and may "
        "leave the rider stranded. same-partner: one driver both ways.",
    )


Own = TypeVar("Own", bound=PairSettings)


class PairMechanism(PairNegotiation[Own]):
    labels = BLOCKING_LABELS | GAP_LABEL
    ranges = BLOCKING_RANGES | GAP_RANGE

    def __init__(self, settings: Own, terms: Terms) -> None:
        super().__init__(
            settings, terms, settings.min_saving - settings.subsidy, settings.round_trips == "same-partner"
        )
        self.widest_gap = 0.0

    @abstractmethod
    def plan(self, market: Market, choices: Candidates) -> Ints:
        """The rows of `choices.pairs` to propose. There is at least one row to choose from."""

    @property
    def round_trips(self) -> Literal["together", "in-turn", "unlinked"]:
        return "in-turn" if self.settings.round_trips == "separate" else "together"

    def prepare(self, market: Market) -> Talk[None]:
        self.blocking.see(market, self.find_pairs(market))
        return no_talk()

    def offer_plan(self, market: Market) -> Talk[None]:
        if not len(self.pairs_left(market)) and not self.terms.plans_are_heard:
            return no_talk()
        choices = self.choices(market)
        plan = choices.pairs.take(self.plan(market, choices)) if len(choices.pairs) else choices.pairs
        return self.put_forward(market, plan, self.due(market, plan))

    def due(self, market: Market, plan: Pairs) -> Flags:
        """Which pairs of a plan become final now. A rider's two rides do so together."""
        due = falls_due(plan, market, self.terms)
        if not np.count_nonzero(due) or not np.count_nonzero(returns := market.other[plan.rider] != NOBODY):
            return due
        return np.asarray(due | (returns & with_other_half(market, plan, due)))

    def put_forward(self, market: Market, plan: Pairs, is_final: Flags) -> Talk[None]:
        """Offer a plan at the fares of the `split`. The centre pays for a pair's extra distance."""
        final = self.reached(plan.take(is_final), _TURNED_DOWN)
        subsidies = self.terms.costs.per_distance * np.maximum(-final.saving, 0.0)
        return self.offer(market, plan, is_final, self.fares(market, final), subsidies)

    def fares(self, market: Market, pairs: Pairs) -> Floats:
        """Return what each rider pays the driver."""
        return shared_fares(market, pairs, self.terms.costs.per_distance, self.settings.split)

    def choices(self, market: Market) -> Candidates:
        """Return what the next plan may use."""
        pairs = self.pairs_left(market)
        choices = candidates(market, pairs, self.settings.round_trips == "same-partner")
        if len(choices.pairs) < len(pairs):
            self.reached(pairs, _NO_ROUND_TRIP)
        self.reached(choices.pairs, _NOT_CHOSEN)
        return choices

    def heaviest(self, choices: Candidates, weight: Floats, time_limit: float = 20.0) -> Ints:
        """The rows of the heaviest plan, for positive weights."""
        rows, shortfall = heaviest_plan(choices, weight, time_limit)
        self.note_gap(shortfall, weight[rows].sum())
        return rows

    def note_gap(self, shortfall: float, smaller: float) -> None:
        """A search has ended with its plan and its bound this far apart; `smaller` is the smaller of the two."""
        if shortfall > 0:
            self.widest_gap = max(self.widest_gap, shortfall / (shortfall + max(smaller, 0.0)))

    def why_no_offer(self, market: Market, trips: Ints) -> Sequence[str]:
        cases = list(zip(self.progress[trips].tolist(), market.role[trips].tolist(), strict=True))
        reasons = {case: self._reason(*case) for case in set(cases)}
        return [reasons[case] for case in cases]

    def _reason(self, stage: int, role: int) -> str:
        if stage == _NO_ROUND_TRIP and role == DRIVER:
            return "the riders who fit could not be carried both ways"
        return self.passed_over(role) if stage == _NOT_CHOSEN else _REASONS[stage].format(_WANTED.get(role, "partner"))

    def passed_over(self, role: int) -> str:
        """The reason for a trip that had feasible pairs and was never in a final one."""
        return _REASONS[_NOT_CHOSEN].format(_WANTED.get(role, "partner"))

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        return self.blocking.figures(market, outcome)
