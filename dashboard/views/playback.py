"""One run, or two on the same people, kept in step and seen at any moment of the present day."""

import math
import time as timer
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from ...environment.choice.modes import SCHEME
from ...runtime.errors import InputError, noting
from ...simulation.results.gains import models_usual_ways
from ...simulation.results.labels import label, readable, unit_of
from ...simulation.results.result import Result
from ...simulation.scenario.demand import build_demand
from ...simulation.scenario.scenario import Scenario
from .adoption import adoption_view
from .districts import districts
from .inspector import inspection, name_of
from .motion import Pieces, is_lull, last_motion, marks, pieces
from .opening import moving_at, openings
from .outside import Outside, last_arrival
from .projection import Projection
from .so_far import AGAINST_USUAL_WAYS, CHARTED, OF_THOSE_WHO_ASKED, figures_at, gains_at, reasons_at
from .town import HEADLINES
from .watched import Watched

_CHART_POINTS = 80
_TRIPS_A_DISTRICT, _DISTRICTS_ACROSS = 1.5, 18


class Playback:
    """Nothing here runs by itself: the models tick only as far as the viewer asks to see."""

    def __init__(self, scenarios: Sequence[Scenario], kept: "Playback | None" = None) -> None:
        """With `kept`, the first side is that playback's, as far as it has got, and the other will catch up."""
        with noting() as self.notes:
            first = kept.runs[0].model.population.demand if kept else build_demand(scenarios[0])
            self.projection: Projection = kept.projection if kept else Projection(first)
            self.runs: list[Watched] = kept.runs[:1] if kept else []
            for each in scenarios[len(self.runs) :]:
                demand = first if _same_demand(each, scenarios[0]) else build_demand(each)
                self.runs.append(Watched(each, demand, self.projection))
        self.days = self.runs[0].model.last_day
        self._shows_gains = any(models_usual_ways(each.tables(in_full=True)) for each in scenarios)
        self._charted = (CHARTED[0], *AGAINST_USUAL_WAYS * self._shows_gains, *CHARTED[1:])
        taken = dict.fromkeys(name for run in self.runs if run.town for name in run.town.choice.names)
        self._modes = {name: f"share_{name}_pct" for name in (*taken, SCHEME) if taken}
        if self._modes:
            self._charted = (*HEADLINES, *OF_THOSE_WHO_ASKED)
        self._outside: dict[Watched, Outside] = {}

    @property
    def day(self) -> int:
        return min(run.model.today.number for run in self.runs)

    @property
    def furthest_day(self) -> int:
        """The same as `day`, but while a new side catches up."""
        return max(run.model.today.number for run in self.runs)

    def describe(self) -> dict[str, Any]:
        units = self.projection.city.unit, self.runs[0].model.scenario.currency or ""
        return {
            "days": self.days,
            "has_fleet": [run.model.scenario.uses_fleet for run in self.runs],
            "modes": self._modes,
            "one_in": max(run.one_in for run in self.runs),
            "map": self.projection.backdrop(),
            "marks": sorted({mark for run in self.runs for mark in marks(run.record)}),
            "figures": {name: {"label": label(name), "unit": unit_of(name, *units)} for name in self._charted},
        }

    def advance(self, day: int, time: float, patience: float) -> bool:
        """Tick towards this moment for about `patience` seconds, and say whether it has been reached."""
        if not self.day <= day <= self.days:
            raise InputError(f"day {day} is not one of the days that are left")
        deadline, began_apart = timer.monotonic() + patience, self.day < self.furthest_day
        while True:
            behind = min(self.runs, key=lambda run: run.reached)
            if behind.reached > (day, time) or behind.reached == (day, math.inf):
                # Two runs never stay on different days, since only the present day can be looked at.
                return True
            if timer.monotonic() > deadline and (began_apart or self.day == self.furthest_day):
                return False
            behind.tick()

    def span(self) -> dict[str, Any]:
        """The present day's beginning, how far it is known, and its end: a guess until it is over."""
        runs = [run for run in self.runs if run.model.today.number == self.day]
        dawn, known = min(run.dawn for run in runs), min(run.reached[1] for run in runs)
        over = known == math.inf
        if over:
            dusk = max(last_motion(run.record) for run in runs)
        else:
            dusk = max(run.model.today.trips.latest_arrival.max(initial=run.model.today.now) for run in runs)
        towns = (max(run.town.dusk, last_arrival(run.town, run.record)) for run in runs if run.town)
        dusk = max(float(dusk), dawn, *towns) + 0.01
        return {"day": self.day, "dawn": dawn, "known": min(max(known, dawn), dusk), "dusk": dusk, "over": over}

    def opening(self, patience: float) -> float | None:
        """Return when the present day comes alive, or None if it takes more ticks to find out."""
        run, day = self.runs[0], self.day
        times, enough = openings(run.model.today.trips, self.span()["dawn"], run.town)
        counts: list[int] = []
        for time in times:
            if not self.advance(day, time, patience):
                return None
            counts.append(moving_at(run.record, time))
            if counts[-1] >= enough:
                break
        return times[counts.index(max(counts))]

    def frame(self, start: float, end: float) -> list[dict[str, Any]]:
        """For each run, what moves and what is said in a window that `advance` has reached."""
        span, nothing = self.span(), np.empty(0, np.float32)
        return [
            {
                "pieces": pieces(run.record, self.projection, start, end) if is_today else nothing,
                "outside": self._outside_pieces(run, start, end) if is_today else nothing,
                "flights": run.conversation.flights(start, end) if is_today else nothing,
                "is_lull": is_lull(run.town.trips if run.town else run.record.trips, start, end),
                "interval": min(operator.interval for operator in run.model.centre.operators.values()),
                "served": self._served(run) if span["over"] and end >= span["dusk"] else None,
            }
            for run in self.runs
            for is_today in [run.model.today.number == self.day]
        ]

    def charts(self, time: float) -> dict[str, Any]:
        """Today's figures up to a time, those of each day that is over, and their summary."""
        span = self.span()
        is_past = span["over"] and time >= span["dusk"]
        times = np.linspace(span["dawn"], max(time, span["dawn"]), _CHART_POINTS)
        # Money can fall due after the last car has stopped.
        moments = np.append(times[:-1], np.finfo(float).max if is_past else times[-1])
        sides, names = [], (*self._charted, *self._modes.values())
        for run in self.runs:
            accounts = run.model.accounts
            sides.append(
                {
                    "today": figures_at(run.record, moments, run.town),
                    "reasons": list(reasons_at(run.record, moments[-1]).items()),
                    "gains": gains_at(run.record, moments[-1]) if self._shows_gains else None,
                    "by_day": {name: [day.get(name) for day in accounts.days] for name in names},
                    "asking": run.town.reasons if run.town else None,
                    "summary": readable(accounts.summary, run.model.scenario.tables(in_full=True)),
                    "days_over": len(accounts.days),
                }
            )
        return {"times": times.tolist(), "sides": sides, "differences": self._differences()}

    def name(self, side: int, agent: int) -> str:
        return name_of(self.runs[side], agent)

    def inspections(self, name: str, time: float) -> list[dict[str, Any]]:
        return [inspection(run, name, time) for run in self.runs]

    def feed(self, side: int, time: float, topic: str, text: str, most: int) -> dict[str, Any]:
        return self.runs[side].conversation.feed(time, topic, text, most)

    def adoption_view(self) -> list[dict[str, Any] | None]:
        return [adoption_view(run) for run in self.runs]

    def result(self, side: int) -> Result:
        return self.runs[side].model.result()

    def _outside_pieces(self, run: Watched, start: float, end: float) -> Pieces:
        if run.town is None:
            return np.empty(0, np.float32)
        if run not in self._outside or self._outside[run].town is not run.town:
            self._outside[run] = Outside(run.town, self.projection)
        return self._outside[run].pieces(run.record, start, end)

    def _served(self, run: Watched) -> dict[str, Any]:
        """Return the day's trips by the district of their traveller's home."""
        homes = run.model.population.demand.people.home[run.record.trips.person]
        return districts(self.projection, homes, run.record.outcome.served, _TRIPS_A_DISTRICT, _DISTRICTS_ACROSS)

    def _differences(self) -> list[tuple[str, str, str]]:
        """Return side B's summary less side A's."""
        if len(self.runs) < 2:
            return []
        a, b = ({k: v for k, v in run.model.accounts.summary.items() if v is not None} for run in self.runs)
        less = {name: b[name] - a[name] for name in a if name in b}
        return readable(less, self.runs[1].model.scenario.tables(in_full=True))


def _same_demand(one: Scenario, other: Scenario) -> bool:
    """Two sides can differ in how early people announce, in how long they can wait, and in the depot that is a hub."""
    keys, modes = (
        attrgetter("demand.lead", "demand.flexibility", "fleet.depot"),
        [each.choice and [*each.modes] for each in (one, other)],
    )
    return bool(keys(one) == keys(other)) and modes[0] == modes[1]
