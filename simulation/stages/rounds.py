"""The third stage of a day: people announce their trips, and operators decide who rides with whom at what price."""

import math
from collections.abc import Sequence

import numpy as np

from ...agents.agenda import Agenda
from ...agents.behaviours.behaviour import Behaviour
from ...agents.crowd import Crowd
from ...agents.day import Day
from ...agents.ledger import Ledger
from ...agents.message_bus import MessageBus
from ...agents.operators.operator import next_multiple
from ...agents.population import Population
from ...mechanisms.messages import Withdrawal
from ...runtime.arrays import TOLERANCE
from .choices import Requests
from .conditions import Today

_MIDNIGHT = 1440.0
_EVER = np.finfo(float).max


class Rounds:
    """One day's markets. `day` is its state, which the later stages share."""

    def __init__(
        self, today: Today, requests: Requests, ledger: Ledger, population: Population, behaviours: Sequence[Behaviour]
    ) -> None:
        trips, self._routing, self.behaviours = requests.trips, today.routing, behaviours
        own, self._operators = today.routing.own, list(today.routing.operators.values())
        agenda = Agenda(trips, own.mechanism.round_trips, requests.delays)
        travellers = [population.people[person] for person in trips.person.tolist()]
        terms, streams = own.mechanism.terms, population.streams
        self.day = day = Day(today.number, trips, requests.usual, travellers, terms, streams, ledger, agenda)
        day.changes = requests.changes
        day.events.update(["changed plans"] if day.changes else ())
        self.crowd = Crowd(day, population)
        population.centre.open(today.routing)
        day.bus = MessageBus(day, self.crowd, population, behaviours)
        today.routing.open(day.bus, len(trips), trips.latest_departure.max(initial=_MIDNIGHT))
        if len(trips):
            dawn = min(agenda.next_time, trips.earliest.min())
            if terms.fleet.anticipate:  # vehicles may set off before anybody asks
                dawn = min([dawn, *(max(each.wanted_round(), 0.0) for each in self._operators if len(each.vehicles))])
            day.now = math.floor(dawn / own.interval) * own.interval

    def open(self) -> None:
        """Let people act before anything is announced."""
        for behaviour in self.behaviours:
            behaviour.on_day_start_many(self.crowd)

    def hold(self) -> None:
        """Announce what is due, and hold a round at each operator whose clock says so."""
        day = self.day
        for operator in self._operators:
            if not operator.is_rolling and not operator.has_planned:
                self._announce(_EVER)
                if day.agenda.awaited:  # returns that are announced in turn take a second round
                    operator.plan_ahead(day.agenda.awaited)
                    self._announce(_EVER)
                operator.plan_ahead(None)
        day.bus.change_plans()
        self._announce(day.now)
        for operator in self._operators:
            if operator.clears_at(day.now):
                self._routing.hand_over(operator)
                operator.hold_round(day.now)
        day.bus.close_unneeded()

    def withdraw(self, person: int) -> None:
        """Give up the trips of somebody who has been removed from the model."""
        for trip in self.day.trips_of(person):
            self.day.bus.withdraw(Withdrawal(trip, "the traveller was removed from the model"))

    def next_event(self) -> float:
        """Return now, while any trip is open; else the time at which one will be, or a mechanism wants a round."""
        day = self.day
        if not all(operator.is_idle() for operator in self._operators):
            return day.now
        wanted = min(operator.wanted_round() for operator in self._operators)
        return min(day.agenda.next_time, max(wanted, day.now), self._routing.next_hand_over)

    def next_clearing(self, event: float) -> float:
        """Return the first clearing from an event on, or the next one if nothing is to come."""
        after = self.day.now if event == math.inf else max(self.day.now, event - 3 * TOLERANCE)
        return min(next_multiple(after, operator.interval) for operator in self._operators)

    def close(self) -> None:
        self._routing.close()

    def _announce(self, until: float) -> None:
        if announcements := self.day.agenda.due(until):
            self.day.bus.announce(announcements)
