"""Backup lists: people who turn the centre down for someone they know (Wang, 2013, section 4.4)."""

from collections.abc import Iterator
from itertools import compress, permutations
from typing import Any

import numpy as np

from ...environment.demand.trips import DRIVER, RIDER
from ...mechanisms.figures import Figures, Total
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import NOBODY, Proposal, Question
from ...mechanisms.pairs.feasible import Pairs, feasible_among, known_from
from ...mechanisms.pairs.rides import drivers_arrival, rides, route_length, shared_fares, timetable
from ...mechanisms.pairs.round_trips import with_other_half
from ...runtime.arrays import TOLERANCE, Flags, Floats
from ..crowd import Crowd
from .acquaintances import among_everybody, among_those_met
from .behaviour import BuiltIn
from .turns import Agreement, Turns


class BackupLists(BuiltIn):
    """People look at their lists whenever the centre asks some of them to commit."""

    hears_provisional_plans = True

    def on_day_start_many(self, crowd: Crowd) -> None:
        trips, terms, self._private_pairs = crowd.trips, crowd.terms, 0
        if self.settings.backup == "full":
            known = among_everybody(trips, terms)
        else:
            known = among_those_met(trips, terms.city, _lists(crowd))
        if "value" in crowd.asks or terms.offers_can_be_refused:
            known = known.take(~(_fares(crowd, known) > crowd.true_values("value", known.rider) + TOLERANCE))
        in_file_order = known.driver * len(trips) + known.rider
        self._known = known.take(np.lexsort((in_file_order, -np.round(known.saving, 9))))

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> list[Question]:
        asked = {question.trip for question in questions if isinstance(question, Proposal) and question.final}
        if not asked or not len(options := self._options(crowd)):
            return questions
        # Acquaintances tell each other what they have announced, and whether they are still free.
        market = crowd.market
        order = market.open
        if crowd.terms.centre.horizon == "rolling":  # the others can still wait for a better proposal
            order = order[np.isin(order, list(asked))]
        agreed = Turns(market, options, crowd.proposals, self.settings.tolerance).take(order)
        if agreed and crowd.terms.offers_can_be_refused:  # a driver kept for the other way has not been weighed yet
            pairs = _pairs_of(crowd, agreed)
            is_fair = _gain_at_least(crowd, pairs, np.zeros(len(market)))
            agreed = list(compress(agreed, is_fair & with_other_half(market, pairs, is_fair)))
        gone = _leave(crowd, agreed, asked) if agreed else set()
        self._private_pairs += len(agreed)
        return [question for question in questions if question.trip not in gone]

    def on_day_end_many(self, crowd: Crowd, outcome: Outcome, gain: Floats) -> Figures:
        if self.settings.backup == "met":
            riders = np.flatnonzero((outcome.driver != NOBODY) & ~outcome.drove)
            for pair in crowd.trips.person[np.column_stack([riders, outcome.driver[riders]])].tolist():
                for one, other in permutations(map(crowd.agent, pair)):
                    if other.name not in one.backup_list:
                        one.backup_list += (other.name,)
        return {"private_pairs": Total(self._private_pairs)}

    def _options(self, crowd: Crowd) -> Pairs:
        market, known, terms = crowd.market, self._known, crowd.terms
        pairs = known.take(market.is_open[known.driver] & market.is_open[known.rider])
        start = np.maximum(*(known_from(market, side, terms, market.now) for side in (pairs.driver, pairs.rider)))
        fits = (market.role[pairs.driver] != RIDER) & (market.role[pairs.rider] != DRIVER)
        if on_the_road := crowd.on_the_road:  # private rides start from the driver's door
            fits &= ~np.isin(pairs.driver, on_the_road)
        pairs = pairs.take(fits & (start <= pairs.leave_by + TOLERANCE))
        if not terms.offers_can_be_refused:
            return pairs
        in_hand = np.zeros(len(market))
        if offers := {trip: held.ride for trip, held in crowd.proposals.items() if held.ride}:
            in_hand[list(offers)] = crowd.gains(np.array(list(offers)), list(offers.values())).clip(0)
        return pairs.take(_gain_at_least(crowd, pairs, in_hand))


def _lists(crowd: Crowd) -> list[list[int]]:
    """Return everybody's backup list, as people's numbers. Those whom newcomers have replaced are struck off."""
    people = [crowd.agent(person) for person in range(len(crowd.names))]
    number = {person.name: each for each, person in enumerate(people)}
    for person in people:
        person.backup_list = tuple(filter(number.__contains__, person.backup_list))
    return [[number[name] for name in person.backup_list] for person in people]


def _gain_at_least(crowd: Crowd, pairs: Pairs, least: Floats) -> Flags:
    """Return which private rides would gain both people the `least`, by trip. They bring no reward."""
    market, fares, none = crowd.market, _fares(crowd, pairs), np.zeros(len(pairs))
    departure, pickup, dropoff = timetable(market, pairs, crowd.terms, market.now)
    arrival = drivers_arrival(market, pairs, crowd.terms, dropoff)
    driving = -fares, none, departure, arrival, route_length(market, pairs), arrival - departure, none + 1, none
    riding = fares, none, pickup, dropoff, none, none, none, none
    driver, rider = (
        crowd.gains(trips, np.column_stack(ride)) >= least[trips] - TOLERANCE
        for trips, ride in ((pairs.driver, driving), (pairs.rider, riding))
    )
    return driver & rider


def _leave(crowd: Crowd, agreed: list[Agreement], asked: set[int]) -> set[int]:
    """Make the private agreements, and return the trips that have left the market."""
    pairs = _pairs_of(crowd, agreed)
    plans: Iterator[Any] = rides(crowd.market, pairs, crowd.terms, crowd.market.now, _fares(crowd, pairs))
    for agreement, saving in zip(agreed, pairs.saving.tolist(), strict=True):
        crowd.agree(agreement.asker, next(plans), next(plans), saving, asked)
    return {*pairs.driver.tolist(), *pairs.rider.tolist()}


def _pairs_of(crowd: Crowd, agreed: list[Agreement]) -> Pairs:
    _, drivers, riders = np.array(agreed, np.int64).T
    return feasible_among(crowd.trips, drivers, riders, crowd.terms.city)


def _fares(crowd: Crowd, pairs: Pairs) -> Floats:
    return shared_fares(crowd.trips, pairs, crowd.terms.costs.per_distance, "equal")
