"""One batch of riders at the hub, and the ways to take them home (Nguyen 2013, chapters 3 and 4)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple, Protocol

import numpy as np

from ...environment.traffic.timing_kernel import Speeds
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ..routes.promises import write_all_stops
from ..routes.records import REQUEST, RULES, STOP, VEHICLE, Record, Records

HUB = -1
"""The hub's row and column in a batch's matrices."""


class Operations(NamedTuple):
    """What a route must keep beyond a batch's limits on distance and base minutes: see `orders.can_drive`."""

    speeds: Speeds
    rules: Record
    requests: Records
    """By rider."""
    stops: Records
    """Each rider's pick-up and then their drop-off. Places are the batch's indices."""
    taxis: Records
    """With no rows, none of this applies: all taxis and all riders are alike."""

    @classmethod
    def of(cls, now: float, speeds: Speeds, rules: Record, requests: Records, taxis: Records) -> "Operations":
        """Stand the taxis at the hub, where all riders are ready to get in."""
        stops, taxis = np.zeros(2 * len(requests), STOP), taxis.copy()
        write_all_stops(requests, stops, 0)
        pickups, stops["place"][1::2] = stops[::2], np.arange(len(requests))
        pickups["place"], pickups["has_leg"], pickups["not_before"], pickups["deadline"] = HUB, True, now, np.inf
        taxis["place"], taxis["depot"], taxis["begins"], taxis["ends"] = HUB, HUB, now, now
        return cls(speeds, rules, requests, stops, taxis)


_PLAIN = Operations(np.empty((0, 3)), np.zeros(1, RULES)[0], *(np.empty(0, kind) for kind in (REQUEST, STOP, VEHICLE)))


class Batch(NamedTuple):
    """Riders are numbered from 0. It holds no bids, so no routing can depend on one."""

    distance: Floats
    """Between the riders' homes, with the hub last."""
    minutes: Floats
    direct: Floats
    longest_ride: Floats
    """The greatest distance that each rider may be carried."""
    longest_minutes: Floats
    """Of driving, in base minutes."""
    taxis: int
    seats: int
    """The most riders in any one taxi."""
    operations: Operations

    @property
    def riders(self) -> int:
        return len(self.direct)

    @property
    def capacity(self) -> int:
        """No routing carries more riders."""
        if not len(taxis := self.operations.taxis):
            return self.taxis * self.seats
        smallest_first = np.cumsum(np.sort(self.operations.requests["heads"]))
        each = np.searchsorted(smallest_first, taxis["seats"], side="right")
        return int(min(each.sum(), np.searchsorted(smallest_first, taxis["seats"].sum(), side="right")))

    @property
    def kinds(self) -> Ints:
        """By taxi: the first that is just like it."""
        if not len(taxis := self.operations.taxis):
            return np.zeros(self.taxis, np.int64)
        _, first, kind = np.unique(taxis, return_index=True, return_inverse=True)
        return first[kind]


def batch_of(
    distance: Floats,
    minutes: Floats,
    taxis: int,
    seats: int,
    *,
    positive_weights: bool,
    max_detour: float | None = None,
    operations: Operations = _PLAIN,
) -> Batch:
    direct = distance[HUB, :HUB].copy()
    unlimited = np.full(len(direct), np.finfo(float).max)  # finite, so that a missing road still exceeds it
    longest_minutes = unlimited if max_detour is None else (1 + max_detour) * minutes[HUB, :HUB] + TOLERANCE / 2
    if is_timed := len(operations.taxis) > 0:
        longest_minutes = np.minimum(operations.requests["most_riding"], unlimited)
    return Batch(
        distance,
        minutes,
        direct,
        longest_ride=2 * direct - TOLERANCE if positive_weights else unlimited,
        longest_minutes=longest_minutes,
        taxis=taxis if is_timed else min(taxis, len(direct)),
        seats=min(seats, len(direct)),
        operations=operations,
    )


@dataclass(frozen=True, slots=True)
class Routing:
    routes: tuple[tuple[int, ...], ...]
    """Each taxi's riders, in the order in which they get out."""
    kinds: tuple[int, ...]
    """Each route's kind of taxi, as `Batch.kinds` numbers them."""
    length: float
    """From the hub to each taxi's last stop, added up."""
    served: Flags
    weight: Floats
    """Twice the direct distance less the distance ridden (section 4.3.2); 0 for the unserved."""

    @classmethod
    def of(cls, batch: Batch, routes: Iterable[Sequence[int]], kinds: Iterable[int] = repeat(0)) -> "Routing":
        taken = sorted(
            (tuple(map(int, route)), int(kind)) for route, kind in zip(routes, kinds, strict=False) if len(route)
        )
        kept = tuple(route for route, _ in taken)
        length, served, weight = 0.0, np.zeros(batch.riders, np.bool_), np.zeros(batch.riders)
        for route in map(list, kept):
            ridden = batch.distance[[HUB, *route[:-1]], route].cumsum()
            length += float(ridden[-1])
            served[route], weight[route] = True, 2 * batch.direct[route] - ridden
        return cls(kept, tuple(kind for _, kind in taken), length, served, weight)

    def taxis(self, kinds: Ints) -> list[int]:
        """Return a taxi for each route, given `Batch.kinds`: the first of its kind that is still free."""
        free = {kind: iter(np.flatnonzero(kinds == kind).tolist()) for kind in set(self.kinds)}
        return [next(free[kind]) for kind in self.kinds]

    def loss(self, rates: Floats, meter: float) -> float:
        """The cost at `meter` a unit of distance, less the fares at these rates."""
        return meter * self.length - float(rates @ self.weight)


class Choice(NamedTuple):
    """Whom a routing may carry: all of `required`, only of `allowed`, and from `fewest` to `most` in all."""

    allowed: Flags
    required: Flags
    fewest: int
    most: int

    @classmethod
    def all_of(cls, riders: Flags) -> "Choice":
        return cls(riders, riders, int(riders.sum()), int(riders.sum()))

    @classmethod
    def any_of(cls, riders: Flags, count: int) -> "Choice":
        return cls(riders, riders & (count == riders.sum()), count, count)

    def admits(self, routing: Routing) -> bool:
        served = routing.served
        return bool(
            ((self.required <= served) & (served <= self.allowed)).all() and self.fewest <= served.sum() <= self.most
        )


class Solver(Protocol):
    batch: Batch

    def cheapest(
        self, choice: Choice, rates: Floats, meter: float, known: Routing | None = None, any_better: bool = False
    ) -> Routing | None:
        """The routing with the least loss, or None if there is none. `known` is one that the choice admits.

        With `any_better`, any routing that loses less than `known` will do, which saves proving it the best.
        """

    def may_break_even(self, choice: Choice, rates: Floats, meter: float) -> bool:
        """False only if every routing makes a loss."""

    def farthest(self, known: Routing, rates: Floats, meter: float) -> Routing:
        """Of routings that carry as many as `known` and pay their way, as it does, that with most direct distance."""
