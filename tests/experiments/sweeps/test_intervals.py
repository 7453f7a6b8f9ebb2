import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ridelab.experiments.sweeps.intervals import estimate
from ridelab.experiments.sweeps.result import range_in


def test_an_interval_by_hand():
    found = estimate([1, 2, 3])  # the standard error is 1/√3, and t with 2 degrees of freedom is 4.3027
    assert (found.mean, found.n) == (2, 3)
    assert (found.low, found.high) == pytest.approx((2 - 2.4841, 2 + 2.4841), abs=1e-4)


@given(st.lists(st.integers(-1000, 1000), min_size=2, max_size=30, unique=True))
def test_intervals_agree_with_scipy(samples):
    found = estimate(samples)
    assert (found.low, found.high) == pytest.approx(
        tuple(stats.ttest_1samp(samples, 0).confidence_interval()), abs=1e-9
    )


def test_blanks_are_no_samples():
    assert estimate([1, None, 2, math.nan, 3]) == estimate([1, 2, 3])


def test_one_sample_has_no_interval_and_none_has_no_mean():
    one, none = estimate([4.0]), estimate([None])
    assert (one.mean, one.n, none.n) == (4, 1, 0)
    assert all(map(math.isnan, (one.low, one.high, none.mean)))


def test_equal_samples_have_exactly_their_value():
    found = estimate([0.1] * 7)
    assert (found.low, found.mean, found.high) == (0.1, 0.1, 0.1)


def test_an_interval_ends_at_the_edge_of_what_is_possible():
    found = estimate([0, 0, 90], (0, 100))  # 30 ± 4.3027 × 30
    assert (found.low, found.mean, found.high) == (0, 30, 100)
    assert estimate([1, 2, 3], (0, 100)).high == estimate([1, 2, 3]).high


def test_no_more_trips_are_served_than_there_are():
    assert range_in({"trips": [20, 20, math.nan]}, "served") == (0, 20)
    assert range_in({"trips": [20, 25]}, "served") == (0, math.inf)
