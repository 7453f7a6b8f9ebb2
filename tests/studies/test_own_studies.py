"""The studies that take any scenario, and the thesis's chapter 3, at a tiny size."""

import re
import shlex

import pandas as pd
import pytest

from ridelab.cli import main
from ridelab.tests.worked import table


@pytest.fixture
def study(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def study(arguments):
        with pytest.raises(SystemExit) as exit:
            main(["study", *shlex.split(arguments), "--quick", "--workers", "1", "--out", "out"])
        assert exit.value.code == 0
        assert (tmp_path / "out/report.html").exists()
        return capsys.readouterr().out

    return study


def write_scenario(folder, trips):
    trips.to_csv(folder / "trips.csv", index=False)
    (folder / "mine.toml").write_text(
        'days = 3\ndemand = {kind = "file", path = "trips.csv"}\nadoption = {innovation = 1, goodwill = 2}'
    )


def test_critical_mass_is_found_where_partners_come_in_couples(study, tmp_path):
    # Only the two of a couple fit each other, so a pool of k from n keeps (k - 1) / (n - 1) of its people.
    couples = pd.DataFrame({"role": ["driver", "rider"] * 60, "earliest": [40 * (n // 2) for n in range(120)]})
    write_scenario(tmp_path, couples.assign(origin_x=0, origin_y=0, destination_x=9, destination_y=0))
    said = study("critical-mass --scenario mine.toml --reps 3 --set centre.horizon=static --set centre.interval=600")
    assert int(re.search(r"critical mass is about (\d+) people", said)[1]) == pytest.approx(60.5, abs=15)


def test_critical_mass_is_not_invented_and_a_guaranteed_ride_has_its_price(study, tmp_path):
    write_scenario(tmp_path, table("role ox oy dx dy earliest\nrider 0 0 9 0 420\nrider 0 0 9 0 420"))
    said = study("critical-mass --scenario mine.toml --option launch_days=3")
    assert "Critical mass is not reached" in said
    # Two fares of 2.70 a day against a cost of 2.70: the centre gains 8.10, and keeps both members.
    assert re.search(r"guaranteed ride.*\| 100\.00.*\| 2\.00.*\| [-−]8\.10", said)


def test_mechanisms_are_compared_on_the_same_people(study, tmp_path):
    said = study("mechanisms --set demand.people=8 --option agents=1")
    assert all(f"| {kind} |" in said for kind in ("matching", "auction", "carpool", "posted-price"))
    assert pd.read_csv(tmp_path / "out/runs.csv").groupby("seed")["distance_alone"].nunique().max() == 1


@pytest.mark.parametrize(
    ("arguments", "paper"),
    [
        ("wang-matching --reps 1 --option tables=[6]", r"most saving, separate \| 10\.0"),
        ("wang-adoption --reps 1 --option people=100 --option days=2", r"active, credit by day \| 55\.0"),
        ("kleiner --reps 1", r"5 km throughout"),
    ],
)
def test_a_papers_study_runs(study, arguments, paper):
    assert re.search(paper, study(arguments))
