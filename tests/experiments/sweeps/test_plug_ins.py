"""Users' classes of every kind reach workers, and count in a stored run's hash."""

import pytest

import ridelab
from ridelab.experiments.sweeps.jobs import job_of
from ridelab.simulation.scenario.files import load_scenario
from ridelab.simulation.scenario.tables import REGISTRIES

NOTEBOOK = """
import numpy as np
import ridelab
from ridelab.agents.adoption.rule import AdoptionRule, AdoptionSettings
from ridelab.agents.behaviours.behaviour import Behaviour
from ridelab.environment.cities import GridSettings
from ridelab.environment.demand.uniform import UniformSettings
from ridelab.agents.behaviours.settings import BehaviourSettings
from ridelab.mechanisms.messages import Reject

SPEED, PEOPLE, EVERY, FUSSY = 11, 60, 2, 3

@ridelab.register
class Slow(GridSettings):
    kind: str = "slow"

    def build(self, *arguments):
        return GridSettings(width=5, height=5, speed=SPEED).build(*arguments)

@ridelab.register
class Few(UniformSettings):
    kind: str = "few"

    def build(self, city, streams):
        return UniformSettings(people=PEOPLE).build(city, streams)

@ridelab.register
class Some(AdoptionRule):
    class Settings(AdoptionSettings):
        kind: str = "some"

    def joining(self, people):
        return np.arange(len(people.joined)) % EVERY == 0

    def quitting(self, people):
        return people.members & False

@ridelab.register
class Fussy(Behaviour):
    class Settings(BehaviourSettings):
        kind: str = "fussy"

    def on_questions(self, person, questions):
        for question in questions:
            if question.trip % FUSSY:
                yield question
            else:
                person.send(Reject(question.trip, "fussy"))
"""
SCENARIO = {
    "city": {"kind": "slow"},
    "demand": {"kind": "few"},
    "adoption": {"kind": "some"},
    "behaviours": {"fussy": {}},
}


@pytest.fixture(autouse=True)
def _nothing_stays_registered(monkeypatch):
    for registry in REGISTRIES.values():
        monkeypatch.setattr(registry, "registered", dict(registry.registered))


def key_of(source):
    exec(source, {"__name__": "__main__"})
    return job_of(load_scenario(SCENARIO), {}, {}).key


def test_an_edit_to_any_of_them_is_another_run():
    edits = ["12, 60, 2, 3", "11, 61, 2, 3", "11, 60, 3, 3", "11, 60, 2, 4", "11, 60, 2, 3"]
    keys = [key_of(NOTEBOOK.replace("11, 60, 2, 3", edit)) for edit in edits]
    assert len(set(keys)) == 5
    assert keys[-1] == key_of(NOTEBOOK)


def test_workers_run_them():
    key_of(NOTEBOOK)
    sweep = ridelab.sweep(SCENARIO, reps=1, workers=2)
    alone = ridelab.run(SCENARIO, seed=sweep.seeds[0]).summary
    assert alone["joined"] == 30
    assert sweep.runs[["joined", "served", "distance_driven"]].iloc[0].to_dict().items() <= alone.items()
