"""The terms of an offer, stated so that a person can weigh it against their usual way."""

import numpy as np

from ..runtime.arrays import Floats, Ints
from .messages import NOBODY, Ride
from .terms import Terms


def rides_offered(
    terms: Terms,
    price: Floats,
    leave: Floats,
    arrive: Floats,
    *,
    driven: Floats | float = 0.0,
    at_wheel: Floats | float = 0.0,
    carries: Ints | int = 0,
    fares: Floats | float = 0.0,
    together: Ints | int = NOBODY,
) -> list[Ride]:
    """State a `Ride` for each of some trips, with the centre's rewards and commission worked in.

    Args:
        terms: The mechanism's terms.
        price: What the mechanism will charge each trip, less what it will pay it.
        leave: When each traveller leaves their own origin.
        arrive: When each reaches their own destination.
        driven: The distance that each drives, as the driver or to and from a meeting point.
        at_wheel: The minutes of that driving.
        carries: For a driver, the number of riding trips carried; 0 for a rider.
        fares: For a driver, what they receive in charges whose purpose is "fare".
        together: The same person's other trip, if the two are booked both or neither.

    Returns:
        The rides, in the order given.
    """
    incentives, drives = terms.incentives, np.asarray(carries) > 0
    reward = np.where(drives, incentives.driver * np.asarray(carries), incentives.rider)
    price = price + incentives.commission * np.maximum(fares, 0.0)
    columns = np.broadcast_arrays(price, reward, leave, arrive, driven, at_wheel, drives, together)
    return list(map(Ride, *(column.tolist() for column in columns)))
