"""What a report must not hide or overstate."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ridelab
from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.experiments.sweeps.result import SweepResult
from ridelab.reports import of_run, of_sweep, sweep_charts
from ridelab.reports.cells import in_cells
from ridelab.reports.maps import draw_map
from ridelab.reports.overview import overview_in_words
from ridelab.reports.parts import Bars, Lines, Map, Table
from ridelab.tests.worked import run

FEW = {
    "days": 6,
    "city": {"width": 5, "height": 5},
    "demand": {"people": 6, "duration": 20},
    "mechanism": {"kind": "greedy"},
    "adoption": {"innovation": 0.5, "goodwill": 2},
}


@pytest.fixture(scope="module")
def noisy(tmp_path_factory):
    """Three replications of so few people that some have no ride at all."""
    folder = tmp_path_factory.mktemp("noisy")
    sweep = ridelab.sweep(FEW, {"demand.flexibility": [5, 30]}, reps=3, workers=1, out=folder)
    return sweep, list(of_sweep.parts(sweep))


def test_no_band_or_interval_leaves_the_possible_range(noisy):
    sweep, parts = noisy
    shares = sweep.summary[sweep.summary["figure"].isin(["success_pct", "members_pct"])]
    assert shares["low"].min() == 0
    assert shares["high"].max() <= 100
    assert sweep.reasons["low"].min() == 0
    for title, most in (("Daily: Trips served (%)", 100), ("Daily: Members", 6), ("Daily: People who have quit", 6)):
        chart = next(part for part in parts if isinstance(part, Lines) and part.title == title)
        ends = [(each.low, each.high) for curve in chart.series.values() for each in curve.values()]
        assert np.nanmin(ends) == 0
        assert np.nanmax(ends) <= most


def test_a_mean_of_fewer_replications_says_so(noisy):
    sweep, parts = noisy
    counts = sweep.summary.query("figure == 'mean_wait' and 0 < n < 3")["n"]
    grid = in_cells(next(part for part in parts if isinstance(part, Table) and part.title == "The summary"))
    assert f"(n = {counts.iloc[0]})" in str(grid.rows)
    assert "of the 3 replications" in grid.note
    assert (
        "of the 3 replications" in sweep_charts.with_counts(sweep_charts.figure_chart(sweep, "mean_wait"), sweep).note
    )


def test_the_terminal_says_so_too(noisy):
    sweep = noisy[0]
    tables = sweep.tables | {"summary": sweep.summary.assign(n=2)}
    assert "(n = 2)" in overview_in_words(SweepResult(sweep.settings, sweep.scenarios, sweep.seeds, tables))


def test_an_interval_that_is_cut_is_not_written_with_a_margin():
    rows = [{"cut": Estimate(2, 0, 5, 3), "whole": Estimate(2, 1, 3, 3)}]
    assert in_cells(Table("", rows, digits=0)).rows == [["2 [0 to 5]", "2 ± 1"]]


def test_each_settings_reasons_add_up_and_its_largest_is_named():
    """Twelve reasons are common to nine settings, and a thirteenth is the largest in the tenth."""
    rows = [(at, f"common {k}", 100.0 - k) for at in range(9) for k in range(12)] + [(9, "rare", 150.0)]
    reasons = pd.DataFrame(rows, columns=["days", "reason", "mean"]).assign(low=np.nan, high=np.nan, n=1)
    tables = {"runs": pd.DataFrame({"days": range(10)}), "reasons": reasons}
    table = list(of_sweep._reasons(SweepResult([{"days": at} for at in range(10)], [], [0], tables)))[-1]
    assert table.rows[9]["rare"].mean == 150
    cells = list(table.rows[0].values())[1:]
    assert sum(each.mean if isinstance(each, Estimate) else each or 0 for each in cells) == sum(range(89, 101))


def test_a_runs_bars_of_reasons_add_up():
    result = run(FEW, days=1, demand__people=60, adoption=False)
    result.trips["reason"] = [f"reason {at % 20}" for at in range(60)]
    assert sum(next(part for part in of_run.parts(result) if isinstance(part, Bars)).values.values()) == 60


def test_people_who_share_a_home_all_show_on_the_map():
    figure = Figure()
    layers = {"member": [(1, 1)] * 58 + [(9, 9)] * 29, "quit": [(1, 1)] * 42 + [(9, 9)] * 21}
    draw_map(figure, axes := figure.subplots(), Map("", layers, "km"))

    def area(path):
        x, y = path.vertices.T
        return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2

    members, quit = (np.array([area(path) for path in each.get_paths()]) for each in axes.collections)
    assert members / (members + quit) == pytest.approx([0.58, 0.58], abs=0.005)
    assert members[0] / members[1] == pytest.approx(2)


def test_the_areas_of_the_adoption_chart_add_up_to_those_who_joined():
    result = run(FEW, days=12, demand__people=40, demand__attendance=0.7, adoption__comeback=1.0)
    chart = next(part for part in of_run.parts(result) if isinstance(part, Lines) and part.title == "Adoption")
    areas = pd.DataFrame({name: chart.series[name] for name in chart.stacked})
    assert areas.sum(axis=1).tolist() == result.days["joined"].tolist()
    assert (areas >= 0).all(axis=None)
    assert "{joined} joined = {members} members + {quit} who".format(**result.summary) in chart.note
