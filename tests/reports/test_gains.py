import pytest

import ridelab
from ridelab.reports import gains
from ridelab.reports.overview import main_figures
from ridelab.reports.reporting import report
from ridelab.tests.mechanisms.test_refusals import PLANE, SECOND_CHOICE
from ridelab.tests.reports.test_reporting import Page
from ridelab.tests.worked import run, scenario_of

SCENARIO = scenario_of(SECOND_CHOICE, PLANE)


def test_a_run_says_who_gains_and_who_loses():
    result = run(SCENARIO, behaviour__refuse_losses=False, days=2)
    assert result.gains.round(2).to_numpy().tolist() == [
        ["driver", "car", 2, 0, 4.44, 8.89],
        ["rider", "bus", 2, 100, -0.84, -1.69],
    ]
    *_, by_day, table = gains.of_run(result)
    assert by_day.series["Riders who would go by bus"] == pytest.approx({1: -0.8444, 2: -0.8444}, abs=1e-4)
    assert [row["Share that lost (%)"] for row in table.rows] == [0, 100]


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
def test_a_sweep_keeps_and_reports_each_groups_gains(tmp_path):
    ridelab.sweep(SCENARIO, {"incentives.rider": [0, 1]}, reps=2, workers=1, out=tmp_path)
    sweep = ridelab.load(tmp_path)
    riders = sweep.gains.query("role == 'rider' and figure == 'mean_gain'")
    # With no reward the bus user refuses, and the driver takes the car user.
    assert riders[["incentives.rider", "usual_mode", "mean", "n"]].round(2).to_numpy().tolist() == [
        [0, "car", 1.67, 2],
        [1, "bus", 0.16, 2],
    ]
    assert main_figures(sweep)[:2] == ["success_pct", "net_distance_saved"]
    report(tmp_path)
    assert "Riders who would go by bus" in Page(tmp_path).text
