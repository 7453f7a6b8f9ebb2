"""One search: some vehicles and riders are turned into a `Problem`, and its solution back into stops."""

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints
from ..fleets.plans import Plans, Route
from ..fleets.records import PLANNED_STOP
from ..market import Market
from ..routes.promises import LEEWAY, write_all_stops
from ..routes.records import NEVER, NONE, STOP, VEHICLE, Records
from ..terms import Terms
from .moves import route_cost
from .records import CAR, MINUTES, NODE, Problem, empty_solution
from .search import search

_LEAST_PER_DISTANCE = 1e-6  # where driving is free, distance still breaks ties
_ROLLING_MARGIN, _STATIC_MARGIN = 0.05, 1.0  # a short search has no time to wander
_WIDEST_WINDOW = 60.0  # minutes of a pick-up's window that count towards likeness


class Group:
    """These vehicles with their riders, and these `unseated` trips."""

    def __init__(self, terms: Terms, market: Market, plans: Plans, numbers: Ints, unseated: Ints) -> None:
        self._terms, self._market, self._plans, self._numbers = terms, market, plans, numbers
        self._vehicles = vehicles = plans.vehicles[numbers]
        self._counts = counts = vehicles["count"]
        self._firsts = np.cumsum(counts) - counts
        self._rows, self._positions = np.nonzero(np.arange(plans.stops.shape[1]) < counts[:, None])
        planned = plans.stops[numbers[self._rows], self._positions]
        planned["pickup"] = np.where(planned["pickup"] < 0, NONE, planned["pickup"] + self._firsts[self._rows])
        self._stops = stops = np.zeros(len(planned) + 2 * len(unseated), PLANNED_STOP)
        """By node. `pickup` is a node too."""
        stops[: len(planned)] = planned
        write_all_stops(plans.requests.records[unseated], stops, len(planned))

    def improved(self, may_drop: Flags, work: float) -> list[Route]:
        """Search, and return the routes that have changed. `may_drop` says by trip who has not been promised a seat."""
        problem = self._problem(may_drop)
        cars, nodes = len(problem.cars), len(problem.nodes)
        best, current, trial = (empty_solution(cars, nodes) for _ in range(3))
        best.counts[:] = self._counts
        best.visits["node"][self._rows, self._positions] = np.arange(len(self._rows))
        room = np.full(nodes, NONE), np.empty(nodes, np.int64), np.empty(nodes), np.zeros(cars, np.bool_)
        margin = _STATIC_MARGIN if problem.puts_off else _ROLLING_MARGIN
        search(problem, best, current, trial, _related(problem), *room, float(work), margin)
        orders = best.visits["node"]
        is_changed = best.counts != self._counts
        is_changed[self._rows[orders[self._rows, self._positions] != np.arange(len(self._rows))]] = True
        changed = np.flatnonzero(is_changed).tolist()
        return [self._route(problem, row, orders[row, : best.counts[row]]) for row in changed]

    def _route(self, problem: Problem, row: int, order: Ints) -> Route:
        stops, position = self._stops[order], np.full(len(self._stops) + 1, NONE)
        position[order] = np.arange(len(order))
        stops["pickup"] = position[stops["pickup"]]
        if problem.puts_off:
            problem.draft[: len(order)] = order
            route_cost(problem, row, len(order))
            stops["not_before"] = problem.nodes["not_before"][order]
        turns = not len(order) or order[0] != problem.cars["first"][row]
        return self._plans.timed(self._numbers.item(row), stops, bool(turns))

    def _problem(self, may_drop: Flags) -> Problem:
        terms, vehicles = self._terms, self._vehicles
        cars = np.zeros(len(vehicles), CAR)
        for name in VEHICLE.names or ():
            cars[name] = vehicles[name]
        cars["place"] = cars["turn_place"] = len(self._stops) + np.arange(len(cars))
        cars["depot"] = np.arange(-len(cars), 0)  # counted from the end, since equal places would mean no drive home
        cars["first"] = np.where(self._counts, self._firsts, NONE)
        cars["gone"] = np.where(self._counts, vehicles["gone"], 0.0)
        cars["shift_end"] = np.minimum(vehicles["shift_end"], NEVER)
        return Problem(
            terms.city.timing.speeds,
            np.array([self._plans.rules]),
            self._legs(),
            self._nodes(may_drop),
            cars,
            terms.costs.per_hour / 60 / max(terms.costs.per_distance, _LEAST_PER_DISTANCE),
            terms.centre.horizon != "rolling",
            np.zeros(len(self._stops), np.uint32),
            np.array([0, terms.rng.integers(1, 2**31 - 1)]),
        )

    def _legs(self) -> Floats:
        stops, vehicles, count = self._stops, self._vehicles, len(self._stops)
        starts, ends = (np.concatenate([stops["place"], vehicles[name]]) for name in ("turn_place", "depot"))
        returns = self._plans.rules["returns"]
        legs, needed = np.zeros((len(starts), len(ends), 2)), len(ends) if returns else count
        legs[:, :needed, 0], legs[:, :needed, 1] = self._terms.city.travel_many(starts[:, None], ends[:needed])
        if returns:
            legs[:, count:][starts[:, None] == ends[count:]] = 0.0
        rows = np.flatnonzero(self._counts)  # the legs that are being driven count from their starts
        firsts = self._firsts[rows]
        legs[count + rows, firsts] = np.column_stack([stops["distance"][firsts], stops["minutes"][firsts]])
        return legs

    def _nodes(self, may_drop: Flags) -> Records:
        stops, nodes = self._stops, np.zeros(len(self._stops), NODE)
        trips, boards = stops["trip"], stops["heads"] > 0
        requests = self._plans.requests.records[trips]
        for name in STOP.names or ():
            nodes[name] = stops[name]
        nodes["place"], nodes["has_leg"] = np.arange(len(nodes)), False
        nodes["deadline"], nodes["most_riding"] = np.minimum(stops["deadline"], NEVER), requests["most_riding"]
        nodes["preferred"], nodes["is_booked"] = self._market.preferred[trips], ~may_drop[trips]
        dropoffs = np.flatnonzero(stops["pickup"] != NONE)
        nodes["partner"] = stops["pickup"]
        nodes["partner"][stops["pickup"][dropoffs]] = dropoffs
        picked_up = np.where(nodes["partner"] == NONE, stops["boarded"], requests["latest_departure"])
        over = picked_up + self._plans.requests.longest_stop + requests["most_riding"] / requests["slowest"]
        nodes["due"] = np.minimum(nodes["deadline"], np.where(boards, np.inf, over)) + LEEWAY
        return nodes


def _related(problem: Problem) -> Ints:
    """Return, for each waiting rider, the pick-ups of all by likeness in place and time (Shaw, 1998)."""
    nodes, minutes = problem.nodes, problem.legs[:, :, MINUTES]
    pickups = np.flatnonzero(nodes["heads"] > 0)
    dropoffs, ready = nodes["partner"][pickups], nodes["ready"][pickups]
    time = (ready + np.minimum(nodes["deadline"][pickups], ready + _WIDEST_WINDOW)) / 2
    apart = minutes[pickups[:, None], pickups] + minutes[dropoffs[:, None], dropoffs] / 2 + abs(time[:, None] - time)
    np.fill_diagonal(apart, -1.0)
    return np.asarray(pickups[np.argsort(apart, axis=1, kind="stable")])
