"""A tab's session, the widget and the command, with no browser."""

import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import pytest

import ridelab
from ridelab import InputError
from ridelab.cli import main
from ridelab.dashboard import Dashboard, uploads
from ridelab.dashboard.session import Session
from ridelab.mechanisms.matching import Matching, MatchingSettings
from ridelab.mechanisms.registry import MECHANISMS

FEW = {"demand": {"people": 20}}
TRIPS = b"role,origin_x,origin_y,destination_x,destination_y,earliest\nrider,100,0,0,300,480\n"


def ask(session, do, *buffers, **request):
    return session.answer({"do": do} | request, list(buffers))


def whole_day(session, run):
    while not (frame := ask(session, "frame", run=run["run"], day=1, start="dusk", length=1)).get("error"):
        if frame["reached"]:
            break
    return frame


def own_mechanism(monkeypatch, before_each_round):
    class OwnSettings(MatchingSettings):
        kind: Literal["own"] = "own"

    class Own(Matching):
        Settings = OwnSettings

        def propose(self, market):
            before_each_round()
            return super().propose(market)

    monkeypatch.setitem(MECHANISMS.registered, "own", Own)
    return Session(FEW | {"mechanism": {"kind": "own"}})


def test_a_long_computation_holds_up_no_other_request(monkeypatch):
    entered, released = threading.Event(), threading.Event()
    session = own_mechanism(monkeypatch, lambda: (entered.set(), released.wait()))
    stuck = ask(session, "start")
    with ThreadPoolExecutor() as pool:
        try:
            pool.submit(whole_day, session, stuck)
            assert entered.wait(60)
            assert b'kind = "own"' in ask(session, "scenario", side=0)["file"]
            assert whole_day(session, ask(session, "start", side=0, changes={"mechanism.kind": "matching"}))["over"]
        finally:
            released.set()
    assert ask(session, "views", run=stuck["run"], day=1, time=0) == {"stale": True}


def test_a_run_that_fails_in_a_tick_goes_no_further(monkeypatch):
    faults = [InputError("too large")]

    def fail_once():
        if faults:
            raise faults.pop()

    session = own_mechanism(monkeypatch, fail_once)
    run = ask(session, "start")
    assert whole_day(session, run) == {"error": "too large"}
    assert "can only be reset" in whole_day(session, run)["error"]
    assert whole_day(session, ask(session, "start"))["over"]


def test_an_upload_stays_in_the_servers_folder_and_goes_with_the_tab(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    session = Session(FEW)
    first = ask(session, "start")
    assert ask(session, "upload", TRIPS[:30], name="../../mine.csv", offset=0) == {}
    assert "lost" in ask(session, "upload", TRIPS[31:], name="mine.csv", offset=31)["error"]
    assert ask(session, "upload", TRIPS[30:], name="mine.csv", offset=30) == {}
    (stored,) = tmp_path.glob("ridelab-*/*/mine.csv")
    assert stored.read_bytes() == TRIPS

    assert "choose a trips file" in ask(session, "start", imported=True)["error"]
    assert "not been uploaded" in ask(session, "preview", files={str(tmp_path / "other.csv"): "trips"})["error"]
    assert whole_day(session, first)["over"]
    assert ask(session, "preview", files={"mine.csv": "trips"})["is_complete"]
    run = ask(session, "start", imported=True)
    assert run["scenario"] == "mine.csv"
    ask(session, "start", scenario="city")
    assert "mine.csv" in ask(session, "menu")["scenarios"]
    run = ask(session, "start", scenario="mine.csv")
    assert "before the first day is over" in ask(session, "results", run=run["run"], side=0)["error"]

    monkeypatch.setattr(uploads, "MOST_BYTES", 10)
    assert "is over" in ask(session, "upload", TRIPS, name="big.csv", offset=0)["error"]
    session.close()
    assert not list(tmp_path.iterdir())


def test_compare_keeps_side_a_and_side_b_catches_up():
    session = Session(FEW | {"days": 3})
    run = ask(session, "start")
    while not ask(session, "frame", run=run["run"], day=3, start="dusk", length=1)["reached"]:
        pass
    finished = session.result().summary
    for change in ({"compare": True}, {"side": 1, "changes": {"centre.interval": "3"}}):
        run = ask(session, "start", **change)
        assert run["is_kept"]
        assert session.result().summary == finished
        assert ask(session, "views", run=run["run"], day=1, time=0, charts=True) == {"stale": True}
        while not (frame := ask(session, "frame", run=run["run"], day=3, start="dusk", length=1))["reached"]:
            pass
    changes = {"mechanism.kind": run["sides"][1]["mechanism"], "centre.interval": 3, "days": 3}
    other = ridelab.run(FEW, set=changes)
    differences = ask(session, "views", run=run["run"], day=3, time=0, charts=True)["charts"]["differences"]
    assert ("Trips served", str(other.summary["served"] - finished["served"]), "") in differences
    last = other.days.iloc[-1]
    assert frame["sides"][1]["served"]["cells"][:, 2:].sum(axis=0).tolist() == [last.trips, last.served]
    assert not ask(session, "start", side=1, changes={"demand.people": "21"})["is_kept"]


def test_the_widget_gives_the_result_of_the_pages_settings():
    widget = Dashboard(FEW)
    with pytest.raises(InputError, match="no result"):
        widget.result  # noqa: B018
    whole_day(widget.session, ask(widget.session, "start", side=0, changes={"seed": "5"}))
    assert widget.result.summary == ridelab.run(FEW, seed=5).summary
    with pytest.raises(InputError, match="should be an address"):
        Dashboard(FEW, tiles="tiles.png")


def test_a_notebook_shows_the_widget_without_solara():
    script = """
import sys
from ridelab.dashboard import Dashboard
assert "application/vnd.jupyter.widget-view+json" in Dashboard("city", height="600px")._repr_mimebundle_()[0]
assert "solara" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    with pytest.raises(InputError, match="did you mean 'city'"):
        Dashboard("cty")


def test_serve_refuses_a_bad_scenario_or_a_port_in_use(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        for arguments, message in (["cty"], "did you mean 'city'"), (["--port", port], f"port {port}"):
            with pytest.raises(SystemExit, match="2"):
                main(["serve", *arguments, "--no-open"])
            assert message in capsys.readouterr().err
