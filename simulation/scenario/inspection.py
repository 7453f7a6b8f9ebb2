"""What a scenario's city and demand hold, in words and figures."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...environment.choice.time_costs import learned_costs
from ...environment.cities import City
from ...environment.cities.plane import Plane
from ...environment.cities.zones import Zones
from ...environment.demand import Demand
from ...environment.demand.overlaps import one_at_a_time
from ...environment.demand.trips import RIDER, ROLES, UNSET, Trips, obstacles
from ...runtime.arrays import Floats
from ...runtime.clock import clock
from .demand import build_demand
from .problems import problems
from .scenario import Scenario

Fact = tuple[str, str]

_EXAMPLES = 5


def inspection(scenario: Scenario) -> dict[str, list[Fact]]:
    """Facts under headings. Generated demand is described by its first day, and a file by each that would run."""
    demand = build_demand(scenario)
    to_run = scenario.days or demand.days
    days = [one_at_a_time(demand.trips(day))[0] for day in range(1, min(to_run, demand.days) + 1)]
    learned = {} if (examples := scenario.demand.time_costs) is None else learned_costs(examples, demand)
    sections = {
        "Files": [(key, str(source)) for key, source in scenario.sources()],
        "City": [("kind", scenario.city.kind), *_city(demand.city)],
        "Demand": [("kind", scenario.demand.kind), *_size(demand, days, to_run), *_trips(days, demand.city)],
        "Learned costs": [(subject, str(cost)) for subject, cost in learned.items()],
        "Trips that cannot be served": list(_hopeless(days)) or [("trips", "none")],
        "What looks wrong": [("", problem) for problem in problems(scenario, demand, days)],
    }
    return {title: facts for title, facts in sections.items() if facts}


def _city(city: City) -> Iterator[Fact]:
    yield "unit", city.unit
    for key, fact in city.facts().items():
        yield key.replace("_", " "), fact if isinstance(fact, str) else f"{round(fact, 2):,}"
    if isinstance(city, Plane):
        yield "coordinates", "longitude and latitude" if city.lonlat else "x and y"
    if isinstance(city, Zones):
        yield "within a zone", _spread(city.metric.distance.diagonal(), city.unit)
        yield "pairs with no way", f"{np.isinf(city.metric.distance).sum():,}"


def _size(demand: Demand, days: list[Trips], to_run: int) -> Iterator[Fact]:
    counts = [len(trips) for trips in days]
    if demand.days == 1:
        yield "days", f"{to_run:,}" + ", of which the first is described" * (to_run > 1)
    else:
        yield "days", f"{demand.days:,} read, {to_run:,} to run, {counts.count(0):,} with no trips"
    if demand.skipped is not None:
        yield "rows skipped", f"{len(demand.skipped.line):,}"
    yield "people", f"{len(demand.people):,}"
    yield "trips", f"{sum(counts):,}" + f", from {min(counts):,} to {max(counts):,} a day" * (len(days) > 1)


def _trips(days: list[Trips], city: City) -> Iterator[Fact]:
    def column(name: str) -> Floats:
        return np.concatenate([getattr(trips, name) for trips in days])

    if not len(earliest := column("earliest")):
        return
    roles = Counter(column("role").tolist())
    yield "roles", ", ".join(f"{roles[role]:,} {word}" for role, word in enumerate(ROLES))
    if twice := sum(int((np.bincount(trips.person) > 1).sum()) for trips in days):
        yield "round trips", f"{twice:,}"
    yield "announced", f"from {clock(column('announce').min())} to {clock(column('announce').max())}"
    yield "earliest departure", f"from {clock(earliest.min())} to {clock(earliest.max())}"
    if late := int((column("announce") > earliest).sum()):
        yield "announced late", f"{late:,}, after their earliest departure"
    yield "flexibility", _spread(column("latest_departure") - earliest, "min")
    yield "direct distance", _spread(column("distance"), city.unit)
    yield "direct time", _spread(city.timing.minutes_many(column("preferred"), column("duration")), "min")
    if (parties := column("passengers")).max() > 1:
        yield "parties", f"{(parties > 1).sum():,}, of up to {parties.max():,.0f} people"
    if (seats := column("seats")[column("role") != RIDER]).max(initial=UNSET) != UNSET:
        yield "spare seats", f"given for {(seats != UNSET).sum():,}, up to {seats.max():,.0f}"
    if (column("stop_time") > 0).any():
        yield "stop time", _spread(column("stop_time"), "min")
    if no_length := int((column("distance") == 0).sum()):
        yield "of no length", f"{no_length:,}"
    for subject in days[0].values:
        given = sum(int((~np.isnan(trips.values[subject])).sum()) for trips in days)
        yield subject, f"given for {given:,}"


def _hopeless(days: list[Trips]) -> Iterator[Fact]:
    found: dict[str, list[str]] = {}
    for day, trips in enumerate(days, 1):
        slack = trips.latest_departure - trips.earliest
        for reason, stuck in obstacles(trips.origin, trips.destination, trips.duration, slack).items():
            for id in trips.id[stuck]:
                found.setdefault(reason, []).append(repr(id) + f" on day {day}" * (len(days) > 1))
    for reason, ids in found.items():
        yield reason, f"{len(ids):,}: {', '.join(ids[:_EXAMPLES])}" + ", ..." * (len(ids) > _EXAMPLES)


def _spread(figures: Floats, unit: str) -> str:
    if not len(figures := figures[np.isfinite(figures)]):
        return "unknown"
    return f"mean {figures.mean():,.2f} {unit}, from {figures.min():,.2f} to {figures.max():,.2f}"
