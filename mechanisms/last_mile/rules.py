"""Who rides and at what rate, given the bids (Nguyen 2013, chapter 5). `meter` is the cost of a unit of distance."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats
from .batch import Choice, Routing, Solver
from .least_rate import least_rate


class Award(NamedTuple):
    routing: Routing
    fares: Floats
    outbid: Flags
    """Those refused for their bid. Anyone else who is unserved found no seat."""


def top_down(solver: Solver, bids: Floats, meter: float, repaired: bool) -> Award:
    """Section 5.3: serve the highest bidders, at their least rate or the first losing bid, whichever is greater.

    As published the group grows from the first size that works until one fails. A rider can then gain by bidding
    less, to carry it past the failure. Repaired, the largest group that works is served.
    """
    batch = solver.batch
    rank = np.argsort(np.argsort(-bids, kind="stable"))
    ranked = np.append(np.sort(bids)[::-1], 0.0)

    def serve_top(count: int) -> Award | None:
        top = rank < count
        priced = least_rate(solver, Choice.all_of(top))
        if priced is None or meter * priced.share > ranked[count - 1] + TOLERANCE:
            return None
        return _award(priced.routing, np.minimum(max(meter * priced.share, ranked[count]), bids), ~top)

    sizes, award = range(1, min(batch.riders, batch.capacity) + 1), None
    if repaired:
        award = next(filter(None, map(serve_top, reversed(sizes))), None)
    else:
        for larger in map(serve_top, sizes):
            if award and not larger:
                break
            award = larger
    return award or _nobody(solver)


def bottom_up(solver: Solver, bids: Floats, meter: float, repaired: bool) -> Award:
    """Section 5.4: fill the taxis at the least rate, and drop the lowest bidder among them until all can pay.

    The bid dropped becomes a floor under the rate. As published the floor can fall again, so that overbidding can pay.
    """
    left, floor = np.ones(solver.batch.riders, np.bool_), 0.0
    while left.any():
        priced = least_rate(solver, Choice.any_of(left, min(int(left.sum()), solver.batch.capacity)))
        among = np.flatnonzero(priced.routing.served if priced else left)[::-1]  # of equal bids, the latest goes
        lowest = among[bids[among].argmin()]
        if priced and (rate := max(meter * priced.share, floor)) <= bids[lowest] + TOLERANCE:
            return _award(priced.routing, np.minimum(rate, bids), ~left)
        left[lowest] = False
        floor = max(floor, bids[lowest]) if repaired else bids[lowest]
    return _nobody(solver)


def raising_cost(solver: Solver, bids: Floats, meter: float, repaired: bool) -> Award:
    """Section 5.5, algorithm 5: admit newcomers at the least rate that covers them, which they then keep."""
    batch = solver.batch
    routing, left = Routing.of(batch, []), np.ones(batch.riders, np.bool_)
    shares, last = np.full(batch.riders, np.nan), 0.0
    while (count := int(routing.served.sum())) < (most := min(int(left.sum()), batch.capacity)):
        choice = Choice(left, routing.served, count + 1, most)
        highest = np.where(routing.served, meter * shares, bids[left & ~routing.served].max() + TOLERANCE)
        if repaired and not solver.may_break_even(choice, highest, meter):
            left = routing.served  # all would be dismissed in turn, and such high least rates are the hardest to find
            break
        priced = least_rate(solver, choice, shares, guess=last)
        if priced is None:
            break
        share, newcomers = max(priced.share, last), priced.routing.served & ~routing.served
        if (short := newcomers & (bids + TOLERANCE < meter * share)).any():
            left = left & ~short
        else:
            routing, shares[newcomers], last = priced.routing, share, share
    return _award(routing, np.minimum(meter * np.nan_to_num(shares), bids), ~left)


def optimal(solver: Solver, bids: Floats, meter: float, repaired: bool) -> Award:
    """Section 5.2: the most riders, then the most direct distance, each paying their own bid. It is not truthful."""
    batch, everyone = solver.batch, np.ones(solver.batch.riders, np.bool_)
    most = min(batch.riders, batch.capacity)
    for count in range(most, 0, -1):
        routing = solver.cheapest(Choice.any_of(everyone, count), bids, meter)
        if routing and routing.loss(bids, meter) <= TOLERANCE:
            routing = solver.farthest(routing, bids, meter) if count < batch.riders else routing
            return _award(routing, bids, ~routing.served & (count < most))
    return _nobody(solver)


RULES = {"top-down": top_down, "bottom-up": bottom_up, "raising-cost": raising_cost, "optimal": optimal}
TRUTHFUL = ("top-down", "bottom-up", "raising-cost")
"""When repaired, and with the exact solver."""


def _award(routing: Routing, rates: Floats, outbid: Flags) -> Award:
    return Award(routing, rates * routing.weight, outbid)


def _nobody(solver: Solver) -> Award:
    riders = solver.batch.riders
    return Award(Routing.of(solver.batch, []), np.zeros(riders), np.ones(riders, np.bool_))
