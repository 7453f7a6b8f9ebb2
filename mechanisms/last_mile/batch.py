"""One batch of riders at the hub, and the ways to take them home (Nguyen 2013, chapters 3 and 4)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ...environment.arrays import TOLERANCE, Flags, Floats

HUB = -1
"""The hub's row and column in a batch's matrices."""


class Batch(NamedTuple):
    """Riders are numbered from 0. It holds no bids, so no routing can depend on one."""

    distance: Floats
    """Between the riders' homes, with the hub last."""
    minutes: Floats
    direct: Floats
    longest_ride: Floats
    """The greatest distance that each rider may be carried."""
    longest_minutes: Floats
    taxis: int
    seats: int

    @property
    def riders(self) -> int:
        return len(self.direct)

    @property
    def capacity(self) -> int:
        return self.taxis * self.seats


def batch_of(
    distance: Floats,
    minutes: Floats,
    taxis: int,
    seats: int,
    *,
    positive_weights: bool,
    max_detour: float | None = None,
) -> Batch:
    direct = distance[HUB, :HUB].copy()
    unlimited = np.full(len(direct), np.finfo(float).max)  # finite, so that a missing road still exceeds it
    return Batch(
        distance,
        minutes,
        direct,
        longest_ride=2 * direct - TOLERANCE if positive_weights else unlimited,
        longest_minutes=unlimited if max_detour is None else (1 + max_detour) * minutes[HUB, :HUB] + TOLERANCE / 2,
        taxis=min(taxis, len(direct)),
        seats=min(seats, len(direct)),
    )


@dataclass(frozen=True, slots=True)
class Routing:
    routes: tuple[tuple[int, ...], ...]
    """Each taxi's riders, in the order in which they get out."""
    length: float
    """From the hub to each taxi's last stop, added up."""
    served: Flags
    weight: Floats
    """Twice the direct distance less the distance ridden (section 4.3.2); 0 for the unserved."""

    @classmethod
    def of(cls, batch: Batch, routes: Iterable[Sequence[int]]) -> "Routing":
        kept = tuple(sorted(tuple(map(int, route)) for route in routes if len(route)))
        length, served, weight = 0.0, np.zeros(batch.riders, np.bool_), np.zeros(batch.riders)
        for route in map(list, kept):
            ridden = batch.distance[[HUB, *route[:-1]], route].cumsum()
            length += float(ridden[-1])
            served[route], weight[route] = True, 2 * batch.direct[route] - ridden
        return cls(kept, length, served, weight)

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
