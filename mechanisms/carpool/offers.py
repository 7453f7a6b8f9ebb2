"""Carpools as offers: their terms, and what is left of a plan when some are refused."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ..messages import CENTRE, NOBODY, Charge, Itinerary, Proposal, Ride
from ..offers import rides_offered
from ..terms import Terms
from .clearing import Clearing
from .groups import RefusedGroups, padded
from .plans import Plan, Planner
from .travellers import Travellers


def booking(people: Travellers, plan: Plan, discounts: Floats) -> Iterator[Itinerary | Charge]:
    """Return the driver's itinerary, and every member's charge."""
    trips = people["trip"][plan.members].tolist()
    yield Itinerary(trips[0], plan.start, plan.stops)
    prices = plan.values - discounts[plan.members]
    for trip, amount in zip(trips, prices.tolist(), strict=True):
        if abs(amount) > TOLERANCE:
            yield Charge(trip, CENTRE, amount, plan.end)


def proposals(people: Travellers, plan: Plan, final: bool, rides: Mapping[int, Ride]) -> Iterator[Proposal]:
    """Return the word to each rider of their driver, and to the driver of a rider. `rides` are by trip."""
    driver, *riders = people["trip"][plan.members].tolist()
    saving = float(people["distance"][plan.members].sum() - plan.distance - sum(stop.driven for stop in plan.stops))
    for trip, partner in ((driver, riders[0]), *((rider, driver) for rider in riders)):
        yield Proposal(trip, partner, saving, final, trip == driver, rides.get(trip))


def stated(people: Travellers, plans: list[Plan], discounts: Floats, terms: Terms, linked: bool) -> dict[int, Ride]:
    """Return the terms of these plans by trip. If `linked`, a rider gets both rides of a round trip or neither."""
    if not plans or not terms.offers_can_be_refused:
        return {}
    members = members_of(plans)
    price = np.concatenate([plan.values for plan in plans]) - discounts[members]
    leave, arrive, driven, at_wheel = np.concatenate([plan.journeys for plan in plans]).T
    carries = np.array([each for plan in plans for each in (len(plan.members) - 1, *[0] * (len(plan.members) - 1))])
    other = people["other"][members]
    rides = rides_offered(
        terms,
        price,
        leave,
        arrive,
        driven=driven,
        at_wheel=at_wheel,
        carries=carries,
        fares=np.where(carries > 0, -price, 0.0),
        together=np.where((other != NOBODY) & (carries == 0) & linked, people["trip"][other], NOBODY),
    )
    return dict(zip(people["trip"][members].tolist(), rides, strict=True))


def members_of(plans: list[Plan]) -> Ints:
    """Return the members of all these plans, in order."""
    return np.array([member for plan in plans for member in plan.members], np.int64)


def without_stranded_riders(
    planner: Planner, clearing: Clearing, plans: list[Plan], absent: Flags, refused: RefusedGroups
) -> tuple[list[Plan], list[Plan]]:
    """Return the plans that stand, and new ones for the groups that lose a rider who has no ride the other way.

    Round trips chain the groups of a town together, so dropping each such group whole could undo them all.
    """
    people, kept, smaller = clearing.people, plans, list[Plan]()
    while (leaving := _stranded(clearing, kept + smaller)).any():
        touched = [plan for plan in kept + smaller if leaving[plan.members].any()]
        kept, smaller = ([plan for plan in some if not leaving[plan.members].any()] for some in (kept, smaller))
        stays = ~leaving & ~absent
        groups = [tuple(filter(stays.item, plan.members)) for plan in touched if stays[plan.members[0]]]
        if groups := [group for group in groups if len(group) > 1]:
            members = padded(groups, max(map(len, groups)))
            worth_it = (planner.values(people, members) > TOLERANCE) & ~refused.among(people, members)
            smaller += planner.plans(people, members[worth_it])
    return kept, smaller


def _stranded(clearing: Clearing, plans: list[Plan]) -> Flags:
    """The riders who must go so that as many of each car's go home as out, those of least value first."""
    people, car = clearing.people, clearing.car
    riders = np.array([member for plan in plans for member in plan.members[1:]], np.int64)
    value = np.array([each for plan in plans for each in plan.values[1:]])
    riders = riders[np.argsort(value, kind="stable")]
    riders = riders[car[riders] != NOBODY]
    way = np.where(people["homeward"][riders], -1, 1)
    surplus, leaving = np.bincount(car[riders], way), clearing.parted_from_their_cars(plans)
    for rider, direction in zip(riders.tolist(), way.tolist(), strict=True):
        if surplus[car[rider]] * direction > 0:
            leaving[rider] = True
            surplus[car[rider]] -= direction
    return leaving & np.isin(np.arange(len(people)), riders)
