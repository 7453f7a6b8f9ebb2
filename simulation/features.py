"""What a scenario can ask of a mechanism beyond the plain conversation. One that lacks it is refused before the run."""

from collections.abc import Callable, Iterator
from typing import Any

from ..environment.errors import InputError
from ..mechanisms.mechanism import Mechanism
from .scenario.scenario import Scenario

AskedBy = Callable[[Scenario, Mechanism[Any]], str | None]
"""Return the key by which a scenario asks this mechanism for a feature, or None if it does not."""

FEATURES: dict[str, AskedBy] = {
    "refusals": lambda scenario, _: "behaviour.refuse_losses" if scenario.behaviour.refuse_losses else None,
}
"""By the name that a mechanism lists in `supports`."""


def check_support(scenario: Scenario, mechanism: Mechanism[Any]) -> None:
    for feature, key in _lacking(scenario, mechanism):
        raise InputError(
            f"{key} needs a mechanism that supports {feature!r}, and {mechanism.settings.kind!r} does not say that "
            f"it does; choose another mechanism, or leave {key} out"
        )


def _lacking(scenario: Scenario, mechanism: Mechanism[Any]) -> Iterator[tuple[str, str]]:
    for feature, asked_by in FEATURES.items():
        if feature not in mechanism.supports and (key := asked_by(scenario, mechanism)):
            yield feature, key
