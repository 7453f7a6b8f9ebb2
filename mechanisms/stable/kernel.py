"""Letting blocking pairs have their way until none is left. `contest.py` says why this ends."""

from typing import NamedTuple

from ...environment.arrays import TOLERANCE, Flags, Floats, Ints
from ...environment.compiled import kernel


class Lists(NamedTuple):
    """Every trip's deals, the best first: those of trip `t` are `deals[first[t]:first[t + 1]]`."""

    trips: Ints
    saving: Floats
    weight: Floats
    first: Ints
    deals: Ints
    other: Ints
    margin: float


@kernel
def settle(lists: Lists, holds: Ints, admitted: Flags, restless: Ints, waiting: Ints) -> None:
    """Make `holds` (by trip: its deal, or -1) stable, then admit each of the `waiting` whose round trip adds saving.

    Only the `admitted` ride on a round trip. They do not drive, and in the end they all ride both ways.
    """
    stack = [trip for trip in restless]  # noqa: C416 (Numba needs the comprehension)
    journal = [(trip, holds[trip], admitted[trip]) for trip in restless]
    _calm(lists, holds, admitted, stack, journal)
    gained = True
    while gained:
        gained = False
        for trip in waiting:
            if admitted[trip]:
                continue
            journal.clear()
            gain = _switch(lists, holds, admitted, stack, journal, trip)
            if _best(lists, holds, admitted, trip) >= 0 and _best(lists, holds, admitted, lists.other[trip]) >= 0:
                gain += _calm(lists, holds, admitted, stack, journal)
                if admitted[trip] and gain > TOLERANCE:
                    gained = True
                    continue
            stack.clear()
            while len(journal) > 0:
                each, holds_before, admitted_before = journal.pop()
                holds[each], admitted[each] = holds_before, admitted_before


@kernel
def _calm(lists: Lists, holds: Ints, admitted: Flags, stack: list[int], journal: list[tuple[int, int, bool]]) -> float:
    """Let the trips on the stack move, and turn away whoever is left with half a round trip. Gives the weight won."""
    gain, checked = 0.0, 0
    while len(stack) + len(journal) > checked:
        if len(stack) == 0:
            trip = journal[checked][0]
            checked += 1
            if admitted[trip] and holds[trip] < 0:
                gain += _switch(lists, holds, admitted, stack, journal, trip)
            continue
        deal = _best(lists, holds, admitted, stack.pop())
        if deal >= 0:
            for each in lists.trips[deal]:
                gain -= _release(lists, holds, admitted, stack, journal, each)
            for each in lists.trips[deal]:
                holds[each] = deal
            gain += lists.weight[deal]
    return gain


@kernel
def _best(lists: Lists, holds: Ints, admitted: Flags, trip: int) -> int:
    """This trip's best deal that is better for everybody in it, or -1."""
    for deal in lists.deals[lists.first[trip] : lists.first[trip + 1]]:
        worth = lists.saving[deal] - lists.margin
        if holds[trip] >= 0 and worth <= lists.saving[holds[trip]]:
            break
        driver, rider = lists.trips[deal, 0], lists.trips[deal, 1]
        better = not admitted[driver] and (admitted[rider] or lists.other[rider] < 0)
        for each in range(lists.trips.shape[1]):
            held = holds[lists.trips[deal, each]]
            better = better and (held < 0 or worth > lists.saving[held])
        if better:
            return int(deal)
    return -1


@kernel
def _switch(
    lists: Lists, holds: Ints, admitted: Flags, stack: list[int], journal: list[tuple[int, int, bool]], trip: int
) -> float:
    """Admit a round trip or turn it away, and give the weight won."""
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
    """Undo this trip's deal, and give its weight."""
    deal = holds[trip]
    journal.append((trip, deal, admitted[trip]))
    if deal < 0:
        return 0.0
    for each in lists.trips[deal]:
        journal.append((each, holds[each], admitted[each]))
        holds[each] = -1
        stack.append(each)
    return float(lists.weight[deal])
