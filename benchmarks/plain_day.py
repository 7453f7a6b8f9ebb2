"""A rolling day of one-way pairs in plain Python loops: the baseline, and a check on the fast path's result."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..environment.demand.trips import DRIVER
from ..environment.demand.values import with_values
from ..mechanisms.bids import standard_draw
from ..runtime.streams import Streams
from ..simulation.scenario.demand import build_demand
from ..simulation.scenario.files import load_scenario

Pair = tuple[int, int, float, float]
"""Driver, rider, saving, and the driver's last moment to leave."""


def plain_day(source: Any, by_auction: bool) -> Callable[[], str]:
    """For a city of zones, with `commit = "latest"`."""
    scenario = load_scenario(source)
    demand = build_demand(scenario)
    streams = Streams(scenario.seed)
    trips = with_values(
        demand.trips(1), {"value": standard_draw}, scenario.demand, scenario.costs, streams, len(demand.people)
    )
    far, slow = demand.city.metric.distance.tolist(), demand.city.metric.time.tolist()
    origin, destination = trips.origin.real.astype(int).tolist(), trips.destination.real.astype(int).tolist()
    earliest, last, deadline = trips.earliest.tolist(), trips.latest_departure.tolist(), trips.latest_arrival.tolist()
    distance, duration, value = trips.distance.tolist(), trips.duration.tolist(), trips.values["value"].tolist()

    def feasible(drivers: list[int], riders: list[int], now: float) -> list[Pair]:
        pairs = []
        for d in drivers:
            for r in riders:
                fetch, onward = slow[origin[d]][origin[r]], slow[destination[r]][destination[d]]
                last_pickup = min(last[r], deadline[d] - onward - duration[r])
                if max(max(now, earliest[d]) + fetch, earliest[r]) <= last_pickup + 1e-9:
                    saving = distance[d] - far[origin[d]][origin[r]] - far[destination[r]][destination[d]]
                    pairs.append((d, r, saving, min(last_pickup - fetch, last[d])))
        return pairs

    def auctions(pairs: list[Pair]) -> list[Pair]:
        bids: dict[int, list[tuple[float, Pair]]] = {}
        for pair in pairs:
            score = value[pair[1]] - scenario.costs.per_distance * (distance[pair[1]] - pair[2])
            bids.setdefault(pair[0], []).append((score, pair))
        won: dict[int, Pair] = {}
        for ranking in bids.values():
            if left := [(score, pair) for score, pair in ranking if score > 0 and pair[1] not in won]:
                won[max(left)[1][1]] = max(left)[1]
        return list(won.values())

    def day() -> str:
        waiting, interval = np.argsort(trips.announce, kind="stable").tolist()[::-1], scenario.interval
        now, active, served, saved = math.floor(trips.announce.min() / interval) * interval, list[int](), 0, 0.0
        while waiting or active:
            while waiting and trips.announce[waiting[-1]] <= now:
                active.append(waiting.pop())
            active = [trip for trip in active if last[trip] >= now]
            drivers = [trip for trip in active if trips.role[trip] == DRIVER]
            pairs = feasible(drivers, [trip for trip in active if trips.role[trip] != DRIVER], now)
            now += interval
            for driver, rider, saving, leave_by in (auctions if by_auction else _heaviest)(pairs):
                if leave_by < now:
                    active.remove(driver)
                    active.remove(rider)
                    served, saved = served + 2, saved + saving
        return f"{100 * served / len(trips):.1f}% served, {100 * saved / sum(distance):.2f}% saved"

    return day


def _heaviest(pairs: list[Pair]) -> list[Pair]:
    saving = {pair[:2]: pair for pair in pairs if pair[2] > 1e-9}
    drivers, riders = (sorted({key[side] for key in saving}) for side in (0, 1))
    weights = [[saving[d, r][2] if (d, r) in saving else 0.0 for r in riders] for d in drivers]
    rows, columns = linear_sum_assignment(np.reshape(weights, (len(drivers), len(riders))), maximize=True)
    chosen = ((drivers[row], riders[column]) for row, column in zip(rows, columns, strict=True))
    return [saving[key] for key in chosen if key in saving]
