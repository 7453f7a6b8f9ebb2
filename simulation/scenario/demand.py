"""A scenario's city and people. This needs no Mesa, so `ridelab inspect` does not wait for it."""

from dataclasses import replace

from ...environment.cities.city import stated_place
from ...environment.demand import Demand
from ...environment.demand.hub import HubSettings
from ...environment.demand.pool import pooled
from ...environment.errors import keeping
from ...environment.streams import Streams
from ...environment.timing import Timing
from .scenario import Scenario


def build_demand(scenario: Scenario) -> Demand:
    """Read or draw the city and its people."""
    with keeping(notes := list[str]()):
        demand = _build(scenario)
    return replace(demand, notes=tuple(notes))


def _build(scenario: Scenario) -> Demand:
    city, streams, depot = scenario.city.build(), Streams(scenario.seed), scenario.fleet.depot
    # A user's own city need not have passed these settings on.
    city.timing = Timing(scenario.city.stop_time, scenario.city.speed_by_time)
    if isinstance(scenario.demand, HubSettings) and depot is not None and depot != "random":
        demand = scenario.demand.around(stated_place(city, depot, "fleet.depot"), city, streams)
    else:
        demand = scenario.demand.build(city, streams)
    return demand if scenario.demand.pool is None else pooled(demand, scenario.demand.pool, streams)
