"""Dotted keys reach inside `[[launch]]` entries."""

import pytest

import ridelab
from ridelab.simulation.scenario.files import load_scenario

TWO = {
    "launch": [
        {"to_day": 2, "set": {"incentives": {"rider": 1, "driver": 3}}},
        {"from_day": 5, "to_day": 6, "cost_per_day": 9},
    ]
}


@pytest.mark.parametrize(
    "key", ["launch.0.set.incentives.rider", "launch.0.incentives.rider", "launch[0].incentives.rider"]
)
def test_one_key_of_a_policy_changes_and_the_rest_stay(key):
    scenario = load_scenario(TWO, {key: 2.5, "launch.1.to_day": 8})
    assert (scenario.on_day(2).incentives.rider, scenario.on_day(2).incentives.driver) == (2.5, 3)
    assert scenario.on_day(3).incentives.rider == 0
    assert [(each.from_day, each.to_day) for each in scenario.launch] == [(1, 2), (5, 8)]
    assert TWO["launch"][0]["set"] == {"incentives": {"rider": 1, "driver": 3}}


def test_an_entry_can_be_begun_and_removed():
    (policy,) = load_scenario({}, {"launch.to_day": 4, "launch.incentives.driver": 1}).launch
    assert (policy.to_day, policy.set) == (4, {"incentives.driver": 1})
    assert [each.from_day for each in load_scenario(TWO, {"launch.0": None}).launch] == [5]


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("launch.to_day", "say which, such as launch.0.to_day"),
        ("launch.3.to_day", "count from 0, and the scenario has 2"),
        ("launch.0.today", "did you mean 'to_day'"),
        ("launch.0.demand.people", "a policy can set keys of"),
    ],
)
def test_a_wrong_key_is_refused(key, message):
    with pytest.raises(ridelab.InputError, match=message):
        load_scenario(TWO, {key: 3})


def test_a_sweep_varies_how_long_a_policy_lasts():
    scenario = {"days": 3, "demand": {"people": 10}, "launch": [{"cost_per_day": 10}]}
    sweep = ridelab.sweep(scenario, {"launch.0.to_day": [1, 2]}, reps=1, workers=1)
    assert sweep.runs["launch_cost"].tolist() == [10, 20]
