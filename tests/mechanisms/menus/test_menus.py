import json
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.tests.small_markets import FOUR, and_back, crowd, pairs_in, savings
from ridelab.tests.worked import run, run_trips, trip

seeds = st.integers(0, 9999)


def menus(trips, **keys):
    changes = {key if "__" in key else f"mechanism__{key}": value for key, value in keys.items()}
    return run_trips(trips, mechanism__kind="menus", **changes)


def sent(result, kind):
    return [json.loads(content) for content in result.messages.query("kind == @kind")["content"]]


def test_with_no_choice_the_optimum_stands():
    assert menus(FOUR, size=1, behaviour__choose_best=0.5).summary["distance_saved"] == 28


def test_shown_both_drivers_a_rider_picks_the_better():
    result = menus(FOUR, record__messages=True)
    shown = {menu["trip"]: [tuple(line.values()) for line in menu["options"]] for menu in sent(result, "Menu")}
    assert shown == {"r1": [("d1", 20), ("d2", 12)], "r2": [("d1", 16)]}
    assert pairs_in(result) == [("d1", "r1")]
    assert "picked" in trip(result, "r2")["reason"]


@pytest.mark.parametrize("round_trips", ["joint", "separate", "same-partner"])
@pytest.mark.parametrize(("size", "saved"), [(1, 56), (2, 40)])
def test_the_same_holds_both_ways(round_trips, size, saved):
    assert menus(and_back(FOUR), size=size, round_trips=round_trips).summary["distance_saved"] == saved


def test_a_menu_waits_for_the_last_clearing_and_a_provisional_pair_goes_first():
    result = menus(FOUR.iloc[[0, 2]], centre__horizon="rolling", record__messages=True)
    said = result.messages.query("receiver == 'r1' and kind in ('Menu', 'Proposal')")
    assert list(zip(said["time"], said["kind"], strict=True)) == [(400, "Proposal"), (460, "Menu"), (460, "Proposal")]


@settings(max_examples=15)
@given(seeds, st.integers(1, 4))
def test_no_menus_do_better_for_sure_riders(seed, size):
    trips = crowd(seed, 8)
    saving, result = savings(trips), menus(trips, size=size, record__messages=True)
    options = {rider: [pair for pair in saving if pair[1] == rider] for _, rider in saving}

    def heads(pairs):
        every = combinations(pairs, min(size, len(pairs)))
        return {pair for menu in every for pair in menu if saving[pair] == max(map(saving.get, menu))}

    def total(picks):
        return sum({pair[0]: saving[pair] for pair in sorted(picks, key=saving.get)}.values())

    assert result.summary["distance_saved"] == max(map(total, product(*map(heads, options.values()))))
    lines = {menu["trip"]: [line["worth"] for line in menu["options"]] for menu in sent(result, "Menu")}
    assert {rider: len(each) for rider, each in lines.items()} == {r: min(size, len(p)) for r, p in options.items()}
    assert all(each == sorted(each, reverse=True) for each in lines.values())


@pytest.mark.parametrize("commit", ["latest", "immediate"])
@pytest.mark.parametrize("returns", [0, 0.7])
def test_a_menu_of_one_is_the_matching_under_a_rolling_horizon(commit, returns):
    trips = crowd(1, 30, returns=returns)
    places = [column for column in trips if column[-2:] in ("_x", "_y")]
    trips[places] += np.random.default_rng(1).random((len(trips), 4))  # so that no two plans tie
    keys = {"city__kind": "plane", "centre__horizon": "rolling", "centre__commit": commit, "centre__interval": 5}
    assert pairs_in(menus(trips, size=1, **keys)) == pairs_in(run_trips(trips, **keys)) != []


@settings(max_examples=25)
@given(
    seeds,
    st.sampled_from([0, 0.5, 1]),
    st.sampled_from(["joint", "separate", "same-partner"]),
    st.sampled_from(["static", "posteriori", "rolling"]),
    st.sampled_from([1, 0.6]),
    st.sampled_from([{}, {"method": "s1+s2", "local_search": True}, {"method": "saa"}, {"subsidy": 3}]),
)
def test_riders_ride_only_with_the_driver_they_picked(seed, either, round_trips, horizon, chance, keys):
    keys = keys | {"centre__horizon": horizon, "behaviour__choose_best": chance, "record__messages": True}
    result = menus(crowd(seed, 12, either, 0.7), round_trips=round_trips, **keys)
    offered = {(line["partner"], menu["trip"]) for menu in sent(result, "Menu") for line in menu["options"]}
    assert all(pair in offered or (round_trips == "same-partner" and "home" in pair[1]) for pair in pairs_in(result))
    assert round_trips == "separate" or result.summary["stranded"] == 0


def test_an_unsure_rider_sometimes_picks_the_spare():
    days = run_trips(FOUR, days=40, mechanism={"kind": "menus", "method": "optimal"}, behaviour__choose_best=0.7).days
    assert set(days["distance_saved"]) == {20, 28}
    assert (days["distance_saved"] == 20).mean() == pytest.approx(0.7, abs=0.15)


def test_unsure_riders_get_two_options_at_most():
    with pytest.raises(ridelab.InputError, match="choose_best"):
        menus(FOUR, size=3, behaviour__choose_best=0.9)


def test_the_optimum_names_a_method_for_a_city():
    with pytest.raises(ridelab.InputError, match=r"s1\+sclc"):
        run("menus", mechanism__method="optimal", centre__horizon="static")
