"""The promise to users that what they saved keeps opening. The folders in `saved/` are never rewritten."""

import shutil
from pathlib import Path

import pytest

import ridelab
from ridelab.cli import main
from ridelab.simulation.scenario.files import load_scenario
from ridelab.simulation.scenario.identity import digest

SAVED = Path(__file__).parent / "saved"


def command(*arguments):
    with pytest.raises(SystemExit) as exit:
        main(list(map(str, arguments)))
    assert exit.value.code == 0


@pytest.mark.parametrize("name", ["run-1-parquet", "run-1-csv", "run-1-weighing"])
def test_a_run_opens_whole_and_its_scenario_still_runs(name):
    saved = ridelab.load(SAVED / name)
    saved.verify()
    assert {"trips", "legs", "payments", "days", "people", "messages"} <= set(saved.tables)
    assert len(saved.trips) == saved.summary["trips"] > saved.summary["served"] > saved.summary["fleet_served"] > 0
    again = ridelab.run(saved.scenario)
    assert set(saved.summary) <= set(again.summary)
    assert all(set(table) <= set(again.tables[name]) for name, table in saved.tables.items())


def test_a_run_keeps_its_gains_and_vehicles():
    saved = ridelab.load(SAVED / "run-1-weighing")
    assert saved.trips["gain"].sum() == pytest.approx(saved.summary["total_gain"]) != 0
    assert len(saved.tables["vehicles"]) == 2 * saved.scenario["fleet"]["vehicles"]


def test_a_stopped_run_opens_and_can_be_finished(tmp_path):
    with pytest.warns(UserWarning, match="2 of its 4 days"):
        saved = ridelab.load(SAVED / "stopped-run-1")
    saved.verify()
    assert saved.trips.groupby("day").size().tolist() == saved.days["trips"].tolist() == [28, 50]
    folder = shutil.copytree(SAVED / "stopped-run-1", tmp_path / "run")
    command("run", SAVED / "stopped-run-1.toml", "--out", folder)
    assert ridelab.load(folder).days["day"].tolist() == [1, 2, 3, 4]


def test_a_sweep_opens_whole():
    saved = ridelab.load(SAVED / "sweep-1")
    assert saved.settings == [{"mechanism.kind": "matching"}, {"mechanism.kind": "greedy"}]
    assert (len(saved.runs), len(saved.days)) == (4, 4)
    stated = saved.summary.query("figure == 'served'")["mean"].tolist()
    assert stated == [saved.samples("served", at).mean() for at in (0, 1)]


def test_a_fit_opens_whole():
    saved = ridelab.load(SAVED / "fit-1")
    assert saved.fits
    assert saved.parameters["adoption.innovation"].mean == pytest.approx(saved.posterior["adoption.innovation"].mean())
    assert (len(saved.runs), saved.bands["day"].max()) == (30, 5)
    assert ridelab.run(SAVED / "fit-1/fitted.toml").summary["trips"] > 0


def test_an_optimum_opens_whole():
    saved = ridelab.load(SAVED / "optimise-1")
    assert (saved.feasible, saved.best) == (True, {"demand.flexibility": 40})
    assert saved.figures["success_pct"].mean == saved.finalists["mean"][0]
    assert (len(saved.runs), len(saved.searched)) == (14, 2)
    assert ridelab.run(SAVED / "optimise-1/best.toml").scenario["demand"]["flexibility"] == 40


def test_a_sensitivity_opens_whole():
    saved = ridelab.load(SAVED / "sensitivity-1")
    assert (*saved.indices["total"], saved.chance.mean) == pytest.approx((0.690, 0.133), abs=1e-3)
    assert len(saved.runs) == 32


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("run-1-parquet", "Share served"),
        ("sweep-1", "Share served"),
        ("fit-1", "0.508"),
        ("optimise-1", "demand.flexibility"),
        ("sensitivity-1", "69%"),
    ],
)
def test_what_was_saved_can_be_reported(name, words, tmp_path):
    command("report", shutil.copytree(SAVED / name, tmp_path / name))
    assert words in (tmp_path / name / "report.html").read_text(encoding="utf-8")


# The hashes by which the sweeps and stopped runs of release 0.2.0 know its ready scenarios.
IDENTITIES = {
    "adoption": "bb8729a2e892",
    "auction": "16612ff2f816",
    "backup-lists": "7b7157fcf96a",
    "carpool": "49f466754889",
    "city": "4179ee2c8b07",
    "commuters": "9cdb0d615afa",
    "last-mile": "a355c5bf4eda",
    "launch": "18be283ef774",
    "menus": "6b355782e25b",
    "posted-price": "318b41553283",
    "stable": "04634b64d661",
}


@pytest.mark.parametrize("name", IDENTITIES)
def test_a_saved_folder_still_knows_its_scenario(name):
    scenario = load_scenario(name)
    assert digest(scenario.identity())[:12] == IDENTITIES[name], "mark a new key with LATER_KEY"
    assert scenario.with_settings({"record.choices": True}).identity() != scenario.identity()
