"""What was found, in two or three plain sentences."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..agents.adoption.membership import REGULAR_WITHIN
from ..environment.costs import Costs
from ..simulation.results.labels import Tables, counted, listed
from . import town
from .digits import money, percent
from .key_figures import amount, has_other_modes
from .willingness import has_choice

NO_TRIPS = "No trip was announced, so there is nothing to judge."
_TINY = 0.005
_WORTH_SAYING = 5.0  # per cent of the served trips

Figures = Mapping[str, Any]
"""A summary, or the means of several. A figure that has no meaning is None or missing."""


def of_setting(figures: Figures, scenario: Tables, days: pd.DataFrame) -> list[str]:
    """Return who was served, what became of car travel, and who paid. `days` has the rows of the runs."""
    if has_choice(scenario):
        return town.sentences(figures, scenario, days)
    if not figures.get("trips"):
        return [NO_TRIPS]
    last_day = int(days["day"].max())
    sentences = (
        _service(figures, scenario, days, last_day),
        distance(figures, scenario),
        cost(figures, scenario, last_day),
    )
    return list(filter(None, sentences))


def means_of(runs: pd.DataFrame) -> dict[str, float]:
    return {str(name): float(mean) for name, mean in runs.select_dtypes("number").mean().dropna().items()}


def distance(figures: Figures, scenario: Tables) -> str:
    saved = figures.get("net_distance_saved", figures.get("distance_saved"))
    if saved is None:
        return ""
    share = None if has_other_modes(scenario) else figures.get("distance_saved_pct")
    change = f"{'removed' if saved > 0 else 'added'} {amount('distance_saved', abs(saved), scenario)} of car travel"
    change += "" if share is None else f" ({percent(abs(share))}%)"
    change = change if abs(saved) > _TINY else "left car travel as it was"
    return f"Against {baseline(scenario)}, the scheme {change}{uncounted_drive(figures, scenario)}."


def baseline(scenario: Tables) -> str:
    return "how people would otherwise travel" if has_other_modes(scenario) else "everybody driving alone"


def uncounted_drive(figures: Figures, scenario: Tables) -> str:
    """Return a clause on the fleet's drive home, if that is left out of the distances."""
    if (home := figures.get("distance_to_depots")) is not None:
        return f", not counting {amount('distance_saved', home, scenario)} for the fleet to return to base" * bool(home)
    is_left_out = figures.get("fleet_distance") and not scenario.get("fleet", {}).get("return_to_depot")
    return ", not counting the fleet's return to base" * bool(is_left_out)


def cost(figures: Figures, scenario: Tables, last_day: int) -> str:
    def sum_of(value: float) -> str:
        return money(abs(value), scenario.get("currency", ""))

    balance, items, clauses = figures.get("centre_balance") or 0.0, [], []
    if (rewards := figures.get("rewards") or 0.0) > _TINY:
        items.append(f"rewards of {sum_of(rewards)}")
    if (fleet := figures.get("fleet_cost") or 0.0) > _TINY:
        per_distance = scenario.get("costs", {}).get("per_distance", Costs().per_distance)
        is_running_cost = abs(fleet - per_distance * figures["fleet_distance"]) <= 1e-6 * fleet
        words = "driving cost of {} (having the vehicles is not costed)" if is_running_cost else "cost of {}"
        items.append(f"the fleet's {words.format(sum_of(fleet))}")
    if len(items) == 1 and rewards > _TINY and abs(balance + rewards) <= _TINY:
        clauses.append(f"the operator paid {sum_of(rewards)} in rewards, and had no net income to cover them")
    elif items or abs(balance) > _TINY:
        outcome = f"{'made' if balance > 0 else 'lost'} {sum_of(balance)}" if abs(balance) > _TINY else "broke even"
        clauses.append(f"the operator {outcome}" + f", counting {listed(items)}" * bool(items))
    if campaigns := _campaigns(scenario, last_day):
        clauses.append(f"the launch policy cost {sum_of(campaigns)}{' besides' * bool(clauses)}")
    if not clauses and (saving := figures.get("own_saving_pct")) is not None:
        change = f"saved {percent(saving)}% of" if saving >= 0 else f"paid {percent(-saving)}% more than"
        clauses.append(f"on average, those served {change} their usual cost")
    if (losers := figures.get("worse_off_pct") or 0.0) >= _WORTH_SAYING:
        usual = "their usual way" if has_other_modes(scenario) else "driving alone"
        clauses.append(f"{percent(losers)}% of served trips were a worse deal for the traveller than {usual}")
    text = "; ".join(clauses)
    return f"{text[:1].upper()}{text[1:]}." * bool(text)


def has_late_rewards(days: pd.DataFrame) -> bool:
    """Return whether rewards were paid in the days that decide who is a regular."""
    is_late = days["day"] > days["day"].max() - REGULAR_WITHIN
    return "rewards" in days and bool((days.loc[is_late, "rewards"] > 0).any())


def _service(figures: Figures, scenario: Tables, days: pd.DataFrame, last_day: int) -> str:
    served, trips, carried = figures["served"], figures["trips"], figures.get("fleet_served") or 0
    how = "shared" if not carried else "carried by the fleet" if carried == served else "served"
    text = f"In {'one day' if last_day == 1 else counted(last_day, 'day')}, {percent(figures['success_pct'])}% of "
    text += f"members' {trips:,.0f} trips" if "members_pct" in figures else f"the {trips:,.0f} trips"
    text += f" were {how}" + f" ({carried:,.0f} of them by the fleet)" * (0 < carried < served)
    text += ", as driver or rider" * bool(served and not carried)
    ends = [each.get("to_day", last_day) for each in scenario.get("launch", ()) if each.get("from_day", 1) <= last_day]
    after = days[days["day"] > max(ends, default=last_day)]
    if after["trips"].sum():
        text += f", and {percent(100 * after['served'].sum() / after['trips'].sum())}% once the launch policy had ended"
    for figure, words in (("regulars_pct", "regular users"), ("members_pct", "members")):
        if figures.get(figure) is not None:
            paid = ", with rewards still being paid" * has_late_rewards(days)
            return f"{text}; at the end {percent(figures[figure])}% of all people were {words}{paid}."
    return f"{text}."


def _campaigns(scenario: Tables, last: int) -> float:
    """Return what the launch policies themselves cost, which is no part of the centre's balance."""
    return float(
        sum(
            each.get("cost_per_day", 0) * len(range(each.get("from_day", 1), min(each.get("to_day", last), last) + 1))
            for each in scenario.get("launch", ())
        )
    )
