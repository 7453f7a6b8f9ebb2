"""A run that can say what lasts from one day to the next, and go on from that."""

import random
from typing import Any

import numpy as np
import pandas as pd

from ..agents.traveller import Traveller
from ..runtime.errors import keeping, warn
from .model import RideModel
from .plain_data import NotPlain, decoded, encoded
from .results.result import Result
from .scenario.identity import code_digest, digest, product
from .scenario.plug_ins import plug_ins_of
from .scenario.scenario import Scenario

_OF_AN_AGENT = frozenset({"model", "unique_id", "name", "number", "strategy", "_goodwills"})
"""The attributes that setting up gives it again."""


class ResumableModel(RideModel):
    def __init__(self, scenario: Scenario) -> None:
        self._plug_ins = plug_ins_of(scenario)
        self._outside = self._outside_state()
        super().__init__(scenario)
        self.made_by = digest([product(), self._inputs, self._outside[0]])
        """A hash of the code and the inputs."""

    def state(self) -> Any:
        """Return, as JSON, all that the next day needs, at the end of a day. Raise `NotPlain` if a plug-in cannot."""
        if self._outside_state() != self._outside:
            raise NotPlain("something is kept in a class, a global variable or a global random generator")
        if not self.population.present.all():
            raise NotPlain("an agent was removed")
        state = {
            "notes": self.notes,
            "usage": {day: sorted(seen) for day, seen in self.usage.seen.items()},
            "accounts": self.accounts.state(),
            "operators": self._conditions.state(),
            "choices": self._choices.state(),
            "keepers": [_attributes(keeper) for keeper in self._keepers()],
            # Only to find out whether they share a list or an array with the rest.
            "known": [dict(each.known) for each in self.behaviours if type(each) in self._plug_ins],
        }
        try:
            return encoded(state, set())
        except RecursionError:
            raise NotPlain("the data is nested too deeply") from None

    def restore(self, day: int, saved: Any, tables: dict[str, pd.DataFrame]) -> None:
        """Begin the day after this one, on a model that has not been stepped. `tables` has the days until then."""
        state = decoded(saved)
        self.usage.seen = {day: set(seen) for day, seen in state["usage"].items()}
        self.accounts.restore(state["accounts"], tables)
        self._conditions.restore(state["operators"])
        self._choices.restore(state["choices"])
        for keeper, attributes in zip(self._keepers(), state["keepers"], strict=True):
            for name in _attributes(keeper):
                del vars(keeper)[name]
            vars(keeper).update(attributes)
        with keeping(self.notes):
            for note in state["notes"]:
                warn(note)
            self.notes[:] = state["notes"]
            self._begin_day(day + 1)

    def result_since(self, first_day: int) -> Result:
        """Return the result so far, with the trips, legs, payments and messages from this day on, and no people."""
        return self._result(self.accounts.tables_since(first_day))

    def _keepers(self) -> list[object]:
        """Return those whose attributes last. Built-in behaviours keep all that they remember in the agents."""
        behaviours = [each for each in self.behaviours if type(each) in self._plug_ins]
        adoption = [self.adoption.rule, *(row[1] for row in self.adoption.departed)] if self.adoption else []
        return [*self.population.people, *behaviours, *adoption]

    def _outside_state(self) -> tuple[list[str], str]:
        """Return hashes of the places where a plug-in could remember something unseen."""
        if not self._plug_ins:
            return [], ""
        numpy_state: Any = np.random.get_state()  # noqa: NPY002
        generators = digest([random.getstate(), numpy_state[1].tolist(), numpy_state[2:]])
        return [code_digest(plug_in) for plug_in in self._plug_ins], generators


def _attributes(keeper: object) -> dict[str, Any]:
    if getattr(keeper, "__slots__", ()):
        raise NotPlain(f"{type(keeper).__name__} has slots")
    fixed = _OF_AN_AGENT if isinstance(keeper, Traveller) else ("settings",)
    return {name: value for name, value in vars(keeper).items() if name not in fixed}
