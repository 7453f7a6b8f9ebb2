"""The experiments that a page may ask for: their forms, and each answer checked and bounded."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...runtime.errors import InputError, noting
from ...simulation.results.gains import models_usual_ways
from ...simulation.results.labels import FIGURES, label, mode_of, unit_of
from ...simulation.scenario.assignments import parse_value
from ...simulation.scenario.changes import dotted
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.text import as_flags, toml_value
from ...studies.own.critical_mass import Options
from .form import form
from .guards import guarded

MOST_RUNS, MOST_REPS, MOST_DAYS, MOST_KEYS = 2000, 100, 365, 4

_ALWAYS = ("success_pct", "distance_saved", "co2_saved", "mean_wait", "mean_detour", "mean_fare", "centre_balance")
_USUAL_WAYS = ("net_distance_saved", "net_co2_saved", "total_gain", "worse_off_pct", "rewards")
_FLEET = ("fleet_cost", "fleet_cost_per_trip", "fleet_empty_pct")
_TOWN = ("share_scheme_pct", "car_distance_change_pct", "people_surplus", "public_balance", "from_carpool_pct")
_ADOPTION = ("regulars", "regulars_pct")

Typed = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Question:
    kind: str
    """`sweep`, `critical-mass` or `optimise`."""
    arguments: dict[str, Any]
    """Those of its Python function."""
    flags: list[str] = field(default_factory=list)
    """The same, for its command."""


def choices(scenario: Scenario) -> dict[str, Any]:
    """Return the keys that can be varied, and the figures that can be a goal."""
    of_town = [*_TOWN, *(f"share_{mode}_pct" for mode in scenario.modes)] if scenario.choice else []
    names = [
        *of_town,
        *_ADOPTION * (scenario.adoption is not None),
        *_USUAL_WAYS * models_usual_ways(scenario.tables(in_full=True)),
        *_ALWAYS,
        *_FLEET * scenario.uses_fleet,
    ]
    units = scenario.city.unit, scenario.currency or ""
    figures = [{"name": name, "label": label(name), "unit": unit_of(name, *units)} for name in names]
    return {
        "keys": list(_keys(scenario).values()),
        "figures": figures,
        "share": round(100 * Options().share),
        "has_fleet": scenario.uses_fleet,
        "has_choice": scenario.choice is not None,
        "most": {"runs": MOST_RUNS, "reps": MOST_REPS, "days": MOST_DAYS, "keys": MOST_KEYS},
    }


def question(scenario: Scenario, typed: Typed) -> Question:
    """Return what a form asks of a scenario."""
    kinds = {"sweep": _sweep, "critical-mass": _critical_mass, "optimise": _optimise}
    if typed["kind"] not in kinds:
        raise InputError(f"there is no experiment named {typed['kind']!r}")
    if (scenario.days or 1) > MOST_DAYS:
        raise InputError(f"an experiment here runs up to {MOST_DAYS} days; lower Days under Settings")
    with noting():
        return kinds[typed["kind"]](scenario, typed)


def _sweep(scenario: Scenario, typed: Typed) -> Question:
    reps = _whole("Replications", typed["reps"], 2, MOST_REPS)
    vary = {row["key"]: _values(scenario, row["key"], row["values"]) for row in _rows(typed["keys"])}
    if (runs := reps * math.prod(map(len, vary.values()))) > MOST_RUNS:
        raise InputError(f"that is {runs:,} runs, and the dashboard does up to {MOST_RUNS:,}")
    flags = [word for key, values in vary.items() for word in ("--vary", f"{key}={_listed(values)}")]
    return Question("sweep", {"vary": vary, "reps": reps}, [*flags, "--reps", str(reps)])


def _critical_mass(scenario: Scenario, typed: Typed) -> Question:
    reps, is_quick = _whole("Replications", typed["reps"], 2, MOST_REPS), typed.get("quick") is True
    options: dict[str, Any] = {
        "share": _whole("Share served" if scenario.choice else "Share of regulars", typed["share"], 1, 99) / 100
    }
    if str(typed.get("days", "")).strip():
        options["days"] = _whole("Days", typed["days"], 1, MOST_DAYS)
    flags = [*["--quick"] * is_quick, "--reps", str(reps), *as_flags("--option", options)]
    return Question("critical-mass", {"reps": reps, "quick": is_quick, "options": options}, flags)


def _optimise(scenario: Scenario, typed: Typed) -> Question:
    free: dict[str, Any] = {}
    flags: list[str] = []
    for row in _rows(typed["keys"]):
        values = _values(scenario, key := row["key"], row["values"])
        is_range = _keys(scenario)[key]["type"] == "number"
        if is_range and len(values) != 2:
            raise InputError(f"{key}: give the least and the greatest value")
        free[key] = tuple(values) if is_range else values
        flags += ["--free", f"{key}={_listed(values, ':' if is_range else ',')}"]
    way, goal = "minimise" if typed["way"] == "minimise" else "maximise", typed["goal"]
    limits = typed["require"][:MOST_KEYS]
    require = [f"{each['figure']}{'<=' if each['sign'] == '<=' else '>='}{each['limit'].strip()}" for each in limits]
    for figure in (goal, *(each["figure"] for each in limits)):
        if figure not in FIGURES and figure not in free and mode_of(figure) not in scenario.modes:
            raise InputError(f"{figure} is neither a figure nor one of the settings that are searched")
    runs = _whole("Runs", typed["runs"], 1, MOST_RUNS)
    flags += [f"--{way}", goal, *(word for each in require for word in ("--require", each)), "--runs", str(runs)]
    return Question("optimise", {"free": free, way: goal, "require": require, "runs": runs}, flags)


def _keys(scenario: Scenario) -> dict[str, dict[str, Any]]:
    controls = [control for group in form(scenario) for control in group["controls"]]
    for number, policy in enumerate(scenario.launch):
        about = f"From day {policy.from_day} to day {policy.to_day}, under the launch policy."
        for key, value in [*dotted(policy.set), ("to_day", policy.to_day)]:
            if type(value) in (int, float):
                controls.append(
                    {"key": f"launch.{number}.{key}", "type": "number", "value": str(value), "about": about}
                )
    fixed = ("seed", "days", "city.kind", "demand.kind")
    return {
        each["key"]: each | ({"type": "choice", "options": ["false", "true"]} if each["type"] == "switch" else {})
        for each in controls
        if each["type"] in ("number", "choice", "switch") and each["key"] not in fixed
    }


def _rows(rows: Sequence[Typed]) -> Sequence[Typed]:
    if not 1 <= len(rows) <= MOST_KEYS:
        raise InputError(f"choose from 1 to {MOST_KEYS} settings")
    if len({row["key"] for row in rows}) < len(rows):
        raise InputError("a setting is chosen twice")
    return rows


def _values(scenario: Scenario, key: str, texts: Sequence[str]) -> list[Any]:
    if (control := _keys(scenario).get(key)) is None:
        raise InputError(f"{key} cannot be varied from the dashboard")
    values = [parse_value(text.strip()) for text in texts if text.strip()]
    if not 2 <= len(values) <= MOST_RUNS:
        raise InputError(f"{key}: give two values or more")
    for value in values:
        if not (type(value) in (int, float) if control["type"] == "number" else _text(value) in control["options"]):
            raise InputError(
                f"{key}: {_text(value)} is not {'a number' if control['type'] == 'number' else 'a choice'}"
            )
        if key == "fleet.vehicles" and value == 0 and scenario.uses_fleet:
            raise InputError("fleet.vehicles: a fleet has at least 1; for no fleet, vary the fallback or the mechanism")
        if control["type"] == "number":
            guarded(scenario, {key: value})
    return values


def _whole(name: str, text: Any, least: int, most: int) -> int:
    if type(value := parse_value(str(text).strip())) is not int or not least <= value <= most:
        raise InputError(f"{name}: should be a whole number from {least} to {most:,}")
    return value


def _text(value: Any) -> str:
    return value if isinstance(value, str) else toml_value(value)


def _listed(values: Sequence[Any], between: str = ",") -> str:
    return between.join(map(_text, values))
