"""Finding what a scenario states and its run never uses.

A key is unused if no part read it, or if it declares with `UsedWith` a need that never arose. So a new key, or a
plug-in's, needs no entry here.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import ValidationError

from ..agents.day import Day
from ..environment.choice.modes import Mode
from ..environment.demand import Demand
from ..environment.demand.values import WILLINGNESS
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.messages import ONE_WAY
from ..mechanisms.terms import NO_FLEET
from ..runtime.settings import Settings, UsedWith, keys_read, peek
from .scenario.changes import dotted
from .scenario.scenario import Scenario

Causes = dict[str, str | None]
"""For each thing that a scenario states: why it had no effect, or None if it was used."""

OVERLOOKED_LOSS = "overlooked loss"
_UNREAD = "nothing in the run used it"


class Usage:
    def __init__(self, scenario: Scenario, demand: Demand) -> None:
        self._scenario, self._demand = scenario, demand
        self._tables: dict[int, dict[str, Settings]] = {}
        self.seen: dict[int, set[str]] = {}
        """The dotted keys read and the events met: by the first day of each period of rules, and 0 for the set-up."""

    def close_day(self, first_day: int, in_force: Scenario, events: Iterable[str]) -> None:
        """Enter a day that ran under rules which are in force since `first_day`."""
        self.seen.setdefault(first_day, set()).update(events, _read(in_force.parts()))
        self.seen.setdefault(0, set()).update(_read(self._scenario.parts()), _read(self._demand.built_from.items()))

    def notes(self, summary: Mapping[str, Any], so_far: bool = False) -> list[str]:
        """Return notes on what had no effect, and one if membership rests on rides that do people no good."""
        notes, rule = unused_in_words(self.causes(), so_far), self._scenario.adoption
        if rule and any(OVERLOOKED_LOSS in seen for seen in self.seen.values()) and summary["worse_off_pct"] > 50:
            hint = '; adoption.credit = "gain" counts such losses' * ("credit" in type(rule).model_fields)
            notes.append(
                "most served trips left people worse off than their usual way, and still earned goodwill, so "
                f"membership is likely to be overstated{hint}"
            )
        return notes

    def causes(self) -> Causes:
        """Return the verdict on each key that is not at its default, each column of values and each launch's key."""
        seen, causes = set[str]().union(*self.seen.values()), Causes()
        if "trips" not in seen:
            return causes
        for name, table in self._scenario.parts():
            if isinstance(table, Mode):
                is_used = peek(table)["share"] or f"mode {name.partition('.')[2]}" in seen
                causes[name] = None if is_used else "nobody goes by it; give it a share, or name it in usual_mode"
                if not is_used:
                    continue
            causes |= {f"{name}.{key}": _cause(name, table, key, seen) for key in _stated(table)}
        for subject in self._stated_values:
            hint = "; with behaviour.refuse_losses = true, riders refuse a price above it" * (subject == "value")
            causes[f"the column {subject}"] = None if f"asked {subject}" in seen else f"nobody was asked for it{hint}"
        return causes | dict(self._launch_causes())

    def _launch_causes(self) -> Iterator[tuple[str, str | None]]:
        for number, policy in enumerate(self._scenario.launch):
            periods = {day: self._tables_on(day) for day in self.seen if policy.holds_on(day)}
            for full_key, _ in dotted(policy.set):
                name, _, key = full_key.rpartition(".")
                found = [
                    _cause(name, tables[name], key, self.seen[day])
                    for day, tables in periods.items()
                    if name in tables and key != "kind" and key in type(tables[name]).model_fields
                ]
                if found:
                    yield f"launch.{number}.set.{full_key}", found[0] if all(found) else None

    def _tables_on(self, day: int) -> dict[str, Settings]:
        if day not in self._tables:
            self._tables[day] = dict(self._scenario.on_day(day).parts())
        return self._tables[day]

    @cached_property
    def _stated_values(self) -> list[str]:
        values = self._demand.trips(1).values
        bids = (*WILLINGNESS, "detour_discount")
        return [each for each in bids if each in values and np.isfinite(values[each]).any()]


def events_of(day: Day, mechanisms: Sequence[Mechanism[Any]]) -> Iterator[str]:
    """Yield what a finished day had that some key needs. These are the events that `UsedWith` may name."""
    yield from day.events
    yield day.terms.centre.horizon
    yield from ("fleet" if mechanism.uses_fleet else "drivers" for mechanism in mechanisms)
    yield from (f"asked {subject}" for mechanism in mechanisms for subject in mechanism.asks)
    yield from ("asked value", "refusals") * day.terms.offers_can_be_refused
    yield from (f"own {name}" for name, each in day.usual.own.items() if (np.isfinite(each) & (each != 0)).any())
    yield from ("round trips",) * bool((day.agenda.way != ONE_WAY).any())
    yield from (f"mode {name}" for name in set(day.usual.mode.tolist()))
    yield from ("trips",) * bool(len(day.trips))


def unused_in_words(causes: Mapping[str, str | None], so_far: bool = False) -> list[str]:
    """Return one note for each cause."""
    by_cause: dict[str, list[str]] = {}
    for key, cause in causes.items():
        if cause:
            by_cause.setdefault(cause, []).append(key)
    notes = []
    for cause, (*others, last) in by_cause.items():
        keys = f"{', '.join(others)} and {last}" if others else last
        cause = cause.replace(_UNREAD, "nothing in the run used them") if others else cause
        notes.append(f"{keys} had no effect{' so far' * so_far}: {cause}")
    return notes


def _read(tables: Iterable[tuple[str, Settings]]) -> Iterator[str]:
    return (f"{name}.{key}" for name, table in tables for key in keys_read(table))


def _stated(table: Settings) -> Iterator[str]:
    values = peek(table)
    for key, field in type(table).model_fields.items():
        if key != "kind" and not field.is_required() and key in table.model_fields_set:
            default = field.get_default(call_default_factory=True, validated_data=dict(values))
            if not _is_same(values[key], default):
                yield key


def _cause(name: str, table: Settings, key: str, seen: set[str]) -> str | None:
    for need in type(table).model_fields[key].metadata:
        if isinstance(need, UsedWith) and seen.isdisjoint(need.events):
            return need.otherwise
    if f"{name}.{key}" in seen or _acts_through_others(table, key):
        return None
    return NO_FLEET if name == "fleet" and "fleet" not in seen else _UNREAD


def _acts_through_others(table: Settings, key: str) -> bool:
    """Return whether a validator may have worked something out from a key, before anybody was watching."""
    model, values = type(table), peek(table)
    decorators = model.__pydantic_decorators__
    if model.__private_attributes__ or model.__pydantic_post_init__:
        return True
    if not decorators.model_validators and len(decorators.field_validators) <= 1:
        return False
    try:
        without = peek(model(**{each: values[each] for each in table.model_fields_set - {key}}))
    except ValidationError:
        return False
    changes = not all(_is_same(values[each], without.get(each)) for each in values.keys() - {key})
    # A validator that runs first may have written to another key, which then looks as if the user had given it.
    return changes or any(each.info.mode != "after" for each in decorators.model_validators.values())


def _is_same(one: Any, other: Any) -> bool:
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        one, other = list(one), list(other)
    try:
        return one is other or bool(one == other)
    except (ValueError, TypeError):  # a DataFrame or an array
        return False
