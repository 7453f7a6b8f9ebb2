import csv
import json

import pandas as pd
import pytest

import ridelab
from ridelab.tests.worked import run, run_trips

AWKWARD = ["=1+1", "'=1+1", "@cell", "-5", "+x", "007", "NA", 'Zoë, "Z"', "<b>"]


@pytest.fixture(scope="module")
def result():
    trips = pd.DataFrame({"id": AWKWARD, "role": ["driver", "rider"] * 4 + ["rider"], "earliest": -20})
    trips = trips.assign(origin_x=0, origin_y=0, destination_x=9, destination_y=0)
    return run_trips(trips, days=2, adoption__innovation=1, record__messages=True)


@pytest.mark.parametrize("format", ["parquet", "csv"])
def test_a_saved_result_opens_unchanged(result, tmp_path, format):
    loaded = ridelab.load(result.save(tmp_path / "new" / "out", format))
    loaded.verify()
    assert (loaded.summary, loaded.scenario, loaded.inputs) == (result.summary, result.scenario, result.inputs)
    assert set(loaded.tables) == {"trips", "legs", "payments", "days", "messages", "people", "streets"}
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(loaded.tables[name], table, check_exact=True)


@pytest.mark.parametrize("format", ["parquet", "csv"])
def test_an_empty_day_is_saved_with_nulls(tmp_path, format):
    loaded = ridelab.load(run({"demand": {"people": 0}}).save(tmp_path, format))
    loaded.verify()
    assert (loaded.summary["trips"], loaded.summary["success_pct"]) == (0, None)


def test_text_never_becomes_a_formula_and_numbers_stay_numbers(result, tmp_path):
    result.save(tmp_path, "csv")
    rows = list(csv.DictReader((tmp_path / "trips.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["id"] for row in rows[:9]] == ["'=1+1", "'=1+1", "'@cell", "'-5", "'+x", *AWKWARD[5:]]
    assert rows[0]["earliest"] == "-20.0"


def test_equal_runs_give_equal_bytes(tmp_path):
    for name, seed in (("a", 4), ("b", 4), ("c", 5)):
        ridelab.run("city", seed=seed, set={"days": 2}).save(tmp_path / name)
    a, b, c = ({file.name: file.read_bytes() for file in (tmp_path / name).iterdir()} for name in "abc")
    assert a == b
    assert a["trips.parquet"] != c["trips.parquet"]


def test_a_result_runs_again_from_its_own_scenario():
    first = run("city", days=2)
    assert run(json.loads(json.dumps(first.scenario))).summary == first.summary


def test_nothing_is_overwritten_unasked_and_other_files_never(result, tmp_path):
    result.save(tmp_path, "csv")
    with pytest.raises(ridelab.InputError, match="--overwrite"):
        result.save(tmp_path)
    result.save(tmp_path, overwrite=True)
    assert not (tmp_path / "trips.csv").exists()
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(ridelab.InputError, match=r"notes\.txt"):
        result.save(tmp_path, overwrite=True)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_an_interrupted_save_leaves_the_earlier_result_and_nothing_else(result, tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    result.save(tmp_path / "out", "csv")
    monkeypatch.setattr(pd.DataFrame, "to_parquet", interrupt)
    for name in ("out", "other"):
        with pytest.raises(KeyboardInterrupt):
            result.save(tmp_path / name, overwrite=True)
    assert [entry.name for entry in tmp_path.iterdir()] == ["out"]
    ridelab.load(tmp_path / "out").verify()


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda out: (out / "run.json").write_text('{"format": 99, "version": "9.0"}'), "9.0 in format 99.*upgrade"),
        (lambda out: (out / "run.json").write_text("{"), "run.json"),
        (lambda out: (out / "run.json").unlink(), "run.json"),
        (lambda out: (out / "legs.parquet").unlink(), "legs.parquet"),
        (lambda out: (out / "trips.parquet").write_text("x"), "trips.parquet"),
    ],
)
def test_a_result_that_cannot_be_opened_says_why(result, tmp_path, damage, words):
    damage(result.save(tmp_path))
    with pytest.raises(ridelab.InputError, match=words):
        ridelab.load(tmp_path)
