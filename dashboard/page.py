"""The Solara components."""

from collections.abc import Callable
from typing import Any

import solara

from ..simulation.live import ScenarioLike
from .widget import Dashboard


@solara.component  # type: ignore[attr-defined]
def LivePage(scenario: ScenarioLike) -> Any:
    """Solara renders this once for each tab, so each has its own model."""
    element = Dashboard.element(scenario=scenario, height="100vh")  # type: ignore[attr-defined]

    def release_the_run() -> Callable[[], None]:
        return solara.get_widget(element).session.close  # type: ignore[attr-defined,no-any-return]

    solara.use_effect(release_the_run, [])  # type: ignore[attr-defined]
    return element


@solara.component  # type: ignore[attr-defined]
def WholeWindow(children: list[Any]) -> Any:
    """A layout with no bars or margins."""
    return solara.Div(children=[solara.Title("ridelab"), *children])  # type: ignore[attr-defined]
