import inspect
import warnings

import mesa
import pytest

import ridelab
from ridelab import InputWarning, RideModel
from ridelab.tests.sweeping import write_scenario


@pytest.fixture
def scenario(tmp_path):
    return str(write_scenario(tmp_path))


def test_batch_run_with_seeds_gives_what_single_runs_give(scenario):
    parameters = {"scenario": scenario, "centre.interval": [2, 10], "seed": range(2)}
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        rows = mesa.batch_run(RideModel, parameters, max_steps=10**9, display_progress=False)
    assert len(rows) == 4
    assert rows[0]["distance_saved"] != rows[1]["distance_saved"]
    for row in rows:
        alone = ridelab.run(scenario, seed=row["seed"], set={"centre.interval": row["centre.interval"]})
        alone.verify()
        assert row["finished"]
        assert (row["served"], row["distance_saved"]) == (alone.summary["served"], alone.summary["distance_saved"])


@pytest.mark.skipif("rng" not in inspect.signature(mesa.batch_run).parameters, reason="needs Mesa 3.4")
def test_batch_run_can_hand_out_the_seeds_itself(scenario):
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        rows = mesa.batch_run(RideModel, {"scenario": scenario}, rng=[5, 2**62], display_progress=False)
    assert [row["distance_saved"] for row in rows] == [
        ridelab.run(scenario, seed=seed).summary["distance_saved"] for seed in (5, 2**62)
    ]


def test_two_seeds_are_refused(scenario):
    with pytest.raises(ridelab.InputError, match="seed or rng"):
        RideModel(scenario, seed=1, rng=2)


@pytest.mark.filterwarnings("ignore:The `iterations`")
def test_iterations_on_one_seed_are_warned_of(scenario):
    with pytest.warns(InputWarning, match="repeats one seed"):
        mesa.batch_run(RideModel, {"scenario": scenario}, iterations=2, display_progress=False)


def test_a_run_that_max_steps_cuts_short_is_warned_of_and_marked(scenario):
    with pytest.warns(InputWarning, match="max_steps = 3"):
        rows = mesa.batch_run(RideModel, {"scenario": scenario}, max_steps=3, display_progress=False)
    assert not rows[-1]["finished"]
