"""Many riders bound for few places."""

import numpy as np
import pytest

from ridelab import InputError
from ridelab.mechanisms.last_mile import partition
from ridelab.mechanisms.last_mile.batch import Choice
from ridelab.mechanisms.last_mile.exact import Exact
from ridelab.mechanisms.last_mile.symmetry import classes_of
from ridelab.tests.mechanisms.last_mile.batches import all_routings, around_hub, assert_drivable


def question(seed):
    rng = np.random.default_rng(seed)
    zones = rng.uniform(1, 6, 3) + 1j * rng.uniform(-3, 3, 3)
    zone = rng.integers(3, size=7)
    batch = around_hub(zones[zone], taxis=3, seats=3)
    return batch, Choice(np.ones(7, bool), zone == 0, 5, 7), rng.uniform(0.1, 0.5, 3)[zone]


def test_counting_by_class_finds_the_routing_of_brute_force(monkeypatch):
    by_class, calls = partition.Partition._by_class, []
    monkeypatch.setattr(partition, "_NODES_BEFORE_CLASSES", 0)
    monkeypatch.setattr(partition.Partition, "_by_class", lambda *each: calls.append(1) or by_class(*each))
    for seed in range(15):
        batch, choice, rates = question(seed)
        lengths, weights = all_routings(batch)
        fits = ~np.isnan(weights[:, choice.required]).any(axis=1) & ((~np.isnan(weights)).sum(axis=1) >= 5)
        routing = Exact(batch).cheapest(choice, rates, 1.0)
        assert_drivable(batch, routing)
        assert choice.admits(routing)
        assert routing.loss(rates, 1.0) == pytest.approx((lengths - np.nan_to_num(weights) @ rates)[fits].min())
    assert len(calls) >= 5


def test_riders_with_equal_sums_who_cannot_swap_are_no_class():
    ring = np.array([[0, 1], [1, 2], [2, 3], [0, 3]])
    assert classes_of(ring, np.ones((4, 1)), np.ones((4, 2))) is None
    every_pair = np.vstack([ring, [[0, 2], [1, 3]]])
    assert classes_of(every_pair, np.ones((6, 1)), np.ones((4, 2))).of_rider.tolist() == [0, 0, 0, 0]


def test_a_search_that_meets_its_limit_names_the_other_solver(monkeypatch):
    monkeypatch.setattr(partition, "_NODES_BEFORE_CLASSES", 0)
    monkeypatch.setattr(partition, "_MOST_WORK", 0)
    with pytest.raises(InputError, match=r'7 riders.*solver = "local-search"'):
        [Exact(batch).cheapest(choice, rates, 1.0) for batch, choice, rates in map(question, range(15))]
