"""The promises to users: their programs keep working, and what they saved keeps opening."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ridelab
from ridelab.cli import main
from ridelab.docs import api

TESTS = Path(__file__).parent


def printed(*arguments):
    """In a process of its own, which no other test has registered a mechanism in."""
    return subprocess.run([sys.executable, "-P", *arguments], capture_output=True, check=True).stdout.decode()


def test_the_public_surface_is_the_pinned_one():
    pinned, found = (
        set((TESTS / "surface.txt").read_text().splitlines()),
        set(printed(TESTS / "surface.py").splitlines()),
    )
    assert not pinned - found, "users' programs rely on these"
    assert not found - pinned, "add these to surface.txt only if they are to be kept for ever"


def test_the_reference_is_up_to_date():
    page = (TESTS.parent / "docs/reference.md").read_text(encoding="utf-8")
    assert page == printed("-m", "ridelab.simulation.scenario.reference"), "run `make docs`"


def test_the_python_interface_is_up_to_date_and_explains_every_parameter():
    assert (TESTS.parent / "docs/api.md").read_text(encoding="utf-8") == api.page(), "run `make docs`"
    for name, function in api.functions():
        text, described, _ = api.sections(function)
        assert text, name
        assert list(described) == api.parameters(function), name


@pytest.mark.parametrize("name", ["run-1-parquet", "run-1-csv"])
def test_a_saved_run_opens_whole_and_its_scenario_still_runs(name):
    saved = ridelab.load(TESTS / "saved" / name)
    saved.verify()
    assert {"trips", "legs", "payments", "days", "people", "messages"} <= set(saved.tables)
    assert len(saved.trips) == saved.summary["trips"] > saved.summary["served"] > saved.summary["fleet_served"] > 0
    again = ridelab.run(saved.scenario)
    assert set(saved.summary) <= set(again.summary)
    assert all(set(table) <= set(again.tables[name]) for name, table in saved.tables.items())


def test_a_saved_sweep_opens_whole():
    saved = ridelab.load(TESTS / "saved/sweep-1")
    assert saved.settings == [{"mechanism.kind": "matching"}, {"mechanism.kind": "greedy"}]
    assert (len(saved.runs), len(saved.days)) == (4, 4)
    stated = saved.summary.query("figure == 'served'")["mean"].tolist()
    assert stated == [saved.samples("served", at).mean() for at in (0, 1)]


@pytest.mark.parametrize("name", ["run-1-parquet", "sweep-1"])
def test_what_was_saved_can_be_reported(name, tmp_path):
    with pytest.raises(SystemExit) as exit:
        main(["report", str(shutil.copytree(TESTS / "saved" / name, tmp_path / name))])
    assert exit.value.code == 0
    assert "Share served" in (tmp_path / name / "report.html").read_text(encoding="utf-8")
