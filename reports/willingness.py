"""Whether people choose how to travel, and what a reader must be told if they do not."""

from collections.abc import Sequence

from ..mechanisms.registry import DEFAULT_KIND, MECHANISMS
from ..simulation.results.labels import Tables
from ..simulation.scenario.changes import changed

_BEST_CASE = (
    "everybody is assumed willing to share a car, so these figures are a best case. In real schemes, few people are."
)
_OWN_DEMAND = (
    "the requests are taken as given by the scenario's demand. The model does not say how many people would choose "
    "this service."
)


def has_choice(*scenarios: Tables) -> bool:
    """Return whether all of them have `[choice]`."""
    return bool(scenarios) and all(each.get("choice") not in (None, False) for each in scenarios)


def best_case(scenarios: Sequence[Tables]) -> list[str]:
    """Return the warning, if private cars are shared in a scenario without `[choice]`."""
    return _said(_BEST_CASE, [_fleets(each) - {True} for each in scenarios], "share private cars without [choice]")


def own_demand(scenarios: Sequence[Tables]) -> list[str]:
    """Return the reminder, if a scenario without `[choice]` has only a fleet."""
    return _said(_OWN_DEMAND, [_fleets(each) == {True} for each in scenarios], "have only a fleet and no [choice]")


def _said(words: str, applies: Sequence[object], which: str) -> list[str]:
    if not any(applies):
        return []
    return [words[0].upper() + words[1:] if all(applies) else f"In the settings that {which}, {words}"]


def _fleets(scenario: Tables) -> set[bool]:
    """Return whether each mechanism that people meet without a choice is a fleet. One unknown here is by its table."""
    if has_choice(scenario):
        return set()
    policies = (changed({}, policy.get("set", {})) for policy in scenario.get("launch", ()))
    kinds = [each["mechanism"]["kind"] for each in policies if "kind" in each.get("mechanism", ())]
    kinds.append(scenario.get("mechanism", {}).get("kind", DEFAULT_KIND))
    fleet = scenario.get("fleet", {})
    has_own_fleet = bool(fleet.get("vehicles") or fleet.get("path")) and not scenario.get("fallback")
    known = {kind: MECHANISMS.find(kind) for kind in kinds if kind in MECHANISMS.kinds()}
    return {
        known[kind].uses_fleet if kind in known else has_own_fleet
        for kind in kinds
        if kind not in known or known[kind].takes_requests
    }
