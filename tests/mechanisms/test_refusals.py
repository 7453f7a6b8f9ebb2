"""Offers that can be refused, in every private-car mechanism."""

import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.tests.small_markets import and_back, crowd, pairs_in
from ridelab.tests.worked import run_trips, table, trip

pytestmark = pytest.mark.filterwarnings("ignore:.*had no effect")

KINDS = ("matching", "greedy", "stable", "menus", "auction", "carpool")
PLANE = {
    "city": {"kind": "plane", "speed": 60},
    "costs": {"per_distance": 0.5, "per_hour": 6},
    "centre": {"horizon": "static"},
    "modes": {"bus": {"speed": 30, "wait": 10, "fare": 1}},
    "behaviour": {"refuse_losses": True},
    "record": {"messages": True},
}
# The bus costs r 5.2, and a ride 1.6 in time and 4 or more in money. s would drive. Both bid 9 in an auction.
SECOND_CHOICE = table("""
id role   ox oy dx dy announce earliest latest_arrival usual_mode
d  driver 0  0  20 0  390      420      460            car
r  rider  2  0  18 0  391      420      460            bus
s  rider  5  0  15 0  392      420      460            car
""")
REFUSED, LET_DOWN = "no acceptable offer was found", "no offer was acceptable to all who would share the car"


def final_offers(result):
    """Each final proposal in order: its time and receiver, its fields, and its ride's."""
    said = result.messages.query("kind == 'Proposal'")
    rows = [
        {"time": time, **fields, **fields["ride"]}
        for time, fields in zip(said["time"], map(json.loads, said["content"]), strict=True)
        if fields["final"]
    ]
    return pd.DataFrame(rows, columns=None if rows else ["time", "trip", "partner"])


@pytest.mark.parametrize("horizon", ["static", "posteriori", "rolling"])
@pytest.mark.parametrize("kind", ["matching", "greedy", "stable", "menus", "carpool"])
def test_the_centre_plans_again_after_a_refusal(kind, horizon):
    keys = {"mechanism__kind": kind, "centre__horizon": horizon}
    keys |= {"mechanism__group_size": 2} if kind == "carpool" else {"mechanism__size": 1} if kind == "menus" else {}
    result = run_trips(SECOND_CHOICE, PLANE, **keys)
    assert pairs_in(result) == [("d", "s")]
    assert trip(result, "r").reason == REFUSED


def test_with_one_try_a_refusal_ends_the_clearing():
    result = run_trips(SECOND_CHOICE, PLANE, centre__tries=1)
    assert result.trips["reason"].tolist() == [LET_DOWN, REFUSED, "every driver who fits was given to someone else"]


def test_a_refused_pair_is_not_proposed_at_a_later_clearing_nor_counted_as_blocking():
    two = SECOND_CHOICE[:2]
    result = run_trips(two, PLANE, centre__horizon="rolling", centre__commit="immediate", centre__interval=1)
    assert final_offers(result)["trip"].tolist() == ["d", "r"]
    assert run_trips(two, PLANE).summary["blocking_pairs"] == 0


def test_an_offer_states_the_price_after_commission_and_the_reward():
    keys = {"incentives__rider": 1, "incentives__driver": 2, "incentives__commission": 0.1}
    offers = final_offers(run_trips(SECOND_CHOICE[:2], PLANE, **keys)).set_index("trip")
    terms = ["price", "reward", "leave", "arrive", "driven", "at_wheel"]
    assert offers.loc["d", terms].tolist() == pytest.approx([-4, 2, 420, 440, 20, 20])
    assert offers.loc["r", terms].tolist() == pytest.approx([40 / 9, 1, 422, 438, 0, 0])


def test_an_auction_is_held_again_without_the_pair_that_its_driver_refused():
    # Fetching a costs the driver 3 in fuel and 12 in time, and a's price is 3 + b's score of 5.
    trips = """
    id role   ox oy dx dy earliest value per_hour
    d  driver 0  0  20 0  420      -     120
    a  rider  0  3  20 3  420      10    -
    b  rider  2  0  18 0  420      5     -
    """
    result = run_trips(trips, PLANE, mechanism__kind="auction", incentives__driver=1)
    assert final_offers(result).query("not drives")[["trip", "price"]].to_numpy().tolist() == [["a", 8], ["b", 0]]
    assert pairs_in(result) == [("d", "b")]


def test_an_auctions_surplus_counts_a_reward_once():
    trips = SECOND_CHOICE[:2].assign(value=[None, 3])
    result = run_trips(trips, PLANE, mechanism__kind="auction", incentives__rider=2)
    assert (trip(result, "r").payment, result.summary["surplus"]) == pytest.approx((-2, 5))


def test_a_rider_picks_the_acceptable_option_of_a_menu():
    # The long trip saves more, but costs the rider 4.44, the short one 4.12, and they break even at 4.2.
    trips = """
    id    role   ox oy dx dy  earliest usual_mode
    long  driver 0  0  20 0   420      car
    short driver 2  0  18 0.5 420      car
    r     rider  2  0  18 0   420      bus
    """
    keys = {"mechanism__kind": "menus", "mechanism__split": "proportional", "incentives__rider": 0.6}
    assert pairs_in(run_trips(trips, PLANE, **keys, centre__tries=1)) == [("short", "r")]
    assert pairs_in(run_trips(trips, PLANE, **keys, behaviour__refuse_losses=False)) == [("long", "r")]


@pytest.mark.parametrize(("rule", "served"), [("joint", 4), ("same-partner", 4), ("separate", 0)])
def test_rides_booked_together_are_judged_together(rule, served):
    # The way out loses 0.84 against the bus, and the way home gains 3.56 against the car.
    trips = and_back(SECOND_CHOICE[:2]).assign(usual_mode=["car", "bus", "car", "car"])
    assert run_trips(trips, PLANE, mechanism__round_trips=rule).summary["served"] == served


def test_a_carpool_goes_on_without_a_rider_whose_other_ride_was_refused():
    # The driver e would carry a and b home, but the driver who would take a to work minds the bother too much.
    trips = """
    id     person role   ox oy dx dy earliest hassle
    fussy  fussy  driver 0  0  20 0  420      50
    d      d      driver 0  0  20 0  600      0
    e      e      driver 20 0  0  0  1000     0
    a      a      rider  0  0  20 0  420      0
    b      b      rider  0  0  20 0  600      0
    a-home a      rider  20 0  0  0  1000     0
    b-home b      rider  20 0  0  0  1000     0
    """
    result = run_trips(trips, PLANE, mechanism__kind="carpool", centre__tries=1)
    assert sorted(pairs_in(result)) == [("d", "b"), ("e", "b-home")]
    assert final_offers(result).query("trip == 'e'")["reward"].size == 2
    assert trip(result, "a").reason == LET_DOWN


def test_the_fallback_is_asked_for_a_rider_who_refused():
    fleet = {"fallback__kind": "insertion", "fallback__fare_per_distance": 0.1, "fleet__vehicles": 1}
    result = run_trips(SECOND_CHOICE[:2], PLANE, **fleet, fleet__depot=[2, 0], centre__horizon="rolling")
    assert trip(result, "r").fleet
    assert trip(result, "r").gain == pytest.approx(5.2 - 1.6 - 1.6)


def options(**choices):
    return st.fixed_dictionaries({key: st.sampled_from(values) for key, values in choices.items()})


PAIRS = {
    "mechanism__round_trips": ["joint", "separate", "same-partner"],
    "mechanism__subsidy": [0, 3],
    "mechanism__split": ["equal", "proportional"],
}
OWN_KEYS = {
    "matching": options(**PAIRS),
    "greedy": options(**PAIRS),
    "stable": options(**PAIRS),
    "menus": options(**PAIRS, behaviour__choose_best=[1, 0.6]),
    "auction": options(mechanism__joint=[False, True]) | options(behaviour__driver_choice=[True]),
    "carpool": options(
        mechanism__payments=["threshold", "vcg", "local-vcg", "fuel-split"],
        mechanism__cars=["own", "limited", "unlimited"],
        mechanism__walk_radius=[0, 0, 1],
        mechanism__lots=[[], [], [[3, 2], [5, 1]]],
        mechanism__group_size=[2, 3],
    ),
}
COMMON_KEYS = options(
    centre__horizon=["static", "posteriori", "rolling"],
    centre__commit=["latest", "immediate"],
    centre__tries=[1, 3],
    costs__hassle=[0.2, 1],
    incentives__rider=[0, 0.7],
    incentives__driver=[0, 1.1],
    incentives__commission=[0, 0.2],
    city__stop_time=[0, 0.5],
    fallback=[False, False, {"kind": "insertion", "fare_per_distance": 0.3}],
)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6), data=st.data())
def test_nobody_loses_by_what_they_book_and_money_balances(kind, seed, data):
    keys = data.draw(COMMON_KEYS) | data.draw(OWN_KEYS[kind])
    check_promises(kind, seed, keys | ({"fleet__vehicles": 1} if keys["fallback"] else {}))


def check_promises(kind, seed, keys):
    trips = crowd(seed, 20, either=0.3, returns=0.6)
    town = {
        **PLANE,
        "seed": seed,
        "city": {"kind": "grid", "width": 13, "height": 5, "speed": 60},
        "costs": {"per_distance": 0.5, "per_hour": 8, "delay_per_hour": 2},
        "modes": {"bus": {"speed": 40, "wait": 5, "fare": 1, "share": 0.4}, "car": {"fare": 0.5}},
    }
    result = run_trips(trips, town, mechanism__kind=kind, demand__cost_spread=0.8, **keys)
    served, offers = result.trips.query("served and not fleet").set_index("id"), final_offers(result)
    assert result.trips["payment"].sum() - result.summary.get("fleet_cost", 0) == pytest.approx(
        result.summary["centre_balance"], abs=1e-6
    )
    if served.empty:
        return result

    accepted = offers.drop_duplicates("trip", keep="last").set_index("trip").loc[served.index]
    partner_gain = served["gain"].reindex(accepted["together"]).to_numpy()
    assert not np.isnan(partner_gain[accepted["together"].notna()]).any(), "half of a round trip was booked"
    assert (served["gain"] + np.nan_to_num(partner_gain)).min() > -1e-6
    assert served["payment"].tolist() == pytest.approx((accepted["price"] - accepted["reward"]).tolist(), abs=1e-6)
    from_door = (served["walked"] == 0) & (served["driven_alone"] == 0)
    for stated, actual in (("leave", "pickup"), ("arrive", "dropoff")):
        assert accepted[stated][from_door].tolist() == pytest.approx(served[actual][from_door].tolist(), abs=1e-6)
    driven = served["distance"].where(served["role"] == "driver", 0) + served["driven_alone"]
    assert accepted["driven"].tolist() == pytest.approx(driven.tolist())
    if kind != "carpool":
        assert_no_refused_pair_returns(result)
        if keys["centre__horizon"] == "rolling":
            assert max(Counter(zip(offers["time"], offers["trip"], strict=True)).values()) <= keys["centre__tries"]
    return result


def assert_no_refused_pair_returns(result):
    partner, refused = {}, set()
    for kind, fields in zip(result.messages["kind"], map(json.loads, result.messages["content"]), strict=True):
        if kind == "Proposal":
            assert frozenset([fields["trip"], fields["partner"]]) not in refused
            partner[fields["trip"]] = fields["partner"] if fields["final"] else None
        elif kind in ("Menu", "Quote"):
            partner[fields["trip"]] = None
        elif kind == "Reject" and partner[fields["trip"]]:
            refused.add(frozenset([fields["trip"], partner[fields["trip"]]]))
