"""Registering a class at whichever extension point it belongs to, and finding those that a scenario uses."""

from typing import Any, TypeVar

from ...agents.adoption.rule import AdoptionRule
from ...environment.cities import CitySettings
from ...environment.demand import DemandSettings
from ...mechanisms.mechanism import Mechanism
from ...runtime.errors import InputError
from .scenario import Scenario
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


def plug_ins_of(scenario: Scenario) -> list[type[Any]]:
    """Return the classes that a scenario uses on any of its days and that are not built in."""
    periods = [scenario.on_day(day) for day in scenario.rule_changes() if day <= (scenario.days or day)]
    found: dict[tuple[str, str], type[Any]] = {}
    for name, settings in (part for rules in (scenario, *periods) for part in rules.parts()):
        table, _, inner = name.partition(".")
        if registry := REGISTRIES.get(table):
            kind = inner or dict(settings)["kind"]
            if not registry.is_built_in(kind):
                found[registry.group, kind] = registry.find(kind)
    return [found[key] for key in sorted(found)]
