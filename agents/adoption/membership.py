"""The record of who has joined and quit, under any adoption rule."""

from typing import Any

import numpy as np

from ...mechanisms.figures import Figures, Latest
from ...mechanisms.mechanism import Outcome
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.errors import InputError
from ..population import Population
from ..traveller import Traveller
from .rule import ADOPTION_RULES, AdoptionSettings, Community

REGULAR_WITHIN = 5
"""A member is a regular if they were served in the last so many days."""


class Membership:
    overlooked_a_loss = False
    """Whether, on the latest day, rides left somebody worse off and cost them no goodwill."""

    def __init__(self, settings: AdoptionSettings, population: Population) -> None:
        self.rule, self._population = ADOPTION_RULES.find(settings.kind)(settings), population
        count = len(population.people)
        self.joined, self.quit = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
        self.arrived_on, self.last_served = np.ones(count, np.int64), np.full(count, -REGULAR_WITHIN)
        self.departed: list[tuple[int, Traveller, int, int]] = []
        """Those whom newcomers have replaced: their number, agent, first day and last day."""
        self._served, self._unserved, self._gain = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count)

    @property
    def members(self) -> Flags:
        return self.joined & ~self.quit

    def on_day_start(self, day: int, settings: AdoptionSettings) -> Flags:
        """Let people join under today's settings, and return who takes part."""
        streams, present, self.rule.settings = self._population.streams, self._population.present, settings
        # One draw for everybody, whatever their state, so that two settings meet the same luck.
        luck = streams.of("adoption", day).random((2, len(present)))
        self._days_over = day - 1
        self._quit(~present, day - 1)
        if day > 1:
            self._replace(np.flatnonzero((luck[1] < settings.turnover) & present), day)
        elif settings.founders:
            founders = streams.of("founders").permutation(len(present)) < round(settings.founders * len(present))
            self._join(self._community(day, luck[0], "founding"), founders)
        people = self._community(day, luck[0], "joining")
        self._join(people, self._flags(self.rule.joining(people), "joining"))
        return self.members

    def on_day_end(self, day: int, person: Ints, outcome: Outcome, gain: Floats) -> Figures:
        """Let people quit, and return the day's figures. `person` and `gain` are by trip."""
        count, served = len(self.joined), outcome.served
        self._served = np.bincount(person[served], minlength=count)
        self._unserved = np.bincount(person[outcome.announced & ~served], minlength=count)
        self._gain = np.bincount(person[served], gain[served], count).astype(np.float64)
        self.last_served[self._served > 0] = self._days_over = day
        luck = self._population.streams.of("luck in quitting", day).random(count)
        people = self._community(day, luck, "quitting")
        before = people.goodwill.copy()
        self._quit(self._flags(self.rule.quitting(people), "quitting") | ~self._population.present, day)
        lost = (self._gain < -TOLERANCE) & (self._unserved == 0)
        self.overlooked_a_loss = bool((people.goodwill[lost] >= before[lost]).any())
        members = int(self.members.sum())
        regulars = int(self._regulars().sum())
        return {
            "joined": Latest(int(self.joined.sum())),
            "quit": Latest(int(self.quit.sum())),
            "members": Latest(members),
            "members_pct": Latest(100 * members / max(count, 1)),
            "regulars": Latest(regulars),
            "regulars_pct": Latest(100 * regulars / max(count, 1)),
        }

    def state(self) -> dict[str, Any]:
        """Return what lasts from day to day, as plain data. The agents and the rule have their own."""
        arrays = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        departed = [(person, last_day) for person, _, _, last_day in self.departed]
        return {"arrays": arrays, "departed": departed, "goodwill": self._population.goodwill}

    def restore(self, state: dict[str, Any]) -> None:
        for person, last_day in state["departed"]:
            self._replace(np.array([person]), last_day + 1)
        vars(self).update(state["arrays"])
        self._population.goodwill[:] = state["goodwill"]

    def _community(self, day: int, luck: Floats, purpose: str) -> Community:
        population = self._population
        standing = self.joined.copy(), self.members, population.demand.people.has_car.copy(), population.goodwill
        latest, rng = (self._served, self._unserved, self._gain), population.streams.of(purpose, day)
        return Community(day, *standing, *latest, luck, rng, self._regulars(), lambda: population.friends)

    def _regulars(self) -> Flags:
        return self.members & (self.last_served > self._days_over - REGULAR_WITHIN)

    def _flags(self, answer: Any, method: str) -> Flags:
        flags = np.asarray(answer)
        if flags.dtype != np.bool_ or flags.shape != self.joined.shape:
            kind = self.rule.settings.kind
            raise InputError(f"the adoption rule {kind!r}: {method} must return an array of true or false, by person")
        return flags

    def _join(self, people: Community, who: Flags) -> None:
        newcomers = who & ~self.members & self._population.present
        for number in np.flatnonzero(newcomers).tolist():
            agent = self._population.people[number]
            agent.joined_on, agent.quit_on = agent.joined_on or people.day, None
        self.joined[newcomers], self.quit[newcomers] = True, False
        self.rule.on_join(people, newcomers)

    def _quit(self, who: Flags, day: int) -> None:
        for number in np.flatnonzero(who & self.members).tolist():
            self._population.people[number].quit_on, self.quit[number] = day, True

    def _replace(self, leavers: Ints, day: int) -> None:
        population = self._population
        for person in leavers.tolist():
            self.departed.append((person, population.people[person], int(self.arrived_on[person]), day - 1))
            population.replace(person, f"{population.demand.people.name[person]} (from day {day})")
        self.joined[leavers], self.quit[leavers], self.arrived_on[leavers] = False, False, day
        self._served[leavers], self._unserved[leavers], self._gain[leavers] = 0, 0, 0.0
        self.last_served[leavers] = -REGULAR_WITHIN
