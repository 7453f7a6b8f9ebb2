"""Whichever way a price is changed, it is a policy; and what `[choice]` refuses."""

import tomllib

import pytest

import ridelab
from ridelab.runtime.errors import noting
from ridelab.simulation.scenario.files import load_scenario
from ridelab.simulation.scenario.text import as_toml
from ridelab.tests.environment.choice.towns import SMALL, alike, run

PLAIN = SMALL | {"days": 1, "mechanism": {"kind": "none"}, "incentives": {}, "record": {}}
BASE = {
    "costs.per_distance": 0.2,
    "modes.car.fare": 0,
    "modes.carpool.wait": 5,
    "modes.bus.speed": 20,
    "modes.bus.wait": 10,
    "modes.bus.fare": 1.5,
    "modes.bus.fare_per_distance": 0,
}


@pytest.mark.parametrize(
    "changes",
    [
        {"modes.car.fare": 2},
        {"modes": {"bus": {"fare": 0, "speed": 40}, "carpool": {"wait": 1}}},
        {"modes.bus.speed": None, "costs.per_distance": None},
        {"modes.car.fare": 2, "choice.base": {}},
        {"choice.base.modes.bus.wait": 10, "modes.bus.wait": 3},
    ],
)
def test_base_is_the_scenario_as_written(changes):
    assert load_scenario(PLAIN, changes).choice.base == BASE
    assert load_scenario(PLAIN).with_settings(changes).with_settings({"modes.car.fare": 9}).choice.base == BASE


def test_base_is_as_written_also_where_choice_is_switched_on_with_the_price():
    without = {key: table for key, table in PLAIN.items() if key != "choice"}
    assert load_scenario(without, {"modes.car.fare": 2, "choice": True}).choice.base == BASE


def test_a_mode_or_the_table_can_be_taken_away_again():
    scenario = load_scenario(PLAIN)
    assert "modes.bus.fare" not in scenario.with_settings({"modes.bus": False, "choice.shares": None}).choice.base
    off = scenario.with_settings({"choice": False})
    assert (list(off.modes), off.weighs_offers) == (["car", "bus"], False)


def test_an_edit_of_what_we_wrote_is_a_policy():
    unset = PLAIN | {"modes": {"bus": {"wait": 10, "fare": 1.5}}}
    for written in (tomllib.loads(as_toml(load_scenario(unset))), run(unset).scenario):
        assert run(written).summary["people_surplus"] == 0
        written["modes"]["bus"]["speed"] = 5
        assert run(written).summary["people_surplus"] < 0


def test_a_sweep_and_a_search_treat_a_price_as_a_policy():
    with noting() as notes:
        sweep = ridelab.sweep(PLAIN, {"modes.car.fare": [0, 3]}, reps=1, workers=1)
        goal = {"minimise": "modes.car.fare", "require": ["car_distance_change_pct <= -15"]}
        best = ridelab.optimise(
            PLAIN, set={"days": 5, "choice.reconsider": 0.6}, free={"modes.car.fare": [0, 0.1, 6]}, **goal, workers=1
        )
    assert not [note for note in notes if "nine in ten" in note]  # as the trial of one day would say
    assert sweep.runs["car_distance_change_pct"].tolist()[0] == 0
    assert sweep.runs["car_distance_change_pct"].tolist()[1] < -15
    assert (best.best, best.scenario["choice"]["base"]) == ({"modes.car.fare": 6}, BASE)


def test_a_doubt_about_a_price_moves_base_with_it():
    free = {"modes.car.fare": (0, 5), "choice.scale": (15, 50)}
    with noting():
        runs = ridelab.sensitivity(PLAIN, free=free, figure="share_car_pct", runs=40, workers=1).runs
    assert runs["modes.car.fare"].max() > 3
    assert set(runs["people_surplus"]) == {0}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"choice.shares": {"carpool": 0.5, "bus": 0.7}}, "choice.shares add up to 1.2"),
        ({"choice.shares": {"carpool": 12}}, "choice.shares: carpool = 12 should be a share from 0 to 1"),
        ({"choice.shares": {"car": 0.5, "carpool": 0.1}}, "choice.shares add up to 0.6; leave car out"),
        ({"choice.shares": None, "modes.bus.share": 0.95}, "modes.carpool.share and modes.bus.share add up to 1.05"),
        ({"choice.shares": {"buss": 0.1}}, "choice.shares: there is no mode 'buss'; did you mean 'bus'"),
        ({"choice.like": "taxi"}, "choice.like: there is no mode 'taxi'"),
        ({"choice.shares": {"bus": 0.2}}, "choice.like = 'carpool': nobody goes that way"),
        ({"demand.carless_share": 0.5}, "choice.shares: car should have 0.7 of the trips, but only 0.5 can"),
        ({"modes.bus.max_distance": 5}, "choice.shares: bus should have 0.2 of the trips, but only 0 can"),
        ({"choice.like": "car", "choice.shares": {}, "demand.carless_share": 0.1}, "20 people can take none"),
        ({"choice.base": {"costs.per_hour": 3}}, "choice.base: costs.per_hour is no price"),
        ({"choice.base": {"modes.bus.fare": -1}}, "choice.base: modes.bus.fare = -1: should be greater"),
        ({"costs.per_hour": 0}, "costs.per_hour is 0"),
        ({"modes.scheme.fare": 1}, "modes.scheme: with .choice., that is the name of the scheme"),
        ({"modes.carpool.fare": 1}, "modes.carpool.fare: with .choice., a carpool follows the car"),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(ridelab.InputError, match=message):
        ridelab.run(alike(200), set=changes)


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"modes.bus.speed": 30}, "modes.bus is faster than in base, and nobody pays"),
        ({"choice.shares": {"carpool": 0.5, "bus": 0.1}}, "over 28% of the trips share a car"),
        ({"modes.bus.share": 0.3}, "modes.bus.share had no effect: choice.shares gives the shares"),
        ({"demand.carless_share": 0.3}, "everybody who can go by car does, so no price will move them"),
        (
            {"days": 3, "choice.reconsider": 0.05, "launch": [{"to_day": 1, "set": {"modes.car.fare": 2}}]},
            "prices change again on day 2 before nine in ten",
        ),
        ({"modes.tram.fare": 1}, "modes.tram had no effect: nobody goes by it"),
    ],
)
def test_notes(changes, note):
    assert [each[: len(note)] for each in run(alike(200), **changes).notes] == [note]


def test_a_faster_bus_that_is_paid_for_gets_no_note():
    assert not run(alike(200), launch=[{"set": {"modes.bus.speed": 30}, "cost_per_day": 50}]).notes


@pytest.mark.parametrize("changes", [{"mechanism.kind": "none"}, {"choice.stranger": 50}])
def test_a_town_in_which_nobody_asks_gets_no_false_note(changes):
    assert run("town", days=2, demand__people=200, demand__zones=20, **changes).notes == []


def test_a_slower_bus_gets_no_note():
    assert not run(alike(200) | {"modes": {"bus": {"fare": 2}}}, modes__bus__speed=5).notes


def test_without_choice_what_we_wrote_has_no_carpools():
    town = SMALL | {"days": 1, "choice": {}, "modes": {"bus": {"share": 0.2}}, "behaviour": {"refuse_losses": True}}
    written, wanted = tomllib.loads(as_toml(load_scenario(town))), run(town, choice=False).summary
    assert run(written, choice=False).summary == wanted
    assert run({key: table for key, table in written.items() if key != "choice"}).summary == wanted


def test_no_scheme_has_no_fleet_to_pay_for():
    summary = run(PLAIN, fallback=True, fleet={"vehicles": 2, "cost_per_day": 100}).summary
    assert summary["public_balance"] == 0
