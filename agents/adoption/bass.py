"""Joining by word of mouth, and quitting when goodwill runs out (Wang, 2013, section 3.5; Bass, 1969)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ...runtime.arrays import TOLERANCE, Flags, Floats
from ...runtime.settings import UsedWith
from .rule import AdoptionRule, AdoptionSettings, Community

_WITH_GAINS = UsedWith(when=lambda bass: bass.credit == "gain", otherwise='adoption.credit is not "gain"')


class BassSettings(AdoptionSettings):
    """People join by word of mouth, and quit when their goodwill runs out. Without this table, all take part."""

    kind: Literal["bass"] = "bass"
    innovation: float = Field(0.1, ge=0, le=1, description="p: the daily chance of joining unprompted.")
    imitation: float = Field(0.5, ge=0, description="q: how much that chance rises with the share who recommend it.")
    goodwill: float = Field(5.0, gt=0, description="A newcomer's credit. Served adds 1, unserved takes 1; 0 quits.")
    credit: Literal["trip", "day", "gain"] = Field(
        "trip",
        description="trip: each trip counts. day: one credit a day, gained when all its trips were served. "
        "gain: a served trip adds its gain over let_down, which may be negative, and an unserved one takes 1.",
    )
    let_down: Annotated[float, _WITH_GAINS] = Field(
        1.0, gt=0, description='With credit = "gain": what one failure is worth in money.'
    )
    ceiling: float | None = Field(None, gt=0, description="The most goodwill that anybody holds at a day's end.")
    comeback: float = Field(
        0.0, ge=0, description="One who quit joins again with this multiple of a newcomer's chance."
    )
    word_of_mouth: Literal["joined", "active", "network", "regulars"] = Field(
        "joined",
        description="Who recommends the service. joined: all who ever joined. active: those who have not quit. "
        "network: one's own friends who have not quit. regulars: members who were served in the last five days.",
    )


class Bass(AdoptionRule):
    Settings = BassSettings
    settings: BassSettings

    def joining(self, people: Community) -> Flags:
        chance = np.minimum(self.settings.innovation + self.settings.imitation * self._recommending(people), 1.0)
        if self.settings.comeback:
            return np.asarray(people.luck < chance * np.where(people.joined, self.settings.comeback, 1.0))
        return np.asarray((people.luck < chance) & ~people.joined)

    def on_join(self, people: Community, newcomers: Flags) -> None:
        people.goodwill[newcomers] = self.settings.goodwill

    def quitting(self, people: Community) -> Flags:
        goodwill, travelled = people.goodwill, people.served + people.unserved > 0
        goodwill[travelled] += self._credit(people)[travelled]
        if self.settings.ceiling is not None:
            np.minimum(goodwill, self.settings.ceiling, out=goodwill)
        return np.asarray(travelled & (goodwill <= TOLERANCE))

    def expected_joined(self, days: int) -> list[float]:
        if self.settings.word_of_mouth == "regulars":  # which depends on nothing but experience
            return []
        share, curve = self.settings.founders, []
        for _ in range(days):
            share += min(1.0, self.settings.innovation + self.settings.imitation * share) * (1 - share)
            curve.append(share)
        return curve

    def _credit(self, people: Community) -> Floats:
        if self.settings.credit == "day":
            return np.where(people.unserved, -1.0, 1.0)
        earned = people.gain / self.settings.let_down if self.settings.credit == "gain" else people.served
        return np.asarray(earned - people.unserved, np.float64)

    def _recommending(self, people: Community) -> Floats | float:
        if self.settings.word_of_mouth == "network":
            return people.share_of_friends(people.members)
        voices = {"joined": people.joined, "active": people.members, "regulars": people.regulars}[
            self.settings.word_of_mouth
        ]
        return float(voices.sum()) / max(len(voices), 1)
