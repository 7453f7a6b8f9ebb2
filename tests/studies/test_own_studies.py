"""The studies that take any scenario, and the thesis's chapter 3, at a tiny size."""

import json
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


def test_mechanisms_are_compared_on_the_same_people(study, tmp_path):
    said = study(
        "mechanisms --set demand.people=8 --set choice.stranger=-20 --option agents=1 --option days=0 --reps 1"
    )
    assert all(f"| {kind} |" in said for kind in ("matching", "auction", "carpool", "posted-price"))
    assert pd.read_csv(tmp_path / "out/runs.csv").groupby("seed")["base_car_distance"].nunique().max() == 1
    assert "best case" not in said


BUS_USER = """
days = 12
city = { kind = "plane", speed = 60 }
demand = { kind = "file", path = "trips.csv" }
costs = { per_distance = 0.5, per_hour = 6 }
centre = { horizon = "static" }
modes.bus = { speed = 30, wait = 10, fare = 1 }
behaviour = { refuse_losses = true }
adoption = { founders = 1, innovation = 0, imitation = 0, credit = "gain", goodwill = 2, ceiling = 2 }
"""


def couple(folder, usual_mode):
    trips = table(f"role ox oy dx dy earliest usual_mode\ndriver 0 0 20 0 420 car\nrider 2 0 18 0 420 {usual_mode}")
    trips.to_csv(folder / "trips.csv", index=False)
    (folder / "mine.toml").write_text(BUS_USER)


def test_a_reward_wins_a_bus_user_and_takes_no_car_off_the_road(study, tmp_path):
    # The ride loses the rider 0.84, so it takes a reward to the rider. That is 12 rides at 2, or 24.
    couple(tmp_path, "bus")
    said = study("incentives --scenario mine.toml --reps 1 --option pools=[2]")
    assert "| 2 | 0.0 | 100.0 | 100.0 | 0.0 |" in said
    assert "| reward 2 to the driver | 0.0 | 0.0 | – | 0.0 |" in said
    assert "| reward 2 to the rider | 100.0 | 0.0 | 0.0 | 24.0 |" in said
    assert "| parking charge 4 | 0.0 |" in said
    assert "| 2 | reward 2 | 24.00 | 0.00 | – | – |" in said
    assert "best case" in said


def test_where_people_choose_a_parking_charge_is_a_policy(study, tmp_path):
    # Nobody asks, and a charge of 1,000 sends both to the bus, which a charge of nothing would not.
    couple(tmp_path, "car")
    trips = pd.read_csv(tmp_path / "trips.csv")
    pd.concat([trips, trips.assign(usual_mode="bus")[1:]]).to_csv(tmp_path / "trips.csv", index=False)
    choice = "--set choice.like=bus --set choice.stranger=100 --set choice.persistence=1 --set choice.reconsider=1"
    flags = f"{choice} --set adoption=false --set costs.hassle=9999 --option reward=2000 --option pools=[3]"
    said = study(f"incentives --scenario mine.toml --reps 1 {flags}")
    assert "| parking charge 1000 | 0.00 | – | -100.00 | 0.00 |" in said
    assert "| reward 2000 | 0.00 | – | 0.00 | 0.00 | 0.00 |" in said
    assert "best case" not in said


def test_a_kilometre_costs_the_rewards_over_the_distance_that_they_remove(study, tmp_path):
    # The rider gains 3.56 less a hassle of 4. Each ride removes 16 km, for a reward of 2.
    couple(tmp_path, "car")
    said = study("incentives --scenario mine.toml --reps 1 --option pools=[2] --set costs.hassle=4")
    assert re.search(r"\| 2 \| reward 2 \| 24\.00 \| 192\.00 \| 0\.1[23] \|", said)
    assert "| subsidies raise carpooling | last week, pool of 2 | 100.0 |" in said


def test_the_last_column_counts_those_who_still_ride(study, tmp_path):
    # A fare of 4.44 or 4 loses the bus user. In an auction, a lone bidder pays only for the detour, which is none.
    couple(tmp_path, "bus")
    said = study("mechanisms --scenario mine.toml --reps 1 --option agents=0")
    last = {row.split("|")[1].strip(): row.split("|")[-2].strip() for row in said.splitlines() if row.startswith("| ")}
    assert (last["mechanism"], last["matching"], last["auction"]) == ("still riding on day 8 (%)", "0.00", "100.00")
    assert "best case" in said


@pytest.mark.parametrize(
    ("arguments", "row"),
    [
        ("wang-matching --reps 1 --option tables=[6]", r"most saving, separate \| – \| \d"),
        ("wang-adoption --reps 1 --option people=100 --option days=2", r"active, credit by day \| – \| \d"),
        ("kleiner --reps 1", r"5 km throughout"),
    ],
)
def test_a_papers_study_runs(study, arguments, row):
    assert re.search(row, study(arguments))


def test_any_study_prints_its_findings_as_json(study):
    found = json.loads(study("wang-adoption --reps 1 --option people=100 --option days=2 --json"))
    assert found["study"] == "wang-adoption"
    assert "active, credit by day" in [row.get("figure") for table in found["tables"] for row in table["rows"]]
