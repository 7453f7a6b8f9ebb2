"""One clearing's trips with their reported costs. Within the package a trip is known by its row here."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.demand.trips import DRIVER, RIDER, spare_seats
from ...environment.trip_cost import COST_SUBJECTS, cost_alone
from ...runtime.arrays import Floats, Ints
from ..market import Market
from ..messages import HOME, NOBODY
from ..terms import Terms

_COPIED = ("earliest", "preferred", "latest_departure", "latest_arrival", "distance", "duration", "stop_time")

TRAVELLER = np.dtype(
    [
        ("origin", np.complex128),
        ("destination", np.complex128),
        *((name, np.float64) for name in (*_COPIED, *COST_SUBJECTS)),
        ("known", np.float64),  # nobody in this trip's group sets off before this
        ("alone", np.float64),  # the cost of driving alone
        ("direct_time", np.float64),  # the minutes that it takes; `duration` is in base minutes
        ("passengers", np.int64),
        ("seats", np.int64),
        ("trip", np.int64),
        ("person", np.int64),
        ("other", np.int64),  # the row of the other half of a round trip, while both must be planned together
        ("may_drive", np.bool_),
        ("may_ride", np.bool_),
        ("may_park", np.bool_),
        ("homeward", np.bool_),
    ],
    align=True,
)
Travellers = NDArray[Any]


def travellers_of(market: Market, trips: Ints, bids: Mapping[str, Floats], terms: Terms, seats: int) -> Travellers:
    """Return these trips in file order. A driver who has not said how many spare seats they have has `seats`."""
    trips = np.sort(trips)  # file order breaks ties, so announcing early wins none
    people = np.zeros(len(trips), TRAVELLER)
    for name in ("origin", "destination", "person", "passengers", *_COPIED):
        people[name] = getattr(market, name)[trips]
    for subject in COST_SUBJECTS:
        people[subject] = bids[subject][trips]
    people["trip"], people["homeward"], people["may_park"] = trips, market.way[trips] == HOME, True
    people["known"] = market.announce[trips] if terms.centre.horizon == "posteriori" else market.now
    people["seats"] = spare_seats(market.seats[trips], seats)
    people["direct_time"] = terms.city.timing.minutes_many(people["preferred"], people["duration"])
    people["alone"] = cost_alone(
        people, terms.costs.per_distance, people["preferred"], people["distance"], people["direct_time"]
    )
    other = market.other[trips]
    together = np.isin(other, trips)
    people["other"] = np.where(together, np.searchsorted(trips, other), NOBODY)
    people["may_drive"] = market.role[trips] != RIDER
    # Once one half of a round trip has been left to the car, the other half needs the car too.
    people["may_ride"] = (market.role[trips] != DRIVER) & (together | (other == NOBODY))
    return people
