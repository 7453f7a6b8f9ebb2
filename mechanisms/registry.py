"""The kinds of mechanism."""

from typing import Any, TypeVar

from ..runtime.registry import Registry
from .mechanism import Mechanism

DEFAULT_KIND, DEFAULT_FLEET_KIND, NO_SCHEME = "matching", "insertion", "none"
MECHANISMS = Registry[Mechanism[Any]](
    "mechanism",
    "ridelab.mechanisms",
    {
        "matching": "ridelab.mechanisms.matching:Matching",
        "greedy": "ridelab.mechanisms.greedy:Greedy",
        "stable": "ridelab.mechanisms.stable:Stable",
        "menus": "ridelab.mechanisms.menus:Menus",
        "auction": "ridelab.mechanisms.auction:Auction",
        "carpool": "ridelab.mechanisms.carpool:Carpool",
        "insertion": "ridelab.mechanisms.insertion:CheapestInsertion",
        "replan": "ridelab.mechanisms.replan:Replan",
        "posted-price": "ridelab.mechanisms.posted_price:PostedPrice",
        "last-mile": "ridelab.mechanisms.last_mile:LastMile",
        NO_SCHEME: "ridelab.mechanisms.no_scheme:NoScheme",
    },
)

Class = TypeVar("Class", bound=type[Mechanism[Any]])


def schemes() -> list[str]:
    """Return every kind of mechanism but the one that stands for no scheme."""
    return [kind for kind in MECHANISMS.kinds() if kind != NO_SCHEME]


def register(mechanism: Class) -> Class:
    """Make a mechanism known in this process, under the default `kind` of its settings.

    Args:
        mechanism: A subclass of `Mechanism`.

    Returns:
        The same class, so that this works as a decorator.
    """
    return MECHANISMS.register(mechanism)
