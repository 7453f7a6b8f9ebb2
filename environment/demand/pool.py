"""A smaller pool of people, drawn from any demand."""

from dataclasses import replace

import numpy as np

from ...runtime.errors import InputError
from ...runtime.streams import Streams
from .demand import Demand
from .trips import People, Trips


def pooled(demand: Demand, size: int, streams: Streams) -> Demand:
    """The demand of `size` of its people. Under one seed, a larger pool holds everybody in a smaller one."""
    everybody = demand.people
    if size > len(everybody):
        raise InputError(f"demand.pool = {size}: the demand has only {len(everybody):,} people")
    kept = streams.of("pool").permutation(len(everybody)) < size
    number = np.cumsum(kept) - 1

    def trips(day: int) -> Trips:
        all_trips = demand.trips(day)
        theirs = all_trips.take(kept[all_trips.person])
        return replace(theirs, person=number[theirs.person])

    cars = None if everybody.car_available is None else everybody.car_available[kept]
    people = People(everybody.name[kept], everybody.home[kept], everybody.has_car[kept], cars)
    return replace(demand, people=people, trips=trips, outside_pool=frozenset(everybody.name[~kept]))
