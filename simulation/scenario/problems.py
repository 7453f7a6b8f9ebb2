"""What looks wrong in a scenario's demand, in words. Each finding can be right, so none stops a run."""

from collections.abc import Iterator

import numpy as np

from ...environment.demand import Demand
from ...environment.demand.file.outliers import outliers
from ...environment.demand.trips import DRIVER, RIDER, Trips
from ...environment.tables.times import DAY
from ...environment.units import rough_kilometres
from ...mechanisms.registry import MECHANISMS
from ...runtime.arrays import Floats
from .scenario import Scenario

_MANY, _ENOUGH_TO_JUDGE = 0.1, 50
_LONG_TRIP_KM, _LONG_WINDOW, _NIGHT = 300.0, 6 * 60.0, (120.0, 300.0)


def problems(scenario: Scenario, demand: Demand, days: list[Trips]) -> Iterator[str]:
    """Yield a sentence for each finding about these days' trips."""

    def column(name: str) -> Floats:
        return np.concatenate([getattr(trips, name) for trips in days])

    yield from demand.city.problems()
    if not (count := len(distance := column("distance"))):
        yield "there are no trips"
        return
    if demand.skipped is not None and len(demand.skipped.line) > _MANY * count:
        yield f"{len(demand.skipped.line):,} rows are skipped; the trips that are left may not be typical"
    if (lost := np.isinf(distance).mean()) > _MANY:
        yield f"{lost:.0%} of the trips have no route; does the city cover them, and are their coordinates right?"
    if (still := (distance == 0).mean()) > _MANY:
        yield f"{still:.0%} of the trips have no length; their ends may be rounded to the same zone or node"
    if (known := np.isfinite(distance)).any():
        if (typical := np.median(distance[known])) * rough_kilometres(demand.city.unit) > _LONG_TRIP_KM:
            yield f"the typical trip is {typical:,.0f} {demand.city.unit} long; check the coordinates and their unit"
        ends = demand.city.points(np.concatenate([column("origin")[known], column("destination")[known]]))
        if (far := outliers(ends, demand.city.lonlat).reshape(2, -1).any(axis=0)).any():
            example = column("id")[known][far.argmax()]
            yield f"{far.sum():,} of the trips, such as {example!r}, have an end far from all the others"
    yield from _times(column("announce"), column("earliest"), column("latest_departure"))
    if (empty := sum(not len(trips) for trips in days)) > len(days) / 2:
        yield f"{empty:,} of the {len(days):,} days have no trips; check the dates, or set demand.dates"
    yield from _supply(scenario, column("role"))


def _times(announce: Floats, earliest: Floats, latest: Floats) -> Iterator[str]:
    if (short := (latest < earliest - 1e-6).mean()) > _MANY:
        yield f"{short:.0%} of the trips have too little time; check city.speed, and that the deadlines are deadlines"
    if (late := (announce > latest).mean()) > _MANY + short:
        yield f"{late:.0%} of the trips are announced after their latest departure"
    if (window := np.median(latest - earliest)) > _LONG_WINDOW:
        yield f"the typical trip may leave at any time in {window / 60:,.0f} hours; is its earliest departure given?"
    if len(earliest) >= _ENOUGH_TO_JUDGE:
        clock = earliest % DAY
        at_night = np.mean((clock >= _NIGHT[0]) & (clock < _NIGHT[1]))
        if not clock.any():
            yield "every trip leaves at midnight; do the dates have no times?"
        # An even spread has an eighth of the trips in these three hours.
        elif at_night > 1 / 6 and len(np.unique(clock // 60)) >= 12:
            yield f"{at_night:.0%} of the trips leave between 2:00 and 5:00; check demand.timezone"


def _supply(scenario: Scenario, role: Floats) -> Iterator[str]:
    kind = scenario.mechanism.kind
    if not MECHANISMS.find(kind).takes_requests:
        return
    if (role == DRIVER).all():
        yield "every trip is a driver's, so nobody can be carried; check the role column or demand.drivers"
    elif (role == RIDER).all() and not MECHANISMS.find(kind).uses_fleet:
        yield f'nobody drives, and "{kind}" needs drivers; set demand.drivers, or choose a mechanism with a fleet'
