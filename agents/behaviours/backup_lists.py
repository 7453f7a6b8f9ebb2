"""Backup lists: people who turn the centre down for someone they know (Wang, 2013, section 4.4)."""

from itertools import compress
from typing import Any

import numpy as np

from ...environment.demand.trips import DRIVER, RIDER
from ...environment.trip_cost import COST_SUBJECTS
from ...mechanisms.figures import Figures, Total
from ...mechanisms.mechanism import Mechanism, Outcome
from ...mechanisms.messages import NOBODY, Confirmation, Offer, Proposal, Question, Reject, Withdrawal
from ...mechanisms.pairs.feasible import Pairs, feasible_among, known_from
from ...mechanisms.pairs.rides import drivers_arrival, rides, route_length, shared_fares, timetable
from ...mechanisms.pairs.round_trips import with_other_half
from ...runtime.arrays import TOLERANCE, Flags, Floats
from ...runtime.errors import InputError
from ..day import Day
from ..person import gains
from ..population import Population
from .acquaintances import among_everybody, among_those_met
from .behaviour import Behaviour
from .settings import BuiltInBehaviours
from .turns import Agreement, Turns

_REASON = "rides by private agreement"


class BackupLists(Behaviour):
    """People look at their lists whenever the centre asks some of them to commit."""

    Settings = BuiltInBehaviours
    settings: BuiltInBehaviours

    def set_up(self, population: Population) -> None:
        self._population, self._know_everybody = population, self.settings.backup == "full"

    def start_day(self, day: Day) -> None:
        operator = self._population.centre.operators[0]
        _check_comparable(operator.mechanism)
        # Acquaintances tell each other what they have announced, and whether they are still free.
        self._market = operator.market
        self._private_pairs = 0
        if self._know_everybody:
            known = among_everybody(day.trips, day.terms)
        else:
            known = among_those_met(day.trips, day.terms.city, self._population.people)
        if "value" in operator.mechanism.asks or (day.terms.offers_can_be_refused and "value" in day.trips.values):
            known = known.take(~(_fares(day, known) > day.trips.values["value"][known.rider] + TOLERANCE))
        in_file_order = known.driver * len(day.trips) + known.rider
        self._known = known.take(np.lexsort((in_file_order, -np.round(known.saving, 9))))

    def hear_questions(self, questions: list[Question], day: Day) -> list[Question]:
        asked = {question.trip for question in questions if isinstance(question, Proposal) and question.final}
        if not asked or not len(options := self._options(day)):
            return questions
        order = self._market.open
        if day.terms.centre.horizon == "rolling":  # the others can still wait for a better proposal
            order = order[np.isin(order, list(asked))]
        agreed = Turns(self._market, options, day.proposals, self.settings.tolerance).take(order)
        if agreed and day.terms.offers_can_be_refused:  # a driver kept for the other way has not been weighed yet
            pairs = _pairs_of(day, agreed)
            is_fair = self._gain_at_least(day, pairs, np.zeros(len(day.trips)))
            agreed = list(compress(agreed, is_fair & with_other_half(self._market, pairs, is_fair)))
        gone = self._leave(day, agreed, asked) if agreed else set()
        return [question for question in questions if question.trip not in gone]

    def end_day(self, day: Day, outcome: Outcome, gain: Floats) -> Figures:
        if not self._know_everybody:
            riders = np.flatnonzero((outcome.driver != NOBODY) & ~outcome.drove)
            for rider, driver in zip(riders.tolist(), outcome.driver[riders].tolist(), strict=True):
                day.traveller[rider].meet(day.traveller[driver])
                day.traveller[driver].meet(day.traveller[rider])
        return {"private_pairs": Total(self._private_pairs)}

    def _options(self, day: Day) -> Pairs:
        market, known = self._market, self._known
        pairs = known.take(market.is_open[known.driver] & market.is_open[known.rider])
        start = np.maximum(*(known_from(market, side, day.terms, market.now) for side in (pairs.driver, pairs.rider)))
        fits = (market.role[pairs.driver] != RIDER) & (market.role[pairs.rider] != DRIVER)
        if day.set_off:  # private rides start from the driver's door
            fits &= ~np.isin(pairs.driver, list(day.set_off))
        pairs = pairs.take(fits & (start <= pairs.leave_by + TOLERANCE))
        if not day.terms.offers_can_be_refused:
            return pairs
        in_hand = np.zeros(len(day.trips))
        if offers := {trip: held.ride for trip, held in day.proposals.items() if held.ride}:
            in_hand[list(offers)] = gains(day.usual, np.array(list(offers)), list(offers.values())).clip(0)
        return pairs.take(self._gain_at_least(day, pairs, in_hand))

    def _gain_at_least(self, day: Day, pairs: Pairs, least: Floats) -> Flags:
        """Return which private rides would gain both people the `least`, by trip. They bring no reward."""
        market, usual, fares, none = self._market, day.usual, _fares(day, pairs), np.zeros(len(pairs))
        departure, pickup, dropoff = timetable(market, pairs, day.terms, market.now)
        arrival = drivers_arrival(market, pairs, day.terms, dropoff)
        driving = departure, arrival, route_length(market, pairs), arrival - departure, none == 0
        costs = (
            (pairs.driver, usual.cost_with_scheme(pairs.driver, *driving) - fares),
            (pairs.rider, usual.cost_with_scheme(pairs.rider, pickup, dropoff, none, none, none > 0) + fares),
        )
        return np.asarray(
            np.all([usual.cost[trips] - cost >= least[trips] - TOLERANCE for trips, cost in costs], axis=0)
        )

    def _leave(self, day: Day, agreed: list[Agreement], asked: set[int]) -> set[int]:
        """Make the private offers, tell the centre, and set off. Return the trips that have left the market."""
        bus, market = day.bus, self._market
        pairs = _pairs_of(day, agreed)
        plans = rides(market, pairs, day.terms, market.now, _fares(day, pairs))
        for (asker, driver, rider), saving in zip(agreed, pairs.saving.tolist(), strict=True):
            partner = rider if asker == driver else driver
            bus.between_people(asker, [Offer(asker, partner, saving)])
            bus.between_people(partner, [Offer(partner, asker, saving)])
            for message in (next(plans), Confirmation(rider, driver), next(plans)):  # itinerary, seat and fare
                bus.tell(message, driver)
            for trip in (asker, partner):
                if trip in asked:
                    bus.to_centre(Reject(trip, _REASON))
                bus.to_centre(Withdrawal(trip, _REASON))
        self._private_pairs += len(agreed)
        return {*pairs.driver.tolist(), *pairs.rider.tolist()}


def _check_comparable(mechanism: Mechanism[Any]) -> None:
    """A backup is weighed against a proposal by distance alone, so the centre must not plan by people's costs."""
    if mechanism.uses_fleet or mechanism.seats > 1 or set(mechanism.asks) & set(COST_SUBJECTS):
        raise InputError(
            "behaviour.backup is for pairs of one driver and one rider, compared by the distance saved, which "
            f'mechanism.kind = "{mechanism.settings.kind}" does not propose; set behaviour.backup = "none"'
        )


def _pairs_of(day: Day, agreed: list[Agreement]) -> Pairs:
    _, drivers, riders = np.array(agreed, np.int64).T
    return feasible_among(day.trips, drivers, riders, day.terms.city)


def _fares(day: Day, pairs: Pairs) -> Floats:
    return shared_fares(day.trips, pairs, day.terms.costs.per_distance, "equal")
