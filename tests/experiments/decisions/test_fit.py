import json

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.experiments.decisions.posterior import accepted

# Nobody drives or quits, so runs are quick, and joining is Bass's rule alone.
SCHEME = {
    "days": 3,
    "city": {"width": 4, "height": 4},
    "demand": {"people": 200, "driver_share": 0},
    "centre": {"horizon": "static", "interval": 600},
    "mechanism": {"kind": "greedy"},
    "adoption": {"innovation": 0.15, "imitation": 0.2, "goodwill": 100},
}
FREE = {"adoption.innovation": (0.01, 0.6)}
pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")


def test_intervals_cover_the_truth_of_simulated_pilots():
    """Each run is in turn the pilot, and the others are what it is fitted with."""
    units = np.random.default_rng(0).random((100, 1))
    lean = {"days": 2, "record.trips": False}
    runs = [ridelab.run(SCHEME, seed=at, set=lean | {"adoption.innovation": u / 2}) for at, (u,) in enumerate(units)]
    joined = np.array([run.days["joined"] for run in runs], float)
    samples = (
        accepted(np.delete(units, at, 0), np.delete(joined, at, 0), joined[at], np.zeros(2, int)) for at in range(100)
    )
    low, high = np.transpose([np.quantile(sample, [0.025, 0.975], method="weibull") for sample in samples])
    assert 0.9 <= np.mean((low <= units[:, 0]) & (units[:, 0] <= high)) <= 0.99
    assert np.mean(high - low) < 0.25


def test_a_pilot_with_gaps_is_fitted_and_forecast(tmp_path):
    pilot = ridelab.run(SCHEME, seed=99, set={"days": 5}).days
    rows = f"3;{pilot['joined'][2]};\n1;{pilot['joined'][0]};{pilot['trips'][0]}\n2;;{pilot['trips'][1]}\n9;;\n"
    (tmp_path / "pilot.csv").write_text(f"Our pilot\n\nDay;Joined;Trips\n{rows}")
    free = FREE | {"costs.co2_per_distance": (0, 1)}
    fit = ridelab.fit(SCHEME, tmp_path / "pilot.csv", free, forecast=2, runs=60, workers=1, out=tmp_path / "out")

    found = fit.parameters["adoption.innovation"]
    assert found.low < 0.15 < found.high < found.low + 0.15
    assert (fit.fits, fit.findings["undetermined"], len(fit.runs)) == (True, ["costs.co2_per_distance"], 60)
    assert "leave costs.co2_per_distance undetermined" in fit.answer
    assert fit.runs["seed"].is_unique
    band = fit.bands.query("figure == 'joined'")
    assert (band["low"].to_numpy() <= pilot["joined"]).all()
    assert (band["high"].to_numpy() >= pilot["joined"]).all()
    assert band["observed"].notna().tolist() == [True, False, True, False, False]
    assert fit.bands.query("figure == 'members_pct'")[["low", "high"]].stack().between(0, 100).all()
    assert fit.findings["forecast"]["day"] == 5

    loaded = ridelab.load(tmp_path / "out")
    assert loaded.findings == json.loads(json.dumps(fit.findings))
    pd.testing.assert_frame_equal(loaded.bands, fit.bands)
    fitted = ridelab.run(tmp_path / "out/fitted.toml").scenario["adoption"]["innovation"]
    assert fitted == pytest.approx(found.mean, abs=1e-3)
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.index("The observations fit") < page.index("<table") < page.index("forecast</text>")


def test_a_pilot_that_no_value_explains_is_said_to_be_one():
    pilot = pd.DataFrame({"day": [1, 2], "joined": [150, 20]})
    fit = ridelab.fit(SCHEME, pilot, FREE, runs=40, forecast=1, workers=1)
    assert fit.answer.startswith("No value in these ranges fits the observations: joined was")
    assert (fit.fits, fit.scenario, fit.findings["forecast"]) == (False, None, None)


def test_a_whole_key_is_fitted_by_whole_numbers():
    pilot = pd.DataFrame({"day": [1], "trips": [37]})
    fit = ridelab.fit(SCHEME, pilot, {"demand.people": (10, 60)}, set={"adoption": False}, runs=30, workers=1)
    found = fit.parameters["demand.people"]
    assert 35 <= found.low <= 37 <= found.high <= 39
    assert fit.scenario["demand"]["people"] == 37


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,joind\n1,3", "no run of this scenario has the column 'joind'.*did you mean 'joined'"),
        ("day,fleet_served\n1,3", "no run of this scenario has the column 'fleet_served'"),
        ("when,joined\n1,3", "there is no column 'day'"),
        ("day,joined\n0,3", "line 2, column 'day': '0' is not a day's number"),
        ("day,joined\n1,3\n1,4", "line 3, column 'day': '1' is also on line 2"),
        ("day,joined\n1,many", "line 2, column 'joined': 'many' is not a number"),
        ("day,success_pct\n1,140", "is above 100"),
        ("day,joined\n1,", "nothing is measured"),
    ],
)
def test_bad_observations_are_refused_before_any_run(tmp_path, text, message):
    (tmp_path / "pilot.csv").write_text(text)
    with pytest.raises(ridelab.InputError, match=message):
        ridelab.fit(SCHEME, tmp_path / "pilot.csv", FREE, workers=1, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
