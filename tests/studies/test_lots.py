"""Choosing where lots go, worked by hand."""

import numpy as np
import pytest

import ridelab
from ridelab.experiments.sweeps.workers import Workers
from ridelab.simulation.scenario.demand import build_demand
from ridelab.simulation.scenario.files import load_scenario
from ridelab.studies.conduct import conduct
from ridelab.studies.kamar_horvitz.lots import beside_the_paper, one_town, sites_among_homes
from ridelab.tests.worked import BLOCKS, scenario_of

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

# Either of a and b would go 10 out of their way for the other. At [0, 5] the rider drives 5 and the driver no further,
# which saves 5 more. At [5, 5] the rider drives 10, which saves nothing. Likewise c and d save 3 at [0, 33].
TRIPS = """
    id role   ox oy dx dy earliest
    a  either 0  0  30 5  420
    b  either 0  10 30 5  420
    c  either 0  30 30 33 600
    d  either 0  36 30 33 600
"""
SCENARIO = scenario_of(TRIPS, BLOCKS | {"mechanism": {"kind": "carpool"}})


def findings(folder, scenario=SCENARIO, **options):
    found = {}
    conduct("lots", folder, Workers(1, None), reps=1, scenario=scenario, options=options, on_findings=found.update)
    return found


def test_lots_are_added_best_first_until_none_helps(tmp_path):
    found = findings(tmp_path, sites=[[5, 5], [0, 33], [0, 5]], lots=3)
    assert found["lots"] == [(0, 5), (0, 33)]
    alone, chosen = ([list(row.values())[1] for row in each["rows"]] for each in found["tables"])
    assert (alone, chosen) == (pytest.approx([0, 3, 5]), pytest.approx([5, 8]))


def test_a_lot_that_stands_is_kept_and_its_rival_adds_nothing(tmp_path):
    scenario = SCENARIO | {"mechanism": {"kind": "carpool", "lots": [[0, 5]]}}
    assert findings(tmp_path, scenario, sites=[[0, 5], [1, 5]])["lots"] == []


def test_the_sites_to_try_are_homes_that_are_near_to_most_people():
    # From [0, 10] and [0, 30] the ways add up to 56, and the first wins. Adding [0, 30] or [0, 36] then leaves 16.
    assert sites_among_homes(load_scenario(SCENARIO), 2) == [(0, 10), (0, 30)]


def test_a_mechanism_without_lots_is_refused(tmp_path):
    with pytest.raises(ridelab.InputError, match="'matching' has no lots"):
        findings(tmp_path, scenario_of(TRIPS))


def test_sites_are_ranked_by_their_share_of_the_cost_that_carpools_leave():
    # Carpools leave 80 of 100, and the two lots leave 79 and 76. The paper's best takes 3.90 off 923.17.
    chart = beside_the_paper(*np.array([[20.0], [21.0], [24.0]]))
    assert [each.mean for each in chart.values.values()] == pytest.approx([5, 1.25])
    assert chart.paper["rank 1"] == pytest.approx(0.4225, abs=1e-4)


def test_the_default_town_has_the_same_trips_on_every_seed():
    town = one_town(quick=True)
    first, second = (build_demand(town.with_settings({"seed": seed})).trips(1) for seed in (1, 2))
    assert (len(first), len(set(first.destination))) == (30, 1)
    assert first.origin.tolist() == second.origin.tolist()
    assert first.preferred - first.earliest == pytest.approx(90)
