"""Finding what a scenario states and its run never uses.

Each key declares with `UsedWith` when it applies. One that declares nothing is taken to be used.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..agents.day import Day
from ..environment.choice.modes import Mode
from ..environment.demand import Demand
from ..environment.demand.trips import RIDER
from ..environment.demand.values import WILLINGNESS
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.messages import ONE_WAY
from ..runtime.arrays import Floats
from ..runtime.settings import Settings, UsedWith
from .scenario.changes import dotted
from .scenario.scenario import Scenario

Causes = dict[str, str | None]
"""For each thing that a scenario states: why it had no effect, or None if it was used."""

OVERLOOKED_LOSS = "overlooked loss"


class Usage:
    def __init__(self, scenario: Scenario, demand: Demand) -> None:
        self._scenario, self._demand = scenario, demand
        self._tables: dict[int, dict[str, Settings]] = {}
        self.seen: dict[int, set[str]] = {}
        """The events met, by the first day of each period of rules."""

    def close_day(self, first_day: int, in_force: Scenario, events: Iterable[str]) -> None:
        """Enter a day that ran under rules which are in force since `first_day`."""
        self.seen.setdefault(first_day, set()).update(events, _events_of_rules(in_force))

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
            if "scheme" not in seen and not name.startswith("modes."):
                continue  # whoever asks for no scheme knows that its keys are idle
            if isinstance(table, Mode):
                is_used = (table.share and not self._scenario.choice) or f"mode {name.partition('.')[2]}" in seen
                causes[name] = None if is_used else "nobody goes by it; give it a share, or name it in usual_mode"
                if not is_used:
                    continue
            for key in _stated(table):
                found = self._by_period(name, key, self.seen) or ["a launch policy replaces it on every day"]
                if name == "fallback" and "fallback heard a trip" not in seen:
                    found = ["no rider was passed to the fallback"]
                causes[f"{name}.{key}"] = found[0] if all(found) else None
        if "scheme" not in seen:
            return causes
        for subject in self._stated_values:
            hint = "; with behaviour.refuse_losses = true, riders refuse a price above it" * (subject == "value")
            causes[f"the column {subject}"] = None if f"asked {subject}" in seen else f"nobody was asked for it{hint}"
        return causes | dict(self._launch_causes())

    def _launch_causes(self) -> Iterator[tuple[str, str | None]]:
        for number, policy in enumerate(self._scenario.launch):
            for full_key, _ in dotted(policy.set):
                name, _, key = full_key.rpartition(".")
                if key != "kind" and (found := self._by_period(name, key, filter(policy.holds_on, self.seen))):
                    yield f"launch.{number}.set.{full_key}", found[0] if all(found) else None

    def _by_period(self, name: str, key: str, first_days: Iterable[int]) -> list[str | None]:
        """Return why a key had no effect, or None, for each of these periods in which it exists."""
        tables = ((self._tables_on(day).get(name), self.seen[day]) for day in first_days)
        return [_cause(table, key, seen) for table, seen in tables if table and key in type(table).model_fields]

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
    yield from ("later day",) * (day.number > 1)
    for mechanism in mechanisms:
        yield from _events_of_mechanism(mechanism)
    yield from ("asked value", "refusals") * day.terms.offers_can_be_refused
    yield from events_of_costs(day.usual.own)
    yield from ("round trips",) * bool((day.agenda.way != ONE_WAY).any())
    yield from (f"mode {name}" for name in set(day.usual.mode.tolist()))
    yield from ("cars",) * bool((day.trips.role != RIDER).any())
    yield from ("trips",) * bool(len(day.trips))


def events_of_costs(own: Mapping[str, Floats]) -> Iterator[str]:
    return (f"own {name}" for name, each in own.items() if (np.isfinite(each) & (each != 0)).any())


def unused_in_words(causes: Mapping[str, str | None], so_far: bool = False) -> list[str]:
    """Return one note for each cause."""
    by_cause: dict[str, list[str]] = {}
    for key, cause in causes.items():
        if cause:
            by_cause.setdefault(cause, []).append(key)
    notes = []
    for cause, (*others, last) in by_cause.items():
        keys = f"{', '.join(others)} and {last}" if others else last
        notes.append(f"{keys} had no effect{' so far' * so_far}: {cause}")
    return notes


def _events_of_mechanism(mechanism: Mechanism[Any]) -> Iterator[str]:
    terms = mechanism.terms
    yield from terms.events
    yield from ("scheme",) * mechanism.takes_requests
    yield from (f"asked {subject}" for subject in mechanism.asks)
    if (drawn := set(WILLINGNESS).intersection(mechanism.asks)) and not terms.offers_can_be_refused:
        is_standard = mechanism.draw_values is Mechanism.draw_values  # any other may use the keys of both
        yield from (f"drawn {subject}" for subject in (drawn if is_standard else WILLINGNESS))
    yield "fleet" if mechanism.uses_fleet else "drivers"
    if mechanism.uses_fleet:
        yield from ("hub fleet",) if mechanism.needs_hub else ("roaming fleet", f"{terms.centre.horizon} fleet")
        yield from ("depot",) * bool(terms.vehicles.at_depot.any())
        yield from ("fleet's cost",) * (terms.fleet.cost_per_day in terms.vehicles.cost_per_day)


def _events_of_rules(rules: Scenario) -> Iterator[str]:
    yield from ("choice",) * (rules.choice is not None)
    yield from ("modes' shares",) * (rules.choice is None or rules.choice.shares is None)
    yield from ("fallback",) * (rules.fallback is not None)
    yield from ("hub demand", "depot") * (rules.demand.kind == "hub")
    yield from ("friends", "no-show") * bool(rules.behaviours)  # a plug-in may bring these about unseen
    by_friends = rules.adoption and getattr(rules.adoption, "word_of_mouth", "network") == "network"
    if by_friends or rules.behaviour.friend_liking or rules.behaviour.friends_within:
        yield "friends"


def _stated(table: Settings) -> Iterator[str]:
    values = vars(table)
    for key, field in type(table).model_fields.items():
        if key != "kind" and not field.is_required() and key in table.model_fields_set:
            default = field.get_default(call_default_factory=True, validated_data=dict(values))
            if not _is_same(values[key], default):
                yield key


def _cause(table: Settings, key: str, seen: set[str]) -> str | None:
    needs = [each for each in type(table).model_fields[key].metadata if isinstance(each, UsedWith)]
    for need in needs or table.__used_with__:
        if seen.isdisjoint(need.events) and not (need.when and need.when(table)):
            return need.otherwise
    return None


def _is_same(one: Any, other: Any) -> bool:
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        one, other = list(one), list(other)
    try:
        return one is other or bool(one == other)
    except (ValueError, TypeError):  # a DataFrame or an array
        return False
