"""Sweeps on one worker: their tables, their store and their refusals."""

import gc
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ridelab
from ridelab import InputError, InputWarning
from ridelab.experiments.sweeps import jobs
from ridelab.experiments.sweeps.design import seeds
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.sweeping import VARY, Moody, stored, tables_in, trips, write_scenario

FIRST = {"centre.interval": 2, "mechanism.split": "equal"}
THIRD = {"centre.interval": 10, "mechanism.split": "equal"}


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("done")
    scenario = write_scenario(folder)
    return scenario, ridelab.sweep(scenario, VARY, reps=3, workers=1, out=folder / "out")


@pytest.fixture
def sweep(tmp_path, monkeypatch):
    monkeypatch.setitem(MECHANISMS.registered, "moody", Moody)
    scenario = write_scenario(tmp_path)
    return lambda vary=None, **options: ridelab.sweep(
        scenario, vary, **{"reps": 1, "workers": 1, "out": tmp_path / "out"} | options
    )


def test_each_row_is_the_run_that_its_keys_and_seed_give(done):
    scenario, sweep = done
    assert list(sweep.runs.columns[:5]) == [*VARY, "rep", "seed", "trips"]
    assert len(sweep.runs) == 12
    for _, row in sweep.runs.iloc[[0, 5, 10]].iterrows():
        alone = ridelab.run(scenario, seed=row["seed"], set={key: row[key] for key in VARY})
        alone.verify()
        assert {key: None if pd.isna(row[key]) else row[key] for key in alone.summary} == alone.summary
        days = sweep.days.merge(row[[*VARY, "rep"]].to_frame().T.infer_objects())
        pd.testing.assert_frame_equal(days[alone.days.columns], alone.days)


def test_replications_differ_and_settings_share_their_seeds(done):
    _, sweep = done
    assert sweep.seeds[0] == 5
    assert len(set(sweep.seeds)) == 3
    assert sweep.runs["seed"].tolist() == sweep.seeds * 4
    assert len(set(sweep.samples("distance_saved", FIRST))) > 1


def test_more_seeds_begin_with_the_same_and_neighbouring_sweeps_share_none():
    assert seeds(1, 500)[:20] == seeds(1, 20)
    assert len({*seeds(1, 500), *seeds(2, 500)}) == 1000


def test_intervals_and_paired_differences_agree_with_scipy(done):
    _, sweep = done
    first, third = sweep.runs["mean_wait"][:3], sweep.runs["mean_wait"][6:9]
    mean, difference = (
        table.set_index([*VARY, "figure"]).loc[(10, "equal", "mean_wait")].tolist()
        for table in (sweep.summary, sweep.differences)
    )
    assert mean == pytest.approx([third.mean(), *stats.ttest_1samp(third, 0).confidence_interval(), 3])
    paired = stats.ttest_rel(third, first).confidence_interval()
    assert difference == pytest.approx([third.mean() - first.mean(), *paired, 3])
    assert len(sweep.differences) == len(sweep.summary) * 3 / 4


def test_reasons_add_up_to_the_unserved(done):
    _, sweep = done
    unserved = (sweep.runs["trips"] - sweep.runs["served"]).to_numpy().reshape(4, 3).mean(axis=1)
    assert sweep.reasons.groupby(list(VARY))["mean"].sum().tolist() == pytest.approx(unserved)


def test_looking_figures_up(done):
    _, sweep = done
    assert sweep.samples("served", THIRD).tolist() == sweep.samples("served", 2).tolist()
    assert sweep.samples("served", 2).tolist() == sweep.runs["served"][6:9].tolist()
    curve = sweep.curve("served", "centre.interval", {"mechanism.split": "equal"})
    assert curve == {2: sweep.estimate("served", FIRST), 10: sweep.estimate("served", THIRD)}
    assert sum(day.mean for day in sweep.by_day("mean_wait", THIRD).values()) == pytest.approx(
        sweep.days["mean_wait"][12:18].sum() / 3
    )
    for figure, where, message in [
        ("served", {"centre.interval": 2}, "2 settings fit"),
        ("served", {"centre.interval": 3}, "no setting has"),
        ("served", {"centre.intervall": 2}, "was not varied"),
        ("servd", FIRST, "did you mean 'served'"),
    ]:
        with pytest.raises(InputError, match=message):
            sweep.estimate(figure, where)


def test_a_saved_sweep_loads_as_it_was(done):
    _, sweep = done
    loaded = ridelab.load(sweep.folder)
    assert (loaded.settings, loaded.seeds, loaded.scenarios) == (sweep.settings, sweep.seeds, sweep.scenarios)
    for name, table in sweep.tables.items():
        pd.testing.assert_frame_equal(loaded.tables[name], table, check_exact=True)


def test_more_replications_and_settings_do_only_what_is_missing(sweep, done, tmp_path):
    sweep([FIRST, THIRD], reps=2)
    before = stored(tmp_path / "out")
    sweep(VARY, reps=3)
    after = stored(tmp_path / "out")
    assert (len(before), len(after)) == (4, 12)
    assert before.items() <= after.items()
    assert tables_in(tmp_path / "out") == tables_in(done[1].folder)


def test_a_damaged_record_is_computed_again(sweep, tmp_path):
    expected = sweep().runs
    next((tmp_path / "out/store").iterdir()).write_text('{"summary": {"tri')
    pd.testing.assert_frame_equal(sweep().runs, expected)


def test_a_changed_input_is_not_taken_for_the_old_one(sweep, tmp_path):
    assert sweep().runs["trips"][0] == 80
    trips(30).to_csv(tmp_path / "trips.csv", index=False)
    assert sweep().runs["trips"][0] == 60


def test_runs_of_another_version_are_not_reused(sweep, tmp_path, monkeypatch):
    sweep()
    monkeypatch.setattr(jobs, "product", lambda: "9.9")
    sweep()
    assert len(stored(tmp_path / "out")) == 2


def test_a_failed_run_is_recorded_while_others_go_on_and_is_tried_again(sweep, tmp_path):
    (flag := tmp_path / "flag").touch()
    vary, moody = {"mechanism.mood": ["raise", "calm"]}, {"mechanism.kind": "moody", "mechanism.flag": str(flag)}
    with pytest.warns(InputWarning, match="2 of 4 runs failed"):
        result = sweep(vary, reps=2, set=moody)
    assert result.failures["error"].tolist() == ["ZeroDivisionError: =cross"] * 2
    assert result.summary.query("figure == 'served'")["n"].tolist() == [0, 2]
    assert result.differences["n"].eq(0).all()
    assert (result.by_day("served", 0), len(result.by_day("served", 1))) == ({}, 2)
    assert ridelab.load(tmp_path / "out").failures.shape == result.failures.shape
    flag.unlink()
    assert sweep(vary, reps=2, set=moody).failures.empty


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"centre.interval": [5, -1]}, {}, r"centre.interval = -1: .*in the setting centre.interval = -1"),
        ({"centre.intervall": [5]}, {}, "did you mean 'interval'"),
        ({"city.width": [8, 3]}, {}, r"trips.csv, line \d+.*in the setting city.width = 3"),
        ({"demand.path": ["nowhere.csv"]}, {}, "nowhere.csv"),
        ({"mechanism.kind": ["greedy", "insertion"]}, {}, "needs vehicles"),
        ({"centre.interval": [5, 5.0]}, {}, "given twice"),
        ({"centre.interval": []}, {}, "has no values"),
        ({"mechanism.kind": "greedy"}, {}, "list of values"),
        ({"seed": [1, 2]}, {}, "ask for reps"),
        (["centre.interval"], {}, "vary should be like"),
        ({"centre.interval": range(1, 2000)}, {"reps": 1000}, "runs allowed"),
        (None, {"reps": 0}, "reps = 0"),
        (None, {"workers": 0}, "workers = 0"),
        (None, {"scheduler": "tcp://127.0.0.1:1"}, "not both"),
        (None, {"tables": True, "out": None}, "needs a folder"),
    ],
)
def test_every_setting_is_checked_before_any_run(sweep, tmp_path, vary, options, message):
    with pytest.raises(InputError, match=message):
        sweep(vary, **options)
    assert not (tmp_path / "out").exists()


def test_another_sweep_is_replaced_only_on_request_and_other_files_never(sweep, tmp_path):
    sweep({"centre.interval": [2, 10]})
    before = tables_in(tmp_path / "out")
    with pytest.raises(InputError, match="other settings"):
        sweep({"centre.interval": [2, 5]})
    assert tables_in(tmp_path / "out") == before
    assert sweep({"centre.interval": [2, 5]}, overwrite=True).runs["centre.interval"].tolist() == [2, 5]
    assert len(stored(tmp_path / "out")) == 3
    (tmp_path / "out/thesis.tex").touch()
    with pytest.raises(InputError, match=r"holds thesis\.tex"):
        sweep(overwrite=True)


def test_a_single_run_is_replaced_only_on_request(sweep, tmp_path):
    result = ridelab.run(tmp_path / "scenario.toml")
    result.verify()
    result.save(tmp_path / "out", "csv")
    with pytest.raises(InputError, match="already holds a result"):
        sweep()
    sweep(overwrite=True)
    assert isinstance(ridelab.load(tmp_path / "out"), ridelab.SweepResult)
    assert not (tmp_path / "out/trips.csv").exists()


def test_trip_tables_are_kept_on_request(sweep, tmp_path):
    with pytest.raises(InputError, match="kept no trip tables"):
        sweep().result()
    result = sweep(tables=True, reps=2)
    run = result.result(rep=1)
    run.verify()
    assert run.summary["served"] == result.runs["served"][1]
    assert run.scenario["demand"]["path"] == str(tmp_path / "trips.csv")


def test_a_list_of_settings_with_unlike_keys_and_values(sweep, tmp_path):
    settings = [{}, {"demand.path": trips(10)}, {"adoption": True}, {"adoption": {"goodwill": 1}, "days": np.int64(3)}]
    result = sweep(settings)
    assert result.runs["demand.path"].fillna("").tolist() == ["", "input 1", "", ""]
    assert result.runs["adoption"].fillna("").tolist() == ["", "", "true", "{ goodwill = 1 }"]
    assert result.runs["trips"][:2].tolist() == [80, 20]
    assert result.runs["members"].isna().tolist() == [True, True, False, False]
    assert list(result.by_day("served", {"adoption": {"goodwill": 1}})) == [1, 2, 3]
    pd.testing.assert_frame_equal(ridelab.load(tmp_path / "out").runs, result.runs)


def test_a_setting_is_found_by_the_values_that_made_it_and_never_mistaken_for_another(sweep, done):
    result = done[1]
    expected = result.estimate("served", THIRD)
    assert result.estimate("served", THIRD | {"centre.interval": result.runs["centre.interval"].max()}) == expected
    assert result.estimate("served", np.int64(2)) == expected
    with pytest.raises(InputError, match="settings 0 to 3"):
        result.estimate("served", 4)
    few, many = trips(10), trips(20)
    result = sweep({"demand.path": [few, many]})
    assert result.samples("trips", {"demand.path": "input 2"}).tolist() == [40]
    with pytest.raises(InputError, match='such as "input 1"'):
        result.samples("trips", {"demand.path": many})


@pytest.mark.parametrize(
    ("vary", "changes"),
    [
        ({"adoption": [False, True], "adoption.goodwill": [2]}, {}),
        ({"adoption": [False, True]}, {"adoption": True, "adoption.goodwill": 2}),
        ({"adoption": [False, {"innovation": 1}]}, {"adoption": {"goodwill": 2}}),
    ],
)
def test_a_table_that_a_setting_switches_off_is_off_whatever_else_is_set(sweep, vary, changes):
    off, on = sweep(vary, set=changes).scenarios
    assert "adoption" not in off
    assert on["adoption"]["goodwill"] == 2


def test_identical_replications_are_pointed_out(sweep):
    with pytest.warns(InputWarning, match="all gave the same figures"):
        sweep(reps=2, set={"demand.drivers": None}, out=None)


def test_no_model_outlives_its_run(sweep):
    def models():
        return sum(type(each) is ridelab.RideModel for each in gc.get_objects())

    gc.collect()
    before = models()
    sweep(reps=3)
    assert models() <= before


def test_unfinished_and_edited_sweeps_are_not_loaded(sweep, tmp_path):
    sweep(reps=2)
    runs, manifest = tmp_path / "out/runs.csv", tmp_path / "out/sweep.json"
    runs.write_text("\n".join(runs.read_text().splitlines()[:-1]))
    with pytest.raises(InputError, match="not as it was saved"):
        ridelab.load(tmp_path / "out")
    manifest.write_text(json.dumps({"format": 1}))
    with pytest.raises(InputError, match="has not finished"):
        ridelab.load(tmp_path / "out")
