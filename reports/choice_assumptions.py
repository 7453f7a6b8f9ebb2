"""What a scenario with `[choice]` assumes of people's choices, and which of its prices are policies."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

from ..environment.choice.modes import CAR, CARPOOL, Carpool, Modes
from ..environment.choice.prices import Prices
from ..environment.choice.settings import ChoiceSettings
from ..environment.costs import Costs
from ..runtime.limits import MOST_DAYS
from ..simulation.results.labels import Tables, listed
from ..simulation.scenario.changes import dotted
from ..simulation.scenario.tables import parse_group
from .digits import money, percent
from .town import way


def choice_statements(scenario: Tables) -> Iterator[tuple[str, str]]:
    """Yield each topic with its sentence."""
    choice = ChoiceSettings(**scenario["choice"])
    modes = cast(Modes, parse_group("modes", scenario.get("modes"), with_choice=True))
    prices = Prices(Costs(**scenario.get("costs", {})), modes)
    yield "the modes' shares", _shares(choice, modes, scenario.get("demand", {}))
    yield (
        "the dislike of strangers",
        f"People like the scheme less than going {way(choice.like)}, by {choice.stranger:g} "
        f"{'unit' if choice.stranger == 1 else 'units'} of utility "
        f"(choice.stranger{_if_default(choice, 'stranger')}). That largely decides the size of the scheme.",
    )
    yield (
        "how strongly people respond",
        f"A unit of utility is worth {choice.scale:g} minutes (choice.scale{_if_default(choice, 'scale')}). "
        "With more, prices and rewards move fewer people.",
    )
    yield from _policies(scenario, prices.by_key(), prices.at_base(choice.base).by_key())
    yield "what one more trip costs its provider", _providers(modes, scenario.get("currency", ""))


def _if_default(choice: ChoiceSettings, key: str) -> str:
    return ", at its default" if getattr(choice, key) == ChoiceSettings.model_fields[key].default else ""


def _shares(choice: ChoiceSettings, modes: Modes, demand: Tables) -> str:
    if demand.get("mode_columns"):
        return "The modes' shares in base are those of the origin-destination table (demand.mode_columns)."
    if "usual_mode" in demand.get("columns", ()):
        return "The modes' shares in base are those that the trips file states (usual_mode)."
    shares = choice.observed_shares(modes)
    split = listed([f"{percent(100 * share)}% {way(mode)}" for mode, share in shares.items() if share])
    text = f"In base, people go {split}"
    if choice.shares is not None:
        text += ", as the scenario states (choice.shares)."
    else:
        is_default = getattr(modes[CARPOOL], "share", None) is None
        text += ", by each mode's own share." + " That of carpools is a default, and not observed here." * is_default
    if demand.get("kind") == "file":
        text += " If the trips file has a column usual_mode, the shares come from there instead."
    return text


def _policies(scenario: Tables, now: Mapping[str, Any], base: Mapping[str, Any]) -> list[tuple[str, str]]:
    def words(price: Any) -> str:
        return f"{price:g}" if isinstance(price, int | float) else "that of a car"

    found = {key: [words(price)] for key, price in now.items() if price != base[key]}
    for policy in scenario.get("launch", ()):
        first, last = policy.get("from_day", 1), policy.get("to_day", MOST_DAYS)
        days = f"from day {first}" + f" to day {last}" * (last < scenario.get("days", MOST_DAYS))
        for key, price in dotted(policy.get("set", {})):
            if key in now and price != now[key]:
                found.setdefault(key, []).append(f"{words(price)} {days}")
    return [
        (
            f"{key}, which is {words(base[key])} in base, so that any other value is a policy",
            f"As a policy, {key} is {listed(values)}. In base it is {words(base[key])}.",
        )
        for key, values in found.items()
    ] or [("their prices", "All prices are those of base, at which the shares hold.")]


def _providers(modes: Modes, currency: str) -> str:
    provided = {
        "parking" if name == CAR else name: mode.cost_per_trip
        for name, mode in modes.items()
        if not isinstance(mode, Carpool)
    }
    stated = [f"{money(cost, currency)} for {name}" for name, cost in provided.items() if cost is not None]
    if unset := [name for name, cost in provided.items() if cost is None]:
        stated.append(f"the fare in base for {listed(unset)}")
    return (
        f"What one more trip costs its provider (cost_per_trip) is {', and '.join(stated)}. This can turn the sign "
        "of the public balance: 0 describes a bus that runs anyway."
    )
