"""Behaviours that decide for many people at once."""

import ast
import runpy
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import ridelab
from ridelab.agents import Behaviour, BehaviourSettings, Crowd
from ridelab.agents.behaviours.acquaintances import steps_between
from ridelab.agents.behaviours.settings import BEHAVIOURS
from ridelab.mechanisms import Charge, Ride, Total
from ridelab.tests.worked import run_trips

ROOT = Path(__file__).parents[2]
PAIR = "id role ox oy dx dy announce earliest value\nd driver 0 0 12 0 410 420 9\nr rider 2 0 10 0 415 425 7"


@pytest.fixture(autouse=True)
def _registered_for_one_test(monkeypatch):
    monkeypatch.setattr(BEHAVIOURS, "registered", {})


def run_with(**hooks):
    class OwnSettings(BehaviourSettings):
        kind: str = "own"

    ridelab.register(type("Own", (Behaviour,), {"Settings": OwnSettings, **hooks}))
    return run_trips(PAIR, behaviours__own=True)


def test_the_example_keeps_people_at_home_on_even_days():
    days = runpy.run_path(str(ROOT / "docs/examples/rainy_days.py"))["run"]().days
    assert (days["trips"] + days["stayed_at_home"]).nunique() == 1
    assert (days["stayed_at_home"] > 0).tolist() == [False, True, False, True]


def test_values_come_only_on_request_and_agree_with_a_persons_own():
    seen, ride = [], Ride(1.0, 0.5, 425.0, 433.0)

    def start(self, crowd):
        rider = np.array([1])
        seen.extend([crowd.trips.values, crowd.true_values("value", rider).tolist()])
        seen.append(crowd.gains(rider, [ride])[0] - crowd.person(1).gain(1, ride))

    run_with(on_day_start_many=start)
    assert seen == [{}, [7.0], 0.0]


def test_a_figure_cannot_take_the_place_of_a_standard_one():
    with pytest.warns(ridelab.InputWarning, match="behaviour_served"):
        summary = run_with(on_day_end_many=lambda *_: {"served": Total(99)}).summary
    assert (summary["served"], summary["behaviour_served"]) == (2, 99)


def test_it_cannot_send_what_people_cannot():
    with pytest.raises(ridelab.InputError, match="cannot send Charge"):
        run_with(on_day_start_many=lambda self, crowd: crowd.send(Charge(0, 1, 5.0, 0.0)))


def test_the_built_in_behaviours_use_only_public_members():
    public = {name for name in dir(Crowd) if not name.startswith("_")} | {"trips"}
    used = {
        node.attr
        for path in (ROOT / "agents/behaviours").glob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == "crowd"
    }
    assert used
    assert used <= public


@pytest.mark.parametrize("furthest", [1, 2, 3, 50])
def test_steps_between_friends_are_shortest_paths(furthest):
    graph = nx.gnm_random_graph(40, 45, seed=1)
    friends = nx.to_scipy_sparse_array(graph)
    for person in graph:
        assert steps_between(friends, person, furthest) == nx.single_source_shortest_path_length(
            graph, person, furthest
        )


def test_values_can_be_picked_by_flags_and_common_costs_count():
    seen = []

    def start(self, crowd):
        seen.extend(crowd.true_values(each, crowd.trips.role == 1).tolist() for each in ("value", "per_hour"))
        with pytest.raises(ridelab.InputError, match="did you mean 'value'"):
            crowd.true_values("valeu", [0])

    run_with(on_day_start_many=start)
    assert seen == [[7.0], [0.0]]


@pytest.mark.parametrize(
    "hook",
    [
        {"on_day_start_many": lambda self, crowd: crowd.trips.earliest.fill(0)},
        {"on_day_end_many": lambda self, crowd, outcome, gain: gain.fill(0)},
        {"on_day_end_many": lambda self, crowd, outcome, gain: outcome.served.fill(False)},
    ],
)
def test_it_cannot_change_the_truth(hook):
    with pytest.raises(ValueError, match="read-only"):
        run_with(**hook)


def test_a_figure_must_be_one_that_adds_up():
    with pytest.raises(ridelab.InputError, match="figure 'x' should be a Total"):
        run_with(on_day_end_many=lambda *_: {"x": 3})


def test_a_persons_memory_holds_nothing_of_ours():
    model = ridelab.RideModel("auction", days=2, behaviour={"least_stars": 2, "star_liking": 1}, demand={"people": 40})
    model.run_model()
    people = model.population.people
    assert (any(each.stars for each in people), any(each.memory for each in people)) == (True, False)
