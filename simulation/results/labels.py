"""Figures, units and counts in words, for the terminal, reports and the dashboard."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from ...mechanisms.mechanism import Mechanism
from ...mechanisms.registry import MECHANISMS
from ..scenario.changes import changed

Tables = Mapping[str, Any]
"""A scenario as a result holds it."""

MONEY = "{currency}"

# The label and unit of each figure that is not a mechanism's own; "{unit}" is the city's unit of distance.
FIGURES = {
    "all_trips": ("Trips by any mode", ""),
    "asked_pct": ("Share of all trips that asked for a ride", "%"),
    "share_car_pct": ("Share of all trips driven alone", "%"),
    "share_carpool_pct": ("Share of all trips in people's own carpools", "%"),
    "share_scheme_pct": ("Share of all trips in the scheme", "%"),
    "car_distance": ("All car distance", "{unit}"),
    "base_car_distance": ("All car distance at base prices, with no scheme", "{unit}"),
    "car_distance_change_pct": ("Change in all car distance", "%"),
    "from_carpool_pct": ("Share of served trips that would have been carpools", "%"),
    "people_surplus": ("Everybody's gain, against base", MONEY),
    "price_revenue": ("Change in fares and parking paid, less their cost", MONEY),
    "public_balance": ("Public balance, with the centre's", MONEY),
    "trips": ("Trips announced", ""),
    "rows_skipped": ("Rows of the file skipped", ""),
    "served": ("Trips served", ""),
    "success_pct": ("Share served", "%"),
    "distance_alone": ("Distance if all drove alone", "{unit}"),
    "distance_driven": ("Distance driven", "{unit}"),
    "distance_saved": ("Distance saved", "{unit}"),
    "distance_saved_pct": ("Share of distance saved", "%"),
    "centre_balance": ("Centre's balance", MONEY),
    "mean_wait": ("Riders' mean wait", "min"),
    "mean_detour": ("Mean detour", "min"),
    "mean_fare": ("Riders' mean fare, less any reward", MONEY),
    "occupancy": ("People in a moving car", ""),
    "cost_saved": ("Cost saved", MONEY),
    "own_saving_pct": ("Own cost saved when served", "%"),
    "co2_saved": ("CO2 saved", "kg"),
    "stranded": ("Riders stranded", ""),
    "stranded_pct": ("Share of riders out who were stranded", "%"),
    "total_gain": ("People's gain over their usual way", MONEY),
    "worse_off_pct": ("Share of served trips that lost", "%"),
    "net_distance_saved": ("Car distance removed, against usual modes", "{unit}"),
    "net_co2_saved": ("CO2 removed, against usual modes", "kg"),
    "from_car_pct": ("Share of riders who left a car", "%"),
    "rewards": ("Rewards paid", MONEY),
    "fleet_served": ("Trips carried by the fleet", ""),
    "fleet_distance": ("Fleet's distance", "{unit}"),
    "fleet_cost": ("Fleet's cost", MONEY),
    "welfare": ("Distance carried per unit of cost", "{unit}"),
    "fleet_cost_per_trip": ("Fleet's cost for each trip carried", MONEY),
    "fleet_utilisation_pct": ("Share of the fleet's time with a rider", "%"),
    "fleet_empty_distance": ("Fleet's distance with no rider", "{unit}"),
    "fleet_empty_pct": ("Share of the fleet's distance with no rider", "%"),
    "distance_to_depots": ("Drive back to depots, not counted", "{unit}"),
    "private_pairs": ("Pairs agreed privately", ""),
    "no_shows": ("Trips missed by a no-show", ""),
    "requests_changed": ("Trips moved to another time", ""),
    "changes_too_late": ("Changes that came too late", ""),
    "launch_cost": ("Cost of the launch policy", MONEY),
    "joined": ("People who have joined", ""),
    "active": ("People who announced a trip on the last day", ""),
    "quit": ("People who have quit and not come back", ""),
    "members": ("Members: those who joined, less those who quit", ""),
    "members_pct": ("Share of people who remain members", "%"),
    "regulars": ("Regulars: members served in the last five days", ""),
    "regulars_pct": ("Share of people who are regulars", "%"),
}
_AGAINST_DRIVING = ("distance_saved", "distance_saved_pct", "co2_saved")
"""These flatter a scheme whose people come from carpools and buses."""


def label(figure: str, *scenarios: Tables) -> str:
    """A mechanism of one of the scenarios may label a figure of its own. Failing that, its name does."""
    if figure in _AGAINST_DRIVING and any(scenario.get("choice") for scenario in scenarios):
        return f"{FIGURES[figure][0]}, had all who asked driven alone"
    if figure in FIGURES:
        return FIGURES[figure][0]
    for mechanism in mechanisms_of(*scenarios):
        if words := mechanism.labels.get(figure):
            return words
    if mode := mode_of(figure):
        return f"Share of all trips by {mode}"
    return figure.removesuffix("_pct").replace("_", " ").capitalize()


def mode_of(figure: str) -> str | None:
    """Return the mode whose share a figure is, if it is one."""
    return found[1] if (found := re.fullmatch("share_(.+)_pct", figure)) else None


def mechanisms_of(*scenarios: Tables) -> Iterator[type[Mechanism[Any]]]:
    known = MECHANISMS.kinds()  # a result can come from a mechanism that is not installed here
    return (MECHANISMS.find(kind) for scenario in scenarios for kind in _mechanisms(scenario) if kind in known)


def unit_of(figure: str, distance_unit: str, currency: str = "") -> str:
    unit = FIGURES[figure][1] if figure in FIGURES else "%" if figure.endswith("_pct") else ""
    return unit.format(unit=plural_unit(distance_unit), currency=currency)


def plural_unit(distance_unit: str) -> str:
    return "blocks" if distance_unit == "block" else distance_unit


def rules_of(scenario: Tables) -> str:
    """The mechanism, and the fallback if there is one."""
    return " then ".join(_kinds(scenario))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"


def number(value: Any) -> str:
    if value is None:
        return "–"
    return f"{value:,}" if isinstance(value, int) else f"{round(value, 2) + 0.0:,.2f}"


def readable(summary: Mapping[str, Any], scenario: Tables) -> list[tuple[str, str, str]]:
    """Label, number and unit for each figure that has a meaning."""
    meaningful = {name: value for name, value in summary.items() if value is not None}
    if "stranded_pct" not in meaningful:
        meaningful.pop("stranded", None)
    units = scenario["city"]["unit"], scenario.get("currency", "")
    return [(label(name, scenario), number(value), unit_of(name, *units)) for name, value in meaningful.items()]


def _mechanisms(scenario: Tables) -> Iterator[str]:
    yield from _kinds(scenario)
    for policy in scenario.get("launch", ()):
        yield from _kinds(changed({}, policy["set"]))


def _kinds(tables: Tables) -> list[str]:
    found = (tables.get(name) for name in ("mechanism", "fallback"))
    return [table["kind"] for table in found if isinstance(table, Mapping) and "kind" in table]
