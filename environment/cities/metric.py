"""Distances and times inside Numba kernels.

A kernel takes `city.metric` as an argument and calls `travel`, `lower_bound` and `turning_point` on it. Each kind of
metric is a named tuple with its own rules, so a kernel is compiled once for each kind and never branches on it.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from ...runtime.arrays import Floats, Place, Places
from ...runtime.compiled import kernel

Metric = Any
"""A named tuple whose class was given to `define`."""
Rule = Callable[..., Any]


def travel(metric: Metric, start: Place, end: Place) -> tuple[float, float]:
    """The distance and the minutes from one place to another; both infinite where there is no way."""
    raise NotImplementedError("only kernels call this; use City.travel")


def lower_bound(metric: Metric, start: Place, end: Place) -> tuple[float, float]:
    """At most what `travel` gives, and always cheap: prune by this before asking for the real thing."""
    raise NotImplementedError("only kernels call this")


def turning_point(metric: Metric, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
    """Where a vehicle that left `start` for `end` `elapsed` minutes ago can first turn: place, distance, minutes."""
    raise NotImplementedError("only kernels call this; use City.turning_point")


def define(kind: type, travels: Rule, turns: Rule, bound: Rule | None = None) -> None:
    """Give kernels the three operations above for metrics of this `kind`. With no `bound`, the travel is its own."""
    for operation, rule in ((travel, travels), (turning_point, turns), (lower_bound, bound or travels)):
        overload(operation, strict=False, jit_options={"forceinline": True})(_only_for(kind, rule))


def _only_for(kind: type, rule: Rule) -> Rule:
    return lambda *arguments: rule if getattr(arguments[0], "instance_class", None) is kind else None


@kernel
def travel_each(metric: Metric, starts: Places, ends: Places) -> tuple[Floats, Floats]:
    distances, times = np.full(len(starts), np.inf), np.full(len(starts), np.inf)
    for row in range(len(starts)):
        if not (np.isnan(starts[row].real) or np.isnan(ends[row].real)):
            distances[row], times[row] = travel(metric, starts[row], ends[row])
    return distances, times
