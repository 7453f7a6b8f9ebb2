"""A bench's settings as the pairs of text that the page keeps in its address."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...runtime.errors import InputError, noting
from ...simulation.scenario.assignments import parse_value
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.tables import GROUPS
from ...simulation.scenario.text import storable, toml_value
from .editing import Bench, is_shared
from .guards import guarded

_COMPARE, _SIDE_B = "compare", "B."


def address_of(bench: Bench, base: Bench) -> dict[str, str]:
    """Return how side A differs from the scenario as it was chosen, and side B from side A."""
    address = _differences(base.sides[0].tables(), bench.sides[0].tables())
    if len(bench.sides) > 1:
        own = _differences(bench.sides[0].tables(), bench.sides[1].tables())
        address |= {_COMPARE: "true"} | {_SIDE_B + key: text for key, text in own.items()}
    return address


def restored(base: Bench, address: Mapping[str, str]) -> Bench:
    """Return the bench that has this address. Anybody can write one, so it is guarded as a control is."""
    values = {key: parse_value(text) if text else None for key, text in address.items() if key != _COMPARE}
    own = {key.removeprefix(_SIDE_B): values.pop(key) for key in list(values) if key.startswith(_SIDE_B)}
    for key in own:
        if is_shared(key):
            raise InputError(f"{key} decides who travels, so it is the same on both sides")
    with noting():
        sides: list[Scenario] = [guarded(base.sides[0], values)]
        if _COMPARE in address:
            sides.append(guarded(sides[0], own))
    return replace(base, sides=tuple(sides))


def _differences(before: Mapping[str, Any], after: Mapping[str, Any], table: str = "") -> dict[str, str]:
    found: dict[str, str] = {}
    for name in dict.fromkeys([*after, *before]):
        key, old, new = f"{table}.{name}".lstrip("."), storable(before.get(name)), storable(after.get(name))
        if old == new or (new == [] and old is None):
            continue
        if isinstance(new, Mapping) and (not table or table in GROUPS):
            found |= _differences(old or {}, new, key) or {key: "true"}
        elif isinstance(new, str) and new and parse_value(new) == new:
            found[key] = new
        else:
            found[key] = "" if new is None else toml_value(new)
    return found
