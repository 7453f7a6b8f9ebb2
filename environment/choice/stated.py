"""What the data say of people before anything is drawn: how they travel, and whether they have a car."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.errors import warn
from ...runtime.streams import Streams
from ..demand import Demand, Trips
from ..demand.trips import RIDER
from .modes import CAR

UNSTATED = -1


def stated_modes(demand: Demand, names: Sequence[str]) -> Ints:
    """Return the place in `names` of the mode that each person's trips state most often, or `UNSTATED`."""
    counts = np.zeros((len(names), len(demand.people)))
    for trips in map(demand.trips, range(1, demand.days + 1)) if demand.stated_modes else ():
        if trips.usual_mode is not None:
            counts += [
                np.bincount(trips.person, trips.usual_mode == name.casefold(), counts.shape[1]) for name in names
            ]
    return np.where(counts.any(axis=0), counts.argmax(axis=0), UNSTATED)


def with_cars(demand: Demand, modes: Sequence[str], carless_share: float, streams: Streams) -> Demand:
    """Return the demand with everybody's `car_available` known. Those with no car only ever ride."""
    people = demand.people
    known = np.full(len(people), np.nan) if people.car_available is None else people.car_available
    drives = stated_modes(demand, modes) == modes.index(CAR)
    if count := int((drives & (known == 0)).sum()):
        warn(f"car_available is false for {count:,} of those whose usual_mode is car; they are taken to have one")
    available, unknown = drives | (known != 0), np.isnan(known)
    if wanted := round(carless_share * unknown.sum()):
        order = streams.of("cars").permutation(len(people))
        available[(drawn := order[(unknown & ~drives)[order]][:wanted])] = False
        if len(drawn) < wanted:
            most = len(drawn) / unknown.sum()
            warn(
                f"demand.carless_share = {carless_share:g} cannot be met, since the data have all but {most:.2f} drive"
            )
    elif carless_share and not unknown.any():
        warn("demand.carless_share had no effect: the column car_available says who has a car")

    def trips(day: int) -> Trips:
        stated = demand.trips(day)
        return replace(stated, role=np.where(available[stated.person], stated.role, RIDER))

    known_now = replace(people, has_car=people.has_car & available, car_available=available.astype(np.float64))
    return replace(demand, people=known_now, trips=demand.trips if available.all() else trips)
