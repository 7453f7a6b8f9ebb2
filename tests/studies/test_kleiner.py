import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.experiments.sweeps.workers import Workers
from ridelab.reports.parts import Table
from ridelab.simulation.scenario.files import load_scenario
from ridelab.studies.conduct import conduct
from ridelab.studies.kleiner import auctions as kleiner
from ridelab.studies.kleiner.streets import generated_streets


def test_generated_streets_fill_the_square_and_make_longer_routes_than_straight_lines():
    city = load_scenario({"city": generated_streets(16, 0.25, np.random.default_rng(0))}).city.build()
    start, end = city.sample(np.random.default_rng(1), 1000).reshape(2, -1)
    there, back = city.travel_many(start, end)[0], city.travel_many(end, start)[0]
    straight = np.abs(city.points(start) - city.points(end))
    assert straight.mean() == pytest.approx(0.5214 * 4, rel=0.06)  # the mean distance in a square
    assert np.isfinite(there).all()
    assert (there >= straight - 1e-9).all()
    assert (there != back).any()


def test_it_runs_on_the_users_network_and_keeps_the_sizes_apart(tmp_path):
    """On one street of two nodes, a pair saves its length if both go the same way, and loses it otherwise."""
    pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "length": 2}).to_csv(path := tmp_path / "street.csv")
    options = {"network": str(path), "launch": False}
    parts = conduct("kleiner", tmp_path / "out", Workers(1), quick=True, reps=2, options=options)
    auctions, support = (part.rows for part in parts if isinstance(part, Table))
    optimal = auctions[0]
    assert optimal["Distance saved (%)"].mean == pytest.approx(optimal["Trips served (%)"].mean / 2)
    assert support[1]["no subsidy"].mean == optimal["Trips served (%)"].mean < 100
    assert [row["subsidy 3 km"].mean for row in support] == [100, 100]


def test_a_scenario_without_roads_is_refused(tmp_path):
    (path := tmp_path / "grid.toml").write_text('[city]\nkind = "grid"')
    with pytest.raises(ridelab.InputError, match=r"option\.network: .* must have city\.kind"):
        conduct("kleiner", tmp_path / "out", Workers(1), options={"network": str(path)})


def test_the_verdict_follows_the_figures():
    served, saved = (60, 60, 70, 80, 60, 90), (20, 15, 10, 5, 18, 15)
    samples = {
        (rule, (50, 50), figure): np.full(2, float(value))
        for figure, values in ((kleiner.SERVED, served), (kleiner.SAVED, saved))
        for rule, value in zip(kleiner.RULES, values, strict=True)
    }
    agrees, does_not = kleiner.verdict({"town": samples}).split("Does not agree")
    assert agrees.count("higher bids") == 2
    assert all(words in does_not for words in ("subsidy", "75%"))
