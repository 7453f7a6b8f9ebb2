"""The auction's conversation (Kleiner et al., 2011, sections 3.2 and 3.3).

detour cost = per_distance * (joint route - driver's direct route)
score       = bid - detour cost + liking                      only scores above 0 take part
winner pays   detour cost - liking + the runner-up's score    never below 0
"""

from collections.abc import Sequence
from itertools import groupby
from typing import Literal

import numpy as np
from pydantic import Field

from ...environment.arrays import TOLERANCE, Flags, Floats, Ints
from ...environment.demand.trips import DRIVER
from ...environment.errors import InputError
from ..figures import SURPLUS_LABEL, Figures, Total
from ..market import Market
from ..mechanism import MechanismSettings, Outcome
from ..messages import NOBODY, Accept, Bid, CallForBids, Menu, Option, Reply
from ..negotiation import Talk
from ..pairs.blocking import BLOCKING_LABELS, BLOCKING_RANGES
from ..pairs.feasible import Pairs
from ..pairs.offers import PairNegotiation
from ..pairs.rides import falls_due
from ..terms import Terms
from .in_turn import AuctionsInTurn
from .joint import best_matching, displaced_scores

_LONGEST_LIST = 10

# How far each trip has got, with a rider's and a driver's reason for ending there.
_NO_PAIR, _BEYOND_CAP, _NO_SCORE, _OUTBID, _TURNED_DOWN = range(5)
_REASONS = (
    ("no driver fits the times", "no rider fits the times"),
    ("every driver's detour would exceed the cap", "every rider's detour would exceed the cap"),
    ("the bid covered no driver's detour", "no bid covered the detour"),
    ("lost to a higher score", "every bidder won a seat elsewhere, or left before the auction closed"),
    ("the proposed driver made other plans", "the proposed rider made other plans"),
)


class AuctionSettings(MechanismSettings):
    """Riders bid for seats, and each driver holds a second-price auction."""

    kind: Literal["auction"] = "auction"
    joint: bool = Field(False, description="Clear all auctions at once, at VCG prices, so that no other bid pays.")
    max_detour: float | None = Field(None, ge=0, description="The most extra distance that a driver is offered.")
    variant: Literal["repaired", "paper"] = Field(
        "repaired", description="A lone bidder pays the detour's cost (repaired), or the whole bid (paper)."
    )


class Auction(PairNegotiation[AuctionSettings]):
    Settings = AuctionSettings
    labels = SURPLUS_LABEL | BLOCKING_LABELS
    ranges = BLOCKING_RANGES

    def __init__(self, settings: AuctionSettings, terms: Terms) -> None:
        super().__init__(settings, terms, least_saving=-np.inf)
        self._drivers_choose: bool = terms.known.get("driver_choice", False)
        if settings.joint and self._drivers_choose:
            raise InputError(
                "behaviour.driver_choice needs an auction for each driver, so mechanism.joint must be false"
            )
        self._bid = np.empty(0)
        self._liking: dict[tuple[int, int], float] = {}

    @property
    def asks(self) -> tuple[str, ...]:
        return ("value",)

    def prepare(self, market: Market) -> Talk[None]:
        if not len(self._bid):
            self._bid = np.zeros(len(market))
        pairs = self.reached(self.find_pairs(market), _BEYOND_CAP)
        if self.settings.max_detour is not None:
            pairs = self.open_pairs.pairs = pairs.take(_detour(market, pairs) <= self.settings.max_detour + TOLERANCE)
        self.blocking.see(market, pairs)
        self._hear((yield self._calls_for_bids(market, self.reached(pairs, _NO_SCORE))))

    def offer_plan(self, market: Market) -> Talk[None]:
        pairs = self.pairs_left(market)
        reserve = self.terms.costs.per_distance * _detour(market, pairs) - self._likings(pairs)
        score = self._bid[pairs.rider] - reserve
        bidding = score > TOLERANCE
        pairs, reserve, score = self.reached(pairs.take(bidding), _OUTBID), reserve[bidding], score[bidding]
        due = falls_due(pairs, market, self.terms)
        if self.settings.joint:
            won = best_matching(pairs, score)
            final = due[won]
            second_score = displaced_scores(pairs, score, won, won[final])
        else:
            won, final, second_score = yield from self._in_turn(market, pairs, score, due)
        price = np.maximum(reserve[won[final]] + second_score, 0.0)
        self.reached(pairs.take(won[final]), _TURNED_DOWN)
        yield from self.offer(market, pairs.take(won), final, price, np.zeros(len(price)))

    def _in_turn(self, market: Market, pairs: Pairs, score: Floats, due: Flags) -> Talk[tuple[Ints, Flags, Floats]]:
        """The winning rows, which of them are final, and for those the score that sets the price."""
        auctions, picked = AuctionsInTurn(market, pairs, score), np.zeros(len(pairs), np.bool_)
        pause_at = due & self._drivers_choose
        while (ranking := auctions.hold(pause_at)) is not None:
            listed = ranking[:_LONGEST_LIST]
            riders = pairs.rider[listed].tolist()
            options = tuple(map(Option, riders, score[listed].tolist()))
            replies = yield [Menu(int(pairs.driver[listed[0]]), options, to_drive=True)]
            rank = next((riders.index(reply.choice) for reply in replies if isinstance(reply, Accept)), 0)
            auctions.award(ranking, rank)
            picked[ranking[rank]] = True
        won, runner_up = auctions.winner[auctions.winner >= 0], auctions.runner_up[auctions.winner >= 0]
        alone = score[won] if self.settings.variant == "paper" else 0.0
        final = (due | picked)[won]
        return won, final, np.where(runner_up >= 0, score[runner_up], alone)[final]

    def _calls_for_bids(self, market: Market, pairs: Pairs) -> list[CallForBids]:
        calls = [CallForBids(trip, ("value",)) for trip in market.new[market.role[market.new] != DRIVER].tolist()]
        if self.terms.known.get("likings", False):
            fresh = pairs.take(np.isin(pairs.driver, market.new) | np.isin(pairs.rider, market.new))
            couples = sorted(zip(fresh.driver.tolist(), fresh.rider.tolist(), strict=True))
            for driver, theirs in groupby(couples, key=lambda couple: couple[0]):
                calls.append(CallForBids(driver, ("liking",), tuple(rider for _, rider in theirs)))
        return calls

    def _hear(self, replies: Sequence[Reply]) -> None:
        for reply in replies:
            if isinstance(reply, Bid) and reply.about == NOBODY:
                self._bid[reply.trip] = reply.amount
            elif isinstance(reply, Bid):
                self._liking[reply.trip, reply.about] = reply.amount

    def _likings(self, pairs: Pairs) -> Floats:
        if not self._liking:
            return np.zeros(len(pairs))
        couples = zip(pairs.driver.tolist(), pairs.rider.tolist(), strict=True)
        return np.array([self._liking.get(couple, 0.0) for couple in couples])

    def why_no_offer(self, market: Market, trips: Ints) -> Sequence[str]:
        stages, drives = self.progress[trips].tolist(), (market.role[trips] == DRIVER).tolist()
        return [_REASONS[stage][is_driver] for stage, is_driver in zip(stages, drives, strict=True)]

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        winners = np.flatnonzero(outcome.served & ~outcome.drove & (outcome.driver != NOBODY))
        # Where offers are weighed, a bid includes the reward, which the payment counts too.
        values = self._bid[winners] - self.terms.incentives.rider * self.terms.offers_can_be_refused
        surplus = Total((values - outcome.payment[winners]).sum())
        return {"surplus": surplus, **self.blocking.figures(market, outcome)}


def _detour(market: Market, pairs: Pairs) -> Floats:
    return market.distance[pairs.rider] - pairs.saving
