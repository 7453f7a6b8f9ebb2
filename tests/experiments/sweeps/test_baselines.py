"""Differences against any setting, and within each level of another key."""

import pandas as pd
import pytest

import ridelab
from ridelab.cli import main

# trips = people × days, whatever the seed.
VARY = {"demand.people": [2, 5, 9], "days": [1, 2]}


@pytest.fixture(scope="module")
def sweep():
    return ridelab.sweep({}, VARY, reps=1, workers=1)


def trips(sweep):
    rows = sweep.differences.query("figure == 'trips'")
    return {(people, days): mean for people, days, mean in rows[[*VARY, "mean"]].to_numpy().tolist()}


@pytest.mark.parametrize(
    ("against", "within", "expected"),
    [
        (None, None, {(2, 2): 2, (5, 1): 3, (5, 2): 8, (9, 1): 7, (9, 2): 16}),
        ({"demand.people": 5, "days": 2}, None, {(2, 1): -8, (2, 2): -6, (5, 1): -5, (9, 1): -1, (9, 2): 8}),
        (-1, None, {(2, 1): -16, (2, 2): -14, (5, 1): -13, (5, 2): -8, (9, 1): -9}),
        (None, "days", {(5, 1): 3, (5, 2): 6, (9, 1): 7, (9, 2): 14}),
        ({"demand.people": 5}, None, {(2, 1): -3, (2, 2): -6, (9, 1): 4, (9, 2): 8}),
        ({"days": 2}, ["demand.people"], {(2, 1): -2, (5, 1): -5, (9, 1): -9}),
    ],
)
def test_each_setting_is_taken_from_its_own_baseline(sweep, against, within, expected):
    assert trips(sweep.compared(against, within)) == expected


@pytest.mark.parametrize(
    ("against", "within", "message"),
    [
        ({"days": 3}, None, "no setting has days = 3"),
        (None, "day", "day was not varied; did you mean 'days'"),
        ({"days": 1}, "days", "no setting with days = 2 fits"),
        (None, list(VARY), "each setting stands alone"),
        (6, None, "its place from 0 to 5"),
    ],
)
def test_a_baseline_that_is_not_there_is_refused_before_any_run(tmp_path, against, within, message):
    with pytest.raises(ridelab.InputError, match=message):
        ridelab.sweep({}, VARY, against=against, within=within, out=tmp_path / "out", workers=1)
    assert not (tmp_path / "out").exists()


def test_the_command_saves_prints_and_reports_its_baselines(sweep, tmp_path, capsys):
    (tmp_path / "plain.toml").write_text("seed = 0")
    flags = "--vary demand.people=2,5,9 --vary days=1,2 --reps 1 --workers 1 --against demand.people=5 --out"
    for words in (["sweep", tmp_path / "plain.toml", *flags.split(), tmp_path / "out"], ["report", tmp_path / "out"]):
        with pytest.raises(SystemExit, match="0"):
            main(list(map(str, words)))
    assert "demand.people = 5, days = 2" in capsys.readouterr().out
    pd.testing.assert_frame_equal(
        ridelab.load(tmp_path / "out").differences, sweep.compared({"demand.people": 5}).differences
    )
    assert "Each setting less its baseline" in (tmp_path / "out/report.html").read_text("utf-8")
