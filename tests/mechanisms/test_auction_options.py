"""Drivers on their way, riders who pick drivers, and the ban. A block takes a minute and costs 1."""

import networkx as nx
import numpy as np
import pytest

import ridelab
from ridelab.dashboard.views.motion import ALONE, DRIVER, OPEN_DRIVER
from ridelab.dashboard.views.playback import Playback
from ridelab.simulation.scenario.files import load_scenario
from ridelab.tests.dashboard.views.test_playback import finished, on_screen
from ridelab.tests.mechanisms.test_auction import AUCTION, fares
from ridelab.tests.worked import run, run_trips, scenario_of, table, trip

ROLLING = AUCTION | {"centre": {"interval": 5}}
EN_ROUTE = ROLLING | {"mechanism": {"kind": "auction", "en_route": True}}
# At 7:10 the driver is at (10, 0), with 20 blocks to go. From there `ahead` needs 4 + 12 + 8 blocks, a detour of 4, and
# `behind` 3 + 12 + 11, a detour of 6, though from the driver's door it would be 2. So the scores are 6 and 4.
ON_THE_WAY = """
id     role   ox oy dx dy announce earliest value
d      driver 0  0  30 0  415      420      -
ahead  rider  12 2  24 2  430      430      10
behind rider  8  1  20 1  430      430      10
"""


def legs(result):
    return result.legs[["start", "end", "distance", "to_x", "to_y"]].to_numpy().tolist()


@pytest.mark.parametrize("joint", [False, True])
def test_a_detour_is_measured_from_where_the_driver_is(joint):
    result = run_trips(ON_THE_WAY, EN_ROUTE, mechanism__joint=joint)
    assert fares(result) == {"ahead": 4 + 4}
    assert legs(result) == [[420, 430, 10, 10, 0], [430, 434, 4, 12, 2], [434, 446, 12, 24, 2], [446, 454, 8, 30, 0]]
    assert trip(result, "d")[["pickup", "dropoff", "distance", "gain"]].tolist() == [420, 454, 34, 8 - 4]
    assert result.summary["distance_saved"] == 12 - 4
    assert fares(run_trips(ON_THE_WAY, ROLLING, mechanism__joint=joint)) == {"behind": 2 + 6}


def test_a_driver_turns_at_the_next_junction_and_waits_at_the_riders_door():
    trips = table(ON_THE_WAY)[:2].assign(earliest=[420.5, 440])
    assert legs(run_trips(trips, EN_ROUTE))[:3] == [
        [420.5, 430.5, 10, 10, 0],
        [430.5, 434.5, 4, 12, 2],
        [440, 452, 12, 24, 2],
    ]


def test_a_slow_hour_holds_the_driver_back():
    """At half speed until 7:10 the driver is at (5, 0), and `behind` is still ahead."""
    result = run_trips(ON_THE_WAY, EN_ROUTE, city__speed_by_time={"7:00": 0.5, "7:10": 1})
    assert (fares(result), legs(result)[0]) == ({"behind": 2 + 6}, [420, 430, 5, 5, 0])


@pytest.mark.parametrize(("deadline", "paid"), [(454, {"ahead": 4}), (453, {})])
def test_the_drivers_deadline_holds_long_after_their_latest_departure(deadline, paid):
    result = run_trips(table(ON_THE_WAY).assign(latest_arrival=[deadline, None, None]), EN_ROUTE)
    assert fares(result) == paid
    assert result.summary["distance_driven"] == (34 + 12 if paid else 30 + 12 + 12)


def test_a_driver_who_has_arrived_takes_no_bid():
    trips = "id role ox oy dx dy announce earliest value\nd driver 0 0 9 0 415 420 -\nr rider 9 1 9 3 430 430 99"
    assert fares(run_trips(trips, EN_ROUTE)) == {}


def test_the_auction_at_home_closes_when_the_driver_wants_to_leave():
    result = run_trips(table(ON_THE_WAY).assign(announce=[415, 415, 425]), EN_ROUTE)
    assert (fares(result), len(legs(result))) == ({"ahead": 4}, 3)


@pytest.mark.parametrize(("per_hour", "paid"), [(54, {"ahead": 8}), (66, {})])
def test_a_driver_weighs_the_whole_trip_and_is_not_asked_twice(per_hour, paid):
    """The fare leaves 4 for 4 more minutes."""
    trips = table(ON_THE_WAY).assign(per_hour=[per_hour, 0, 0], usual_mode="car")
    result = run_trips(trips, EN_ROUTE, behaviour__refuse_losses=True, record__messages=True)
    assert fares(result) == paid
    offers = result.messages.query("kind == 'Proposal' and receiver == 'd'")["content"]
    (offer,) = offers[offers.str.contains('"ahead"')]
    assert '"leave": 420.0, "arrive": 454.0, "driven": 34.0, "at_wheel": 34.0' in offer


def test_a_driver_on_the_road_makes_no_private_agreement():
    assert fares(run_trips(ON_THE_WAY, EN_ROUTE, behaviour__backup="full")) == {"ahead": 8}


def test_a_turn_before_the_request_fails_verification():
    result = run_trips(ON_THE_WAY, EN_ROUTE)
    result.trips.loc[result.trips["id"] == "ahead", "announce"] = 432
    with pytest.raises(ridelab.VerificationError, match="yet to announce"):
        result.verify()


def test_the_agent_and_the_map_follow_the_driver():
    model, seen = ridelab.RideModel(scenario_of(ON_THE_WAY, EN_ROUTE)), {}
    while model.running:
        model.step()
        seen[model.today.now] = model.population.people[0].pos
    assert [seen[now] for now in (420, 425, 430, 435, 455)] == [(0, 0), (5, 0), (10, 0), (13, 2), (30, 0)]

    scenario, middle = load_scenario(scenario_of(ON_THE_WAY, EN_ROUTE)), 20 + 20j
    live, over = Playback([scenario]), finished(scenario)
    live.advance(1, 427, np.inf)
    for playback in (live, over):
        assert on_screen(playback, 417)["d"] == (OPEN_DRIVER, 0, -middle)
        assert on_screen(playback, 426)["d"] == (ALONE, 0, 6 - middle)
        assert playback.inspections("d", 426)[0]["status"] == "On the way alone since 07:00, and open to bids."
    assert on_screen(over, 433)["d"] == (DRIVER, 0, 12 + 1j - middle)


@pytest.mark.parametrize("city", [{}, {"city__kind": "plane", "city__stop_time": 0.5}])
def test_every_fare_covers_the_whole_detour_in_a_busy_city(city):
    result = run("auction", mechanism__en_route=True, demand__lead=0, demand__driver_share=0.7, **city)
    drivers = result.trips.query("served and role == 'driver'")
    assert (drivers["gain"] >= -1e-6).all()
    assert result.legs.groupby("vehicle", observed=True).size().eq(4).sum() > 5


# The first driver's auction comes first. The detours are 2 and 4.
TWO_DRIVERS = """
id role   ox oy dx dy earliest value
d1 driver 0  0  20 0  420      -
d2 driver 0  3  20 3  420      -
r  rider  5  1  15 1  420      10
"""


@pytest.mark.parametrize(
    ("friends", "within", "paid"),
    [([("r", "d2"), ("d2", "d1")], 1, {"r": 4}), ([("r", "d2"), ("d2", "d1")], 2, {"r": 2}), ([("d1", "d2")], 3, {})],
)
def test_a_bid_goes_only_to_drivers_in_the_riders_circle(friends, within, paid):
    result = run_trips(TWO_DRIVERS, AUCTION, behaviour={"social_graph": nx.Graph(friends), "friends_within": within})
    assert fares(result) == paid
    assert result.summary["blocking_pairs"] == 0
    assert paid or trip(result, "r")["reason"] == "the rider picked none of the drivers who fit"


@pytest.mark.parametrize(("stars", "driver", "fare"), [((), "d1", 2), ((2, 4), "d1", 2), ((2, 3), "d2", 4)])
def test_riders_pass_over_a_driver_with_few_stars_and_rate_the_one_who_carries_them(stars, driver, fare):
    model = ridelab.RideModel(scenario_of(TWO_DRIVERS, AUCTION), behaviour={"least_stars": 3})
    d1, d2, rider = model.population.people
    d1.driver_stars = stars
    model.run_model()
    assert trip(model.result(), "r")[["vehicle", "payment"]].tolist() == [driver, fare]
    assert (len(d1.driver_stars) - len(stars), len(d2.driver_stars)) == (driver == "d1", driver == "d2")
    assert rider.driver_stars == ()


def test_ratings_drive_badly_rated_drivers_out_over_the_days():
    model = ridelab.RideModel("auction", days=4, behaviour={"least_stars": 2.5}, **{"demand.people": 60})
    model.run_model()
    rated = [each.driver_stars for each in model.population.people if each.driver_stars]
    assert all(np.mean(stars[:rides]) >= 2.5 for stars in rated for rides in range(1, len(stars)))
    assert {np.mean(stars) < 2.5 for stars in rated} == {True, False}


# The liar says that they must leave by 7:04, and not 8:40. They lose d1 to the rival at 7:00, and their time ends then.
A_LIAR = """
id    role   ox oy dx dy announce earliest latest_departure value
d1    driver 4  0  20 0  420      420      422              -
liar  rider  5  1  15 1  420      420      520              8
rival rider  5  1  15 1  420      420      424              10
d2    driver 4  0  20 0  450      450      452              -
d3    driver 4  0  20 0  490      490      492              -
"""
LIE = {"person": "liar", "tighten": 96}


@pytest.mark.filterwarnings("ignore:.*had no effect")
@pytest.mark.parametrize(
    ("ask_again", "ban", "fate"),
    [
        (False, 0, "lost to a higher score"),
        (True, 0, "d2"),
        (True, 32, "d2"),
        (True, 60, "d3"),
        (True, 101, "lost an auction, and was banned from asking again with a later deadline"),
    ],
)
def test_a_loser_who_asks_again_must_sit_out_the_ban(ask_again, ban, fate):
    result = run_trips(A_LIAR, ROLLING, misreport=LIE, behaviour__ask_again=ask_again, mechanism__ban=ban)
    liar = trip(result, "liar")
    assert (liar["vehicle"] if liar["served"] else liar["reason"]) == fate
    assert fares(result) == {"rival": 8} | ({"liar": 2} if liar["served"] else {})


def test_a_rider_who_was_in_no_auction_is_not_banned():
    result = run_trips(table(A_LIAR).drop(0), ROLLING, misreport=LIE, behaviour__ask_again=True, mechanism__ban=60)
    assert trip(result, "liar")["vehicle"] == "d2"


def test_the_ban_never_touches_the_truthful():
    with pytest.warns(ridelab.InputWarning, match="mechanism.ban.* had no effect: no rider asked again"):
        result = run_trips(A_LIAR, ROLLING, behaviour__ask_again=True, mechanism__ban=60)
    assert result.trips.equals(run_trips(A_LIAR, ROLLING).trips)
