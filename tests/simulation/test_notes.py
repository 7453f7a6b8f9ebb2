import json
import warnings

import pytest

import ridelab
from ridelab import InputWarning
from ridelab.cli import main
from ridelab.dashboard.session import Session
from ridelab.reports.reporting import report
from ridelab.tests.worked import scenario_of

TRIPS = """
id day role   ox oy dx dy earliest
d  1   driver 0  0  10 0  420
r  1   rider  0  0  10 0  420
e  2   driver 0  0  10 0  420
"""
SHORTENED = "the demand has 2 days, and days = 1 leaves the later ones out"


def test_a_note_is_a_warning_and_is_kept_in_the_result_its_folder_and_its_report(tmp_path):
    with pytest.warns(InputWarning, match=SHORTENED):
        result = ridelab.run(scenario_of(TRIPS), set={"days": 1})
    assert result.notes == ridelab.load(result.save(tmp_path / "out")).notes == [SHORTENED]
    assert f"<li>{SHORTENED}</li>" in report(tmp_path / "out").read_text(encoding="utf-8")


def test_days_beyond_the_last_of_a_dated_file_get_a_note():
    with pytest.warns(InputWarning, match="days = 3 adds days on which nobody travels"):
        assert ridelab.run(scenario_of(TRIPS), set={"days": 3}).days["trips"].tolist() == [2, 1, 0]


def test_a_note_is_kept_though_warnings_are_silenced():
    with warnings.catch_warnings(action="ignore"):
        assert ridelab.run(scenario_of(TRIPS), set={"days": 1}).notes == [SHORTENED]


def test_a_result_that_was_saved_with_no_notes_opens(tmp_path):
    path = ridelab.run(scenario_of(TRIPS)).save(tmp_path / "out") / "run.json"
    path.write_text(json.dumps({key: each for key, each in json.loads(path.read_text()).items() if key != "notes"}))
    assert ridelab.load(tmp_path / "out").notes == []
    assert "Notes" not in report(tmp_path / "out").read_text(encoding="utf-8")


def test_the_command_keeps_a_note_made_in_reading_the_scenario(tmp_path, capsys):
    changes = ["--set", "mechanism.kind=matching", "--set", "demand.people=20", "--out", str(tmp_path / "out")]
    with pytest.raises(SystemExit):
        main(["run", "menus", *changes])
    note = ridelab.load(tmp_path / "out").notes[0]
    assert "has no use for local_search" in note
    assert capsys.readouterr().err.count(f"note: {note}") == 1


def test_a_sweep_keeps_its_runs_notes(tmp_path):
    with pytest.warns(InputWarning, match=SHORTENED):
        sweep = ridelab.sweep(scenario_of(TRIPS), set={"days": 1}, reps=1, workers=1, out=tmp_path / "out")
    assert sweep.notes == ridelab.load(tmp_path / "out").notes == [SHORTENED]
    assert f"<li>{SHORTENED}</li>" in report(tmp_path / "out").read_text(encoding="utf-8")


def test_the_dashboard_lists_the_notes_of_the_demand_and_of_the_run(tmp_path):
    (tmp_path / "trips.csv").write_text("origin_x,origin_y,destination_x,destination_y,earliest\n")
    session = Session({"demand": {"kind": "file", "path": tmp_path / "trips.csv"}})
    run = session.answer({"do": "start"}, [])["run"]
    views = session.answer({"do": "views", "run": run, "day": 1, "time": 0.0, "charts": True}, [])
    assert ["the table has no trips" in note for note in views["charts"]["sides"][0]["notes"]] == [True]
