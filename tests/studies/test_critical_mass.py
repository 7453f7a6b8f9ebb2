"""The study gives known answers, and no number for a scheme that is dead or untested."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

from ridelab.cli import main
from ridelab.studies.own.settling import trend

ONE_WAY = {"origin_x": 0, "origin_y": 0, "destination_x": 9, "destination_y": 0}
# Only the two of a couple fit each other, so k people drawn from n hold (k - 1) / (n - 1) of their partners.
COUPLES = pd.DataFrame({"role": ["driver", "rider"] * 30, "earliest": [40 * (n // 2) for n in range(60)]} | ONE_WAY)
SCENARIO = """
days = 2
demand = {kind = "file", path = "trips.csv"}
centre = {horizon = "static", interval = 600}
mechanism = {kind = "greedy"}
adoption = {innovation = 1, goodwill = 2}
"""


@pytest.fixture
def study(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def study(trips, arguments):
        trips.to_csv("trips.csv", index=False)
        (tmp_path / "mine.toml").write_text(SCENARIO)
        monkeypatch.setattr("ridelab.studies.conduct.write_report", lambda *_, **__: None)
        fixed = "study critical-mass --scenario mine.toml --quick --workers 1 --json --option goodwills=[]"
        with pytest.raises(SystemExit, match="0"):
            main(shlex.split(f"{fixed} {arguments}"))
        return json.loads(capsys.readouterr().out)

    return study


def test_the_pool_is_found_where_partners_come_in_couples(study):
    found = study(COUPLES, "--option max_days=4")
    assert found["critical_mass"]["mean"] == pytest.approx(30.5, abs=8)
    assert 2 <= found["critical_mass"]["low"] <= 30.5 <= found["critical_mass"]["high"] <= 60
    assert found["founders"]["mean"] == 0
    assert "The share has settled" in found["why"]
    assert "the start makes no difference" in found["why"]
    assert "best case" in found["text"][-1]


def test_founders_are_found_where_nobody_else_joins(study):
    """With k founders of 60, k (k - 1) / 59 have their partner, which is 30 at k = 42.6."""
    found = study(COUPLES, "--option max_days=3 --set adoption.innovation=0 --set adoption.imitation=0")
    assert found["critical_mass"] is None
    assert found["founders"]["mean"] == pytest.approx(42.6, abs=4)
    assert "the start makes a difference" in found["why"]


def test_a_scheme_that_serves_nobody_has_no_number_and_a_policy_is_judged_after_it_ends(study):
    riders = COUPLES[:2].assign(role="rider", earliest=420)
    flags = "--set adoption.goodwill=10 --set days=10 --option max_days=10 --option launch_days=3 --reps 2"
    found = study(riders, f"{flags} --set fleet.cost_per_day=7")
    assert (found["critical_mass"], found["founders"]) == (None, None)
    assert "nobody is ever served" in found["why"]
    ride = next(row for row in found["tables"][-1]["rows"] if row["policy"].startswith("guaranteed"))
    # Each day: 7 for the vehicle and 2.70 each way, less two fares of 2.70. Both are still members, but not regulars.
    assert (ride["regulars (%)"], ride["cost"], ride["cost an extra regular"]) == (0, pytest.approx(21), None)


def test_bookings_by_people_who_each_travel_once_have_no_number(study):
    found = study(COUPLES.assign(day=[n // 20 + 1 for n in range(60)]), "")
    assert (found["critical_mass"], found["founders"]) == (None, None)
    assert "too seldom to quit" in found["why"]


def test_a_share_that_is_met_early_and_lost_later_has_no_number(study):
    flags = "--option days=2 --option max_days=8 --set adoption.credit=gain --set costs.hassle=2 --reps 2"
    found = study(COUPLES[:8], flags)
    assert (found["critical_mass"], found["founders"]) == (None, None)
    assert "still falling, and after 8 days it is 0%" in found["why"]


def test_a_share_that_is_still_moving_says_which_way_the_answer_errs(study):
    flags = "--option days=2 --option max_days=6 --option share=0.25 --set adoption.innovation=0.6 --reps 2"
    found = study(COUPLES, f"{flags} --set adoption.imitation=0 --set adoption.goodwill=2")
    assert "still rising (as runs of 6 days show), so this number is too high" in found["why"]


def test_trends():
    days = np.arange(1, 41)[None]
    everybody = np.ones((1, 40))
    assert trend(60 + 30 * 0.7**days, everybody) == 0
    assert trend(60 + 30 * 0.97**days, everybody) == -1
    slow = 0.1 * 1.05**days
    assert trend(slow, slow / 100) == 1


# Everybody likes the scheme so much that they ask, whatever they have come to believe.
EAGER = "--set costs.per_hour=8 --set choice.stranger=-20 --set choice.belief_weight=0 --option launch_days=1"


def test_where_people_choose_the_goal_is_a_share_of_those_who_ask(study):
    found = study(COUPLES, f"{EAGER} --option days=3 --set adoption=false")
    assert found["critical_mass"]["mean"] == pytest.approx(30.5, abs=8)
    assert "serves 50% of those who ask" in found["why"]
    assert found["founders"] is None
    whole = found["tables"][0]["rows"][-1]
    assert [whole[key] for key in ("pool", "trips asked for, a day", "of those who ask, served (%)")] == [60, 60, 100]
    assert not any("adoption" in note for note in found["notes"])
    assert "best case" not in " ".join(found["text"])


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("--option days=2", "it has only 2"),
        ("--option days=2 --set choice.stranger=50", "nobody asks"),
    ],
)
def test_one_lucky_pair_or_no_request_is_no_critical_mass(study, flags, why):
    found = study(COUPLES[:2], f"{EAGER} --reps 1 {flags}")
    assert (found["critical_mass"], found["founders"]) == (None, None)
    assert why in found["why"]


def test_regulars_who_dwindle_are_no_critical_mass_though_all_who_ask_are_served(study):
    # Two couples fewer travel each day. The regulars of days 4 to 6 are 44, 44 and 40; then 36, 32 and 28.
    days = [COUPLES[: 2 * (22 - 2 * day)].assign(day=day + 1, person=lambda each: each.index) for day in range(9)]
    found = study(pd.concat(days), f"{EAGER} --reps 1 --option days=9")
    assert found["critical_mass"] is None
    assert "the regulars dwindle from 43 to 32" in found["why"]
