import numpy as np
import pytest

from ridelab.studies.own.crossing import crossings


def test_each_replication_has_its_own_crossing_even_beyond_the_pools_given():
    halfway = np.array([30.0, 450.0, 700.0, 5000.0])
    found = crossings(lambda pool: 100 * pool / (pool + halfway), [250, 500, 1000], 50, refinements=2)
    assert found == pytest.approx([30, 450, 700, np.inf], rel=0.01)


def test_a_lucky_small_pool_is_not_taken_for_critical_mass():
    shares = {100: 60.0, 200: 40.0, 400: 60.0}
    assert crossings(lambda pool: np.array([shares[pool]]), shares, 50, 0) == pytest.approx([200 * 2**0.5])


def test_a_target_that_any_pool_meets_ends_at_two_people():
    assert crossings(lambda pool: np.array([90.0]), [64], 50, 2).tolist() == [2]


def test_founders_are_counted_evenly_from_none():
    needed = np.array([-5.0, 30.0, 75.0])
    found = crossings(lambda founders: 50 + founders - needed, [0, 100], 50, refinements=1, evenly=True)
    assert found == pytest.approx([0, 30, 75])
