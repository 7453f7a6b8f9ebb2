"""A tab's session, the widget and the command, with no browser."""

import re
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import pytest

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

    assert re.match(r"mine\.csv.*outside the grid", ask(session, "start", reading={}, plane=False)["error"])
    assert whole_day(session, first)["over"]
    assert ask(session, "start")["scenario"] == first["scenario"]
    run = ask(session, "start", reading={"demand.path": str(tmp_path / "other.csv")}, plane=True)
    assert (run["scenario"], run["map"]["size"]) == ("mine.csv", [100, 300])
    assert "before the first day is over" in ask(session, "results", run=run["run"], side=0)["error"]

    monkeypatch.setattr(uploads, "MOST_BYTES", 10)
    assert "is over" in ask(session, "upload", TRIPS, name="big.csv", offset=0)["error"]
    session.close()
    assert not list(tmp_path.iterdir())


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
