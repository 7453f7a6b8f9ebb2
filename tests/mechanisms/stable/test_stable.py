import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.mechanisms.stable import search
from ridelab.tests.small_markets import FOUR, and_back, blocking, crowd, matchings, pairs_in, savings
from ridelab.tests.worked import run, run_trips, trip

seeds, shares = st.integers(0, 9999), st.sampled_from([0, 0.5, 1])


def stable(trips, **keys):
    changes = {key if "__" in key else f"mechanism__{key}": value for key, value in keys.items()}
    return run_trips(trips, mechanism__kind="stable", **changes)


def test_stability_costs_saving_and_splits_it_equally():
    result = stable(FOUR)
    assert (result.summary["distance_saved"], result.summary["blocking_pairs"]) == (20, 0)
    assert (trip(result, "r1")["vehicle"], trip(result, "r1")["payment"]) == ("d1", 10)


@pytest.mark.parametrize(("tolerance", "saved", "tolerated"), [(3.9, 20, 0), (4, 28, 1)])
def test_a_gain_must_exceed_the_tolerance(tolerance, saved, tolerated):
    summary = stable(FOUR, tolerance=tolerance).summary
    assert (summary["distance_saved"], summary["blocking_pairs"], summary["tolerated_pairs"]) == (saved, 0, tolerated)


@pytest.mark.parametrize(("keep", "saved", "count"), [(0, 20, 0), (20 / 28, 20, 0), (0.72, 28, 1), (1, 28, 1)])
def test_keeping_more_of_the_saving_lets_pairs_block(keep, saved, count):
    summary = stable(FOUR, keep=keep).summary
    assert (summary["distance_saved"], summary["blocking_pairs"]) == (saved, count)


def test_keep_does_not_go_with_the_least_distance():
    with pytest.raises(ridelab.InputError, match="keep"):
        stable(FOUR, keep=0.9, objective="least-distance")


@settings(max_examples=40)
@given(seeds, shares, st.sampled_from([0, 0, 1, 2.5]), st.sampled_from(["distance", "least-distance"]))
def test_it_is_the_heaviest_or_lightest_of_all_stable_matchings(seed, either, tolerance, objective):
    trips = crowd(seed, 7 if either else 8, either)
    saving, result = savings(trips), stable(trips, tolerance=tolerance, objective=objective)
    totals = [sum(map(saving.get, each)) for each in matchings(saving) if not blocking(saving, each, tolerance)]
    assert not blocking(saving, pairs_in(result), tolerance)
    assert result.summary["distance_saved"] == (max if objective == "distance" else min)(totals)
    assert result.summary["gap_pct"] == 0


@settings(max_examples=25)
@given(seeds, shares, st.sampled_from([0.9, 0.97, 1]))
def test_keep_has_the_fewest_blocking_pairs(seed, either, keep):
    trips = crowd(seed, 7 if either else 9, either)
    saving, summary = savings(trips), stable(trips, keep=keep).summary
    plans = [(sum(map(saving.get, each)), len(blocking(saving, each))) for each in matchings(saving)]
    least = keep * max(plans)[0]
    count, loss = min((count, -total) for total, count in plans if total >= least)
    assert (summary["blocking_pairs"], summary["distance_saved"]) == (count, -loss)


@pytest.mark.parametrize("keys", [{"tolerance": 1}, {"objective": "least-distance"}, {"keep": 0.99}])
def test_the_search_for_large_markets_is_within_its_gap(keys, monkeypatch):
    trips, figure = crowd(3, 36), "blocking_pairs" if "keep" in keys else "distance_saved"
    monkeypatch.setattr(search, "_MOST_PAIRS", 10**6)
    exact = stable(trips, **keys).summary
    for limit, value in {"_MOST_PAIRS": 0, "_MOST_RIVALS": 0, "_BATCH": 20}.items():
        monkeypatch.setattr(search, limit, value)
    near = stable(trips, **keys).summary
    assert exact["gap_pct"] == 0
    assert abs(near[figure] - exact[figure]) <= (near["gap_pct"] / 100 + 1e-9) * max(near[figure], exact[figure])
    if "keep" in keys:
        assert near["distance_saved"] >= 0.99 * run_trips(trips).summary["distance_saved"]
    else:
        assert (near["blocking_pairs"], near["gap_pct"] < 2) == (0, True)


@pytest.mark.parametrize("round_trips", ["joint", "separate", "same-partner"])
def test_the_four_keep_to_their_choice_both_ways(round_trips):
    summary = stable(and_back(FOUR), round_trips=round_trips).summary
    assert (summary["distance_saved"], summary["blocking_pairs"]) == (40, 0)


@settings(max_examples=25)
@given(
    seeds,
    shares,
    st.sampled_from(["joint", "separate", "same-partner"]),
    st.sampled_from(["static", "static", "posteriori", "rolling"]),
    st.sampled_from([{}, {"tolerance": 1}, {"objective": "least-distance"}, {"subsidy": 3}]),
)
def test_round_trips_are_stable_and_whole(seed, either, round_trips, horizon, keys):
    summary = stable(crowd(seed, 16, either, 0.7), round_trips=round_trips, centre__horizon=horizon, **keys).summary
    assert summary.get("blocking_pairs", 0) == 0
    assert round_trips == "separate" or summary["stranded"] == 0


@settings(max_examples=10)
@given(seeds, shares, st.sampled_from(["joint", "same-partner"]))
def test_keep_holds_with_round_trips(seed, either, round_trips):
    trips = crowd(seed, 16, either, 0.7)
    most = run_trips(trips, mechanism__round_trips=round_trips).summary
    summary = stable(trips, keep=0.98, round_trips=round_trips).summary
    assert summary["distance_saved"] >= 0.98 * most["distance_saved"]
    assert summary["stranded"] == 0


def test_the_scenario_trades_a_little_saving_for_stability():
    ours, optimum = run("stable").summary, run("stable", mechanism__kind="matching").summary
    assert ours["blocking_pairs"] == 0 < optimum["blocking_pairs"]
    assert 0.9 < ours["distance_saved"] / optimum["distance_saved"] < 1
