"""A scenario's city and people. This needs no Mesa, so `ridelab inspect` does not wait for it."""

from dataclasses import replace

from ...environment.choice.stated import with_cars
from ...environment.cities.city import stated_place
from ...environment.demand import Demand
from ...environment.demand.demand import Setting
from ...environment.demand.pool import pooled
from ...environment.traffic.timing import Timing
from ...runtime.arrays import Place
from ...runtime.errors import keeping
from ...runtime.streams import Streams
from .scenario import Scenario


def build_demand(scenario: Scenario) -> Demand:
    """Read or draw the city and its people."""
    with keeping(notes := list[str]()):
        demand = _build(scenario)
    return replace(demand, notes=tuple(notes))


def _build(scenario: Scenario) -> Demand:
    city, streams = scenario.city.build(), Streams(scenario.seed)
    # A user's own city need not have passed these settings on.
    city.timing = Timing(scenario.city.stop_time, scenario.city.speed_by_time)

    def depot() -> Place | None:
        stated = scenario.fleet.depot
        return None if stated is None or stated == "random" else stated_place(city, stated, "fleet.depot")

    modes = tuple(scenario.modes) if scenario.choice else ()
    demand = scenario.demand._build_beside(Setting(depot, modes), city, streams)
    if modes:
        demand = with_cars(demand, modes, scenario.demand.carless_share, streams)
    return demand if scenario.demand.pool is None else pooled(demand, scenario.demand.pool, streams)
