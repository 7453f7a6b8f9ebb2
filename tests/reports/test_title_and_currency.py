"""A scenario's title and currency word its report, and change nothing else."""

import pytest

import ridelab
from ridelab.experiments.decisions.files import identity
from ridelab.simulation.keeping_days import DayKeeper
from ridelab.tests.sweeping import write_scenario

LABELS = {"title": "Trips to <the> works", "currency": "EUR"}


def test_they_change_no_figure_and_get_no_note(tmp_path):
    scenario = write_scenario(tmp_path)
    plain, labelled = ridelab.run(scenario), ridelab.run(scenario, set=LABELS)
    assert (labelled.summary, labelled.notes) == (plain.summary, plain.notes)
    page = labelled.report(tmp_path / "new/page.html").read_text(encoding="utf-8")
    assert "<h1>Trips to &lt;the&gt; works</h1>" in page
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["page.html"]


def test_a_sweep_with_a_new_title_runs_nothing_again(tmp_path):
    scenario, out = write_scenario(tmp_path), tmp_path / "out"
    ridelab.sweep(scenario, reps=1, workers=1, out=out, tables=True)
    stored = {path: path.stat().st_mtime_ns for path in (out / "store").iterdir()}
    sweep = ridelab.sweep(scenario, reps=1, workers=1, out=out, tables=True, set=LABELS)
    assert {path: path.stat().st_mtime_ns for path in (out / "store").iterdir()} == stored
    assert sweep.result().scenario["title"] == LABELS["title"]
    assert "works</h1>" in sweep.report(tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("keys", "is_same"), [(LABELS, True), ({"seed": 2}, False)])
def test_a_stopped_run_and_a_question_stay_the_same(keys, is_same, tmp_path):
    runs = {DayKeeper(ridelab.Scenario(**each), tmp_path, False)._asked for each in ({}, keys)}
    questions = {identity("fit", {"scenario": each, "set": each}) for each in ({}, keys)}
    assert len(runs) == len(questions) == 2 - is_same
