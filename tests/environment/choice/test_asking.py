"""Who asks for a ride, and what the scheme does to the town's figures."""

import numpy as np
import pytest

import ridelab
from ridelab.environment.demand.trips import DRIVER, RIDER
from ridelab.mechanisms.registry import MECHANISMS, schemes
from ridelab.runtime.errors import noting
from ridelab.tests.environment.choice.towns import SMALL, alike, run
from ridelab.tests.worked import scenario_of, trip


def test_those_ask_for_whom_a_rewarded_carpool_would_be_best():
    willing = {"choice.stranger": 0, "choice.stranger_sd": 0, "choice.asking": 0}
    summary = run(alike(3000), **willing, mechanism__kind="greedy", incentives={"rider": 2, "driver": 2}).summary
    assert summary["asked_pct"] == pytest.approx(23.66, abs=3)


def test_a_plain_version_of_the_rules_asks_for_the_same_trips():
    """It follows the manual person by person, and takes only the tastes and the constants from the model."""
    changes = {"demand.returns": True, "demand.either_share": 0.3, "demand.carless_share": 0.1, "days": 6}
    changes |= {"incentives.driver": 1, "incentives.commission": 0.2, "modes.car.fare": 1, "choice.habit_days": 3}
    changes |= {"choice.asking": 0.3, "costs.hassle": 0.25, "mechanism.round_trips": "separate"}
    with noting():
        model = ridelab.RideModel(SMALL, **changes)
        model.run_model()
    result, choice, trips, unit = model.result(), model.town.choice, model.population.demand.trips(1), 19.5 * 8 / 60
    belief, habit = np.full(150, 0.5), np.zeros(150)
    for day in range(1, 7):
        asked = result.trips[result.trips["day"] == day].set_index("id")
        served = asked.groupby("person")["served"].mean()
        for person, name in enumerate(model.population.names):
            distance = trips.distance[trips.person == person].mean()
            hours, money, role = distance / 30, 0.2 * distance + 1, trips.role[2 * person]
            costs = [money + 8 * hours, money / 2 + 8 * (hours + 5 / 60), 1.5 + 8 * (distance / 20 + 10 / 60)]
            taste = unit * (choice._constants + choice._tastes.on(day)[:, person])
            usual = max(range(not choice.has_car[person], 3), key=lambda mode: taste[mode] - costs[mode])
            hassle = 0.25 + taste[usual] - taste[1] + unit * (choice._stranger[person] - 0.5 * habit[person])
            shared = costs[usual] - hassle - 8 * (hours + 5 / 60)
            riding, driving = shared - money / 2 + 2, shared - money + 0.8 * money / 2 + 1
            gain = riding if role == RIDER else driving if role == DRIVER else max(riding, driving)
            assert (belief[person] * gain > unit * 0.3) == (name in served)
            if name in served:
                assert asked.loc[f"{name}-out", "usual_mode"] == ("car", "carpool", "bus")[usual]
                assert asked.loc[f"{name}-out", "usual_cost"] == pytest.approx(costs[usual])
                belief[person] += 0.2 * (served[name] - belief[person])
            else:
                belief[person] += 0.02 * (asked["served"].mean() - belief[person])
            habit[person] += (served.get(name, 0) - habit[person]) / 3
    assert 0 < result.summary["served"] < result.summary["trips"] < result.summary["all_trips"]
    assert (choice.belief, choice.habit) == (pytest.approx(belief), pytest.approx(habit))


@pytest.mark.parametrize("kind", schemes())
def test_with_no_change_of_price_the_surplus_is_the_gain(kind):
    mechanism, changes = MECHANISMS.find(kind), {"mechanism.kind": kind, "days": 2, "demand.cost_spread": 0.4}
    if mechanism.uses_fleet:
        changes |= {"fleet.vehicles": 8, "incentives.rider": 5, "demand.people": 60}
    town = SMALL | {"demand": {"kind": "hub", "driver_share": 0.5}} if mechanism.needs_hub else SMALL
    result = run(town, **changes)
    summary = result.summary
    assert summary["served"] > 0
    assert mechanism.uses_fleet or summary["worse_off_pct"] == 0  # a fleet may lengthen a ride that is booked
    assert summary["people_surplus"] == pytest.approx(summary["total_gain"])
    assert summary["base_car_distance"] - summary["car_distance"] == pytest.approx(summary["net_distance_saved"])
    assert summary["public_balance"] == pytest.approx(summary["centre_balance"])
    assert not mechanism.uses_fleet or set(result.trips["role"]) == {"rider"}


def test_under_a_charge_the_revenue_is_the_parking_that_is_paid():
    result = run(SMALL, modes__car__fare=2, fallback=True, fleet__vehicles=2, days=2)
    modes, drivers = result.choices["mode"], result.trips.query("served and role == 'driver'")
    cars = (modes == "car").sum() + (modes == "carpool").sum() / 2 + len(drivers)
    assert len(drivers) > 0
    assert result.summary["price_revenue"] == pytest.approx(2 * cars)


def test_a_policy_on_the_cost_of_driving_reaches_the_fleets_cost():
    policy = [{"from_day": 2, "set": {"costs.per_distance": 0.5}}]
    days = run(SMALL, days=2, launch=policy, mechanism__kind="insertion", fleet__vehicles=5, incentives__rider=6).days
    assert (days["fleet_cost"] / days["fleet_distance"]).tolist() == pytest.approx([0.2, 0.5])


def test_only_members_ask_and_newcomers_have_their_own_totals():
    adoption = {"founders": 0.3, "innovation": 0, "imitation": 1, "word_of_mouth": "regulars", "turnover": 0.05}
    result = run(SMALL, adoption=adoption, incentives__driver=2)
    people = result.people.set_index("person")
    assert (people.loc[result.trips["person"], "joined"].to_numpy() <= result.trips["day"].to_numpy()).all()
    gains = result.trips.groupby("person")["gain"].sum().reindex(people.index, fill_value=0)
    assert people["surplus"].to_numpy() == pytest.approx(gains.to_numpy())
    assert people["left"].notna().any()


def test_with_no_regulars_nobody_spreads_the_word():
    adoption = {"founders": 0.2, "innovation": 0, "imitation": 1}
    joined = [
        run(SMALL, adoption=adoption | {"word_of_mouth": who}, mechanism__kind="none").summary["joined"]
        for who in ("regulars", "active")
    ]
    assert joined[0] == 30 < joined[1]


def test_whoever_does_not_ask_costs_no_message_and_no_visit():
    class Watched(ridelab.Rider):
        def __getattribute__(self, name):
            visited.add(id(self))
            return super().__getattribute__(name)

    class Town(ridelab.RideModel):
        rider_class = Watched

    visited = set()
    with noting():
        model = Town(SMALL, adoption={"founders": 1, "goodwill": 99}, **{"record.messages": True})
        visited.clear()
        model.run_model()
    seen, result = set(visited), model.result()
    names = {agent.name for agent in model.population.people if id(agent) in seen}
    assert names
    assert names <= set(result.trips["person"])
    assert {*result.messages["sender"], *result.messages["receiver"]} == {"centre", *result.trips["id"]}


def test_the_audit_tries_lies_and_finds_nobody_worse_off():
    with noting():
        audit = ridelab.audit(SMALL, agents=2, set={"days": 1, "mechanism.objective": "net-distance"})
    assert (audit.lies_tried > 0, audit.worse_off) == (True, 0)


PAIRS = {
    "city": {"kind": "plane", "speed": 60},
    "costs": {"per_distance": 0.5, "per_hour": 6},
    "centre": {"horizon": "static"},
    "modes": {"car": {"fare": 3}, "bus": {"speed": 30, "wait": 10, "fare": 1}},
}
TWO = "id role ox oy dx dy earliest usual_mode\nd driver 0 0 20 0 420 car\nr rider 2 0 18 0 420 car"


def pairs(trips, **changes):
    return run(scenario_of(trips, PAIRS), **changes)


@pytest.mark.parametrize(
    ("keys", "fare"),
    [
        ({}, 4.4444),
        ({"share_parking": True}, 5.9444),
        ({"split": "tariff", "base_fare": 1, "fare_per_distance": 0.1}, 2.6),
        ({"split": "tariff", "share_parking": True}, 4),
    ],
)
def test_fares(keys, fare):
    assert trip(pairs(TWO, mechanism=keys), "r")["payment"] == pytest.approx(fare, abs=1e-4)


def test_the_rider_shares_the_drivers_own_parking():
    trips = "id role ox oy dx dy earliest car_fare\nd driver 0 0 20 0 420 8\nr rider 2 0 18 0 420 6"
    result = pairs(trips, choice={"stranger": -20, "stranger_sd": 0})
    assert trip(result, "r")["payment"] == pytest.approx(4.4444 + 4, abs=1e-4)


def test_net_distance_leaves_the_bus_rider_on_the_bus():
    trips = TWO.replace("r rider 2 0 18 0 420 car", "long rider 2 0 18 0 420 bus\nshort rider 5 0 15 0 420 car")
    assert pairs(trips).summary["net_distance_saved"] == 0
    assert pairs(trips, mechanism__objective="net-distance").summary["net_distance_saved"] == 10
