"""The auction's conversation (Kleiner et al., 2011, sections 3.2 and 3.3).

detour cost = per_distance * (joint route - driver's direct route)
score       = bid - detour cost + liking                      only scores above 0 take part
winner pays   detour cost - liking + the runner-up's score    never below 0
"""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ...environment.demand.trips import DRIVER, RIDER
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.errors import InputError
from ...runtime.limits import MOST_MINUTES
from ...runtime.settings import UsedWith
from ..figures import SURPLUS_LABEL, Figures, Total
from ..market import Market
from ..mechanism import MechanismSettings, Outcome
from ..messages import NOBODY, Accept, Bid, CallForBids, Menu, Option, Question, Ride
from ..negotiation import Talk
from ..pairs.blocking import BLOCKING_LABELS, BLOCKING_RANGES
from ..pairs.feasible import Pairs, feasible_pairs, no_pairs
from ..pairs.offers import PairNegotiation
from ..pairs.rides import falls_due
from ..terms import Terms
from .en_route import EnRoute
from .in_turn import AuctionsInTurn
from .introductions import Introductions
from .joint import best_matching, displaced_scores
from .revisions import Revisions
from .second_requests import SecondRequests

_LONGEST_LIST = 10

# How far each trip has got, with a rider's and a driver's reason for ending there.
_NO_PAIR, _BEYOND_CAP, _NOT_PICKED, _NO_SCORE, _OUTBID, _TURNED_DOWN = range(6)
_REASONS = (
    ("no driver fits the times", "no rider fits the times"),
    ("every driver's detour would exceed the cap", "every rider's detour would exceed the cap"),
    ("the rider picked none of the drivers who fit", "no rider who fits picked this driver"),
    ("the bid covered no driver's detour", "no bid covered the detour"),
    ("lost to a higher score", "every bidder won a seat elsewhere, or left before the auction closed"),
    ("the proposed driver made other plans", "the proposed rider made other plans"),
)

_WHILE_ROLLING = UsedWith("rolling", otherwise="there is only one plan, made before anybody sets off")
_WITH_SECOND_REQUESTS = UsedWith("asked again", otherwise="no rider asked again with a later deadline")
_IN_TURN = UsedWith(when=lambda auction: not auction.joint, otherwise="a joint auction charges VCG prices")


class AuctionSettings(MechanismSettings):
    """Riders bid for seats, and each driver holds a second-price auction."""

    kind: Literal["auction"] = "auction"
    joint: bool = Field(False, description="Clear all auctions at once, at VCG prices, so that no other bid pays.")
    max_detour: float | None = Field(None, ge=0, description="The most extra distance that a driver is offered.")
    variant: Annotated[Literal["repaired", "paper"], _IN_TURN] = Field(
        "repaired", description="A lone bidder pays the detour's cost (repaired), or the whole bid (paper)."
    )
    en_route: Annotated[bool, _WHILE_ROLLING] = Field(
        False, description="Drivers set off at their preferred time, and take bids on the way until they arrive."
    )
    ban: Annotated[float, _WITH_SECOND_REQUESTS] = Field(
        0.0,
        ge=0,
        le=MOST_MINUTES,
        description="Minutes for which a rider who has lost cannot have the same ride with a later deadline.",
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
        self._introductions, self._revisions, self._struck = Introductions(terms.known), Revisions(), no_pairs()
        is_rolling = terms.centre.horizon == "rolling"
        self._en_route = EnRoute(terms.city, self._revisions) if is_rolling and settings.en_route else None
        ask_again = is_rolling and terms.known.get("ask_again", False)
        self._second_requests = SecondRequests(settings.ban, self._revisions) if ask_again else None

    @property
    def asks(self) -> tuple[str, ...]:
        return ("value",)

    def last_chance(self, market: Market, trips: Ints) -> Floats:
        return self._revisions.last_chance(market, trips)

    def _clearing(self, market: Market) -> Talk[None]:
        if self._en_route or self._second_requests:
            market = self._revisions.applied_to(market)
        yield from super()._clearing(market)
        if self._en_route:
            self.tell(self._en_route.send_off(market, self.waiting(market)))
        if self._second_requests:
            waiting = self.waiting(market)
            self.tell((yield from self._second_requests.invite(market, waiting, self.progress[waiting] == _OUTBID)))

    def prepare(self, market: Market) -> Talk[None]:
        if not len(self._bid):
            self._bid = np.zeros(len(market))
        pairs, changed = self._feasible(market)
        self.reached(pairs, _BEYOND_CAP)
        if self.settings.max_detour is not None:
            pairs = pairs.take(_detour(market, pairs) <= self.settings.max_detour + TOLERANCE)
        bidders, introductions = market.new[market.role[market.new] != DRIVER], self._introductions
        questions: list[Question] = [CallForBids(trip, ("value",)) for trip in bidders.tolist()]
        if introductions.are_made:
            is_fresh = np.isin(pairs.driver, changed) | np.isin(pairs.rider, changed)
            questions += introductions.questions(pairs.take(is_fresh))
        replies = yield questions
        introductions.hear(replies)
        for reply in replies:
            if isinstance(reply, Bid) and reply.about == NOBODY:
                self._bid[reply.trip] = reply.amount
        if introductions.riders_pick:
            pairs = self.reached(pairs, _NOT_PICKED).take(introductions.picked(pairs))
        self.open_pairs.pairs = self.reached(pairs, _NO_SCORE)
        self.blocking.see(market, pairs)

    def _feasible(self, market: Market) -> tuple[Pairs, Ints]:
        """Return the feasible pairs, and the trips that are new or revised, whose pairs have just been found."""
        none = market.new[:0]
        moving, turning = self._en_route.advance(market) if self._en_route else (none, none)
        renewed = self._second_requests.renewed if self._second_requests else none
        pairs, renewed = self.find_pairs(market), renewed[market.is_open[renewed]]
        if not len(moving) and not len(renewed):
            return pairs, market.new
        role = market.role[market.open]
        at_home, riders = np.setdiff1d(market.open[role != RIDER], moving), market.open[role != DRIVER]
        found = (
            feasible_pairs(market, drivers, theirs, self.terms, market.now, -np.inf).without(self._struck)
            for drivers, theirs in ((turning, riders), (at_home, renewed))
        )
        stands = ~np.isin(pairs.driver, moving) & ~np.isin(pairs.rider, renewed)
        return pairs.take(stands).joined(*found), np.concatenate([market.new, turning, renewed])

    def strike(self, pairs: Pairs, refusers: Ints, let_down: Ints) -> None:
        super().strike(pairs, refusers, let_down)
        if self._en_route or self._second_requests:  # their pairs are searched for again
            self._struck = self._struck.joined(pairs)

    def drivers_rides(self, market: Market, pairs: Pairs, fares: Floats, subsidies: Floats) -> list[Ride]:
        rides = super().drivers_rides(market, pairs, fares, subsidies)
        if not self._en_route:
            return rides
        return [self._en_route.from_origin(market, *each) for each in zip(pairs.driver.tolist(), rides, strict=True)]

    def offer_plan(self, market: Market) -> Talk[None]:
        pairs = self.pairs_left(market)
        reserve = self.terms.costs.per_distance * _detour(market, pairs) - self._introductions.likings(pairs)
        score = self._bid[pairs.rider] - reserve
        bidding = score > TOLERANCE
        pairs, reserve, score = self.reached(pairs.take(bidding), _OUTBID), reserve[bidding], score[bidding]
        due = falls_due(pairs, market, self.terms)
        if self._en_route:  # the detour, and so the ranking, would be another by the next clearing
            due |= self._en_route.cannot_wait(market, pairs.driver)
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
