"""One run, or two on the same people, kept in step and seen at any moment of the present day."""

import math
import time as timer
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from ...environment.errors import InputError, noting
from ...simulation.results.gains import models_usual_ways
from ...simulation.results.labels import label, readable, unit_of
from ...simulation.results.result import Result
from ...simulation.scenario.demand import build_demand
from ...simulation.scenario.scenario import Scenario
from .adoption import adoption_view
from .inspector import inspection
from .motion import is_lull, last_motion, marks, pieces
from .projection import Projection
from .so_far import AGAINST_USUAL_WAYS, CHARTED, figures_at, gains_at, reasons_at
from .watched import Watched

_CHART_POINTS = 80


class Playback:
    """Nothing here runs by itself: the models tick only as far as the viewer asks to see."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        with noting() as self.notes:
            first = build_demand(scenarios[0])
            self.projection = Projection(first)
            self.runs = [
                Watched(each, first if _same_demand(each, scenarios[0]) else build_demand(each), self.projection)
                for each in scenarios
            ]
        self.days = self.runs[0].model.last_day
        self._shows_gains = any(models_usual_ways(each.tables(in_full=True)) for each in scenarios)
        self._charted = (CHARTED[0], *AGAINST_USUAL_WAYS * self._shows_gains, *CHARTED[1:])

    @property
    def day(self) -> int:
        return min(run.model.today.number for run in self.runs)

    def describe(self) -> dict[str, Any]:
        unit = self.projection.city.unit
        return {
            "days": self.days,
            "map": self.projection.backdrop(),
            "marks": sorted({mark for run in self.runs for mark in marks(run.record)}),
            "figures": {name: {"label": label(name), "unit": unit_of(name, unit)} for name in self._charted},
        }

    def advance(self, day: int, time: float, patience: float) -> bool:
        """Tick towards this moment for about `patience` seconds, and say whether it has been reached."""
        if not self.day <= day <= self.days:
            raise InputError(f"day {day} is not one of the days that are left")
        deadline = timer.monotonic() + patience
        while True:
            behind = min(self.runs, key=lambda run: run.reached)
            if behind.reached > (day, time) or behind.reached == (day, math.inf):
                # Two runs never stay on different days, since only the present day can be looked at.
                return True
            if timer.monotonic() > deadline and len({run.model.today.number for run in self.runs}) == 1:
                return False
            behind.tick()

    def span(self) -> dict[str, Any]:
        """The present day's beginning, how far it is known, and its end: a guess until it is over."""
        dawn, known = min(run.dawn for run in self.runs), min(run.reached[1] for run in self.runs)
        over = known == math.inf
        if over:
            dusk = max(last_motion(run.record) for run in self.runs)
        else:
            dusk = max(run.model.today.trips.latest_arrival.max(initial=run.model.today.now) for run in self.runs)
        dusk = max(float(dusk), dawn) + 0.01
        return {"day": self.day, "dawn": dawn, "known": min(max(known, dawn), dusk), "dusk": dusk, "over": over}

    def frame(self, start: float, end: float) -> list[dict[str, Any]]:
        """For each run, what moves and what is said in a window that `advance` has reached."""
        return [
            {
                "pieces": pieces(run.record, self.projection, start, end),
                "flights": run.conversation.flights(start, end),
                "is_lull": is_lull(run.record, start, end),
                "interval": min(operator.interval for operator in run.model.centre.operators),
            }
            for run in self.runs
        ]

    def charts(self, time: float) -> dict[str, Any]:
        """Today's figures up to a time, those of each day that is over, and their summary."""
        span = self.span()
        is_past = span["over"] and time >= span["dusk"]
        times = np.linspace(span["dawn"], max(time, span["dawn"]), _CHART_POINTS)
        # Money can fall due after the last car has stopped.
        moments = np.append(times[:-1], np.finfo(float).max if is_past else times[-1])
        sides = []
        for run in self.runs:
            accounts = run.model.accounts
            sides.append(
                {
                    "today": figures_at(run.record, moments),
                    "reasons": list(reasons_at(run.record, moments[-1]).items()),
                    "gains": gains_at(run.record, moments[-1]) if self._shows_gains else None,
                    "by_day": {name: [day[name] for day in accounts.days] for name in self._charted},
                    "summary": readable(accounts.summary, run.model.scenario.tables(in_full=True)),
                    "days_over": len(accounts.days),
                }
            )
        return {"times": times.tolist(), "sides": sides}

    def name(self, side: int, agent: int) -> str:
        return self.runs[side].conversation.words.name(agent)

    def inspections(self, name: str, time: float) -> list[dict[str, Any]]:
        return [inspection(run, name, time) for run in self.runs]

    def feed(self, side: int, time: float, topic: str, text: str, most: int) -> dict[str, Any]:
        return self.runs[side].conversation.feed(time, topic, text, most)

    def adoption_view(self) -> list[dict[str, Any] | None]:
        return [adoption_view(run) for run in self.runs]

    def result(self, side: int) -> Result:
        return self.runs[side].model.result()


def _same_demand(one: Scenario, other: Scenario) -> bool:
    """Two sides can differ in how early people announce, in how long they can wait, and in the depot that is a hub."""
    return all(
        attrgetter(key)(one) == attrgetter(key)(other) for key in ("demand.lead", "demand.flexibility", "fleet.depot")
    )
