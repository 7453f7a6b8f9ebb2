"""Letting blocking pairs have their way until none is left. `problem.py` says why this ends."""

from typing import NamedTuple

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.compiled import kernel


class Lists(NamedTuple):
    """Every trip's pairs, the best first: those of trip `t` are `pairs[first[t]:first[t + 1]]`."""

    trips: Ints
    saving: Floats
    weight: Floats
    first: Ints
    pairs: Ints
    other: Ints
    margin: float


@kernel
def settle(lists: Lists, holds: Ints, admitted: Flags, unsettled: Ints, waiting: Ints) -> None:
    """Make `holds` (by trip: its pair, or -1) stable, then admit each of the `waiting` whose round trip adds saving.

    Only the `admitted` ride on a round trip. They do not drive, and in the end they all ride both ways.
    """
    stack = [trip for trip in unsettled]  # noqa: C416 (Numba needs the comprehension)
    journal = [(trip, holds[trip], admitted[trip]) for trip in unsettled]
    _stabilise(lists, holds, admitted, stack, journal)
    gained = True
    while gained:
        gained = False
        for trip in waiting:
            if admitted[trip]:
                continue
            journal.clear()
            gain = _switch(lists, holds, admitted, stack, journal, trip)
            if _best(lists, holds, admitted, trip) >= 0 and _best(lists, holds, admitted, lists.other[trip]) >= 0:
                gain += _stabilise(lists, holds, admitted, stack, journal)
                if admitted[trip] and gain > TOLERANCE:
                    gained = True
                    continue
            stack.clear()
            while len(journal) > 0:
                each, holds_before, admitted_before = journal.pop()
                holds[each], admitted[each] = holds_before, admitted_before


@kernel
def _stabilise(
    lists: Lists, holds: Ints, admitted: Flags, stack: list[int], journal: list[tuple[int, int, bool]]
) -> float:
    """Let the trips on the stack move, and turn away whoever is left with half a round trip. Return the weight won."""
    gain, checked = 0.0, 0
    while len(stack) + len(journal) > checked:
        if len(stack) == 0:
            trip = journal[checked][0]
            checked += 1
            if admitted[trip] and holds[trip] < 0:
                gain += _switch(lists, holds, admitted, stack, journal, trip)
            continue
        pair = _best(lists, holds, admitted, stack.pop())
        if pair >= 0:
            for each in lists.trips[pair]:
                gain -= _release(lists, holds, admitted, stack, journal, each)
            for each in lists.trips[pair]:
                holds[each] = pair
            gain += lists.weight[pair]
    return gain


@kernel
def _best(lists: Lists, holds: Ints, admitted: Flags, trip: int) -> int:
    """This trip's best pair that is better for everybody in it, or -1."""
    for pair in lists.pairs[lists.first[trip] : lists.first[trip + 1]]:
        worth = lists.saving[pair] - lists.margin
        if holds[trip] >= 0 and worth <= lists.saving[holds[trip]]:
            break
        driver, rider = lists.trips[pair, 0], lists.trips[pair, 1]
        better = not admitted[driver] and (admitted[rider] or lists.other[rider] < 0)
        for each in range(lists.trips.shape[1]):
            held = holds[lists.trips[pair, each]]
            better = better and (held < 0 or worth > lists.saving[held])
        if better:
            return int(pair)
    return -1


@kernel
def _switch(
    lists: Lists, holds: Ints, admitted: Flags, stack: list[int], journal: list[tuple[int, int, bool]], trip: int
) -> float:
    """Admit a round trip or turn it away, and return the weight won."""
    gain = 0.0
    for each in (trip, lists.other[trip]):
        gain -= _release(lists, holds, admitted, stack, journal, each)
        admitted[each] = not admitted[each]
        stack.append(each)
    return gain


@kernel
def _release(
    lists: Lists, holds: Ints, admitted: Flags, stack: list[int], journal: list[tuple[int, int, bool]], trip: int
) -> float:
    """Undo this trip's pair, and return its weight."""
    pair = holds[trip]
    journal.append((trip, pair, admitted[trip]))
    if pair < 0:
        return 0.0
    for each in lists.trips[pair]:
        journal.append((each, holds[each], admitted[each]))
        holds[each] = -1
        stack.append(each)
    return float(lists.weight[pair])
