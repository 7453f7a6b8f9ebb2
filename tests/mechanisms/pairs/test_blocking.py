import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.tests.small_markets import FOUR, and_back, blocking, crowd, pairs_in, savings
from ridelab.tests.worked import run_trips


def test_the_optimum_can_be_unstable():
    summary = run_trips(FOUR).summary
    assert summary["distance_saved"] == 28
    assert (summary["blocking_pairs"], summary["blocking_pct"], summary["blocking_density"]) == (1, 50, 1)


def test_a_rolling_horizon_has_no_such_figures():
    assert "blocking_pairs" not in run_trips(FOUR, centre__horizon="rolling").summary


def test_with_nobody_matched_the_shares_have_no_meaning():
    summary = run_trips(FOUR[:2]).summary
    assert (summary["blocking_pairs"], summary["blocking_pct"], summary["blocking_density"]) == (0, None, None)


@pytest.mark.parametrize(("round_trips", "count"), [("joint", 2), ("separate", 2), ("same-partner", 1)])
def test_round_trips_block_each_way_or_as_one(round_trips, count):
    trips = and_back(FOUR)
    summary = run_trips(trips, mechanism__round_trips=round_trips).summary
    assert (summary["distance_saved"], summary["blocking_pairs"], summary["blocking_pct"]) == (56, count, 50)


def test_a_rider_with_no_way_home_does_not_block():
    trips = and_back(FOUR.drop(index=1))
    trips.loc[trips["id"] == "r1-home", ["earliest", "latest_arrival"]] += 200
    summary = run_trips(trips).summary
    assert (summary["distance_saved"], summary["blocking_pairs"], summary["blocking_round_trips"]) == (32, 0, 0)


def test_a_rider_left_out_whom_drivers_want_both_ways_is_counted_apart():
    trips = and_back(FOUR.drop(index=1))
    trips.loc[trips["id"] == "r2", "announce"] = 300
    summary = run_trips(trips, mechanism__kind="greedy").summary
    assert (summary["distance_saved"], summary["blocking_pairs"], summary["blocking_round_trips"]) == (32, 0, 1)


@settings(max_examples=15)
@given(st.integers(0, 999), st.sampled_from([0, 0.5]), st.sampled_from(["matching", "greedy", "menus"]))
def test_the_figures_agree_with_a_plain_count(seed, either, kind):
    trips = crowd(seed, 20, either)
    result = run_trips(trips, mechanism__kind=kind)
    found = blocking(savings(trips), pairs_in(result))
    assert result.summary["blocking_pairs"] == len(found)
    assert result.summary["blocking_pct"] == pytest.approx(100 * len(set().union(*found)) / result.summary["served"])
