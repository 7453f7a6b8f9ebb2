"""The study of Kamar and Horvitz: its inference and its opening line by hand, and a run at a tiny size."""

import pytest

from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.experiments.sweeps.store import Store
from ridelab.experiments.sweeps.workers import Workers
from ridelab.reports.parts import Table
from ridelab.studies.kamar_horvitz.carpools import PAPER, cognitive_cost, study, verdict
from ridelab.studies.lab import Lab


def test_the_cognitive_cost_is_what_figure_10_leaves_after_fuel_and_time():
    # 923.17 / 0.86 / 215 is 4.99 a trip. Fuel takes 0.91 and time 2.08, which leaves 2.00 for 26 minutes.
    assert cognitive_cost(0.14) == 4.6
    assert cognitive_cost(0.0) == 3.0  # 4.29 a trip leaves 1.30


def test_the_opening_line_sorts_figures_by_their_distance_from_the_paper():
    same = {figure: Estimate(value) for figure, value in PAPER.items()}
    said = verdict(same | {"Fewer car trips": Estimate(49), "Less cost": Estimate(11)}, same)
    agrees, does_not = said.split("Does not agree")
    assert all(figures in agrees for figures in ("49% against 41%", "14% against 14%"))
    assert does_not.count("against") == does_not.count("11% against 14%") == 1


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
def test_one_workplace_and_then_a_cognitive_cost_bring_more_sharing(tmp_path):
    with Workers(1, None) as workers:
        parts = study(Lab(Store(tmp_path), workers, quick=True, chosen_reps=1))
        trips = next(part for part in parts if isinstance(part, Table)).rows[0]
    assert "Paper" not in trips
    scattered, one_workplace, _, last = (value.mean for value in list(trips.values())[1:])
    assert scattered < one_workplace < last
