"""The last stage of a day: what is remembered. The ledger becomes tables and figures, and people learn from it."""

import math

import numpy as np

from ...agents.ledger import Ledger
from ...agents.operators.account import REWARD
from ...agents.population import Population
from ...runtime.arrays import read_only
from ...runtime.errors import warn
from ..results.accounts import Accounts, joined
from ..scenario.scenario import Scenario
from ..scenario.text import storable
from ..usage import OVERLOOKED_LOSS, Usage, events_of, events_of_costs
from .choices import Choices
from .conditions import Today
from .rounds import Rounds


class Feedback:
    def __init__(self, scenario: Scenario, population: Population, choices: Choices, verifies: bool) -> None:
        self._population, self._has_launch = population, bool(scenario.launch)
        self._adoption, self._town = choices.adoption, choices.town
        rules = storable(scenario.tables(in_full=True)) if verifies else None
        self.accounts = Accounts(scenario.record, bool(population.vehicles), rules)
        self.usage = Usage(scenario, population.demand)

    def close(self, today: Today, rounds: Rounds) -> None:
        day, population, adoption = rounds.day, self._population, self._adoption
        day.ledger.pay(math.inf)
        outcome, gain, figures = self.accounts.close(day, population)
        if figures["rewards"].value:
            _charge_rewards(today, day.ledger)
        if self._town:
            figures = joined(self._town.close(today, outcome, gain, figures), figures, "mechanism")
            if today.rules.scenario.record.choices:
                self.accounts.keep("choices", self._town.choices_table(day.number))
        if day.changes:
            figures |= day.changes.figures()
        for behaviour in rounds.behaviours:
            own = behaviour.on_day_end_many(rounds.crowd, read_only(outcome), read_only(gain))
            figures = joined(figures, own or {}, "behaviour")
        if self._has_launch:
            figures |= today.figures(figures["centre_balance"].value or 0.0)
        if adoption:
            figures |= adoption.on_day_end(day.number, day.trips.person, outcome, gain)
        active = np.count_nonzero(np.bincount(day.trips.person[outcome.announced]))
        self.accounts.add(day.number, figures, int(active), len(population.people))

        events = set(events_of(day, today.mechanisms))
        events |= {f"{name} heard a trip" for name, each in today.routing.operators.items() if each.has_heard_a_trip}
        events.update(["carried"] * bool(outcome.drove.any()))
        if self._town:
            events |= {"trips", *(f"mode {name}" for name in self._town.choice.names)}
            events.update(events_of_costs(self._town.chosen.travellers.costs.own))
        if adoption and adoption.overlooked_a_loss:
            events.add(OVERLOOKED_LOSS)
        self.usage.close_day(today.rules.first_day, today.rules.scenario, events)

    def end_run(self) -> None:
        if self._town:
            self._town.end_run(self.accounts.summary)
        for note in self.usage.notes(self.accounts.summary):
            warn(note)


def _charge_rewards(today: Today, ledger: Ledger) -> None:
    """Enter each reward in the account of the operator whose trip earned it."""
    payments = ledger.payments()
    rewards = payments[payments["purpose"] == REWARD]
    operators = today.routing.by_trip(lambda operator: operator.name)[np.maximum(rewards["payer"], rewards["payee"])]
    for name, operator in today.routing.operators.items():
        operator.account.rewards_paid += float(rewards["amount"][operators == name].sum())
