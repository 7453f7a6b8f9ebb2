"""Imports and experiments as the page asks for them, with no browser."""

import json
import shlex
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

import ridelab
from ridelab import InputError
from ridelab.cli import main
from ridelab.dashboard import experiment
from ridelab.dashboard.session import Session
from ridelab.dashboard.views.questions import question
from ridelab.importing import guess_scenario
from ridelab.simulation.scenario.files import load_scenario

SURVEY = Path(ridelab.__file__).parent / "docs/survey/staff.csv"
FEW = {"demand": {"people": 30}}
CRYPTIC = "a,b,c,d,e,f,passengers\n0,0,9,6,7:30,j,3\n1,1,8,6,7:35,n,3\n2,1,8,5,7:35,n,3\n"
SWEEP = {"kind": "sweep", "keys": [{"key": "demand.flexibility", "values": ["5", "20"]}], "reps": "2"}


@pytest.fixture
def session():
    yield (opened := Session(FEW))
    opened.close()


def ask(session, do, *buffers, **request):
    return session.answer({"do": do} | request, list(buffers))


def preview(session, files, **reading):
    """`files` has each name's role and text."""
    for name, (_, text) in files.items():
        assert ask(session, "upload", text.encode(), name=name, offset=0) == {}
    return ask(session, "preview", files={name: role for name, (role, _) in files.items()}, reading=reading)


def running(session):
    assert "error" not in ask(session, "start", imported=True)
    return session._bench.sides[0]


def outcome(session):
    while (status := ask(session, "progress"))["state"] == "running":
        time.sleep(0.1)
    return status


def test_an_import_is_the_scenario_of_init_whatever_was_running(session):
    ask(session, "start", scenario="city")
    shown = preview(session, {"staff.csv": ("trips", SURVEY.read_text())})
    assert (shown["people"], shown["trips"], shown["left_out"]) == (240, 480, 0)
    assert "ridelab-" not in json.dumps(shown, default=str)
    wanted = load_scenario(guess_scenario(SURVEY).tables())
    assert running(session).with_settings({"demand.path": wanted.demand.path}) == wanted
    # The lists, sent back as they are, change nothing.
    ask(session, "preview", files={"staff.csv": "trips"}, reading={key: shown[key] for key in ("columns", "drivers")})
    assert running(session).with_settings({"demand.path": wanted.demand.path}) == wanted


def test_the_user_names_the_columns_that_cannot_be_guessed(session):
    files = {"t.csv": ("trips", CRYPTIC)}
    shown = preview(session, files)
    assert (shown["is_complete"], shown["headers"][:2], "columns" in shown) == (False, ["a", "b"], True)
    columns = {"origin_x": "a", "origin_y": "b", "destination_x": "c", "earliest": "e"}
    assert not preview(session, files, columns=columns)["is_complete"]
    columns["destination_y"] = "d"
    assert preview(session, files, columns=columns)["drivers_trips"] == 0
    assert running(session).uses_fleet
    assert preview(session, files, columns=columns, drivers={"column": "f", "equals": "j"})["drivers_trips"] == 1
    scenario = running(session)
    assert (scenario.uses_fleet, scenario.demand.ignore) == (False, ("passengers",))


def test_trips_between_uploaded_zones(session):
    trips = "origin,destination,earliest\nnorth,south,7:30\nsouth,north,7:40\n"
    files = {"t.csv": ("trips", trips)}
    assert "--city" not in preview(session, files)["problem"]
    shown = preview(session, files | {"zones.csv": ("city", "zone,x,y\nnorth,0,5\nsouth,0,0\n")})
    assert shown["map"]["labels"] == ["north", "south"]


@pytest.mark.parametrize(
    "text",
    [
        'demand = { kind = "file", path = "FILE" }',
        'behaviour = { social_graph = "FILE" }',
        'city = { kind = "roads", network = "FILE" }',
    ],
)
def test_a_scenario_file_can_only_name_uploads(text, session, tmp_path):
    (private := tmp_path / "staff.csv").write_text("secret\n")
    files = {"own.toml": ("scenario", text.replace("FILE", private.as_posix()))}
    assert "own.toml needs staff.csv" in preview(session, files)["error"]


def test_a_scenario_file_runs_on_the_upload_of_the_same_name(session):
    text = SURVEY.with_name("scenario.toml").read_text().replace('"staff.csv"', "'C:\\data\\Staff.csv'")
    assert preview(session, {"own.toml": ("scenario", text), "staff.csv": ("part", SURVEY.read_text())})["is_complete"]
    assert ridelab.run(running(session)).summary == ridelab.run(SURVEY.with_name("scenario.toml")).summary


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"reps": "101"}, "from 2 to 100"),
        ({"reps": "100", "keys": [{"key": "centre.interval", "values": list("123456789") * 3}]}, "up to 2,000"),
        ({"keys": [{"key": "fleet.path", "values": ["a.csv", "b.csv"]}]}, "cannot be varied"),
        ({"keys": [{"key": "centre.interval", "values": ["1", "{ a = 1 }"]}]}, "not a number"),
        ({"keys": [{"key": "demand.people", "values": ["1", "9000000"]}]}, "takes up to"),
        ({"kind": "critical-mass", "share": "50", "days": "9999"}, "from 1 to 365"),
    ],
    ids=str,
)
def test_a_form_is_bounded(change, message):
    with pytest.raises(InputError, match=message):
        question(load_scenario(FEW), SWEEP | change)


def test_a_fleet_of_no_vehicles_is_refused_with_the_way_to_have_none():
    with pytest.raises(InputError, match="vary the fallback"):
        question(load_scenario("city"), SWEEP | {"keys": [{"key": "fleet.vehicles", "values": ["0", "5"]}]})


POLICY = {
    "kind": "optimise",
    "keys": [{"key": "demand.flexibility", "values": ["1", "30"]}],
    "way": "minimise",
    "goal": "demand.flexibility",
    "require": [{"figure": "success_pct", "sign": ">=", "limit": "10"}],
    "runs": "16",
}


@pytest.mark.parametrize("form", [SWEEP, POLICY], ids=lambda form: form["kind"])
def test_an_experiments_command_repeats_it(form, session, tmp_path, monkeypatch):
    ask(session, "start", side=0, changes={"seed": "4"})
    begun = ask(session, "experiment", form=form)
    assert "running already" in ask(session, "experiment", form=form)["error"]
    monkeypatch.chdir(tmp_path)
    Path(begun["file_name"]).write_bytes(begun["file"])
    with pytest.raises(SystemExit, match="0"):
        main([*shlex.split(begun["command"])[1:], "--workers", "1"])
    assert "<table" in outcome(session)["report"]
    (ours,) = session._uploads.folder.glob("*/*/*/runs.csv")
    pd.testing.assert_frame_equal(pd.read_csv(ours), pd.read_csv(Path(begun["command"].split()[-1], "runs.csv")))


def test_an_experiment_ends_with_a_stop_its_time_limit_or_its_tab(session, monkeypatch):
    before, long = set(psutil.Process().children()), SWEEP | {"reps": "100"}
    ask(session, "experiment", form=long)
    assert set(psutil.Process().children()) - before
    ask(session, "stop")
    assert outcome(session) == {"state": "stopped"}
    with monkeypatch.context() as patched:
        patched.setattr(experiment, "MOST_SECONDS", 0.01)
        ask(session, "experiment", form=long)
        assert "stopped after" in outcome(session)["problem"]
    ask(session, "experiment", form=long)
    session.close()
    assert set(psutil.Process().children()) <= before
