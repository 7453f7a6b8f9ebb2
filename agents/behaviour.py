"""The `[behaviour]` table, and the habits that it switches on."""

from typing import TYPE_CHECKING

from pydantic import Field

from ..environment.settings import Settings, Source

if TYPE_CHECKING:
    from .habit import Habit
    from .population import Population


class BehaviourSettings(Settings):
    """How people decide, beyond taking what the centre offers."""

    choose_best: float = Field(1.0, gt=0, le=1, description="The chance that a rider picks the best offer on a menu.")
    driver_choice: bool = Field(False, description="In auctions, whether drivers pick from the ranked list of bidders.")
    friends: int = Field(8, ge=2, le=1000, description="The mean number of friends, when the social graph is drawn.")
    social_graph: Source = Field(None, description="A table of person and friend, or a networkx graph of people.")

    @property
    def has_likings(self) -> bool:
        return False

    def habits(self, population: "Population") -> list["Habit"]:
        habits: list[Habit] = []
        return habits
