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
