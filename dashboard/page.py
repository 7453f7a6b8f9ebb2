"""The Solara components."""

from typing import Any

import solara

from ..simulation.scenario.files import ScenarioLike
from .widget import Dashboard


@solara.component  # type: ignore[attr-defined]
def LivePage(scenario: ScenarioLike, tiles: str = "", tiles_credit: str = "") -> Any:
    """Solara renders this once for each tab, so each has its own model; and closes it with the tab."""
    return Dashboard.element(scenario=scenario, height="100vh", tiles=tiles, tiles_credit=tiles_credit)


@solara.component  # type: ignore[attr-defined]
def WholeWindow(children: list[Any]) -> Any:
    """A layout with no bars or margins."""
    return solara.Div(children=[solara.Title("ridelab"), *children])  # type: ignore[attr-defined,no-untyped-call]
