"""A scenario's city and people. This needs no Mesa, so `ridelab inspect` does not wait for it."""

from dataclasses import replace

from ...environment.cities.city import stated_place
from ...environment.demand import Demand
from ...environment.demand.hub import HubSettings
from ...environment.demand.pool import pooled
from ...environment.errors import keeping
from ...environment.settings import updated, watched
from ...environment.streams import Streams
from ...environment.timing import Timing
from .scenario import Scenario


def build_demand(scenario: Scenario) -> Demand:
    """Read or draw the city and its people."""
    tables = {name: watched(getattr(scenario, name)) for name in ("city", "demand", "fleet")}
    with keeping(notes := list[str]()):
        demand = _build(updated(scenario, tables))
    return replace(demand, notes=tuple(notes), built_from=tables)


def _build(scenario: Scenario) -> Demand:
    city, streams = scenario.city.build(), Streams(scenario.seed)
    # A user's own city need not have passed these settings on.
    city.timing = Timing(scenario.city.stop_time, scenario.city.speed_by_time)
    if isinstance(scenario.demand, HubSettings) and (depot := scenario.fleet.depot) is not None and depot != "random":
        demand = scenario.demand.around(stated_place(city, depot, "fleet.depot"), city, streams)
    else:
        demand = scenario.demand.build(city, streams)
    return demand if scenario.demand.pool is None else pooled(demand, scenario.demand.pool, streams)
