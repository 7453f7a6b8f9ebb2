"""A large fleet is searched in groups of vehicles, which differ from round to round."""

from collections.abc import Iterator

import numpy as np

from ...runtime.arrays import Ints
from ..fleets.plans import Plans
from ..messages import NOBODY
from ..terms import Terms

_ROLLING_SIZE, _STATIC_SIZE = 160, 500  # a group's stops and vehicles; its matrix of legs is about the square of this
_LEAST_VEHICLES = 3


def neighbourhoods(terms: Terms, plans: Plans, trips: Ints) -> Iterator[tuple[Ints, Ints, int]]:
    """Yield groups around these trips: the vehicles, the trips with no seat, and how many of the trips it is for.

    No vehicle is in two. Under a rolling horizon a group's vehicles are near each other, and otherwise drawn at random.
    """
    plans.locate()
    vehicles, rng, rolling = plans.vehicles, terms.rng, terms.centre.horizon == "rolling"
    free = np.flatnonzero(vehicles["base_free"] < np.inf)
    if not len(free) or not len(trips):
        return
    size, places, most = vehicles["count"] + 1, vehicles["turn_place"], _ROLLING_SIZE if rolling else _STATIC_SIZE
    anchors = plans.vehicle_of[trips]
    is_unseated = anchors == NOBODY
    if not rolling or size[free].sum() <= most:
        anchors[is_unseated] = rng.choice(free, is_unseated.sum())
    else:
        for row in np.flatnonzero(is_unseated).tolist():
            minutes = terms.city.travel_many(places[free], plans.requests.records["origin"][trips[row]])[1]
            anchors[row] = free[np.argmin(vehicles["base_ends"][free] + minutes)]
    is_left = np.zeros(len(vehicles), np.bool_)
    is_left[free] = True
    for anchor in np.concatenate([rng.permutation(anchors[is_unseated]), rng.permutation(anchors)]).tolist():
        if not is_left[anchor]:
            continue
        numbers = np.flatnonzero(is_left)
        if size[numbers].sum() > most:
            apart = terms.city.travel_many(places[numbers], places[anchor])[1] if rolling else np.zeros(len(numbers))
            numbers = numbers[np.lexsort((rng.random(len(numbers)), apart, numbers != anchor))]
            numbers = np.sort(numbers[: max(np.searchsorted(np.cumsum(size[numbers]), most), _LEAST_VEHICLES)])
        is_inside = is_left[anchors]
        is_left[numbers] = False
        is_inside &= ~is_left[anchors]
        unseated = trips[is_inside & is_unseated]
        if len(unseated) > most // 2:
            unseated = np.sort(rng.choice(unseated, most // 2, replace=False))
        yield numbers, unseated, int(is_inside.sum())


def fits_one_group(plans: Plans, trips: Ints) -> bool:
    """Return whether a whole day's trips are searched all together."""
    return 2 * len(trips) + len(plans.vehicles) <= _STATIC_SIZE
