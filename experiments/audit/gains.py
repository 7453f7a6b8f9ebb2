"""What a lie gained, judged by the liar's true values."""

from typing import NamedTuple

import numpy as np

from ...simulation.results.result import Result
from .stakes import Key, Stakes


class Fate(NamedTuple):
    served: bool
    worth: float
    payment: float
    cost_saved: float


def fates(result: Result, person: str, stakes: Stakes) -> dict[Key, Fate]:
    own = result.trips[result.trips["person"] == person]
    keys = zip(own["day"], own["id"], strict=True)
    saved = (own["usual_cost"] - own["cost"]).fillna(0.0)
    return dict(
        zip(keys, map(Fate, own["served"], stakes.worth(own, result.trips), own["payment"], saved), strict=True)
    )


def gain(truthful: dict[Key, Fate], lying: dict[Key, Fate]) -> float:
    """True value less payment, against the same when truthful, over all of a person's trips.

    Where a ride's value has no limit, only the fall in payment counts: losing the ride is never worth it, and winning
    one has no price. A lie only narrows a time window, so whoever is served is served within the true one.
    """
    total, absent = 0.0, Fate(False, 0.0, 0.0, 0.0)
    for key in sorted(truthful.keys() | lying.keys()):
        before, after = truthful.get(key, absent), lying.get(key, absent)
        if np.isfinite(before.worth) and np.isfinite(after.worth):
            total += (after.worth - after.payment) - (before.worth - before.payment)
        elif before.served and not after.served:
            return -np.inf
        elif before.served and np.isinf(before.worth) and np.isinf(after.worth):
            total += before.payment - after.payment
        elif before.served:  # drove in one run and rode in the other
            total += (after.cost_saved - after.payment) - (before.cost_saved - before.payment)
    return total


def wins_a_ride(truthful: dict[Key, Fate], lying: dict[Key, Fate]) -> bool:
    """Whether the lie won a ride of unlimited value, and lost none."""
    had, has = ({key for key, fate in each.items() if fate.served} for each in (truthful, lying))
    return had <= has and any(np.isinf(lying[key].worth) for key in has - had)
