"""The `[choice]` table of a car-sharing scenario: how people travel now, and at what prices."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ..environment.choice.modes import CAR, CARPOOL, USUAL_CARPOOL_SHARE
from ..environment.demand import Demand
from ..environment.demand.trips import Trips
from ..runtime.arrays import Flags
from ..simulation.results.labels import listed
from ..simulation.scenario.files import load_scenario
from .columns import Column
from .draft import BASE, Draft
from .modes import PASSENGER, add_mode, drives_others, mode_of, modes_in

_DAYS = 60  # by then 19 in 20 have noted a new price
_OWNERS_BY_OTHER_MODES, _NEARLY_ALL = 0.1, 0.9
_USUAL_CARPOOLS = f"{USUAL_CARPOOL_SHARE:.0%} share a car already, as at a usual workplace"


def add_choice(draft: Draft, days_in_file: int = 1, are_colleagues: bool = False) -> None:
    """Call this last, since it writes down all the draft's prices as those of today."""
    if days_in_file == 1:
        draft.set("days", _DAYS, "people need weeks to learn their chance of a ride, and to note a price", "assumed")
    elif days_in_file < _DAYS:
        draft.remarks.append(
            f"The file has {days_in_file} days, and people need weeks to learn their chance of a ride and to note a "
            f"price. To repeat one day, choose it with demand.dates, and set days = {_DAYS}."
        )
    if are_colleagues:
        draft.set("choice.stranger", 1, "the dislike of the scheme among colleagues; 1.5 among strangers", "assumed")
    else:
        draft.set("choice.stranger", 1.5, "the dislike of the scheme among strangers; 1 among colleagues", "assumed")
    choice = load_scenario(draft.tables()).choice
    assert choice is not None
    reason = "today's prices. A price that differs from these is a policy, so correct a wrong one in both places"
    draft.set(BASE, choice.base, reason, "assumed")


def have_one_workplace(demand: Demand) -> bool:
    trips = demand.trips(1)
    work = trips.destination[trips.origin == demand.people.home[trips.person]]
    return bool(len(work) and np.unique(work, return_counts=True)[1].max() >= _NEARLY_ALL * len(work))


def assume_carpools(draft: Draft, why: str) -> None:
    draft.set("choice.shares", {CARPOOL: USUAL_CARPOOL_SHARE}, f"{why}; {_USUAL_CARPOOLS}", "assumed")


def add_shares(draft: Draft, demand: Demand, modes: Column | None) -> None:
    """Set the shares of a trips file's modes, unless the run reads each person's own from the column."""
    if demand.stated_modes:
        if CARPOOL not in demand.stated_modes:
            assume_carpools(draft, "the file does not tell carpools from other cars")
        return
    trips = max(map(demand.trips, range(1, demand.days + 1)), key=len)
    cars = demand.people.car_available
    has_car = np.ones(len(trips), bool) if cars is None else cars[trips.person] != 0
    if modes is None:
        if not has_car.all() and not modes_in(draft):
            add_mode(draft, "bus", "bus")
        reason = f"the file has no modes; {_USUAL_CARPOOLS}"
        reason += f", and {np.mean(~has_car):.0%} have no car" * (not has_car.all())
        draft.set("choice.shares", _rounded(_usual_shares(trips, has_car, modes_in(draft))), reason, "assumed")
        return
    counts = Counter(filter(None, map(mode_of, modes.cells)))
    shares, reason = {name: count / counts.total() for name, count in counts.items()}, f"from {modes.header!r}"
    passengers, car = shares.pop(PASSENGER, 0.0), shares.get(CAR, 0.0)
    is_assumed = not passengers and CARPOOL not in shares
    without_driver = max(passengers - sum(map(drives_others, modes.cells)) / counts.total(), 0)
    their_drivers = USUAL_CARPOOL_SHARE * car if is_assumed else min(without_driver, car)
    # Only those who have a car can drive alone, whatever they answered.
    alone = min(car - their_drivers, 0.99 * has_car.mean())
    shares[CARPOOL] = shares.get(CARPOOL, 0.0) + passengers + car - alone
    for name in shares:
        add_mode(draft, name, name)
    reason += f"; {USUAL_CARPOOL_SHARE:.0%} of those who go by car are taken to share one" * is_assumed
    reason += "; who takes which mode is drawn"
    draft.set("choice.shares", _rounded(shares), reason, "assumed" if is_assumed else "read")
    if len(unknown := modes.counts[[mode_of(word) is None for word in modes.counts.index]]):
        draft.remarks.append(
            f"{unknown.sum() / len(modes.cells):.1%} of the answers in {modes.header!r} name no known mode, such as "
            f"{listed([repr(word) for word in unknown.index[:3]])}. These people are run, and travel as the others "
            "do. Remove the rows of any who work at home."
        )


def _usual_shares(trips: Trips, has_car: Flags, others: list[str]) -> dict[str, float]:
    """Spread each trip over the modes that are open to it, so that the shares can always be met."""
    is_open = {name: ~np.isnan(trips.values.get(f"{name}_time", np.zeros(len(trips)))) for name in others}
    choices = sum(is_open.values(), np.zeros(len(trips)))
    each = np.where(has_car, _OWNERS_BY_OTHER_MODES, 1 - USUAL_CARPOOL_SHARE) / np.maximum(choices, 1)
    carpool = np.where(has_car | (choices > 0), USUAL_CARPOOL_SHARE, 1.0)
    return {CARPOOL: float(carpool.mean())} | {name: float((each * is_open[name]).mean()) for name in others}


def _rounded(shares: Mapping[str, float]) -> dict[str, float]:
    """Down, so that they never add up to more than 1. The scheme is like a carpool, so that keeps a share."""
    parts = {name: int(1000 * share + 1e-6) for name, share in shares.items() if name != CAR}
    if not parts[CARPOOL]:
        parts[max(parts, key=parts.__getitem__)] -= sum(parts.values()) == 1000
        parts[CARPOOL] = 1
    return {name: part / 1000 for name, part in parts.items() if part}
