"""The changes that a page may make to its scenarios."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ...environment.choice.modes import CARPOOL
from ...mechanisms.registry import MECHANISMS, schemes
from ...runtime.errors import InputError, noting
from ...simulation.scenario.assignments import parse_value
from ...simulation.scenario.files import describe, load_scenario, shipped
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.tables import LABELS, REGISTRIES
from ...simulation.scenario.text import storable
from .form import form
from .guards import guarded

_OWN_TO_A_SIDE = ("demand.flexibility", "demand.lead")
_FIRST_FLEET = 20
_FIRST_VALUE_OF_TIME = 8
_WITH_CHOICE = ("choice", "modes.carpool")


def ready_scenarios() -> dict[str, str]:
    """Each ready scenario with a sentence on it."""
    return {name: describe(path) for name, path in shipped().items()}


def is_ready(name: str, scenario: Scenario) -> bool:
    """Return whether this is the ready scenario of that name, with no change."""
    return name in shipped() and storable(Bench.ready(name).sides[0].tables()) == storable(scenario.tables())


def registered() -> list[type[Any]]:
    """Return the classes that another process would not know."""
    return [each for registry in REGISTRIES.values() for each in registry.registered.values()]


def is_shared(key: str) -> bool:
    """Whether a key decides who travels or is a label, and so is the same on both sides of a comparison."""
    return key.partition(".")[0] in ("seed", "days", "city", "demand", *LABELS) and key not in _OWN_TO_A_SIDE


@dataclass(frozen=True, slots=True)
class Bench:
    """The scenario being watched, or the two being compared. Each change gives a new bench, or raises `InputError`."""

    name: str
    sides: tuple[Scenario, ...]
    notes: tuple[str, ...] = ()
    """What else the last change had to change."""
    shelved: tuple[dict[str, Any], ...] = ({}, {})
    """For each side, what a fleet mechanism displaced, or `[choice]` while it is off. It comes back with the switch."""

    @classmethod
    def ready(cls, name: str) -> "Bench":
        if name not in shipped():
            raise InputError(f"there is no ready scenario named {name!r}")
        return cls(name, (load_scenario(shipped()[name]),))

    def again(self) -> "Bench":
        return replace(self, notes=())

    def compared(self, on: bool) -> "Bench":
        """With a second side or without. It starts with the plainest other mechanism of the same family."""
        first, shelved = self.sides[0], self.shelved[0]
        if not on:
            return Bench(self.name, (first,), shelved=(shelved, {}))
        twins = Bench(self.name, (first, first), shelved=(shelved, shelved))
        for kind in schemes():
            if kind != first.mechanism.kind and _uses_fleet(kind) == _uses_fleet(first.mechanism.kind):
                with suppress(InputError):
                    return twins.changed(1, {"mechanism.kind": kind})
        return twins

    def changed(self, side: int, typed: Mapping[str, Any]) -> "Bench":
        """With keys set to what the user typed in their controls. An empty one is unset."""
        controls = {each["key"]: each for group in form(self.sides[side]) for each in group["controls"]}
        for key in typed:
            if key not in controls or controls[key]["type"] == "file":
                raise InputError(f"{key} cannot be set from the dashboard")
        # Switching on a table that is already on would reset its keys.
        already_on = [key for key, text in typed.items() if text is True and controls[key]["value"] is True]
        changes = {key: _value(key, text) for key, text in typed.items() if key not in already_on}
        shared = {key: value for key, value in changes.items() if is_shared(key)}
        shelved = [dict(each) for each in self.shelved]
        with noting() as notes:
            changes |= _enabling(self.sides[side], changes, shelved[side], notes)
            if "choice" in changes:
                changes |= _switching_choice(self.sides[side], changes["choice"], shelved[side], notes)
            sides = [guarded(each, changes if number == side else shared) for number, each in enumerate(self.sides)]
        return Bench(self.name, tuple(sides), tuple(notes), tuple(shelved))


def _value(key: str, typed: Any) -> Any:
    if isinstance(typed, bool):
        return typed
    if not isinstance(typed, str):
        raise InputError(f"{key}: a control's value is text")
    if key in LABELS:
        return typed.strip() or None
    return parse_value(typed.strip()) if typed.strip() else None


def _uses_fleet(kind: Any) -> bool:
    return isinstance(kind, str) and MECHANISMS.find(kind).uses_fleet


def _plans_ahead(kind: Any) -> bool:
    return "planning_ahead" in MECHANISMS.find(kind).supports


def _needs_hub(kind: str) -> bool:
    return kind != "none" and MECHANISMS.find(kind).needs_hub


def _at_one_hub(scenario: Scenario, shelved: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """Return the changes that make all vehicles start at one place."""
    fleet, more = scenario.fleet, dict[str, Any]()
    if fleet.depot == "random":
        more["fleet.depot"], shelved["fleet.depot"] = None, fleet.depot
    if fleet.path is not None:
        more["fleet.path"] = None
    if more:
        notes.append("these vehicles leave from one hub, so they now all start there")
    if scenario.demand.kind != "hub":
        notes.append("only trips that begin at the hub can be served; to have such trips, set Demand's Kind to hub")
    return more


def _switching_choice(scenario: Scenario, on: Any, shelved: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """Keep `[choice]` while it is off, so that its shares and its base prices are not lost."""
    tables, more = scenario.tables(), dict[str, Any]()
    if on:
        more = {key: shelved.pop(key) for key in _WITH_CHOICE if key in shelved}
        if not scenario.costs.per_hour:
            more["costs.per_hour"] = _FIRST_VALUE_OF_TIME
            notes.append(f"choices are weighed in time, so an hour is now worth {_FIRST_VALUE_OF_TIME}; see Costs")
    elif scenario.choice:
        shelved["choice"] = tables["choice"]
        if CARPOOL in tables["modes"]:  # it would become a mode like any other
            more["modes.carpool"], shelved["modes.carpool"] = None, tables["modes"][CARPOOL]
        notes.append("everybody is now assumed willing to share, so the figures are a best case")
    return more


def _enabling(
    scenario: Scenario, changes: Mapping[str, Any], shelved: dict[str, Any], notes: list[str]
) -> dict[str, Any]:
    """The further changes without which a newly chosen fleet would be refused, or that undo those."""
    kind, more = changes.get("mechanism.kind"), dict[str, Any]()
    fleet_first = _uses_fleet(kind)
    if kind and not fleet_first and (displaced := [key for key in shelved if key not in _WITH_CHOICE]):
        more |= {key: shelved.pop(key) for key in displaced}
        notes.append(f"the scenario has its {' and '.join(key.rpartition('.')[2] for key in displaced)} back")
    if fleet_first and scenario.fallback is not None:
        more["fallback"], shelved["fallback"] = None, scenario.tables()["fallback"]
        notes.append(f"{kind} uses the fleet itself, so the fallback is now off")
    if fleet_first and scenario.centre.horizon != "rolling" and not _plans_ahead(kind):
        more["centre.horizon"], shelved["centre.horizon"] = "rolling", scenario.centre.horizon
        notes.append(f"{kind} answers requests as they come, so the horizon is now rolling")
    if any(isinstance(each, str) and _needs_hub(each) for each in (kind, changes.get("fallback.kind"))):
        more |= _at_one_hub(scenario, shelved, notes)
    if changes.get("fleet.vehicles") == 0 and scenario.uses_fleet:
        if scenario.fallback is None:
            raise InputError(
                f"{scenario.mechanism.kind} carries everybody in the fleet's vehicles, so it needs at least one; "
                "for no fleet, choose another mechanism"
            )
        more |= {"fallback": None, "fleet.path": None}
        notes.append("with no vehicles, the fallback is now off; choose it again under Fallback to have a fleet")
    has_vehicles = scenario.fleet.vehicles or (scenario.fleet.path is not None and "fleet.path" not in more)
    if (fleet_first or changes.get("fallback.kind", "none") != "none") and not has_vehicles:
        more["fleet.vehicles"] = _FIRST_FLEET
        notes.append(f"a fleet needs vehicles, so there are now {_FIRST_FLEET}; change that under Settings")
    return more
