"""Shares, surplus and revenue against the closed-form logit."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import softmax

from ridelab.environment.choice.tastes import Tastes
from ridelab.runtime.streams import Streams
from ridelab.tests.environment.choice.towns import UNIT, alike, run, shares, within_chance

PEOPLE = 6000
money = st.floats(0, 5)


@settings(max_examples=12)
@given(money, money, st.floats(0, 0.5), st.floats(0, 25), st.floats(0.05, 0.4), st.floats(0, 1), st.integers(0, 99))
def test_shares_and_surplus_follow_the_logit(parking, fare, per_distance, wait, bus, persistence, seed):
    result = run(
        alike(PEOPLE),
        seed=seed,
        choice__shares={"carpool": 0.1, "bus": bus},
        choice__persistence=persistence,
        modes__car__fare=parking,
        modes__bus__fare=fare,
        modes__bus__wait=wait,
        costs__per_distance=per_distance,
    )
    by_car = parking + 10 * (per_distance - 0.2)
    dearer = np.array([by_car, by_car / 2, fare - 2 + (wait - 10) / 10])
    weights = np.array([0.9 - bus, 0.1, bus]) * np.exp(-dearer / UNIT)
    assert within_chance(found := shares(result), weights / weights.sum(), PEOPLE)
    error = 4 * result.people["surplus"].std() / np.sqrt(PEOPLE) + 1e-6
    assert result.summary["people_surplus"] / PEOPLE == pytest.approx(UNIT * np.log(weights.sum()), abs=error)
    assert result.summary["price_revenue"] == pytest.approx(PEOPLE * found @ [parking, parking / 2, fare - 2], abs=1e-3)
    assert result.summary["car_distance"] == pytest.approx(PEOPLE * found @ [10, 5, 0])


@settings(max_examples=8)
@given(money, money, st.floats(5, 60), st.floats(0, 1))
def test_a_price_at_its_base_changes_nothing(parking, fare, speed, per_distance):
    prices = {"modes.car.fare": parking, "modes.bus.fare": fare, "modes.bus.speed": speed}
    prices["costs.per_distance"] = per_distance
    result = run(alike(500), **prices, choice__base=prices, record__choices=True)
    assert result.choices["mode"].equals(result.choices["base_mode"])
    assert result.choices.equals(run(alike(500), record__choices=True).choices)
    assert [result.summary[name] for name in ("people_surplus", "price_revenue", "car_distance_change_pct")] == [0] * 3


def test_with_equal_times_peoples_own_values_of_time_do_not_matter():
    times = {"modes.bus.speed": 30, "modes.bus.wait": 0, "modes.carpool.wait": 0}
    result = run(alike(), **times, choice__base=times, modes__car__fare=2, demand__cost_spread=0.8)
    assert result.summary["share_car_pct"] == pytest.approx(49.13, abs=1.4)
    assert result.summary["people_surplus"] == pytest.approx(-52390 / 2, abs=500)


def test_people_take_note_of_a_price_by_degrees_and_a_short_run_says_so():
    result = run(alike(), days=2, modes__car__fare=2, choice__reconsider=0.5)
    assert result.days["share_car_pct"].tolist() == pytest.approx([59.57, 54.35], abs=1.4)
    assert "before nine in ten people have taken note" in result.notes[0]
    assert not run(alike(500), days=5, modes__car__fare=2, choice__reconsider=0.5).notes


def test_a_launch_policy_is_a_price_and_ends():
    policy = {"from_day": 2, "to_day": 2, "cost_per_day": 7, "set": {"costs.per_distance": 0.4}}
    days = run(alike(), days=3, launch=[policy]).days
    assert days["share_car_pct"].tolist() == pytest.approx([70, 49.13, 70], abs=1.4)
    assert days["public_balance"].tolist() == [0, -7, 0]  # dearer fuel is no tax


@pytest.mark.parametrize(("cost_per_trip", "riders"), [(None, "mode"), (0, "base_mode")])
def test_a_free_bus_costs_what_its_trips_do(cost_per_trip, riders):
    result = run(alike(500), modes__bus__fare=0, modes__bus__cost_per_trip=cost_per_trip, record__choices=True)
    assert result.summary["public_balance"] == -2 * (result.choices[riders] == "bus").sum()


def test_shares_are_met_among_people_who_differ():
    town = alike() | {"city": {"kind": "grid"}, "demand": {"people": 20_000, "carless_share": 0.15, "cost_spread": 0.6}}
    result = run(town, modes__bus__max_distance=12, record__choices=True)
    assert within_chance(shares(result), np.array([0.7, 0.1, 0.2]), 20_000)
    carless = result.people[~result.people["car_available"]]
    assert (len(carless), set(carless["base_mode"]), carless["has_car"].any()) == (3000, {"carpool", "bus"}, False)


def test_tastes_given_a_choice_are_still_gumbel_and_last_as_others_do():
    count, rng = 40_000, np.random.default_rng(0)
    utility = np.array([[1.0], [0.0], [-1.5]]) + rng.normal(size=(3, count))
    free, settled = (Tastes(list("abc"), count, 0.8, Streams(seed)) for seed in (1, 2))
    chosen = (utility + free.on(1)).argmax(axis=0)
    assert within_chance(np.bincount(chosen) / count, softmax(utility, axis=0).mean(axis=1), count)
    settled.settle(1, np.arange(count), utility, chosen)
    assert ((utility + settled.on(1)).argmax(axis=0) == chosen).all()
    for day in (1, 2):
        assert settled.on(day).mean(axis=1) == pytest.approx(np.euler_gamma, abs=0.03)
        assert settled.on(day).var(axis=1) == pytest.approx(np.pi**2 / 6, abs=0.08)
    stay = [((utility + each.on(2)).argmax(axis=0) == chosen).mean() for each in (free, settled)]
    assert stay[0] == pytest.approx(stay[1], abs=0.012)


def census(**counts):
    columns = {"car": "drivers", "passenger": "passengers", "bus": ["bus", "train"]}
    flows = pd.DataFrame({"origin": ["A"], "destination": ["B"]} | counts)
    town = alike(100) | {"choice": {}}
    return town | {"demand": town["demand"] | {"od": flows, "mode_columns": columns}}


def test_a_census_goes_as_stated():
    result = run(census(drivers=60, passengers=10, bus=25, train=5))
    assert (shares(result).tolist(), result.summary["car_distance"], result.notes) == ([0.5, 0.2, 0.3], 600, [])
    assert shares(run(census(drivers=10, passengers=30, bus=60, train=0))).tolist() == [0, 0.4, 0.6]


def test_data_with_no_carpool_get_some():
    result = run(census(drivers=80, passengers=0, bus=20, train=0))
    assert shares(result).tolist() == [0.72, 0.08, 0.2]
    assert result.notes == ["the data show nobody in a carpool, so 10% of those who go by car are taken to share one"]


def survey(people, **columns):
    trips = pd.DataFrame({"origin": ["A"] * people, "destination": "B", "earliest": 420} | columns)
    return alike() | {"demand": {"kind": "file", "path": trips}}


def test_a_stated_mode_is_taken_however_poor_and_the_rest_are_drawn():
    stated = ["bus", "car", "carpool", "car", None, None] * 500
    town = survey(3000, usual_mode=stated, bus_time=[900, 30, np.nan, 40, 40, np.nan] * 500)
    modes = run(town | {"choice": {}}, record__choices=True).choices["mode"].tolist()
    assert all(mode == said for mode, said in zip(modes, stated, strict=True) if said)
    assert "bus" not in modes[5::6]


def test_a_change_by_the_keys_is_added_to_the_columns():
    town = survey(12_000, bus_time=55.0, bus_fare=3.5, car_fare=1.0)
    result = run(town, modes__bus__fare=1, modes__bus__wait=5, modes__car__fare=0.5)
    weights = np.array([0.7, 0.1, 0.2]) * np.exp(-np.array([0.5, 0.25, -1.5]) / UNIT)
    assert within_chance(found := shares(result), weights / weights.sum(), 12_000)
    assert result.summary["price_revenue"] == pytest.approx(12_000 * found @ [0.5, 0.25, -1])


def test_a_policy_on_the_car_distance_of_a_mode_counts_on_its_days():
    days = run(alike(500), days=2, launch=[{"from_day": 2, "set": {"modes.bus.car_distance": 1}}]).days
    added = days["car_distance"] - days["base_car_distance"]
    assert added.tolist() == pytest.approx([0, 10 * 5 * days["share_bus_pct"][1]])


def test_shares_that_rest_on_few_people_get_a_note():
    notes = run(survey(100, usual_mode=["car", "bus", "carpool", "car"] * 5 + [None] * 80) | {"choice": {}}).notes
    assert notes[0].startswith("everybody's shares are taken from the 20 of 100 people")


def test_a_bus_whose_column_still_charges_is_not_called_free():
    assert "takes only 2 off the column bus_fare" in run(survey(100, bus_fare=3), modes__bus__fare=0).notes[0]
    free = run(survey(100, bus_fare=3), modes__bus__fare=0, choice__base={"modes.bus.fare": 5}, record__choices=True)
    assert (free.notes, free.summary["price_revenue"]) == ([], -3 * (free.choices["mode"] == "bus").sum())
