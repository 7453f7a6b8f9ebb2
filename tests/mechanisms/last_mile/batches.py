"""Small batches, and every routing of one by brute force."""

from itertools import pairwise, permutations

import numpy as np
from hypothesis import strategies as st

from ridelab.mechanisms.last_mile.batch import batch_of

seeds = st.integers(0, 2**32 - 1)


def around_hub(homes, taxis, seats=4, repaired=True):
    places = np.append(homes, 0j)
    distance = np.abs(places[:, None] - places)
    return batch_of(distance, distance, taxis, seats, positive_weights=repaired)


def random_batch(seed, repaired=True, riders=(1, 6)):
    """On a plane, on a grid with many ties, or by a lawless matrix with a diagonal and missing roads. And bids."""
    rng = np.random.default_rng(seed)
    count, kind = int(rng.integers(riders[0], riders[1] + 1)), rng.integers(3)
    bids = rng.uniform(0.4, 1.1, count)
    if kind == 0:
        places = np.append(rng.uniform(-3, 7, count) + 1j * rng.uniform(-3, 7, count), 0)
        distance = np.abs(places[:, None] - places)
    elif kind == 1:
        places = np.append(rng.integers(1, 4, count) + 1j * rng.integers(-2, 3, count), 0)
        steps = places[:, None] - places
        distance, bids = np.abs(steps.real) + np.abs(steps.imag), bids.round(1)
    else:
        distance = np.where(rng.random((count + 1,) * 2) < 0.1, np.inf, rng.uniform(0.2, 6, (count + 1,) * 2))
        distance[-1] = rng.uniform(1, 8, count + 1)
    taxis, seats, detour = int(rng.integers(1, 2 + count // 2)), int(rng.integers(1, 5)), rng.choice([None, None, 0.4])
    minutes = distance * rng.uniform(1, 1.3, distance.shape)
    return batch_of(distance, minutes, taxis, seats, positive_weights=repaired, max_detour=detour), bids


def drive(batch, route):
    """A route's length and its riders' weights, or None if the batch forbids it."""
    ridden, minutes, weights = 0.0, 0.0, {}
    for last, rider in pairwise([-1, *route]):
        ridden, minutes = ridden + batch.distance[last, rider], minutes + batch.minutes[last, rider]
        if ridden > batch.longest_ride[rider] or minutes > batch.longest_minutes[rider]:
            return None
        weights[rider] = 2 * batch.distance[-1, rider] - ridden
    return ridden, weights


def all_routes(batch):
    orders = (order for size in range(1, batch.seats + 1) for order in permutations(range(batch.riders), size))
    return [driven for order in orders if (driven := drive(batch, order))]


def all_routings(batch):
    """The lengths of all routings, and a row of weights for each, with NaN for the unserved."""
    routes, found = all_routes(batch), []

    def extend(length, weights, taxis, after):
        found.append((length, [weights.get(rider, np.nan) for rider in range(batch.riders)]))
        for more, theirs in routes if taxis else ():
            if min(theirs) > after and not theirs.keys() & weights.keys():
                extend(length + more, weights | theirs, taxis - 1, min(theirs))

    extend(0.0, {}, batch.taxis, -1)
    return np.array([length for length, _ in found]), np.array([weights for _, weights in found])


def assert_drivable(batch, routing):
    riders = [rider for route in routing.routes for rider in route]
    assert sorted(riders) == np.flatnonzero(routing.served).tolist()
    assert len(routing.routes) <= batch.taxis
    assert all(len(route) <= batch.seats and drive(batch, route) for route in routing.routes)
