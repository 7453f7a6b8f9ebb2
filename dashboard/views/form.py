"""A scenario's controls, derived from the settings models."""

from collections.abc import Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from ...environment.choice.modes import CAR
from ...mechanisms.registry import MECHANISMS
from ...runtime.settings import Settings, source_keys
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.tables import DEFAULT_KINDS, GROUPS, LABELS, OPTIONAL_TABLES, kinds, table_model
from ...simulation.scenario.text import in_order, storable, summary_line, toml_value

_TABLES = (
    "mechanism",
    "centre",
    "fleet",
    "fallback",
    "incentives",
    "demand",
    "city",
    "costs",
    "modes",
    "choice",
    "behaviour",
    "behaviours",
    "adoption",
)
_OWN_KEYS_FIRST = 2
_MARKET_KEYS = ("demand.people", "demand.flexibility", "fleet.vehicles", "centre.interval")

Control = dict[str, Any]


def mechanisms() -> dict[str, str]:
    """Each mechanism with a sentence on it."""
    return {kind: summary_line(table_model("mechanism", kind)) for kind in kinds("mechanism")}


def form(scenario: Scenario) -> list[dict[str, Any]]:
    """Groups of controls: the few that matter first, and then each table's others."""
    values = storable(scenario.with_settings({"launch": None}).tables(in_full=True))
    if scenario.centre.interval is None:
        del values["centre"]["interval"]
    tables: dict[str, Any] = {}
    for name in _TABLES:
        if name in GROUPS:
            group = getattr(scenario, name)
            tables |= {f"{name}.{inner}": table for inner, table in group.items()}
            values |= {f"{name}.{inner}": storable(dict(table)) for inner, table in group.items()}
        else:
            tables[name] = getattr(scenario, name)
    groups = {name: _table(name, table, values.get(name, {})) for name, table in tables.items()}
    groups["run"] = [_control(key, Scenario.model_fields[key], values.get(key)) for key in ("days", "seed")]
    groups["report"] = [
        {"key": key, "type": "text", "value": values.get(key) or "", "about": Scenario.model_fields[key].description}
        for key in LABELS
    ]
    policies = toml_value(scenario.tables()["launch"]) if scenario.launch else ""
    example = '[{ from_day = 1, to_day = 5, set = { "fleet.vehicles" = 40 } }]'
    about = f"Other rules for some days, such as {example}"
    groups["launch"] = [{"key": "launch", "type": "text", "value": policies, "about": about}]

    # A solver's limits are no part of the market's rules.
    own = [control["key"] for control in groups["mechanism"] if not control["key"].endswith((".kind", "_limit"))]
    every = {control["key"]: control for controls in groups.values() for control in controls}
    fares = _mark_prices(scenario.choice.base, every) if scenario.choice else []
    wanted = [*fares, *_MARKET_KEYS, *own[:_OWN_KEYS_FIRST], "days", "seed"]
    if not scenario.uses_fleet:
        wanted.remove("fleet.vehicles")
    first = {"table": "", "about": "", "controls": [every[key] for key in wanted if key in every]}
    rest = [
        {
            "table": name,
            "about": summary_line(type(table)) if isinstance(table := tables.get(name), Settings) else "",
            "controls": [control for control in controls if control["key"] not in wanted],
        }
        for name, controls in groups.items()
    ]
    return [first, *(group for group in rest if group["controls"])]


def _mark_prices(base: Mapping[str, Any], controls: Mapping[str, Control]) -> list[str]:
    """Say at each price what it is in base, and return the keys of the fares."""
    for key, price in base.items():
        was = f"{price:g}" if isinstance(price, int | float) else "unset"
        controls[key]["about"] += f" In base it is {was}, and any other value is a policy."
    fares = [key for key in base if key.endswith(".fare")]
    for key in fares:
        controls[key]["name"] = "parking" if (mode := key.split(".")[1]) == CAR else f"{mode} fare"
    return fares


def _table(name: str, table: Any, values: Mapping[str, Any]) -> list[Control]:
    controls: list[Control] = []
    is_switch = name in OPTIONAL_TABLES and name != "fallback"  # which has the kind "none"
    if is_switch:
        about = summary_line(table_model(name))
        controls.append({"key": name, "type": "switch", "value": table is not None, "about": about})
    if name in DEFAULT_KINDS and (not is_switch or (table and len(kinds(name)) > 1)):
        about = summary_line(type(table)) if table else "A fleet for riders whom the mechanism leaves without a ride."
        kind = {"key": f"{name}.kind", "type": "choice", "value": table.kind if table else "none", "about": about}
        controls.append(kind | {"options": _kinds_on_offer(name, table)})
    for key, field in in_order(type(table)).items() if table else ():
        if key in source_keys(type(table)):
            if key in values:
                shown = {"type": "file", "value": Path(values[key]).name, "about": field.description}
                controls.append({"key": f"{name}.{key}"} | shown)
        elif key != "kind":
            controls.append(_control(f"{name}.{key}", field, values.get(key)))
    return controls


def _kinds_on_offer(name: str, table: Any) -> list[str]:
    """Not those that need a file, which a page may not name."""
    if name == "fallback":
        return ["none", *(kind for kind in kinds(name) if MECHANISMS.find(kind).uses_fleet)]

    def needs_a_file(model: type[Settings]) -> bool:
        try:
            model()
        except ValidationError:
            return bool(source_keys(model))
        return False

    return [kind for kind in kinds(name) if kind == table.kind or not needs_a_file(table_model(name, kind))]


def _control(key: str, field: FieldInfo, value: Any) -> Control:
    control: Control = {"key": key, "about": field.description or ""}
    given = get_args(field.annotation) if get_origin(field.annotation) in (Union, UnionType) else (field.annotation,)
    only, *others = (each for each in given if each is not NoneType)
    if not others and get_origin(only) is Literal:
        options = [""] * (NoneType in given) + [str(option) for option in get_args(only)]
        return control | {"type": "choice", "value": "" if value is None else str(value), "options": options}
    if given == (bool,):
        return control | {"type": "switch", "value": value}
    if not others and only in (int, float):
        text = "" if value is None else repr(value).removesuffix(".0")
        return control | {"type": "number", "value": text, "whole": only is int}
    return control | {"type": "text", "value": "" if value is None or value == {} else toml_value(value)}
