"""The summary's figures in words, for the terminal, reports and the dashboard."""

from collections.abc import Mapping
from typing import Any

# The label and unit of each figure; "{unit}" is the city's unit of distance.
FIGURES = {
    "trips": ("Trips announced", ""),
    "served": ("Trips served", ""),
    "success_pct": ("Share served", "%"),
    "distance_alone": ("Distance if all drove alone", "{unit}"),
    "distance_driven": ("Distance driven", "{unit}"),
    "distance_saved": ("Distance saved", "{unit}"),
    "distance_saved_pct": ("Share of distance saved", "%"),
    "centre_balance": ("Centre's balance", ""),
    "mean_wait": ("Riders' mean wait", "min"),
    "mean_detour": ("Mean detour", "min"),
    "mean_fare": ("Riders' mean fare", ""),
    "occupancy": ("People in a moving car", ""),
    "cost_saved": ("Cost saved", ""),
    "own_saving_pct": ("Own cost saved when served", "%"),
    "co2_saved": ("CO2 saved", "kg"),
    "stranded": ("Riders stranded", ""),
    "stranded_pct": ("Share of riders out who were stranded", "%"),
    "fleet_served": ("Trips carried by the fleet", ""),
    "fleet_distance": ("Fleet's distance", "{unit}"),
    "fleet_cost": ("Fleet's cost", ""),
    "welfare": ("Distance carried per unit of cost", "{unit}"),
    "surplus": ("Riders' surplus", ""),
    "mean_rate": ("Mean rate charged", ""),
    "truthful": ("Truthful bids are sure to be best (1: yes, 0: no)", ""),
    "blocking_pct": ("Trips in blocking pairs, against those shared (B1)", "%"),
    "blocking_density": ("Blocking pairs of each such trip (B2)", ""),
    "blocking_round_trips": ("Riders left out whom drivers want both ways", ""),
    "private_pairs": ("Pairs agreed privately", ""),
    "total_value": ("Value of the carpools", ""),
    "total_value_pct": ("Value of the carpools, of the cost alone", "%"),
    "car_trips_saved_pct": ("Share of car trips saved", "%"),
    "not_worse_off_pct": ("Carpoolers who are no worse off", "%"),
    "no_shows": ("People who failed to show", ""),
    "let_down": ("People let down by them", ""),
    "above_quote_pct": ("Riders who paid above their quote", "%"),
    "gap_pct": ("Widest gap to the optimum", "%"),
    "launch_cost": ("Cost of the launch policy", ""),
    "joined": ("People who have joined", ""),
    "active": ("People active on the last day", ""),
    "quit": ("People who have quit", ""),
    "members": ("Members remaining", ""),
    "members_pct": ("Share of people who remain members", "%"),
}


def label(figure: str) -> str:
    """A mechanism's own figure is labelled by its name."""
    return FIGURES[figure][0] if figure in FIGURES else figure.removesuffix("_pct").replace("_", " ").capitalize()


def unit_of(figure: str, distance_unit: str) -> str:
    unit = FIGURES[figure][1] if figure in FIGURES else "%" if figure.endswith("_pct") else ""
    return unit.format(unit="blocks" if distance_unit == "block" else distance_unit)


def number(value: Any) -> str:
    if value is None:
        return "–"
    return f"{value:,}" if isinstance(value, int) else f"{round(value, 2) + 0.0:,.2f}"


def readable(summary: Mapping[str, Any], distance_unit: str) -> list[tuple[str, str, str]]:
    """Label, number and unit for each figure that has a meaning."""
    meaningful = {name: value for name, value in summary.items() if value is not None}
    if "stranded_pct" not in meaningful:
        meaningful.pop("stranded", None)
    return [(label(name), number(value), unit_of(name, distance_unit)) for name, value in meaningful.items()]
