"""People who weigh an offer's price and times against their usual way, and refuse a loss."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ...environment.choice.modes import CAR
from ...mechanisms.messages import NOBODY, Accept, Bid, CallForBids, Menu, Proposal, Question, Quote, Ride
from ...runtime.arrays import TOLERANCE
from ..crowd import Crowd
from ..traveller import ABOVE_VALUE
from .behaviour import BuiltIn

WORSE_OFF = "the offer was worse than the usual way"
_OFFERS = (Proposal, Quote)


class Verdict(NamedTuple):
    gain: float
    margin: float
    """The rider's value, less the price after the reward; infinite for a driver."""

    @property
    def is_acceptable(self) -> bool:
        return min(self) >= -TOLERANCE


class Weighing(BuiltIn):
    """It answers quotes and bids, and refuses proposals and options. What is acceptable goes on to be answered."""

    known = MappingProxyType({"refuse_losses": True})

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> list[Question]:
        # Most questions are provisional proposals, which state no terms.
        weighed = [question for question in questions if getattr(question, "ride", True)]
        offered = [each for each in weighed if isinstance(each, _OFFERS) and each.ride]
        offers = [(each.trip, each.ride) for each in offered if each.ride]
        verdicts = judge(crowd, offers)
        by_trip = {trip: verdict for (trip, _), verdict in zip(offers, verdicts, strict=True)}
        left_of: dict[int, Sequence[Question]] = {}  # by id, for the questions that do not go on as they are
        for question, (trip, ride), verdict in zip(offered, offers, verdicts, strict=True):
            if refusal := _refusal(trip, ride, verdict, by_trip):
                _refuse(trip, ride, refusal, crowd)
                left_of[id(question)] = ()
            elif isinstance(question, Quote):  # the agent alone would leave out the reward
                crowd.send(Accept(trip))
                left_of[id(question)] = ()
        menus = [each for each in weighed if isinstance(each, Menu)]
        options = [(menu.trip, ride) for menu in menus for ride in _rides(menu)]
        of_options = dict(zip(options, judge(crowd, options), strict=True))
        left_of |= {id(menu): _sift(menu, of_options, crowd) for menu in menus}
        left_of |= {id(each): _bid(each, crowd) for each in weighed if isinstance(each, CallForBids)}
        return [each for question in questions for each in left_of.get(id(question), (question,))]


def judge(crowd: Crowd, offers: list[tuple[int, Ride]]) -> list[Verdict]:
    """Return each trip's verdict on a ride, taken alone."""
    if not offers:
        return []
    gain = crowd.gains(np.array([trip for trip, _ in offers]), [ride for _, ride in offers])
    return [
        Verdict(each, np.inf if ride.drives else crowd.person(trip).value("value", trip) + ride.reward - ride.price)
        for each, (trip, ride) in zip(gain.tolist(), offers, strict=True)
    ]


def _rides(menu: Menu) -> list[Ride]:
    return [option.ride for option in menu.options if option.ride]


def _refusal(trip: int, ride: Ride, own: Verdict, verdicts: Mapping[int, Verdict]) -> Verdict | None:
    """Rides that are booked together are judged by their sum, and only the one that gains less is refused."""
    other = ride.together
    if (theirs := verdicts.get(other)) is None:
        return None if own.is_acceptable else own
    both = Verdict(own.gain + theirs.gain, own.margin + theirs.margin)
    by = 0 if both.gain < -TOLERANCE else 1
    return both if not both.is_acceptable and (own[by], trip) < (theirs[by], other) else None


def _sift(menu: Menu, verdicts: Mapping[tuple[int, Ride], Verdict], crowd: Crowd) -> list[Menu]:
    """Strike the losses off a menu. One half of a round trip is judged later, with the other."""
    trip = menu.trip
    losses = {
        ride: verdicts[trip, ride]
        for ride in _rides(menu)
        if ride.together == NOBODY and not verdicts[trip, ride].is_acceptable
    }
    if options := tuple(option for option in menu.options if option.ride not in losses):
        return [replace(menu, options=options) if losses else menu]
    _refuse(trip, *max(losses.items(), key=lambda loss: min(loss[1])), crowd)
    return []


def _refuse(trip: int, ride: Ride, verdict: Verdict, crowd: Crowd) -> None:
    mode, is_loss = crowd.person(trip).trip(trip).usual_mode, verdict.gain < -TOLERANCE
    way = "driving alone" if mode == CAR else mode if mode.endswith("ing") else f"the {mode}"
    why = (
        f"{way} is {-verdict.gain:,.2f} cheaper"
        if is_loss
        else f"the price is {-verdict.margin:,.2f} above their value"
    )
    both_ways = " for the two rides" if ride.together != NOBODY else ""
    crowd.refuse(trip, WORSE_OFF if is_loss else ABOVE_VALUE, why + both_ways)


def _bid(call: CallForBids, crowd: Crowd) -> list[CallForBids]:
    """A rider can afford to bid the reward on top of their value."""
    trip, reward = call.trip, crowd.terms.incentives.rider
    if call.about or not reward:
        return [call]
    distance = crowd.trips.distance.item(trip)
    extra = {"value": reward, "rate": reward / distance if distance else 0.0}
    for subject in call.subjects:
        if subject in extra:
            crowd.send(Bid(trip, subject, crowd.person(trip).value(subject, trip) + extra[subject]))
    rest = tuple(subject for subject in call.subjects if subject not in extra)
    return [replace(call, subjects=rest)] if rest else []
