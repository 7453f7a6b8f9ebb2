"""The Mesa agents, and the names that a behaviour or an adoption rule of your own is built from."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .adoption.rule import AdoptionRule, AdoptionSettings, Community
    from .behaviours.behaviour import Behaviour
    from .behaviours.settings import BehaviourSettings
    from .centre import InformationCentre
    from .crowd import Crowd
    from .person import OwnTrip, Person, TripOutcome
    from .traveller import Driver, Rider
    from .vehicle import AutonomousVehicle

__all__ = [
    "AdoptionRule",
    "AdoptionSettings",
    "AutonomousVehicle",
    "Behaviour",
    "BehaviourSettings",
    "Community",
    "Crowd",
    "Driver",
    "InformationCentre",
    "OwnTrip",
    "Person",
    "Rider",
    "TripOutcome",
]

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


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
