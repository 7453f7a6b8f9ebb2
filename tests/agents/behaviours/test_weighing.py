"""Gains, refusals and incentives, worked by hand."""

import pytest

import ridelab
from ridelab.tests.worked import run_trips, scenario_of, table, trip

# A kilometre takes a minute, and costs 0.5 to drive and 0.1 in time. The rider pays 8 - 8 * 16 / 36.
TOWN = {
    "city": {"kind": "plane", "speed": 60},
    "costs": {"per_distance": 0.5, "per_hour": 6},
    "centre": {"horizon": "static"},
    "modes": {"bus": {"speed": 30, "wait": 10, "fare": 1}},
}
BY_BUS = "id role ox oy dx dy earliest usual_mode\nd driver 0 0 20 0 420 car\nr rider 2 0 18 0 420 Bus"
BY_CAR = BY_BUS.replace("Bus", "car")
FARE, BY_THE_BUS, TIME = 40 / 9, 1 + 4.2, 1.6
WEIGH = {"behaviour__refuse_losses": True}
approx = pytest.approx


def test_a_car_user_gains_and_takes_a_car_off_the_road():
    result = run_trips(BY_CAR, TOWN, costs__hassle=1, modes__car__fare=3)
    assert result.trips["usual_cost"].tolist() == approx([15, 12.6])
    assert result.trips["gain"].tolist() == approx([FARE - 1, 8 + 3 - 1 - FARE])
    wanted = {"total_gain": 9, "cost_saved": 9, "worse_off_pct": 0, "net_distance_saved": 16, "from_car_pct": 100}
    assert {key: result.summary[key] for key in wanted} == approx(wanted)
    assert result.summary["net_co2_saved"] == approx(16 * 0.17)


@pytest.mark.parametrize(("car_distance", "net"), [(0, 0), (1.5, 24)])
def test_a_rider_who_left_another_mode_saves_only_its_car_distance(car_distance, net):
    result = run_trips(BY_BUS, TOWN, modes__bus__car_distance=car_distance)
    assert trip(result, "r")[["usual_mode", "gain"]].tolist() == ["bus", approx(BY_THE_BUS - TIME - FARE)]
    wanted = {"worse_off_pct": 50, "distance_saved": 16, "net_distance_saved": net, "from_car_pct": 0}
    assert {key: result.summary[key] for key in wanted} == approx(wanted)


def test_a_loss_is_refused_and_only_the_rider_knows_by_how_much():
    model = ridelab.RideModel(scenario_of(BY_BUS, TOWN), **{"behaviour.refuse_losses": True, "record.messages": True})
    model.run_model()
    result = model.result()
    assert [why for _, why in model.today.objections[1]] == ["the bus is 0.84 cheaper"]
    assert trip(result, "r")[["served", "cost", "gain"]].tolist() == [False, approx(BY_THE_BUS), 0]
    assert not result.messages["content"].str.contains("0.84").any()


def test_a_stated_value_binds_too_and_the_reward_counts_towards_it():
    trips = table(BY_CAR).assign(value=[None, 4])
    assert run_trips(trips, TOWN, **WEIGH).summary["served"] == 0
    assert run_trips(trips, TOWN, incentives__rider=0.5, **WEIGH).summary["served"] == 2


def test_a_missing_value_is_the_price_at_which_a_direct_ride_gains_nothing():
    result = run_trips(BY_BUS, TOWN, mechanism__kind="auction", costs__hassle=0.5, record__messages=True, **WEIGH)
    assert trip(result, "r")["value"] == approx(BY_THE_BUS - TIME - 0.5)


def test_rewards_and_commission_are_payments():
    result = run_trips(BY_BUS, TOWN, incentives={"rider": 1, "driver": 2, "commission": 0.1}, **WEIGH)
    assert result.trips["payment"].tolist() == approx([-0.9 * FARE - 2, FARE - 1])
    assert (result.summary["rewards"], result.summary["centre_balance"]) == approx((3, 0.1 * FARE - 3))
    assert sorted(result.payments["purpose"]) == ["commission", "fare", "reward", "reward"]


def test_a_fleet_rewards_riders_and_has_no_driver_to_pay():
    fleet = {"centre__horizon": "rolling", "mechanism__kind": "insertion", "fleet": {"vehicles": 1, "depot": [2, 0]}}
    result = run_trips(table(BY_CAR)[1:], TOWN, incentives__rider=1.5, **fleet)
    assert (result.summary["rewards"], trip(result, "r")["payment"]) == approx((1.5, 16 - 1.5))


def test_rewards_stop_on_the_day_after_the_budget_is_spent():
    result = run_trips(BY_BUS, TOWN, days=4, incentives={"rider": 2, "budget": 3}, **WEIGH)
    assert result.days["rewards"].tolist() == [2, 2, 0, 0]
    assert result.days["served"].tolist() == [2, 2, 0, 0]


def test_a_round_trip_is_judged_as_one():
    both = """
    id person role   ox oy dx dy earliest usual_mode value
    d1 d      driver 0  0  20 0  420      -          -
    r1 r      rider  2  0  18 0  420      bus        -
    d2 d      driver 20 0  0  0  1000     -          -
    r2 r      rider  18 0  2  0  1000     car        -
    """
    result = run_trips(both, TOWN, **WEIGH)  # -0.84 out and 3.56 home
    assert result.trips["gain"].tolist() == approx([FARE, BY_THE_BUS - TIME - FARE, FARE, 8 - FARE])
    assert run_trips(both, TOWN, costs__hassle=1.4, **WEIGH).summary["served"] == 0


def test_a_policy_changes_parking_and_has_a_cost_of_its_own():
    policy = {
        "from_day": 2,
        "to_day": 2,
        "cost_per_day": 7,
        "set": {"modes": {"car": {"fare": 3}}, "incentives.rider": 1},
    }
    result = run_trips(BY_CAR, TOWN, days=3, launch=[policy])
    assert result.trips.query("id == 'r'")["usual_cost"].tolist() == approx([9.6, 12.6, 9.6])
    assert result.days["launch_cost"].tolist() == [0, 8, 0]


def test_free_time_gets_a_note():
    with pytest.warns(ridelab.InputWarning, match="per_hour is 0"):
        run_trips(BY_BUS, TOWN, costs__per_hour=0, **WEIGH)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"modes.bus.share": 1.1}, r"modes\.bus\.share = 1\.1"),
        ({"modes.bus.share": 0.6, "modes.bike.share": 0.5}, r"add up to 1\.1"),
        ({"modes.car.speed": 3}, r"modes\.car\.speed: there is no such key"),
        ({"modes.bus": None, "modes.tram.fare": 1}, r"usual_mode.*'bus' is none of the modes \(car, tram\)"),
        ({"adoption.ceiling": -1}, r"adoption\.ceiling = -1"),
        ({"incentives.commission": 1.5}, r"incentives\.commission = 1\.5"),
        ({"launch": [{"set": {"modes.tram.fare": 1}}]}, r"no \[modes\.tram\]"),
        ({"launch": [{"set": {"modes.bus.share": 1}}]}, "first morning"),
        ({"launch": [{"set": {"adoption.innovation": 1}}]}, r"no \[adoption\]"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(ridelab.InputError, match=words):
        ridelab.run(scenario_of(BY_BUS, TOWN), set=changes)


def test_an_older_file_may_use_the_new_headers_for_something_else():
    with pytest.warns(ridelab.InputWarning, match="column usual_mode is not used"):
        assert set(run_trips(BY_BUS, TOWN, modes=None).trips["usual_mode"]) == {"car"}
    with pytest.warns(ridelab.InputWarning, match="hassle"):
        assert run_trips(table(BY_CAR).assign(hassle="some"), TOWN).summary["total_gain"] == approx(8)


def test_an_empty_usual_mode_is_the_one_that_the_person_states_most():
    trips = """id person ox oy dx dy earliest usual_mode
    a r 0 0 4 0 420 bus
    b r 4 0 0 0 520 bus
    c r 0 0 4 0 620 -
    d r 4 0 0 0 720 car"""
    fleet = {"mechanism__kind": "insertion", "fleet__vehicles": 1, "centre__horizon": "rolling"}
    assert run_trips(trips, TOWN, **fleet).trips["usual_mode"].tolist() == ["bus", "bus", "bus", "car"]


def test_modes_that_a_trips_file_could_not_tell_apart_are_refused():
    with pytest.raises(ridelab.InputError, match="differ only in capitals"):
        run_trips(BY_BUS, TOWN, modes__Bus__fare=2)
