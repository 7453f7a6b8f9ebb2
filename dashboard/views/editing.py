"""The changes that a page may make to its scenarios. None of them can make the server read a file of its choosing."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...environment.errors import InputError, noting
from ...mechanisms.registry import MECHANISMS
from ...simulation.scenario.assignments import parse_value
from ...simulation.scenario.files import describe, load_scenario, shipped
from ...simulation.scenario.scenario import Scenario
from .form import UPLOAD_KEYS, form

_OWN_TO_A_SIDE = ("demand.flexibility", "demand.lead")
_FIRST_FLEET = 20


def ready_scenarios() -> dict[str, str]:
    """Each ready scenario with a sentence on it."""
    return {name: describe(path) for name, path in shipped().items()}


def is_shared(key: str) -> bool:
    """Whether a key decides who travels, and so is the same on both sides of a comparison."""
    return key.partition(".")[0] in ("seed", "days", "city", "demand") and key not in _OWN_TO_A_SIDE


@dataclass(frozen=True, slots=True)
class Bench:
    """The scenario being watched, or the two being compared. Each change gives a new bench, or raises `InputError`."""

    name: str
    sides: tuple[Scenario, ...]
    notes: tuple[str, ...] = ()
    """What else the last change had to change."""
    shelved: tuple[dict[str, Any], ...] = ({}, {})
    """For each side, what a fleet mechanism displaced. It comes back when the mechanism goes."""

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
        for kind in MECHANISMS.kinds():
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
            sides = [_with(each, changes if number == side else shared) for number, each in enumerate(self.sides)]
        return Bench(self.name, tuple(sides), tuple(notes), tuple(shelved))

    def with_trips(self, path: Path, typed: Mapping[str, Any], on_a_plane: bool) -> "Bench":
        """With the trips of a file that the server has stored. Everybody in it takes part, on the file's own days."""
        reading = {key: _value(key, typed.get(f"demand.{key}", "")) for key in UPLOAD_KEYS}
        demand = {"kind": "file", "path": str(path)} | {key: each for key, each in reading.items() if each is not None}
        sides = []
        for scenario in self.sides:
            tables = scenario.tables()
            tables.update(demand=demand, days=None, adoption=None, launch=(), misreport=None)
            tables["behaviour"]["social_graph"] = None
            if on_a_plane:
                unit = "km" if scenario.city.unit == "block" else scenario.city.unit
                tables["city"] = {"kind": "plane", "unit": unit, "speed": scenario.city.speed}
                if scenario.fleet.depot != "random":
                    tables["fleet"] = tables["fleet"] | {"depot": None}
                if scenario.fleet.path is not None:  # its starts are places of the other city
                    tables["fleet"] = tables["fleet"] | {
                        "path": None,
                        "vehicles": scenario.fleet.vehicles or _FIRST_FLEET,
                    }
            sides.append(Scenario(**tables))
        return replace(self, name=path.name, sides=tuple(sides), notes=())


def _value(key: str, typed: Any) -> Any:
    if isinstance(typed, bool):
        return typed
    if not isinstance(typed, str):
        raise InputError(f"{key}: a control's value is text")
    return parse_value(typed.strip()) if typed.strip() else None


def _uses_fleet(kind: Any) -> bool:
    return isinstance(kind, str) and MECHANISMS.find(kind).uses_fleet


def _enabling(
    scenario: Scenario, changes: Mapping[str, Any], shelved: dict[str, Any], notes: list[str]
) -> dict[str, Any]:
    """The further changes without which a newly chosen fleet would be refused, or that undo those."""
    kind, more = changes.get("mechanism.kind"), dict[str, Any]()
    fleet_first = _uses_fleet(kind)
    if kind and not fleet_first and shelved:
        more |= shelved
        notes.append(f"the scenario has its {' and '.join(key.rpartition('.')[2] for key in shelved)} back")
        shelved.clear()
    if fleet_first and scenario.fallback is not None:
        more["fallback"], shelved["fallback"] = None, scenario.tables()["fallback"]
        notes.append(f"{kind} uses the fleet itself, so the fallback is now off")
    if fleet_first and scenario.centre.horizon != "rolling":
        more["centre.horizon"], shelved["centre.horizon"] = "rolling", scenario.centre.horizon
        notes.append(f"{kind} answers requests as they come, so the horizon is now rolling")
    has_vehicles = scenario.fleet.vehicles or scenario.fleet.path is not None
    if (fleet_first or changes.get("fallback.kind", "none") != "none") and not has_vehicles:
        more["fleet.vehicles"] = _FIRST_FLEET
        notes.append(f"a fleet needs vehicles, so there are now {_FIRST_FLEET}; change that under Settings")
    return more


def _with(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    result = scenario.with_settings(changes)
    # A table typed whole, a launch policy or a new kind could each name a file. Nothing has been read so far.
    allowed = _files(scenario)
    for key, _ in sorted(_files(result) - allowed):
        raise InputError(f"{key} names a file, and cannot be set from the dashboard")
    return result


def _files(scenario: Scenario) -> set[tuple[str, str]]:
    with noting():
        rules = [scenario, *map(scenario.on_day, scenario.rule_changes())]
    return {(key, each if isinstance(each, str) else "") for in_force in rules for key, each in in_force.sources()}
