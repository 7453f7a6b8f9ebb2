"""From GPS fixes to trips, and from trips to one commute a person (Kamar and Horvitz, 2009, section 5).

The paper gives the gaps that end a trip. It chooses a morning and an evening trip by their regularity and by how nearly
they make a round trip, but gives no figures for that: `_SAME_PLACE` and noon are ours.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2, vq

from ....runtime.arrays import Floats, Ints, Points, Texts
from ....runtime.errors import InputError, warn
from ...cities.units import EARTH_RADIUS
from ...tables.times import DAY
from .traces import Traces

_GAP_MINUTES, _GAP_KM = 5.0, 7.0
_SAME_PLACE = 0.5  # km
_RESTARTS = 10  # of k-means, which can stop at a poor grouping
_INSTANT = 1e-5  # minutes; above the rounding of a time that counts from the year 1


class Drives(NamedTuple):
    start: Points
    end: Points
    leaves: Floats

    def take(self, rows: Any) -> "Drives":
        return Drives(self.start[rows], self.end[rows], self.leaves[rows])


def find_commutes(traces: Traces, shortest_km: float) -> tuple[Texts, Drives]:
    """The people who commute, and a row for each: the morning trip, then the evening one, in minutes of the day."""
    codes, names = pd.factorize(traces.person)
    person, drives = _split(traces, codes, shortest_km)
    edges = np.searchsorted(person, np.arange(len(names) + 1))
    pairs = np.full((len(names), 2), -1)
    for number in range(len(names)):
        own = slice(edges[number], edges[number + 1])
        if pair := _usual_pair(drives.take(own)):
            pairs[number] = np.add(pair, own.start)
    commutes = pairs[:, 0] >= 0
    lacking = "a morning trip and its way back after noon"
    if not commutes.any():
        raise InputError(
            f"{traces.name}: nobody has {lacking}, among {len(person):,} trips; a trip ends at a gap of "
            f"{_GAP_MINUTES:g} minutes or {_GAP_KM:g} km between fixes, and times in UTC need demand.timezone"
        )
    if not commutes.all():
        warn(
            f"{traces.name}: {(~commutes).sum():,} of {len(names):,} people, such as {names[~commutes][0]!r}, "
            f"are left out for lack of {lacking}"
        )
    start, end, leaves = drives.take(pairs[commutes])
    return names[commutes], Drives(start, end, np.round(60 * (leaves % DAY), 3) / 60)


def with_shared_workplaces(commutes: Drives, count: int, rng: np.random.Generator) -> Drives:
    """Group the workplaces by k-means, and move each to the most central one of its group."""
    work = commutes.end[:, 0]
    shared = work
    if len(np.unique(work)) > count:
        lon, lat = np.radians(work.real), np.radians(work.imag)
        on_globe = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        on_globe -= on_globe.mean(axis=0)  # or metres would be lost in rounding
        tries = (kmeans2(on_globe, count, minit="++", rng=rng)[0] for _ in range(_RESTARTS))
        centres = min(tries, key=lambda each: float(np.square(vq(on_globe, each)[1]).sum()))
        shared = work[vq(centres, on_globe)[0]][vq(on_globe, centres)[0]]
    moved = _kilometres(work, shared)
    if (far := moved > _SAME_PLACE).any():
        warn(
            f"demand.workplaces = {count} moves the work of {far.sum():,} of {len(work):,} people by more than "
            f"{_SAME_PLACE:g} km, and by up to {moved.max():.1f} km, so their commutes are not those of the traces"
        )
    start, end = commutes.start.copy(), commutes.end.copy()
    end[:, 0] = start[:, 1] = shared
    return Drives(start, end, commutes.leaves)


def _kilometres(first: Points, second: Points) -> Floats:
    step = second - first
    squeeze = np.cos(np.radians(first.imag)) * np.cos(np.radians(second.imag))
    haversine = np.sin(np.radians(step.imag) / 2) ** 2 + squeeze * np.sin(np.radians(step.real) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS["km"] * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def _split(traces: Traces, person: Ints, shortest_km: float) -> tuple[Ints, Drives]:
    """Every trip that is long enough, by person and time."""
    order = np.lexsort((traces.instant, person))
    person, point = person[order], traces.point[order]
    opens = np.ones(len(order), bool)
    opens[1:] = (np.diff(person) != 0) | (np.diff(traces.instant[order]) >= _GAP_MINUTES - _INSTANT)
    opens[1:] |= _kilometres(point[:-1], point[1:]) > _GAP_KM
    first, last = np.flatnonzero(opens), np.flatnonzero(np.roll(opens, -1))
    long = _kilometres(point[first], point[last]) >= shortest_km
    first, last = first[long], last[long]
    return person[first], Drives(point[first], point[last], traces.local[order[first]])


def _usual_pair(drives: Drives) -> tuple[int, int] | None:
    """Of the round trips within a day, the one whose halves recur on most days, and then the one that closes best."""
    start, end, leaves = drives
    date, morning = leaves // DAY, leaves % DAY < DAY / 2

    def days_like(trip: int) -> int:
        apart = np.maximum(_kilometres(start, start[trip]), _kilometres(end, end[trip]))
        return len(np.unique(date[(apart <= _SAME_PLACE) & (morning == morning[trip])]))

    ranked = []
    for out in np.flatnonzero(morning).tolist():
        later = np.flatnonzero(~morning & (date == date[out]))
        at_work, at_home = _kilometres(start[later], end[out]), _kilometres(end[later], start[out])
        closes = np.maximum(at_work, at_home) <= _SAME_PLACE
        for back, divergence in zip(later[closes].tolist(), (at_work + at_home)[closes], strict=True):
            ranked.append((-days_like(out) - days_like(back), divergence, out, back))
    return min(ranked)[2:] if ranked else None
