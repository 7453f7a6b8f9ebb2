"""With `[choice]`: what became of the whole town, in sentences and in a chart."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ..environment.choice.modes import CAR, CARPOOL, SCHEME
from ..simulation.results.labels import Tables, counted, listed, mode_of
from .digits import money, percent
from .key_figures import amount
from .parts import Curve, Lines

BASE = "the same people at base prices with no scheme"
_WAYS = {CAR: "alone by car", CARPOOL: "in people's own carpools", SCHEME: "with the scheme"}
_TINY = 0.005

Figures = Mapping[str, Any]


def sentences(figures: Figures, scenario: Tables, days: pd.DataFrame | None = None) -> list[str]:
    """Return how people travelled, who asked, what became of car travel, and who gained. `days` are the runs' own."""
    if not figures.get("all_trips"):
        return ["Nobody made a trip, so there is nothing to judge."]
    said = shares(figures, scenario, days), _asking(figures), _distance(figures, scenario)
    return list(filter(None, (*said, *of_prices(figures, scenario, days), gains(figures, scenario))))


def of_prices(figures: Figures, scenario: Tables, days: pd.DataFrame | None = None) -> list[str]:
    """If a price moved car distance, keep that apart from the scheme's doing, and say where it stood in the end."""

    def did(change: float) -> str:
        size = amount("car_distance", abs(change), scenario)
        return f"{'added' if change > 0 else 'removed'} {size}" if abs(change) > _TINY else "made no difference"

    by_scheme = -(figures.get("net_distance_saved") or 0.0)
    if abs(by_prices := figures["car_distance"] - figures["base_car_distance"] - by_scheme) <= _TINY:
        return []
    said = [
        f"Changed prices {did(by_prices)} of car distance"
        + f", and the scheme's own rides {did(by_scheme)}" * bool(figures.get("trips"))
        + "."
    ]
    if days is not None and days["day"].nunique() > 1:
        last = days[days["day"] == days["day"].max()]
        if base := last["base_car_distance"].sum():
            change = 100 * (last["car_distance"].sum() / base - 1)
            said.append(
                "People take time to note a price: on the last day, all car distance was "
                f"{percent(abs(change))}% {'above' if change > 0 else 'below'} base."
            )
    return said


def shares(figures: Figures, scenario: Tables, days: pd.DataFrame | None = None) -> str:
    last_day = None if days is None else int(days["day"].max())
    trips = f"all {figures['all_trips']:,.0f} trips"
    trips += "" if last_day is None else f" in {'one day' if last_day == 1 else counted(last_day, 'day')}"
    modes = {mode: figures[name] for mode, name in share_figures(figures).items() if figures[name]}
    scheme = modes.pop(SCHEME, 0.0)
    others = listed([f"{percent(share)}% {way(mode)}" for mode, share in modes.items()])
    if not figures.get("trips"):
        return f"Of {trips}, people made {others}."
    text = f"Of {trips}, {percent(scheme)}% were made with the scheme"
    if days is not None:
        ends = [each.get("to_day", last_day) for each in scenario.get("launch", ())]
        after = days[days["day"] > max(ends, default=last_day)]
        if count := after["all_trips"].sum():
            text += f" ({percent(100 * after['served'].sum() / count)}% once the launch policy had ended)"
    return text + f", against {others}" * bool(others) + "."


def gains(figures: Figures, scenario: Tables) -> str:
    def change(value: float) -> str:
        size = money(abs(value), scenario.get("currency", ""))
        return f"{'gained' if value > 0 else 'lost'} {size}" if abs(value) > _TINY else "neither gained nor lost"

    surplus, balance = figures["people_surplus"], figures["public_balance"]
    parts = {
        "rewards of": "rewards",
        "the fleet's cost of": "fleet_cost",
        "a net change in fares and parking of": "price_revenue",
    }
    items = [
        f"{words} {money(value, scenario.get('currency', ''))}"
        for words, name in parts.items()
        if abs(value := figures.get(name) or 0.0) > _TINY
    ]
    if not items and max(abs(surplus), abs(balance)) <= _TINY:
        return ""
    counting = f", counting {listed(items)}" * bool(items)
    return f"All travellers together {change(surplus)}, and the public purse {change(balance)}{counting}."


def share_figures(names: Iterable[str]) -> dict[str, str]:
    """Return the figures that are modes' shares, by mode."""
    return {mode: name for name in names if (mode := mode_of(name))}


def way(mode: str) -> str:
    return _WAYS.get(mode, f"by {mode}")


def shares_chart(by_mode: Mapping[str, Curve]) -> Lines:
    series = {way(mode): curve for mode, curve in by_mode.items()}
    return Lines("How everybody travels, by day", "Day", "Share of all trips (%)", series, from_zero=True)


def _asking(figures: Figures) -> str:
    if not figures.get("trips"):
        return "Nobody asked for a ride."
    text = f"{percent(figures['asked_pct'])}% of the trips asked for a ride, and "
    text += f"{percent(figures['success_pct'])}% of those were served"
    if (anyway := figures.get("from_carpool_pct")) is not None:
        text += f"; {percent(anyway)}% of the served trips would have been carpools anyway"
    return f"Only {text}." if figures["asked_pct"] < 50 else f"In all, {text}."


def _distance(figures: Figures, scenario: Tables) -> str:
    change, share = figures["car_distance"] - figures["base_car_distance"], figures.get("car_distance_change_pct")
    if abs(change) <= _TINY:
        return f"Against {BASE}, all car distance stayed as it was."
    size = amount("car_distance", abs(change), scenario)
    size = size if share is None else f"{percent(abs(share))}% ({size})"
    return f"Against {BASE}, all car distance {'rose' if change > 0 else 'fell'} by {size}."
