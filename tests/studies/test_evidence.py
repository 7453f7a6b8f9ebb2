"""The study measures what it says, and reports a miss as a miss."""

import math

import numpy as np
import pandas as pd
import pytest

from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.experiments.sweeps.store import Store
from ridelab.experiments.sweeps.workers import Workers
from ridelab.simulation.scenario.files import load_scenario
from ridelab.studies.evidence.checks import Check
from ridelab.studies.evidence.comparison import study
from ridelab.studies.evidence.pooling import matched_pct
from ridelab.studies.evidence.prices import price_checks
from ridelab.studies.evidence.schemes import days_to_half
from ridelab.studies.lab import Lab

pytestmark = pytest.mark.filterwarnings("ignore:the run ends before nine in ten", "ignore:over 28% of the trips")


@pytest.fixture
def lab(tmp_path):
    with Workers(1) as workers:
        yield Lab(Store(tmp_path), workers, quick=True, chosen_reps=1)


def test_price_responses_are_those_of_the_logit_where_all_trips_are_alike(lab):
    trip = {"role": "rider", "origin_x": 0, "origin_y": 0, "destination_x": 5, "destination_y": 0, "earliest": 420}
    town = {
        "city": {"kind": "plane"},
        "demand": {"kind": "file", "path": pd.DataFrame([trip] * 4000)},
        "costs": {"per_distance": 0.2, "per_hour": 8},
        "modes": {"bus": {"fare": 5}},
        "choice": {"shares": {"carpool": 0.2, "bus": 0.4}},
    }
    ours = [each.default.mean for each in price_checks(lab, load_scenario(town))]
    unit = 19.5 * 8 / 60
    assert ours[1] == pytest.approx(-math.log(0.4 + 0.6 * math.exp(0.5 / unit)) / math.log(1.1), rel=0.2)
    assert ours[0] == pytest.approx((1 - 0.95**20) * ours[1], rel=0.25)
    cars, carpools = 0.76 * math.exp(-2 / unit), 0.14 * math.exp(-1 / unit)
    assert ours[4] == pytest.approx(76 - 100 * cars / (cars + carpools + 0.1), abs=1.5)
    assert sum(ours[6:9]) == pytest.approx(100)
    # A carpool saves 0.50, which is worth 3.75 minutes, and takes 5 more. Yet half as many choose it.
    assert ours[9] == pytest.approx(19.5 * math.log(2) + 3.75 - 5, abs=2)


def test_a_figure_is_judged_by_its_default_and_other_settings_are_named():
    check = Check("bus", "-0.3", {"defaults": Estimate(-0.1), "scale 10": Estimate(-0.4)}, (-0.7, -0.2))
    assert (check.verdict, check.across_settings()["outside the range"]) == ("miss", "defaults")
    assert Check("bus", "-0.3", {"defaults": Estimate(math.nan)}, (-0.7, -0.2)).verdict == "miss"
    assert Check("size", "2", {"defaults": Estimate(2)}, (1, 3), "stranger").verdict.startswith("no test")
    near, far = (Check("size", "2", {"": Estimate(ours)}, (1, 3), follows_from="stranger") for ours in (2, 4))
    assert (near.verdict, far.verdict) == ("no test: it follows from stranger", "miss")


def test_requests_are_matched_if_they_meet_in_one_vehicle():
    rides = [("a", 0, 10), ("a", 5, 7), ("a", 10, 12), ("b", 5, 7), (None, np.nan, np.nan)]
    trips = pd.DataFrame(rides, columns=["vehicle", "pickup", "dropoff"]).assign(id=range(5))
    assert matched_pct(trips.assign(served=trips["vehicle"].notna())) == 50


def test_half_of_a_steady_rise_takes_half_of_the_time():
    # The last four weeks have a mean of 230.5, and the week that ends on day 118 has one of 116.
    assert days_to_half(np.arange(1.0, 241)) == 118


def test_a_quick_run_has_every_section_and_judges_nothing(lab):
    tables = [part for part in study(lab) if hasattr(part, "rows")]
    assert [len(each.rows) for each in tables] == [10, 5, 2, 6]
    assert not lab.findings
