"""The base of every adoption rule."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.registry import Registry
from ...runtime.settings import Settings, UsedWith

_LATER = UsedWith("later day", otherwise="nobody is replaced before the second day")


class AdoptionSettings(Settings):
    """The `[adoption]` table. A subclass gives `kind` a default, and its docstring says what the rule does."""

    kind: str
    founders: float = Field(
        0.0, ge=0, le=1, description="The share who are members on the first morning, before anybody else joins."
    )
    turnover: Annotated[float, _LATER] = Field(
        0.0, ge=0, le=1, description="The share of people replaced each day by newcomers."
    )


@dataclass(frozen=True, slots=True)
class Community:
    """Everybody's standing and latest day, as arrays by person. In the morning, the latest day is yesterday."""

    day: int
    """The day's number, from 1."""
    joined: Flags
    """Who has ever joined."""
    members: Flags
    """Who has joined and is not out now."""
    has_car: Flags
    """Who may drive."""
    goodwill: Floats
    """For a rule to write to. It lasts from day to day, starts as NaN, and is shown in results and the dashboard."""
    served: Ints
    """How many of each person's trips were served."""
    unserved: Ints
    """How many were not."""
    gain: Floats
    """What their served trips gained against their usual way, after payments."""
    luck: Floats
    """An even draw from 0 to 1 for each person, the same under every rule for one seed and day."""
    rng: np.random.Generator
    """For any further draws."""
    regulars: Flags
    """The members who were served in the last five days."""
    _friends: Callable[[], Any]

    def share_of_friends(self, who: Flags) -> Floats:
        """Return the share of each person's friends who are among these people.

        Args:
            who: By person, such as `members`.
        """
        friends = self._friends()
        return np.asarray(friends @ who.astype(np.float64) / np.maximum(friends.sum(axis=1), 1))


class AdoptionRule(ABC):
    """Who joins each morning, and who quits each evening. One instance lasts for the whole run."""

    Settings: ClassVar[type[AdoptionSettings]]
    """Its settings model, a subclass of `AdoptionSettings`."""

    def __init__(self, settings: Any) -> None:
        """Make the rule.

        Args:
            settings: Its `Settings`. Each morning `self.settings` becomes those in force, with any launch policy.
        """
        self.settings = settings
        self.memory: dict[str, Any] = {}
        """Its own, from day to day. Keep plain data in it: numbers, text, lists, dicts and NumPy arrays."""

    @abstractmethod
    def joining(self, people: Community) -> Flags:
        """Return who joins this morning. Members stay members, whatever it says of them.

        Args:
            people: Everybody, as they were yesterday evening.
        """

    def on_join(self, people: Community, newcomers: Flags) -> None:  # noqa: B027
        """Welcome those who have just joined or come back, founders too.

        Args:
            people: Everybody.
            newcomers: By person.
        """

    @abstractmethod
    def quitting(self, people: Community) -> Flags:
        """Return who quits this evening. Only members can.

        Args:
            people: Everybody, with the day that they have had.
        """

    def expected_joined(self, days: int) -> list[float]:
        """Return the share who would have joined by each day if nobody's experience mattered; empty if unknown.

        Args:
            days: How many days the dashboard's chart shows.
        """
        return []


DEFAULT_RULE = "bass"
ADOPTION_RULES = Registry[AdoptionRule](
    "adoption rule", "ridelab.adoption_rules", {DEFAULT_RULE: "ridelab.agents.adoption.bass:Bass"}
)
