import json
import tomllib

import pytest

import ridelab
from ridelab.cli import main
from ridelab.simulation.scenario.files import load_scenario, shipped

TRIPS = "id,role,origin_x,origin_y,destination_x,destination_y,earliest\nd,driver,0,0,12,0,420\nr,rider,2,0,10,0,425\n"


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    """Run a command in a folder that has here/s.toml and here/trips.csv. Return its status, output and errors."""
    (tmp_path / "here").mkdir()
    (tmp_path / "here/trips.csv").write_text(TRIPS)
    (tmp_path / "here/s.toml").write_text(
        '[demand]\nkind = "file"\npath = "trips.csv"\n[mechanism]\nobjective = "matches"'
    )
    monkeypatch.chdir(tmp_path)

    def call(command):
        with pytest.raises(SystemExit) as exit:
            main(command.split())
        return exit.value.code, *capsys.readouterr()

    return call


def test_run_prints_json_alone_and_saves(call):
    status, out, _ = call("run here/s.toml --json --out result --format csv --seed 7")
    assert (status, json.loads(out)["distance_saved"]) == (0, 8)
    saved = ridelab.load("result")
    assert (saved.summary, saved.scenario["seed"], list(saved.inputs)) == (json.loads(out), 7, ["demand.path"])
    assert call("run here/s.toml --out result")[0] == 2
    assert call("run here/s.toml --out result --overwrite")[0] == 0


def test_run_says_in_words_why_trips_went_unserved(call):
    out = call("run here/s.toml --set mechanism.min_saving=9")[1]
    assert "1  no driver fits the times and the route" in out


def test_a_path_in_set_is_relative_to_the_working_folder(call, tmp_path):
    (tmp_path / "trips.csv").write_text(TRIPS.replace("2,0,10", "3,0,10"))
    assert json.loads(call("run here/s.toml --json --set demand.path=trips.csv")[1])["distance_saved"] == 7


def test_a_new_kind_drops_the_former_kinds_keys_with_a_note(call):
    status, _, err = call("run here/s.toml --set mechanism.kind=greedy")
    assert status == 0
    assert err.startswith("note:")
    assert "objective" in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("here/s.toml --set centre.intervall=5", ["centre.intervall", "did you mean 'interval'"]),
        ("here/s.toml --set center.interval=5", ["center", "did you mean 'centre'"]),
        ("here/s.toml --set centre.interval=0", ["centre.interval = 0", "greater than"]),
        ("here/s.toml --set centre.interval=nan", ["centre.interval", "finite"]),
        ("here/s.toml --set centre.interval=true", ["centre.interval", "true-or-false"]),
        ("here/s.toml --set centre.horizon=roling", ["'roling'", "'rolling'"]),
        ("here/s.toml --set mechanism.kind=matchng", ["did you mean 'matching'"]),
        ("here/s.toml --set mechanism=greedy", ["mechanism.kind = 'greedy'"]),
        ("here/s.toml --set mechanism.kind=greedy --set mechanism.objective=matches", ["objective", "greedy"]),
        ("here/s.toml --set mechanism.kind=insertion", ["fleet.vehicles"]),
        ("here/s.toml --set demand.path=gone.csv", ["gone.csv"]),
        ("here/s.toml --set mechanism.objective.x=1", ["objective is not a table"]),
        ("here/s.toml --set days", ["KEY=VALUE"]),
        ("here/s.toml --seed -1", ["seed"]),
        ("here/s.toml --out here", ["here", "no part of a result"]),
        ("here/s.toml --out here/trips.csv", ["is a file"]),
        ("here/trips.csv", ["trips.csv", "TOML", "line 1"]),
        ("gone.toml", ["gone.toml", "no such file"]),
        ("comuters", ["did you mean 'commuters'"]),
        ("city --set city.kind=zones", ["needs city.matrix"]),
    ],
)
def test_bad_input_gets_one_message_and_status_2(call, tmp_path, arguments, words):
    status, out, err = call(f"run --out result {arguments}")
    assert (status, out) == (2, "")
    assert len([line for line in err.splitlines() if not line.startswith("note:")]) == 1
    assert [word for word in words if word not in err] == []
    assert not (tmp_path / "result").exists()


@pytest.mark.parametrize("name", shipped())
def test_show_prints_a_scenario_that_means_the_same(call, name):
    shown = ridelab.Scenario(**tomllib.loads(call(f"show {name}")[1]))
    assert shown.tables(in_full=True) == load_scenario(name).tables(in_full=True)


def test_list_has_scenarios_mechanisms_and_studies(call):
    names = {line.split()[0] for line in call("list")[1].splitlines() if line.startswith("  ")}
    assert {"city", "commuters", "matching", "greedy", "critical-mass"} <= names
