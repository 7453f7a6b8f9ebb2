"""Registering a class at whichever extension point it belongs to."""

from typing import Any, TypeVar

from ...agents.adoption.rule import AdoptionRule
from ...environment.cities import CitySettings
from ...environment.demand import DemandSettings
from ...environment.errors import InputError
from ...mechanisms.mechanism import Mechanism
from .tables import REGISTRIES

Class = TypeVar("Class", bound=type[Any])


def register(plug_in: Class) -> Class:
    """Make a class of your own known in this process, so that a scenario can choose it by its `kind`.

    Args:
        plug_in: A subclass of `Mechanism`, `Behaviour`, `AdoptionRule`, `DemandSettings` or `CitySettings`.

    Returns:
        The same class, so that this works as a decorator.
    """
    from ...agents.behaviours.behaviour import Behaviour  # it needs Mesa

    bases = {
        "mechanism": Mechanism,
        "behaviours": Behaviour,
        "adoption": AdoptionRule,
        "demand": DemandSettings,
        "city": CitySettings,
    }
    for table, base in bases.items():
        if isinstance(plug_in, type) and issubclass(plug_in, base):
            REGISTRIES[table].register(plug_in)
            return plug_in
    names = ", ".join(base.__name__ for base in bases.values())
    raise InputError(f"{getattr(plug_in, '__name__', plug_in)} cannot be registered: it is no subclass of {names}")
