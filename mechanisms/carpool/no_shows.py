"""What happens when somebody fails to show (Kamar and Horvitz, 2009, section 6)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...runtime.arrays import Flags, Floats
from ..messages import CENTRE, NOBODY, Charge
from .clearing import Clearing
from .groups import RefusedGroups
from .plans import Plan, Planner
from .settings import CarpoolSettings
from .travellers import Travellers


def left_behind(people: Travellers, broken: list[Plan], absent: Flags) -> Travellers:
    """The clearing's travellers as they are for planning again: only those let down may drive or ride."""
    drove, rode = np.zeros((2, len(people)), np.bool_)
    for plan in broken:
        drove[plan.members[0]] = rode[plan.members[1:]] = True
    # The other half of a round trip stands, and with it the role and the place where the car is.
    is_bound = people["other"] != NOBODY
    waiting = people.copy()
    waiting["may_drive"] &= ~absent & (drove | rode & ~is_bound)
    waiting["may_ride"] &= ~absent & (rode | drove & ~is_bound)
    waiting["may_park"] &= ~is_bound
    waiting["other"] = NOBODY
    return waiting


def regrouped(
    planner: Planner, waiting: Travellers, settings: CarpoolSettings, parked: Flags, refused: RefusedGroups
) -> list[Plan]:
    """New plans among those let down. Whoever must meet their own car at a lot is left to the taxi."""
    rows = np.flatnonzero((waiting["may_drive"] | waiting["may_ride"]) & ~parked)
    if not len(rows):
        return []
    plans = Clearing(planner, waiting[rows], settings, refused).plans
    return [replace(plan, members=rows[plan.members].tolist()) for plan in plans]


def amends(people: Travellers, plan: Plan, absent: Flags, losses: Floats, penalty: float | None) -> Iterator[Charge]:
    """The centre makes good what each member has lost, and those who failed to show share the bill."""
    missing = [member for member in plan.members if absent[member]]
    owed = {member: max(losses.item(member), 0.0) for member in plan.members if not absent[member]}
    for member, amount in owed.items():
        yield Charge(CENTRE, people["trip"].item(member), amount, plan.start, "compensation")
    for member in missing:
        amount = sum(owed.values()) / len(missing) if penalty is None else penalty
        yield Charge(people["trip"].item(member), CENTRE, amount, plan.start, "penalty")
