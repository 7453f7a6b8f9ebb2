"""What no page may do to a scenario: name a file of its choosing, or make it of any size."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...runtime.errors import InputError, noting
from ...simulation.scenario.scenario import Scenario

MOST = {"demand.people": 200_000, "demand.zones": 10_000, "demand.workplaces": 10_000, "fleet.vehicles": 20_000}
"""A page may ask for this much, or for what the server's own scenario has."""


def guarded(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Return the scenario with a page's changes, if it may make them."""
    result = scenario.with_settings(changes)
    # A table typed whole, a launch policy or a new kind could each name a file. Nothing has been read so far.
    for key, _ in sorted(files_of(result) - files_of(scenario)):
        raise InputError(f"{key} names a file, and cannot be set from the dashboard")
    check_size(result, scenario)
    return result


def files_of(scenario: Scenario) -> set[tuple[str, str]]:
    """Return each key that names an input on any day, with its path."""
    return {
        (key, each if isinstance(each, str) else "") for rules in _periods(scenario) for key, each in rules.sources()
    }


def check_size(scenario: Scenario, former: Scenario | None = None) -> None:
    allowed = _sizes(former) if former else {}
    for key, size in _sizes(scenario).items():
        if size > max(MOST[key], allowed.get(key, 0)):
            raise InputError(f"{key} = {size}: the dashboard takes up to {MOST[key]:,}; use `ridelab run` for more")


def _sizes(scenario: Scenario) -> dict[str, float]:
    sizes = dict.fromkeys(MOST, 0.0)
    for rules in _periods(scenario):
        for key in MOST:
            table, _, inner = key.partition(".")
            if isinstance(size := getattr(getattr(rules, table), inner, None), int):
                sizes[key] = max(sizes[key], size)
    return sizes


def _periods(scenario: Scenario) -> Iterator[Scenario]:
    with noting():
        return iter([scenario, *map(scenario.on_day, scenario.rule_changes())])
