"""What a report opens with."""

import numpy as np
import pandas as pd
import pytest

from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.experiments.sweeps.result import SweepResult
from ridelab.reports import digits, findings, sweep_findings
from ridelab.reports.assumptions import assumptions
from ridelab.reports.key_figures import key_figures, tiles
from ridelab.reports.page import write_page
from ridelab.reports.parts import Bars, Code, Fold

TOWN = {"currency": "EUR", "city": {"unit": "km"}, "costs": {"per_distance": 0.5}, "demand": {}}
WITH_BUS = TOWN | {"modes": {"car": {}, "bus": {}}}
SUMMARY = {"trips": 200, "served": 100, "success_pct": 50.0, "distance_saved": 400.0, "distance_saved_pct": 20.0}
DAYS = pd.DataFrame({"day": [1, 2], "trips": [100, 100], "served": [90, 10], "rewards": [300.0, 0.0]})


def said(figures, scenario):
    return " ".join(findings.of_setting(SUMMARY | figures, scenario, DAYS))


def test_riders_drawn_from_the_bus_remove_no_car_travel():
    figures = {"net_distance_saved": -35.0}
    assert "otherwise travel, the scheme added 35 km of car travel." in said(figures, WITH_BUS)
    chosen = key_figures([WITH_BUS], (SUMMARY | figures).get)
    assert chosen == ["success_pct", "net_distance_saved"]
    assert tiles({chosen[1]: Estimate(-35.0)}, WITH_BUS).figures == [
        ("Car travel added, against usual modes", "35 km", "")
    ]


def test_a_launch_is_not_judged_by_its_paid_days_alone():
    scenario = TOWN | {"launch": [{"from_day": 1, "to_day": 1, "cost_per_day": 70}]}
    text = said({"rewards": 300.0, "centre_balance": -280.0, "members_pct": 60.0, "regulars_pct": 45.0}, scenario)
    assert "50% of members' 200 trips were shared, as driver or rider, and 10% once the launch policy had ended" in text
    assert "45% of all people were regular users, with rewards still being paid." in text
    assert "lost 280 EUR, counting rewards of 300 EUR; the launch policy cost 70 EUR besides." in text


@pytest.mark.parametrize(("cost", "is_costed"), [(500.0, False), (740.0, True)])
def test_a_fleet_says_what_is_not_counted(cost, is_costed):
    fleet = {"fleet_served": 100, "fleet_distance": 1000.0, "fleet_cost": cost, "distance_to_depots": 450.0}
    text = said(fleet | {"centre_balance": 60.0}, TOWN)
    assert "removed 400 km of car travel (20%), not counting 450 km for the fleet to return to base" in text
    assert ("having the vehicles is not costed" not in text) == is_costed


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ([12, 22, 32], "the setting x = 1 removes the most car travel (22%, which may be chance)."),
        ([14, 18, 34], "but these runs cannot tell it from 1 other."),
        ([-5, -6, -7], "the setting x = 0 removes"),
    ],
)
def test_a_sweeps_leader_is_judged_by_paired_differences(second, words):
    runs = pd.DataFrame({"distance_saved_pct": [10, 20, 30, *second], "success_pct": 50.0, "error": np.nan})
    sweep = SweepResult([{"x": 0}, {"x": 1}], [TOWN, TOWN], [1, 2, 3], {"runs": runs, "days": DAYS})
    assert words in sweep_findings.sentences(sweep)[1]


def test_an_assumption_that_some_settings_lack_says_so():
    points = list(assumptions([TOWN, WITH_BUS]))[1].points
    assert sum(point.startswith("In some settings, without the scheme") for point in points) == 2
    assert "Everybody who is booked turns up on time." in points


def test_only_six_charts_are_shown_and_the_scenario_is_folded(tmp_path):
    parts = [*(Bars(f"Chart {at}", "", {"a": 1}) for at in range(7)), Fold("Last"), Code("", "seed = 1")]
    shown, spare, last = write_page(tmp_path / "page.html", "", "", parts).read_text("utf-8").split("<details")
    assert (shown.count("<svg"), spare.count("<svg"), "seed = 1" in last) == (6, 1, True)


def test_digits():
    assert list(map(digits.rounded, (12345.6, 0.012345, -2.0, 999.9))) == ["12,300", "0.0123", "−2", "1,000"]
    assert list(map(digits.percent, (61.4, 99.97, 100.0, 0.04, -0.0))) == ["61", "99.97", "100", "0.04", "0"]
    assert [digits.money(-8.114, "£"), digits.money(1234.5, "kr"), digits.money(0)] == ["−£8.11", "1,230 kr", "0"]
    assert [digits.decimals([Estimate(mean, mean - gap, mean + gap)]) for mean, gap in ((42, 13), (42, 0.03))] == [0, 2]
