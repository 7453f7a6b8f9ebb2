"""Who travels on a day, with what is private to them: their values and their usual way."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...environment.choice.daily import ModeChoice
from ...environment.choice.modes import CAR
from ...environment.choice.time_costs import learned_costs
from ...environment.choice.usual_modes import modes_of_trips, usual_modes
from ...environment.choice.usual_way import UsualWay, usual_way, with_usual_values
from ...environment.demand import Demand
from ...environment.demand.changes import has_room
from ...environment.demand.overlaps import one_at_a_time
from ...environment.demand.trips import RIDER, Trips
from ...environment.demand.values import CAR_DISTANCE, WILLINGNESS, Draw, with_values
from ...mechanisms.mechanism import Mechanism
from ...runtime.arrays import Flags, Floats
from ...runtime.errors import InputError, warn
from ...runtime.streams import Streams
from ..scenario.scenario import Scenario


class TravelPlans:
    def __init__(self, scenario: Scenario, demand: Demand, streams: Streams) -> None:
        self._scenario, self._demand, self._streams = scenario, demand, streams
        self._spelling = {name.casefold(): name for name in scenario.modes}
        self._reads_modes = self._check_stated_modes()
        self.learned = {} if (examples := scenario.demand.time_costs) is None else learned_costs(examples, demand)
        """By subject."""
        for subject in self.learned:
            table = "costs" if subject in vars(scenario.costs) else "demand"
            if getattr(getattr(scenario, table), subject):
                warn(
                    f"people's {subject} is learned from demand.time_costs, which takes the place of {table}.{subject}"
                )
        days = (self.with_costs(self._as_stated(demand.trips(day))) for day in range(1, demand.days + 1))
        self.choice = scenario.choice and ModeChoice(scenario.choice, demand, days, scenario.prices, streams)
        self._mode = None if self.choice else usual_modes(days, demand, scenario.prices, streams)
        """By person, for life."""
        is_free = scenario.behaviour.refuse_losses and not scenario.costs.per_hour and "per_hour" not in self.learned
        if is_free and "per_hour" not in demand.trips(1).values:
            warn("people weigh offers, but costs.per_hour is 0, so no detour and no slow mode costs them any time")

    def trips(self, day: int, taking_part: Flags) -> Trips:
        """Return the day's trips of those who take part and are not at home."""
        trips, attendance = one_at_a_time(self._demand.trips(day))[0], self._scenario.demand.attendance
        if attendance < 1:
            taking_part = taking_part & (self._streams.of("attendance", day).random(len(taking_part)) < attendance)
        return self._as_stated(trips if taking_part.all() else trips.take(taking_part[trips.person]))

    def times_of_changes(self, day: int, trips: Trips, changed: Trips) -> Floats:
        """Return when each trip's traveller finds that it must become the `changed` one; infinity for never."""
        settings = self._scenario.demand
        # A person's luck must not depend on who else takes part, so it is drawn for their first trip, second, ...
        order = np.lexsort((trips.earliest, trips.person))
        turn = np.empty(len(trips), np.int64)
        turn[order] = np.arange(len(trips)) - np.searchsorted(trips.person[order], trips.person[order])
        luck = self._streams.of("changed plans", day).random((turn.max(initial=0) + 1, len(self._demand.people)))
        changes = (luck[turn, trips.person] < settings.change_share) & has_room(trips, changed)
        return np.where(changes, np.minimum(trips.earliest, changed.earliest) - settings.change_notice, np.inf)

    def valued(self, trips: Trips, in_force: Scenario, mechanisms: Sequence[Mechanism[Any]]) -> tuple[Trips, UsualWay]:
        """Return the trips with every figure that these mechanisms ask for, and their costs under the day's rules."""
        asked = {subject: each.draw_values for each in reversed(mechanisms) for subject in each.asks}
        weighs, prices, timing = in_force.weighs_offers, in_force.prices, self._demand.city.timing
        derived = (CAR_DISTANCE, *WILLINGNESS) if weighs else (CAR_DISTANCE,)
        trips = self._with_values(trips, {subject: draw for subject, draw in asked.items() if subject not in derived})
        mode = trips.usual_mode if self._mode is None else modes_of_trips(trips, self._mode)
        assert mode is not None
        usual = usual_way(trips, mode, prices, self.choice.base if self.choice else prices, timing)
        if CAR_DISTANCE in asked:
            trips = replace(trips, values=trips.values | {CAR_DISTANCE: usual.car_distance})
        if "car_fare" in trips.values:
            trips = replace(trips, parking=usual.parking)
        return with_usual_values(trips, usual, timing) if weighs else trips, usual

    def with_costs(self, trips: Trips) -> Trips:
        """Return the trips with the personal costs that people bear, whatever the mechanism."""
        return self._with_values(trips, {})

    def _with_values(self, trips: Trips, asked: Mapping[str, Draw]) -> Trips:
        scenario, people, timing = self._scenario, len(self._demand.people), self._demand.city.timing
        return with_values(trips, asked, scenario.demand, scenario.costs, self._streams, people, timing, self.learned)

    def _as_stated(self, trips: Trips) -> Trips:
        """Return the trips with their modes spelt as in the scenario. Whoever may drive goes by car."""
        if not self._reads_modes:
            return replace(trips, usual_mode=None) if trips.usual_mode is not None else trips
        stated = np.full(len(trips), "", dtype=object)
        for folded, name in self._spelling.items():
            stated[(trips.usual_mode == folded) & (trips.role == RIDER)] = name
        return replace(trips, usual_mode=stated)

    def _check_stated_modes(self) -> bool:
        """Return whether the demand's column of usual modes counts."""
        stated, scenario = self._demand.stated_modes, self._scenario
        unknown = [name for name in stated if name not in self._spelling]
        has_modes = len(scenario.modes) > 1 or scenario.prices.parking > 0
        if unknown and not has_modes and "usual_mode" not in getattr(scenario.demand, "columns", ()):
            warn("the column usual_mode is not used, since there is no [modes] table; everybody is taken to go by car")
            return False
        for name in unknown:
            known = ", ".join(self._spelling.values())
            raise InputError(f"{stated[name]}: {name!r} is none of the modes ({known}); add a table [modes.{name}]")
        if scenario.choice:  # which reads the column itself, once
            return False
        days = map(self._demand.trips, range(1, self._demand.days + 1)) if stated.keys() - {CAR} else ()
        if count := sum(((t.role != RIDER) & (t.usual_mode != "") & (t.usual_mode != CAR)).sum() for t in days):
            warn(f"usual_mode is not car for {count:,} of the trips that may drive; those are compared with the car")
        return bool(stated)
