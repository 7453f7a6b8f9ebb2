"""Joining by word of mouth, and quitting when goodwill runs out (Wang, 2013, section 3.5; Bass, 1969)."""

from typing import TYPE_CHECKING, Literal

import numpy as np
from pydantic import Field

from ..environment.arrays import Flags, Floats, Ints
from ..environment.settings import Settings
from ..mechanisms.figures import Figures, Latest, Ratio
from ..mechanisms.mechanism import Outcome

if TYPE_CHECKING:
    from .population import Population
    from .traveller import Traveller


class AdoptionSettings(Settings):
    """Who takes part. Without this table, everybody does every day."""

    innovation: float = Field(0.1, ge=0, le=1, description="p: the daily chance of joining unprompted.")
    imitation: float = Field(0.5, ge=0, description="q: how much that chance rises with the share who recommend it.")
    goodwill: float = Field(5.0, gt=0, description="A newcomer's credit. Served adds 1, unserved takes 1; 0 quits.")
    credit: Literal["trip", "day"] = Field(
        "trip", description="trip: each trip counts. day: one credit a day, gained when all its trips were served."
    )
    word_of_mouth: Literal["joined", "active", "network"] = Field(
        "joined",
        description="Who recommends the service. joined: all who ever joined. active: those who have not quit. "
        "network: one's own friends who have not quit.",
    )
    turnover: float = Field(0.0, ge=0, le=1, description="The share of people replaced each day by newcomers.")


class Adoption:
    def __init__(self, settings: AdoptionSettings, population: "Population") -> None:
        self.settings, self._population = settings, population
        count = len(population.people)
        self.joined, self.quit = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
        self.arrived_on = np.ones(count, np.int64)
        self.departed: list[tuple[int, Traveller, int, int]] = []
        """Those whom newcomers have replaced: their number, agent, first day and last day."""
        if settings.word_of_mouth == "network":
            self._friends = population.friends

    def morning(self, day: int) -> Flags:
        """Let people join, and say who takes part today."""
        # One draw for everybody, whatever their state, so that two settings meet the same luck.
        luck = self._population.streams.of("adoption", day).random((2, len(self.joined)))
        if day > 1:
            self._replace(np.flatnonzero(luck[1] < self.settings.turnover), day)
        chance = self.settings.innovation + self.settings.imitation * self._recommending()
        for person in np.flatnonzero(~self.joined & (luck[0] < chance)).tolist():
            self._population.people[person].join(day, self.settings.goodwill)
            self.joined[person] = True
        return self.joined & ~self.quit

    def evening(self, day: int, person: Ints, outcome: Outcome) -> Figures:
        """Let those who travelled reflect. `person` gives each trip's traveller."""
        count = len(self.joined)
        served = np.bincount(person[outcome.served], minlength=count)
        unserved = np.bincount(person[outcome.announced & ~outcome.served], minlength=count)
        credit = served - unserved if self.settings.credit == "trip" else np.where(unserved, -1, 1)
        travelled = np.flatnonzero(served + unserved)
        people = self._population.people
        for number, change in zip(travelled.tolist(), credit[travelled].tolist(), strict=True):
            if not people[number].reflect(day, change):
                self.quit[number] = True
        members = int((self.joined & ~self.quit).sum())
        return {
            "joined": Latest(int(self.joined.sum())),
            "quit": Latest(int(self.quit.sum())),
            "members": Latest(members),
            "members_pct": Latest(Ratio(100 * members, count).value or 0.0),
        }

    def _recommending(self) -> Floats | float:
        active = self.joined & ~self.quit
        if self.settings.word_of_mouth == "network":
            return np.asarray(self._friends @ active.astype(np.float64) / np.maximum(self._friends.sum(axis=1), 1))
        voices = self.joined if self.settings.word_of_mouth == "joined" else active
        return float(voices.sum()) / max(len(voices), 1)

    def _replace(self, leavers: Ints, day: int) -> None:
        population = self._population
        for person in leavers.tolist():
            self.departed.append((person, population.people[person], int(self.arrived_on[person]), day - 1))
            population.replace(person, f"{population.demand.people.name[person]} (from day {day})")
        self.joined[leavers], self.quit[leavers], self.arrived_on[leavers] = False, False, day
