"""The kinds of behaviour, and the `[behaviour]` table, whose keys switch on the built-in ones."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ...runtime.registry import Registry
from ...runtime.settings import Settings, Source, UsedWith

# In the order in which they hear questions. Users' behaviours come between the two groups.
_LEAVING = {
    "no-show": "ridelab.agents.behaviours.no_show:NoShow",
    "backup-lists": "ridelab.agents.behaviours.backup_lists:BackupLists",
}
_CHOOSING = {
    "weighing": "ridelab.agents.behaviours.weighing:Weighing",
    "liking": "ridelab.agents.behaviours.liking:Liking",
    "driver-choice": "ridelab.agents.behaviours.menu_choice:DriverChoice",
    "rider-choice": "ridelab.agents.behaviours.rider_choice:RiderChoice",
    "asking-again": "ridelab.agents.behaviours.asking_again:AskingAgain",
    "menu-choice": "ridelab.agents.behaviours.menu_choice:MenuChoice",
}
BEHAVIOURS = Registry[Any]("behaviour", "ridelab.behaviours", _LEAVING | _CHOOSING)

_WITH_PROPOSALS = UsedWith("final proposal", otherwise="nobody was sent a final proposal; a fleet sends none")
_WITH_MENUS = UsedWith("menu", "known choose_best", otherwise="no rider picked from a menu")
_WITH_BIDDERS = UsedWith("menu to drive", "known driver_choice", otherwise="no driver picked among bidders")
_WITH_LIKINGS = UsedWith("asked liking", "known likings", otherwise="no driver was asked whom they would like to carry")
_WITH_DRIVERS = UsedWith("menu of several", otherwise="no rider was asked which drivers should get their bid")
_WITH_SECOND_REQUESTS = UsedWith("asked again", otherwise="no rider asked again with a later deadline")
_WITH_FRIENDS = UsedWith("friends", otherwise="nobody's choices depend on their friends")
_IF_DRAWN = UsedWith(when=lambda keys: keys.social_graph is None, otherwise="behaviour.social_graph gives them")
_WITH_BACKUPS = UsedWith(when=lambda keys: keys.backup != "none", otherwise="nobody has a backup; set behaviour.backup")
_ONCE_MET = UsedWith("later day", when=lambda keys: keys.backup == "full", otherwise="nobody has a past partner yet")


class BehaviourSettings(Settings):
    """A `[behaviours.NAME]` table. A subclass gives `kind` a default, which is that name."""

    kind: str


class BuiltInBehaviours(Settings):
    """How people decide, beyond taking what the centre offers."""

    refuse_losses: bool = Field(
        False,
        description="People refuse an offer that is worse than their usual way, or above their value. "
        "With [choice] they always do.",
    )
    backup: Literal["none", "met", "full"] = Field(
        "none",
        description="Whom people may leave the centre's proposal for. met: past partners. full: anybody who fits.",
    )
    tolerance: Annotated[float, _WITH_BACKUPS, _ONCE_MET] = Field(
        0.0, ge=0, description="A backup must save more than this distance beyond the proposal."
    )
    choose_best: Annotated[float, _WITH_MENUS] = Field(
        1.0, gt=0, le=1, description="The chance that a rider picks the best offer on a menu."
    )
    friends: Annotated[int, _WITH_FRIENDS, _IF_DRAWN] = Field(
        8, ge=2, le=1000, description="The mean number of friends in a drawn social graph; an odd one is rounded down."
    )
    social_graph: Annotated[Source, _WITH_FRIENDS] = Field(
        None, description="A table of person and friend, or a networkx graph of people."
    )
    no_show: Annotated[float, _WITH_PROPOSALS] = Field(
        0.0, ge=0, le=1, description="The chance that a person fails to show for the day's final proposals."
    )
    driver_choice: Annotated[bool, _WITH_BIDDERS] = Field(
        False, description="In auctions, drivers pick from the ranked list, each rank half as often as the one above."
    )
    friend_liking: Annotated[float, _WITH_LIKINGS] = Field(
        0.0,
        ge=0,
        description="What a driver would give to carry a friend; half of it for a friend's friend, a third for theirs.",
    )
    star_liking: Annotated[float, _WITH_LIKINGS, UsedWith("rated", otherwise="no rider had a rating yet")] = Field(
        0.0, ge=0, description="What a driver would give for each star by which a rider's mean rating is above 2.5."
    )
    least_stars: Annotated[float, _WITH_DRIVERS] = Field(
        0.0,
        ge=0,
        le=5,
        description="In auctions, riders rate drivers, and send no bid to one whose mean is below this.",
    )
    friends_within: Annotated[int | None, _WITH_DRIVERS] = Field(
        None,
        ge=1,
        description="In auctions, riders send bids only to drivers within so many steps in the social graph.",
    )
    ask_again: Annotated[bool, _WITH_SECOND_REQUESTS] = Field(
        False, description="In auctions, a rider who stated too early a deadline asks again when it has passed."
    )

    def in_order(self, own: dict[str, BehaviourSettings], weighs: bool) -> dict[str, Settings]:
        """Return the settings of each behaviour that is on, with the user's `own`, in the order that they are asked."""
        is_on = {
            "no-show": self.no_show > 0,
            "backup-lists": self.backup != "none",
            "weighing": weighs,
            "liking": self.friend_liking > 0 or self.star_liking > 0,
            "driver-choice": self.driver_choice,
            "rider-choice": self.least_stars > 0 or self.friends_within is not None,
            "asking-again": self.ask_again,
            "menu-choice": self.choose_best < 1,
        }
        return {kind: own.get(kind, self) for kind in (*_LEAVING, *own, *_CHOOSING) if is_on.get(kind, True)}
