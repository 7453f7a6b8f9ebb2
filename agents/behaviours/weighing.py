"""People who weigh an offer's price and times against their usual way, and refuse a loss."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...environment.arrays import TOLERANCE
from ...environment.modes import CAR
from ...mechanisms.messages import NOBODY, Accept, Bid, CallForBids, Menu, Proposal, Question, Quote, Reject, Ride
from ..day import Day
from ..person import gains
from ..traveller import ABOVE_VALUE
from .behaviour import Behaviour
from .settings import BuiltInBehaviours

WORSE_OFF = "the offer was worse than the usual way"


class Verdict(NamedTuple):
    gain: float
    margin: float
    """The rider's value, less the price after the reward; infinite for a driver."""

    @property
    def is_acceptable(self) -> bool:
        return min(self) >= -TOLERANCE


class Weighing(Behaviour):
    """It answers quotes and bids, and refuses proposals and options. What is acceptable goes on to be answered."""

    Settings = BuiltInBehaviours

    @property
    def known(self) -> Mapping[str, Any]:
        return {"refuse_losses": True}

    def hear_questions(self, questions: list[Question], day: Day) -> list[Question]:
        offers = [(question.trip, ride) for question in questions for ride in _rides(question)]
        verdicts = dict(zip(offers, judge(day, offers), strict=True))
        finals = {each.trip: each.ride for each in questions if isinstance(each, Proposal | Quote) and each.ride}
        left: list[Question] = []
        for question in questions:
            if isinstance(question, CallForBids):
                left += _bid(question, day)
            elif isinstance(question, Menu):
                left += _sift(question, verdicts, day)
            elif question.ride is None:
                left.append(question)
            elif refusal := _refusal(question.trip, question.ride, finals, verdicts):
                _refuse(question.trip, question.ride, refusal, day)
            elif isinstance(question, Quote):  # the agent alone would leave out the reward
                day.bus.to_centre(Accept(question.trip))
            else:
                left.append(question)
        return left


def judge(day: Day, offers: list[tuple[int, Ride]]) -> list[Verdict]:
    """Return each trip's verdict on a ride, taken alone."""
    if not offers:
        return []
    gain = gains(day.usual, np.array([trip for trip, _ in offers]), [ride for _, ride in offers])
    return [
        Verdict(each, np.inf if ride.drives else day.person(trip).value("value", trip) + ride.reward - ride.price)
        for each, (trip, ride) in zip(gain.tolist(), offers, strict=True)
    ]


def _rides(question: Question) -> list[Ride]:
    if isinstance(question, Menu):
        return [option.ride for option in question.options if option.ride]
    return [question.ride] if isinstance(question, Proposal | Quote) and question.ride else []


def _refusal(
    trip: int, ride: Ride, finals: Mapping[int, Ride], verdicts: Mapping[tuple[int, Ride], Verdict]
) -> Verdict | None:
    """Rides that are booked together are judged by their sum, and only the one that gains less is refused."""
    own, other = verdicts[trip, ride], ride.together
    if other == NOBODY or other not in finals:
        return None if own.is_acceptable else own
    theirs = verdicts[other, finals[other]]
    both = Verdict(own.gain + theirs.gain, own.margin + theirs.margin)
    by = 0 if both.gain < -TOLERANCE else 1
    return both if not both.is_acceptable and (own[by], trip) < (theirs[by], other) else None


def _sift(menu: Menu, verdicts: Mapping[tuple[int, Ride], Verdict], day: Day) -> list[Menu]:
    """Strike the losses off a menu. One half of a round trip is judged later, with the other."""
    trip = menu.trip
    losses = {
        ride: verdicts[trip, ride]
        for ride in _rides(menu)
        if ride.together == NOBODY and not verdicts[trip, ride].is_acceptable
    }
    if options := tuple(option for option in menu.options if option.ride not in losses):
        return [replace(menu, options=options) if losses else menu]
    _refuse(trip, *max(losses.items(), key=lambda loss: min(loss[1])), day)
    return []


def _refuse(trip: int, ride: Ride, verdict: Verdict, day: Day) -> None:
    mode, is_loss = day.usual.mode[trip], verdict.gain < -TOLERANCE
    way = "driving alone" if mode == CAR else mode if mode.endswith("ing") else f"the {mode}"
    why = (
        f"{way} is {-verdict.gain:,.2f} cheaper"
        if is_loss
        else f"the price is {-verdict.margin:,.2f} above their value"
    )
    both_ways = " for the two rides" if ride.together != NOBODY else ""
    day.objections.setdefault(trip, []).append((day.now, why + both_ways))
    day.proposals.pop(trip, None)
    day.bus.to_centre(Reject(trip, WORSE_OFF if is_loss else ABOVE_VALUE))


def _bid(call: CallForBids, day: Day) -> list[CallForBids]:
    """A rider can afford to bid the reward on top of their value."""
    trip, reward = call.trip, day.terms.incentives.rider
    if call.about or not reward:
        return [call]
    distance = day.trips.distance.item(trip)
    extra = {"value": reward, "rate": reward / distance if distance else 0.0}
    for subject in call.subjects:
        if subject in extra:
            day.bus.to_centre(Bid(trip, subject, day.person(trip).value(subject, trip) + extra[subject]))
    rest = tuple(subject for subject in call.subjects if subject not in extra)
    return [replace(call, subjects=rest)] if rest else []
