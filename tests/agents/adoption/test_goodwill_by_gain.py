import numpy as np
import pytest
from scipy.stats import ttest_rel

import ridelab
from ridelab.tests.agents.adoption.test_bass import CROWD, LONER
from ridelab.tests.agents.behaviours.test_weighing import BY_BUS, TOWN
from ridelab.tests.worked import run, run_trips

BY_GAIN = {"innovation": 1, "goodwill": 2, "credit": "gain", "ceiling": 3}


def test_losses_wear_goodwill_down_and_the_ceiling_keeps_good_days_from_hiding_them():
    # The rider loses 0.84 a day. The driver, held at 3, then goes unserved for three days.
    days = run_trips(BY_BUS, TOWN, days=7, adoption=BY_GAIN).days
    assert days["quit"].tolist() == [0, 0, 1, 1, 1, 2, 2]
    assert days["regulars"].tolist() == [2, 2, 1, 1, 1, 0, 0]


def test_a_member_who_has_not_been_served_for_five_days_is_no_regular():
    days = run_trips(BY_BUS, TOWN, days=9, adoption=BY_GAIN | {"ceiling": 100}).days
    assert days["members"].tolist() == [2, 2] + [1] * 7
    assert days["regulars_pct"].tolist() == [100, 100, 50, 50, 50, 50, 50, 0, 0]


def test_when_every_ride_gains_one_let_down_the_rule_is_wangs():
    keys = {"days": 4, "mechanism__split": "equal", "adoption__innovation": 1}
    by_gain = run_trips(LONER, adoption__credit="gain", adoption__let_down=5, **keys)
    assert by_gain.people.equals(run_trips(LONER, **keys).people)


def test_those_who_quit_come_back_with_a_newcomers_goodwill():
    adoption = {"founders": 1, "innovation": 0.4, "imitation": 0, "goodwill": 2, "comeback": 0.5}
    result = run(CROWD, days=4, adoption=adoption)  # nobody drives, so all quit on the second day
    assert result.days["quit"].tolist() == pytest.approx([0, 4000, 3200, 3200 - 640 + 800], rel=0.03)
    assert result.days["joined"].tolist() == [4000] * 4
    assert set(result.people.loc[result.people["quit"].isna(), "goodwill"]) == {1}


def test_founders_are_exact_and_recommend_it_on_the_first_morning():
    adoption = {"founders": 0.25, "innovation": 0, "goodwill": 9}
    assert run(CROWD, days=1, adoption=adoption | {"imitation": 0}).summary["joined"] == 1000
    assert run(CROWD, days=1, adoption=adoption | {"imitation": 1}).summary["joined"] == pytest.approx(1750, rel=0.05)


def test_a_campaign_raises_innovation_for_its_days():
    campaign = [{"from_day": 2, "to_day": 2, "set": {"adoption.innovation": 0.5}}]
    days = run(CROWD, days=3, adoption={"innovation": 0, "imitation": 0}, launch=campaign).days
    assert days["joined"].tolist() == [0, pytest.approx(2000, rel=0.05), days["joined"][1]]


def test_a_day_at_home_moves_no_goodwill():
    result = run(CROWD, days=3, demand__attendance=0.5, adoption={"founders": 1, "goodwill": 9})
    assert result.days["active"].tolist() == pytest.approx([2000] * 3, rel=0.05)
    made = result.trips["person"].value_counts().reindex(result.people["person"], fill_value=0)
    assert (result.people["goodwill"].to_numpy() == 9 - made.to_numpy()).all()


SMALL = {"demand.people": 250, "days": 12, "adoption.founders": 0.7, "record.trips": False, "launch": []}
FLEET = {"mechanism.kind": "insertion", "demand.driver_share": 0, "demand.people": 80, "fleet.vehicles": 40}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("base", "key", "better", "worse"),
    [
        ({}, "incentives.rider", 2, 0),
        ({"incentives.rider": 1}, "incentives.commission", 0, 0.6),
        (FLEET, "mechanism.fare_per_distance", 0.05, 0.2),
    ],
)
@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
def test_in_the_scenario_launch_prices_move_regulars_beyond_chance(base, key, better, worse):
    regulars = [
        [ridelab.run("launch", seed=seed, set=SMALL | base | {key: value}).summary["regulars"] for seed in range(4)]
        for value in (better, worse)
    ]
    assert (np.diff(regulars, axis=0) < 0).all()
    assert ttest_rel(*regulars, alternative="greater").pvalue < 0.025
