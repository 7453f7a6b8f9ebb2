"""The Mesa agents, and the names that a behaviour or an adoption rule of your own is built from."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # "as" tells type checkers that a name is exported
    from .adoption.rule import AdoptionRule as AdoptionRule
    from .adoption.rule import AdoptionSettings as AdoptionSettings
    from .adoption.rule import Community as Community
    from .behaviours.behaviour import Behaviour as Behaviour
    from .behaviours.settings import BehaviourSettings as BehaviourSettings
    from .centre import InformationCentre as InformationCentre
    from .crowd import Crowd as Crowd
    from .person import OwnTrip as OwnTrip
    from .person import Person as Person
    from .person import TripOutcome as TripOutcome
    from .traveller import Driver as Driver
    from .traveller import Rider as Rider
    from .vehicle import AutonomousVehicle as AutonomousVehicle

# Reading a scenario imports this package, and must not wait for Mesa.
_HOMES = {
    "adoption.rule": ("AdoptionRule", "AdoptionSettings", "Community"),
    "behaviours.behaviour": ("Behaviour",),
    "behaviours.settings": ("BehaviourSettings",),
    "centre": ("InformationCentre",),
    "crowd": ("Crowd",),
    "person": ("OwnTrip", "Person", "TripOutcome"),
    "traveller": ("Driver", "Rider"),
    "vehicle": ("AutonomousVehicle",),
}
if not TYPE_CHECKING:  # a type checker would take a computed list for an empty one
    __all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
