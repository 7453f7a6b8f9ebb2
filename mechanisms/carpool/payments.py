"""The payment rules (Kamar and Horvitz, 2009, section 4). Each member pays their value less a discount.

Discounts are arrays by row of the clearing's travellers, and 0 for those in no plan.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from itertools import combinations

import numpy as np

from ...runtime.arrays import Floats
from .clearing import Clearing
from .groups import Members, padded
from .plans import Plan, Planner
from .travellers import Travellers


def vcg(clearing: Clearing, plans: list[Plan]) -> Floats:
    """The total value, less the total without this person. Someone with two rides gets half on each."""
    person, total = clearing.people["person"], clearing.value
    rides = Counter(person[member] for plan in clearing.plans for member in plan.members)
    without = cache(clearing.value_without)
    discounts = np.zeros(len(person))
    for member in (member for plan in plans for member in plan.members):
        discounts[member] = (total - without(person.item(member))) / rides[person[member]]
    return discounts


def local_vcg(planner: Planner, people: Travellers, plans: list[Plan]) -> Floats:
    """The group's value, less the best that the others can do among themselves."""
    may_drive, may_ride = people["may_drive"].tolist(), people["may_ride"].tolist()
    smaller = [
        (driver, *riders)
        for plan in plans
        for driver in plan.members
        if may_drive[driver]
        for seats in range(1, len(plan.members) - 1)
        for riders in combinations([each for each in sorted(plan.members) if each != driver and may_ride[each]], seats)
    ]
    values = planner.values(people, padded(smaller, max(map(len, smaller), default=1)))
    worth: dict[Members, float] = {}
    for group, value in zip(smaller, values.tolist(), strict=True):
        worth[tuple(sorted(group))] = max(worth.get(tuple(sorted(group)), 0.0), value)
    discounts = np.zeros(len(people))
    for plan in plans:
        for member in plan.members:
            others = tuple(each for each in sorted(plan.members) if each != member)
            discounts[member] = plan.values.sum() - _best_split(others, worth)
    return discounts


def threshold(discounts: Floats, total_value: float) -> Floats:
    """Each discount less C and not below 0, for the least C that leaves no deficit (Parkes et al., 2001)."""
    falling = np.sort(discounts)[::-1]
    cut = ((np.cumsum(falling) - total_value) / np.arange(1, len(falling) + 1)).max(initial=0.0)
    return np.asarray(np.maximum(discounts - cut, 0.0))


def fuel_split(people: Travellers, plans: list[Plan], per_distance: float) -> Floats:
    """What is left to each when the riders pay the driver equal shares of the route's cost."""
    discounts = np.zeros(len(people))
    for plan in plans:
        route = per_distance * plan.distance
        discounts[plan.members] = plan.values - route / len(plan.members)
        discounts[plan.members[0]] += route
    return discounts


def _best_split(members: Members, worth: Mapping[Members, float]) -> float:
    """The most that these people are worth, in one car or several."""
    if len(members) < 2:
        return 0.0
    first, *rest = members
    return max(
        worth.get((first, *company), 0.0) + _best_split(tuple(each for each in rest if each not in company), worth)
        for seats in range(len(members))
        for company in combinations(rest, seats)
    )
