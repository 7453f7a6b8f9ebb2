"""The figures that the studies of Wang (2013) work out for themselves."""

import json

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.cli import main
from ridelab.mechanisms.pairs.feasible import Pairs
from ridelab.mechanisms.pairs.flow import heaviest_flow
from ridelab.studies.wang.pairs import blocking_gains, figure_12, figure_13, partners
from ridelab.studies.wang.stability import CITY, _feasible
from ridelab.studies.wang.trips import lengths_of_pairs, served_by_hour, share_by_length, with_fixed_roles

# d1 carries r2, and d2 carries r1. By length the quarters are (r1, d3), (r3, d1), (r2, r4) and (d2, d4).
TRIPS = pd.DataFrame(
    {
        "id": ["d1", "d2", "d3", "d4", "r1", "r2", "r3", "r4"],
        "role": ["driver"] * 4 + ["rider"] * 4,
        "direct_distance": [4.0, 7, 2, 8, 1, 5, 3, 6],
        "served": [True, True, False, False] * 2,
        "vehicle": ["d1", "d2", None, None, "d2", "d1", None, None],
        "earliest": [420, 479, 479, 480] * 2,
    }
)
# Drivers 0 and 1, riders 2 and 3, and trip 4 with no pair. The optimum saves 4 + 3.5, and the pair that saves 5 blocks.
PAIRS = Pairs(np.array([0, 0, 1]), np.array([2, 3, 2]), np.array([5.0, 4.0, 3.5]), np.zeros(3))


def means(comparison):
    return [ours.mean for _, _, ours in comparison.rows]


def test_figure_5_by_hand():
    assert lengths_of_pairs(TRIPS).to_dict("list") == {"driver": [7, 4], "rider": [1, 5]}
    assert means(next(with_fixed_roles([TRIPS]))) == [50]


def test_figures_6_and_8_by_hand():
    assert share_by_length(TRIPS, TRIPS["served"], "driver").to_dict() == {"shortest": 0, "second": 100, "longest": 50}
    rode = TRIPS["served"] & (TRIPS["role"] == "rider")
    assert share_by_length(TRIPS, rode).tolist() == [50, 0, 50, 0]


def test_figure_7_by_hand_leaves_out_an_hour_of_few_trips():
    # Four copies have 24 trips from 7:00, of which 16 are served, and 8 from 8:00.
    assert served_by_hour(pd.concat([TRIPS] * 4, ignore_index=True)).to_dict() == pytest.approx({450: 200 / 3})


def test_figure_12_by_hand():
    assert partners(PAIRS, 5).tolist() == [2, 1, 2, 1, 0]
    table, bars = figure_12([np.array([0, 5, 10, 50, 301])])
    assert means(table) == [40, 60, 20, 20]
    assert [each.mean for each in bars.values.values()] == [20, 20, 20, 0, 20, 0, 0, 20]


def test_figure_13_by_hand():
    gains = blocking_gains(PAIRS, np.array([1, 2]), 5)
    assert gains.tolist() == [1, 1.5]
    assert means(figure_13([gains])[0]) == [0, 50, 50, 100]


def test_figure_13_has_the_blocking_pairs_of_a_run():
    trips, pairs = _feasible(1500, 3, "static")
    gains = blocking_gains(pairs, heaviest_flow(pairs.driver, pairs.rider, pairs.saving), trips)
    summary = ridelab.run("commuters", set=CITY | {"demand.people": 1500, "seed": 3}).summary
    assert len(gains) / 2 == summary["blocking_pairs"] > 0


def test_each_reading_of_greedy_and_the_figures_come_with_table_3(tmp_path, capsys):
    words = "study wang-matching --quick --reps 1 --workers 1 --json --option tables=[3] --out"
    with pytest.raises(SystemExit):
        main([*words.split(), str(tmp_path)])
    found = json.loads(capsys.readouterr().out)
    served = {row["figure"]: row["mean"] for row in found["tables"][0]["rows"]}
    assert served["4%, literal greedy, one plan"] < served["4%, greedy"] < served["4%, static"]
    assert [chart["title"][:8] for chart in found["charts"][2:]] == ["Figure 5", "Figure 6", "Figure 7"]
