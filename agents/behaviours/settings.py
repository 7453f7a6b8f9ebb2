"""The `[behaviour]` table, and the behaviours that it switches on."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from ...environment.settings import Source
from .liking import Liking, LikingSettings
from .no_show import NoShow, NoShowSettings

if TYPE_CHECKING:
    from ..population import Population
    from .behaviour import Behaviour


class BehaviourSettings(NoShowSettings, LikingSettings):
    """How people decide, beyond taking what the centre offers."""

    backup: Literal["none", "met", "full"] = Field(
        "none",
        description="Whom people may leave the centre's proposal for. met: past partners. full: anybody who fits.",
    )
    tolerance: float = Field(0.0, ge=0, description="A backup must save more than this distance beyond the proposal.")
    choose_best: float = Field(1.0, gt=0, le=1, description="The chance that a rider picks the best offer on a menu.")
    friends: int = Field(
        8, ge=2, le=1000, description="The mean number of friends in a drawn social graph; an odd one is rounded down."
    )
    social_graph: Source = Field(None, description="A table of person and friend, or a networkx graph of people.")

    def behaviours(self, population: "Population") -> list["Behaviour"]:
        # Imported here, so that reading a scenario does not load the agents' libraries.
        from .backup_lists import BackupLists
        from .menu_choice import DriverChoice, UnsurePicking

        behaviours: list[Behaviour] = []
        if self.no_show:
            behaviours.append(NoShow(self.no_show, len(population.people)))
        if self.has_likings:
            behaviours.append(Liking(self, population))
        if self.driver_choice:
            behaviours.append(DriverChoice())
        if self.choose_best < 1:
            behaviours.append(UnsurePicking(self.choose_best))
        if self.backup != "none":
            behaviours.append(BackupLists(population, self.backup == "full", self.tolerance))
        return behaviours
