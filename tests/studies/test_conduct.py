import subprocess
import sys
import types

import pandas as pd
import pytest
from pydantic import Field

from ridelab.cli import main
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.reports.parts import Bars, Comparison, Lines
from ridelab.runtime.settings import Settings
from ridelab.studies import conduct
from ridelab.studies.catalogue import MODULES, studies
from ridelab.tests.sweeping import Moody, stored, write_scenario


@pytest.fixture
def study(tmp_path, monkeypatch, capsys):
    """Runs the command, with a small study named `trial` beside the real ones."""
    scenario = write_scenario(tmp_path)

    class Options(Settings):
        interval: float = Field(10, gt=0)

    def trial(lab):
        chosen, reps = lab.scenario(scenario, {"days": 1}), lab.reps(3, quick=2)
        lab.sweep(chosen, {"centre.interval": [2, 5]}, reps=reps)
        second = lab.sweep(chosen, [{"centre.interval": 5}, {"centre.interval": lab.options.interval}], reps=reps)
        yield f"{lab.computed} computed"
        yield Comparison("Trips", [("all", 50, second.estimate("trips", 1))])
        lab.opening += ["We agree with the paper."]
        yield Lines("A line", "x", "y", {"all": {1: 2.0}}, paper={"all": {1: 777}})
        yield Bars("A bar", "x", {"all": 2.0}, paper={"all": 777})

    module = types.SimpleNamespace(study=trial, Options=Options, ANY_SCENARIO=True)
    monkeypatch.setitem(sys.modules, "ridelab.studies.trial", module)
    monkeypatch.setitem(MECHANISMS.registered, "moody", Moody)
    monkeypatch.setattr(conduct, "studies", (studies() | {"trial": "A trial."}).copy)
    monkeypatch.setitem(MODULES, "trial", "trial")
    monkeypatch.chdir(tmp_path)

    def study(*words):
        with pytest.raises(SystemExit) as ended:
            main(["study", *words, "--workers", "1"])
        return ended.value.code, "".join(capsys.readouterr())

    return study


def test_a_study_shares_runs_between_sweeps_and_resumes(study, tmp_path):
    status, text = study("trial", "--quick")
    assert (status, text.splitlines()[0]) == (0, "6 computed")
    text = study("trial")[1]
    assert text.startswith("3 computed")
    assert "| all | 50 | 40.0 | 40.0 to 40.0 | -10.0 |" in text
    assert study("trial", "--reps", "1", "--option", "interval=7")[1].startswith("1 computed")
    folder = tmp_path / "results/trial"
    assert len(stored(folder)) == 10
    assert pd.read_csv(folder / "tables/trips.csv")[["paper", "mean", "difference"]].iloc[0].tolist() == [50, 40, -10]
    assert pd.read_csv(folder / "runs.csv")["centre.interval"].tolist() == [2, 5, 5, 7]
    assert "ridelab study trial --reps 1 --option interval=7" in (folder / "report.html").read_text()


def test_a_quick_run_is_not_compared_with_the_paper(study, tmp_path):
    folder = tmp_path / "results/trial"
    assert "| all | – | 40.0 | 40.0 to 40.0 | – |" in study("trial", "--quick")[1]
    assert "too small to quote" in (report := (folder / "report.html").read_text(encoding="utf-8"))
    assert "We agree" not in report
    assert not any("777" in each.read_text(encoding="utf-8") for each in (folder / "tables").iterdir())
    study("trial", "--reps", "2")
    assert "We agree" in (folder / "report.html").read_text(encoding="utf-8")
    assert sum("777" in each.read_text(encoding="utf-8") for each in (folder / "tables").iterdir()) == 2


def test_the_users_scenario_and_changes(study):
    assert "| all | 50 | 80.0 |" in study("trial", "--reps", "1", "--scenario", "scenario.toml")[1]
    assert "| all | 50 | 120.0 |" in study("trial", "--reps", "1", "--set", "days=3")[1]


def test_failed_runs_stop_a_study(study, tmp_path):
    status, text = study("trial", "--quick", "--set", "mechanism.kind=moody", "--set", "mechanism.mood=raise")
    assert (status, "4 of 4 runs failed" in text) == (1, True)
    assert not (tmp_path / "results/trial/report.html").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("wang-roling", "did you mean 'wang-rolling'"),
        ("lab", "no study named"),
        ("wang-rolling --set days=2", "takes no --scenario or --set"),
        ("wang-rolling --option a=1", "has no options"),
        ("trial --option intervall=1", "did you mean 'interval'"),
        ("trial --reps 0", "1 or more"),
        ("trial --scenario nowhere.toml", "no such file"),
        ("trial --out .", "no part of a study"),
    ],
)
def test_bad_input_leaves_nothing_behind(study, tmp_path, words, message):
    status, text = study(*words.split())
    assert (status, message in text) == (2, True)
    assert not (tmp_path / "results").exists()


def test_one_study_does_not_replace_another(study):
    study("trial", "--reps", "1", "--out", "here")
    assert study("wang-rolling", "--out", "here") == (2, "error: here holds the study trial; choose another folder\n")


def test_wang_rolling_shows_the_trends_of_table_4(study, tmp_path):
    assert study("wang-rolling", "--quick", "--reps", "1")[0] == 0
    table = pd.read_csv(tmp_path / "results/wang-rolling/tables/distance-saved.csv")
    late, at_once = table["mean"][:4].tolist(), table["mean"][4:].tolist()
    assert late[0] > late[3] > at_once[3] > at_once[2] > at_once[0]


def test_listing_studies_imports_neither_them_nor_mesa():
    program = (
        "import sys; from ridelab.cli.list import command; command();"
        "assert not {'mesa', 'distributed', 'matplotlib', 'ridelab.studies.lab'} & set(sys.modules)"
    )
    listed = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True).stdout
    assert "wang-rolling" in listed
    assert all(about in listed and about for about in studies().values())


def test_a_note_of_several_sweeps_is_given_once(study):
    code, text = study("trial", "--quick", "--set", "behaviour.refuse_losses=true")
    assert (code, text.count("note: people weigh offers")) == (0, 1)
