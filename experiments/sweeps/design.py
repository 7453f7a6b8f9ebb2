"""What a sweep is to run: its settings, and the seed of each replication."""

import itertools
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...runtime.errors import InputError, keeping
from ...runtime.streams import Streams
from ...simulation.scenario.files import ScenarioLike, load_scenario
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.tables import OPTIONAL_TABLES
from ...simulation.scenario.text import GIVEN_IN_PYTHON, storable, toml_value

MOST_RUNS = 1_000_000

Vary = Mapping[str, Iterable[Any]] | Sequence[Mapping[str, Any]]
"""Each dotted key's values, of which every combination is run; or a list of the settings themselves."""


@dataclass(frozen=True, slots=True)
class Setting:
    varied: dict[str, Any]
    """The varied keys with their values, as tables show them."""
    scenario: Scenario


@dataclass(frozen=True, slots=True)
class Design:
    settings: list[Setting]
    seeds: list[int]
    notes: Sequence[str] = ()
    """Those made in reading the scenarios."""


def design(
    scenario: ScenarioLike, vary: Vary | None, reps: int, changes: Mapping[str, Any] | None, seed: int | None
) -> Design:
    if isinstance(reps, bool) or not hasattr(reps, "__index__") or not 1 <= reps <= MOST_RUNS:
        raise InputError(f"reps = {reps!r}: should be a whole number from 1 to {MOST_RUNS:,}")
    stand_ins: dict[int, str] = {}
    settings: dict[str, Setting] = {}
    notes: list[str] = []
    for combination in _combinations({} if vary is None else vary, reps):
        if "seed" in combination:
            raise InputError("seed cannot be varied, since all settings meet the same people; ask for reps instead")
        varied = {key: as_cell(value, stand_ins) for key, value in combination.items()}
        if (name := describe(dict(sorted(varied.items())))) in settings:
            raise InputError(f"the setting {name} is given twice")
        try:
            with keeping(notes):
                settings[name] = Setting(varied, load_scenario(scenario, _together(changes or {}, combination), seed))
        except InputError as error:
            raise blamed(varied, str(error)) from None
    chosen = list(settings.values())
    return Design(chosen, seeds(chosen[0].scenario.seed, reps), notes)


def seeds(first: int, count: int) -> list[int]:
    """The scenario's own seed, and then others drawn from it. More replications leave the earlier ones as they were.

    Counting upwards would make the sweeps with seeds 1 and 2 share all their replications but one.
    """
    rng, found = Streams(first).of("replications"), {first: None}
    while len(found) < count:
        found[int(rng.integers(2**32))] = None
    return list(found)


def as_cell(value: Any, stand_ins: dict[int, str]) -> Any:
    """A value as one cell of a table. DataFrames and graphs are numbered as they come, and entered in `stand_ins`."""
    plain = plain_value(value)
    if plain is None or isinstance(plain, str | int | float):
        return plain
    if isinstance(plain, Mapping | list | tuple):
        text = toml_value(storable(plain))
        if GIVEN_IN_PYTHON not in text:
            return text
    return stand_ins.setdefault(id(value), f"input {len(stand_ins) + 1}")


def describe(varied: Mapping[str, Any]) -> str:
    """A setting in words."""
    return ", ".join(f"{key} = {in_words(value)}" for key, value in varied.items()) or "the scenario"


def in_words(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "unset" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def blamed(varied: Mapping[str, Any], message: str) -> InputError:
    return InputError(f"{message} (in the setting {describe(varied)})" if varied else message)


def _together(common: Mapping[str, Any], varied: Mapping[str, Any]) -> dict[str, Any]:
    """All of a setting's changes, in an order that makes its row in the tables true.

    Changes apply in turn, and any key of a table switches that table on. So the varied keys follow the common ones,
    and a table that is switched off comes last.
    """
    changes = {key: value for key, value in common.items() if key not in varied}
    for key, value in sorted(varied.items(), key=lambda item: item[0] in OPTIONAL_TABLES and item[1] is False):
        is_table = "." not in key and isinstance(common.get(key), Mapping)
        if is_table and value is True:
            changes[key] = common[key]
        else:
            changes[key] = {**common[key], **value} if is_table and isinstance(value, Mapping) else value
    return changes


def _combinations(vary: Vary, reps: int) -> list[dict[str, Any]]:
    if isinstance(vary, Mapping):
        values = {key: _values(key, each) for key, each in vary.items()}
        count = math.prod(map(len, values.values()))
        rows: Iterable[Mapping[str, Any]] = (
            dict(zip(values, row, strict=True)) for row in itertools.product(*values.values())
        )
    elif isinstance(vary, Sequence) and vary and all(isinstance(row, Mapping) for row in vary):
        count, rows = len(vary), vary
    else:
        raise InputError('vary should be like {"centre.interval": [1, 5]}, or a list of settings, each a dict')
    if count * reps > MOST_RUNS:
        raise InputError(f"{count:,} settings with {reps:,} replications are more than the {MOST_RUNS:,} runs allowed")
    return [{key: plain_value(value) for key, value in row.items()} for row in rows]


def _values(key: str, values: Any) -> list[Any]:
    one_input = hasattr(values, "columns") or hasattr(values, "edges")
    if one_input or isinstance(values, str | Mapping | set) or not isinstance(values, Iterable):
        raise InputError(f"vary: {key} should have a list of values")
    if not (listed := list(values)):
        raise InputError(f"vary: {key} has no values")
    return listed


def plain_value(value: Any) -> Any:
    """Return a path as text, and a NumPy value as Python's own."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if type(value).__module__ == "numpy" else value
