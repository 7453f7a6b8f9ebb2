"""The few figures that a report opens with, chosen for the kind of scheme."""

from collections.abc import Callable, Sequence

from ..environment.choice.modes import CAR, CARPOOL
from ..experiments.sweeps.intervals import Estimate
from ..simulation.results.gains import models_usual_ways
from ..simulation.results.labels import FIGURES, MONEY, Tables, label, unit_of
from .digits import money, percent, rounded
from .parts import Tiles
from .willingness import has_choice

MOST = 6
_PLAIN_LABELS = {
    "share_scheme_pct": "All trips that use the scheme",
    "car_distance_change_pct": "Change in all car distance, against base",
    "from_carpool_pct": "Served trips that would be carpools anyway",
    "people_surplus": "All travellers' gain, against base",
    "public_balance": "Public balance",
    "success_pct": "Trips served",
    "distance_saved_pct": "Car travel removed",
    "net_distance_saved": "Car travel removed, against usual modes",
    "net_co2_saved": "CO2 removed",
    "centre_balance": "Operator's balance",
    "regulars_pct": "People who are regulars at the end",
    "members_pct": "People who are members at the end",
    "worse_off_pct": "Served trips that left people worse off",
    "from_car_pct": "Riders who would have driven",
    "stranded_pct": "Riders left with no ride home",
    "fleet_empty_pct": "Fleet's distance with no rider",
}

Mean = Callable[[str], float | None]
"""Return a figure's value, or None if there is no such figure or it has no meaning."""


def key_figures(scenarios: Sequence[Tables], mean: Mean) -> list[str]:
    """Return at most six figures. Beyond the first two, one that is zero is left out."""
    if has_choice(*scenarios):
        return of_town(scenarios, mean)[:MOST]
    has_modes, has_fleet = any(map(has_other_modes, scenarios)), mean("fleet_cost") is not None
    always = ["success_pct", "net_distance_saved" if has_modes else "distance_saved_pct"]
    always += [figure for figure in ("regulars_pct", "members_pct") if mean(figure) is not None][:1]
    others = ["centre_balance"]
    if any(map(models_usual_ways, scenarios)):
        others += ["rewards", *["from_car_pct"] * has_modes, "worse_off_pct"]
    if has_fleet:
        others += ["fleet_cost_per_trip", "mean_wait", "fleet_empty_pct"]
    others += ["stranded_pct", "worse_off_pct", "own_saving_pct", "mean_wait", "mean_detour", "net_co2_saved"]
    chosen = [figure for figure in always if mean(figure) is not None]
    return [*chosen, *(figure for figure in dict.fromkeys(others) if abs(mean(figure) or 0) > 1e-6)][:MOST]


def of_town(scenarios: Sequence[Tables], mean: Mean) -> list[str]:
    """Return the figures that matter under `[choice]`. Where nobody asks, the modes take the scheme's place."""
    figures = ["car_distance_change_pct", "people_surplus", "public_balance"]
    if mean("trips"):
        figures = ["share_scheme_pct", *figures, "from_carpool_pct", "success_pct"]
    else:
        modes = dict.fromkeys(name for each in scenarios for name in (CAR, CARPOOL, *each.get("modes", ())))
        figures += [name for mode in modes if mean(name := f"share_{mode}_pct")]
    return [figure for figure in figures if mean(figure) is not None]


def has_other_modes(scenario: Tables) -> bool:
    return any(name != "car" for name in scenario.get("modes", ()))


def plain_label(figure: str, *scenarios: Tables) -> str:
    if figure == "success_pct" and has_choice(*scenarios):
        return "Trips served, of those that asked"
    return _PLAIN_LABELS.get(figure) or label(figure, *scenarios)


def amount(figure: str, value: float, scenario: Tables) -> str:
    """Return a figure's value with its unit."""
    if figure in FIGURES and FIGURES[figure][1] == MONEY:
        return money(value, scenario.get("currency", ""))
    unit = unit_of(figure, scenario.get("city", {}).get("unit", "km"))
    value = round(value, 1) if unit == "min" else value
    return f"{percent(value)}%" if unit == "%" else f"{rounded(value)} {unit}".strip()


def interval(figure: str, found: Estimate, scenario: Tables) -> str:
    """Return the ends of an interval; nothing if there is none."""
    if not found.high > found.low:
        return ""
    return f"{amount(figure, found.low, scenario)} to {amount(figure, found.high, scenario)}"


def tiles(figures: dict[str, Estimate], scenario: Tables) -> Tiles:
    found = []
    for figure, each in figures.items():
        words = plain_label(figure, scenario)
        if each.mean < 0 and " removed" in words:
            words, each = words.replace(" removed", " added"), Estimate(-each.mean, -each.high, -each.low)
        ends = interval(figure, each, scenario)
        sign = "+" * (words.startswith("Change") and each.mean > 0)
        found.append((words, sign + amount(figure, each.mean, scenario), f"({ends})" if ends else ""))
    return Tiles(found)
