"""Replaying a run with one person lying."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ...environment.demand import Demand
from ...runtime.errors import noting
from ...simulation.model import PreparedModel
from ...simulation.results.result import Result
from ...simulation.scenario.scenario import Scenario
from .gains import fates, gain, wins_a_ride
from .lies import Lie, lies_about, tidy
from .stakes import Stakes

LEAST_GAIN = 1e-4
"""Smaller gains are the solvers' rounding."""
_HALVINGS = 8


@dataclass(frozen=True, slots=True)
class Finding:
    """The best lie tried for one person."""

    lie: Lie | None
    gain: float
    wins_a_ride: bool
    tried: int


class Search:
    def __init__(self, scenario: Scenario, demand: Demand) -> None:
        self._scenario = scenario.with_settings({"record.trips": True, "record.messages": False})
        self._demand = demand
        have_modes = len(scenario.modes) > 1 or scenario.prices.parking > 0
        self.stakes = Stakes(scenario.weighs_offers, have_modes)
        self.truthful = self._run(self._scenario, self.stakes)
        self.truthful.verify()
        self._rivals: defaultdict[str, list[float]] = defaultdict(list)
        for bids in self.stakes.bids.values():
            for subject, amount in bids.items():
                self._rivals[subject].append(amount)

    def best_lie(self, person: str) -> Finding:
        honest = fates(self.truthful, person, self.stakes)
        gains: dict[Lie, float] = {}
        wins: list[bool] = []

        def gain_of(lie: Lie) -> float:
            if lie not in gains:
                # A lie can lead to questions that the truth never met. Both runs are judged by all the answers.
                stakes, scenario = self.stakes.copy(), self._scenario.with_settings(lie.changes())
                with noting():  # the truthful run has already given every warning
                    lying = fates(self._run(scenario, stakes, person), person, stakes)
                truthful = honest if stakes == self.stakes else fates(self.truthful, person, stakes)
                gains[lie] = round(gain(truthful, lying), 9)
                wins.append(wins_a_ride(truthful, lying))
            return gains[lie]

        lies = self._lies_of(person)
        best = max(lies, key=gain_of, default=None)
        if best and best.is_bid and gain_of(best) > LEAST_GAIN:
            # A lower bid often pays better still, down to an edge at which the ride is lost.
            alike = [lie.amount for lie in lies if (lie.trip, lie.about) == (best.trip, best.about)]
            below = max((amount for amount in alike if amount < best.amount), default=0.0)
            for _ in range(_HALVINGS):
                between = replace(best, amount=tidy((below + best.amount) / 2))
                below, best = (below, between) if gain_of(between) > gain_of(best) else (between.amount, best)
        return Finding(best, gain_of(best) if best else 0.0, any(wins), len(gains))

    def _lies_of(self, person: str) -> list[Lie]:
        trips, costs = self.truthful.trips, self._scenario.costs
        own = trips[(trips["person"] == person) & np.isfinite(trips["direct_distance"])].drop_duplicates("id")
        hourly_scale = costs.per_distance * self._scenario.city.speed or 1.0
        return [
            lie
            for trip in own.to_dict("records")
            for lie in lies_about(
                trip,
                self.stakes.bids.get((trip["day"], trip["id"]), {}),
                self._rivals,
                self._scenario.interval,
                hourly_scale,
            )
        ]

    def _run(self, scenario: Scenario, stakes: Stakes, person: str | None = None) -> Result:
        model = PreparedModel(scenario, self._demand, is_watched=True)
        while model.running:
            model.step()
            if model.day_is_over:
                stakes.learn(model.today, model.centre.routing, person)
        return model.result()
