"""`optimise` and `sensitivity` on the simulator, and what all three commands share."""

import json
import shlex
import threading

import pytest

import ridelab
from ridelab.cli import main
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.sweeping import RIDELAB, Moody, in_background, stored, wait_until

TOWN = """
seed = 3
city = { width = 8, height = 8 }
demand = { people = 30, driver_share = 0.5 }
centre = { horizon = "static", interval = 600 }
mechanism = { kind = "greedy" }
"""
SEARCH = "optimise town.toml --free demand.driver_share=0.1:0.9 --maximise served --runs 40"
pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    (tmp_path / "town.toml").write_text(TOWN)
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(line) + ["--workers", "1"] * ("--workers" not in line and not line.startswith("report")))
        said = capsys.readouterr()
        assert ended.value.code == status, said.err
        return said

    return call


@pytest.mark.slow
def test_optimise_agrees_with_a_full_grid(call):
    """On a complete trips file nothing is random, so the grid's best is the true one."""
    trips = ridelab.run("town.toml").trips
    trips[["role", "origin_x", "origin_y", "destination_x", "destination_y", "earliest"]].to_csv(
        "trips.csv", index=False
    )
    scenario = {
        "city": {"width": 8, "height": 8},
        "demand": {"kind": "file", "path": "trips.csv"},
        "centre": {"horizon": "static", "interval": 600},
        "mechanism": {"kind": "greedy"},
    }
    values = {"demand.flexibility": list(range(2, 32, 2)), "mechanism.min_saving": [n / 2 for n in range(10)]}
    grid = ridelab.sweep(scenario, values, reps=1, workers=1).runs
    allowed = grid[grid["mean_detour"] <= grid["mean_detour"].median()]
    limit = f"mean_detour<={grid['mean_detour'].median()}"
    found = ridelab.optimise(scenario, values, maximise="distance_saved", require=limit, runs=30, workers=1)
    assert found.feasible
    assert (
        allowed["distance_saved"].median() < 0.9 * allowed["distance_saved"].max() < 0.9 * grid["distance_saved"].max()
    )
    assert found.figures["distance_saved"].mean == pytest.approx(allowed["distance_saved"].max(), rel=0.02)
    assert len(found.runs) <= len(grid) / 5


def test_the_figures_reported_are_from_fresh_seeds_and_the_winner_is_written(call, tmp_path):
    free = "--free demand.people=10:60 --free mechanism.split=equal,proportional"
    said = call(f"optimise town.toml {free} --minimise demand.people --require 'served>=10' --runs 40 --json --out out")
    found, runs = json.loads(said.out), ridelab.load("out").runs
    assert found["feasible"]
    assert type(found["best"]["demand.people"]) is int
    fresh = runs[(runs["stage"] == "fresh") & runs[list(found["best"])].eq(list(found["best"].values())).all(axis=1)]
    assert not set(fresh["seed"]) & set(runs.loc[runs["stage"] == "search", "seed"])
    again = [ridelab.run("out/best.toml", seed=seed).summary["served"] for seed in fresh["seed"].tolist()]
    assert found["figures"]["served"]["mean"] == pytest.approx(sum(again) / len(again))
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "Trade-off: the goal against" in page
    assert page.index("The least demand.people found with served") < page.index("<table")
    call("report out")
    assert (tmp_path / "out/report.html").read_text("utf-8").count("<svg") == page.count("<svg")


def test_optimise_says_when_nothing_meets_the_requirements(call):
    found = ridelab.optimise(
        "town.toml", {"demand.people": [2, 16]}, minimise="trips", require=["served>16"], runs=15, workers=1
    )
    assert found.answer.startswith("Nothing that was tried meets served > 16; the nearest is demand.people = 16")
    assert (found.feasible, found.scenario) == (False, None)


def test_keys_inside_a_launch_entry_are_freed(call):
    free = {"launch.0.to_day": (1, 3), "launch.0.cost_per_day": [5, 7]}
    found = ridelab.optimise(
        "town.toml", free, maximise="launch_cost", require="launch_cost<=14.5", set={"days": 3}, runs=20, workers=1
    )
    assert found.best == {"launch.0.to_day": 2, "launch.0.cost_per_day": 7}


def test_a_key_with_no_effect_has_no_share_of_the_variance(call, tmp_path):
    free = "--free demand.people=10:60 --free costs.co2_per_distance=0:1"
    found = json.loads(call(f"sensitivity town.toml {free} --figure served --runs 80 --json").out)
    people, idle = found["indices"].values()
    assert (idle["first"], idle["total"], idle["total_high"]) == (0, 0, 0)
    assert 0.5 < people["first"] <= people["total"] <= 1
    assert 0 < found["chance"]["mean"] < 0.5
    assert "hangs most on demand.people" in found["answer"]
    (folder,) = (tmp_path / "results").iterdir()
    assert ridelab.load(folder).indices.loc["demand.people", "total"] == pytest.approx(people["total"])


def test_a_killed_job_resumes_on_other_workers_to_the_same_answer(call, tmp_path):
    unbroken = call(f"{SEARCH} --json --out unbroken").out
    job = in_background(*RIDELAB, *SEARCH.split(), "--workers", 1, "--out", "killed")
    wait_until(lambda: len(stored(tmp_path / "killed")) >= 3)
    job.kill()
    job.wait()
    before = stored(tmp_path / "killed")
    with pytest.raises(ridelab.InputError, match="has not finished"):
        ridelab.load("killed")
    assert call(f"{SEARCH} --json --out killed --workers 2").out == unbroken
    assert before.items() < stored(tmp_path / "killed").items()
    for name in ("runs.csv", "searched.csv", "finalists.csv", "best.toml"):
        assert (tmp_path / "killed" / name).read_bytes() == (tmp_path / "unbroken" / name).read_bytes()


def test_a_caller_hears_of_progress_and_can_stop(call, tmp_path):
    stop, heard = threading.Event(), []

    def ask(on_progress):
        free = {"demand.people": (10, 20)}
        return ridelab.sensitivity(
            "town.toml", free, "trips", runs=32, workers=1, out="out", on_progress=on_progress, stop=stop
        )

    with pytest.raises(ridelab.Stopped):
        ask(lambda share: share >= 0.25 and stop.set())
    assert 0 < len(stored(tmp_path / "out")) <= 8
    stop.clear()
    assert ask(heard.append).chance.mean == 0
    assert heard == sorted(heard)
    assert (heard[0] > 0.25, heard[-1]) == (True, 1)
    assert "another question" in call(f"{SEARCH} --out out", status=2).err
    assert isinstance(ridelab.load("out"), ridelab.Sensitivity)


class Fussy(Moody):
    """It fails when more than 20 trips are open."""

    class Settings(Moody.Settings):
        kind: str = "fussy"

    def plan(self, market, choices):
        if len(market) > 20:
            raise ZeroDivisionError("too many")
        return super().plan(market, choices)


def test_failed_runs_are_counted_and_shown(call, tmp_path, monkeypatch):
    monkeypatch.setattr(MECHANISMS, "registered", {})
    ridelab.register(Fussy)
    line = "optimise town.toml --set mechanism.kind=fussy --free demand.people=10,20,30 --maximise trips --runs 15"
    said = call(f"{line} --json --out out", status=1)
    found = json.loads(said.out)
    assert found["best"] == {"demand.people": 20}
    assert f"{found['failed']} of {found['runs']} runs failed" in said.err
    assert set(ridelab.load("out").failures["demand.people"]) == {30}
    assert "ZeroDivisionError: too many" in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("optimise --free demand.peple=1:9 --maximise served", "did you mean 'people'"),
        ("optimise --free demand.people=9:9 --maximise served", "the range from 9 to 9 is empty"),
        ("optimise --free demand.people=1:inf --maximise served", "finite numbers"),
        ("optimise --free demand.people=1.5:9 --maximise served", "valid integer"),
        ("optimise --free demand.people=9 --maximise served", "should be a range, LOW:HIGH, or a list"),
        ("optimise --free demand.driver_share=0:2 --maximise served", "less than or equal to 1"),
        ("optimise --free demand.pool=2:99 --maximise served", "has only 30 people"),
        ("optimise --free seed=1:9 --maximise served", "seed cannot be free"),
        ("optimise --free days=1:2 --set days=3 --maximise served", "both free and set"),
        ("optimise --free launch.0.incentives.rider=-1:1 --maximise served", "greater than or equal to 0"),
        ("optimise --free demand.people=1:9", "either to --maximise or to --minimise"),
        ("optimise --free demand.people=1:9 --maximise servd", "no figure 'servd'; did you mean 'served'"),
        ("optimise --free demand.people=1:9 --maximise served --require regulars>=1", "no figure 'regulars'"),
        ("optimise --free demand.people=1:9 --maximise served --require served=1", "should be like"),
        ("optimise --free demand.people=1:9 --maximise served --runs 5", "needs at least 15 runs"),
        ("sensitivity --free demand.people=1:9 --figure served --runs 31", "needs at least 32 runs"),
        ("sensitivity --free demand.people=1,9 --figure served", "needs a number's range"),
        ("fit --free demand.people=1:9 --observed none.csv --runs 10", "needs at least 30 runs"),
        ("fit --free demand.people=1:9 --observed none.csv", "none.csv"),
    ],
)
def test_bad_input_is_refused_before_the_first_run(call, tmp_path, line, message):
    said = call(f"{line} town.toml --out out", status=2)
    assert message in said.err
    assert not (tmp_path / "out").exists()
