"""What a Mesa user takes for granted."""

import mesa
import pytest

import ridelab
from ridelab.mechanisms import Proposal, Reject
from ridelab.tests.worked import scenario_of, trip

TRIPS = """
id role   ox oy dx dy announce earliest
d  driver 0  0  12 0  410      420
r  rider  2  0  10 0  410      420
x  rider  30 30 30 40 400      400
"""


def model_of(kind=ridelab.RideModel, **changes):
    return kind(scenario_of(TRIPS), **{"centre.interval": 5} | changes)


def named(model, name):
    (agent,) = model.agents.select(lambda each: getattr(each, "name", "") == name)
    return agent


def finished(model):
    model.run_model()
    result = model.result()
    result.verify()
    return result


def test_agents_select_and_group():
    model = model_of()
    assert model.agents.select(agent_type=ridelab.Rider).get("name") == ["r", "x"]
    assert model.agents.groupby(type).count() == {ridelab.InformationCentre: 1, ridelab.Driver: 1, ridelab.Rider: 2}


def test_an_added_agent_gets_its_own_id_and_is_stepped_until_it_is_removed():
    class Counter(mesa.Agent):
        ticks = 0

        def step(self):
            self.ticks += 1
            if self.ticks == 3:
                self.remove()

    model = model_of(days=2, adoption={"turnover": 1, "innovation": 1})
    counter, bystander = Counter(model), ridelab.Rider(model, "bystander")
    assert (counter.unique_id, bystander.unique_id, bystander.pos) == (5, 6, None)
    finished(model)
    assert counter.ticks == 3 < model.steps
    assert sorted(model.agents.get("unique_id")) == [1, 6, 7, 8, 9]


def test_pos_is_where_an_agent_is():
    model, seen = model_of(), {}
    agents = [named(model, name) for name in "drx"]
    while model.running:
        seen[model.today.now] = [agent.pos for agent in agents]
        model.step()
    assert seen[400] == [(0, 0), (2, 0), (30, 30)]
    assert seen[405][2] == (30, 35)  # refused, and on their own way
    assert seen[425] == [(5, 0), (5, 0), (30, 40)]
    assert [agent.pos for agent in agents] == [(12, 0), (10, 0), (30, 40)]


@pytest.mark.parametrize("horizon", ["static", "rolling"])
def test_a_removed_person_stops_travelling(horizon):
    model = model_of(days=2, **{"centre.horizon": horizon})
    named(model, "d").remove()
    result = finished(model)
    assert (set(result.trips["id"]), result.summary["served"]) == ({"r", "x"}, 0)


def test_a_person_removed_while_waiting_withdraws_and_is_no_member():
    model = model_of(days=2, adoption={"founders": 1}, **{"centre.horizon": "rolling"})
    while model.today.now < 420:
        model.step()
    named(model, "r").remove()
    result = finished(model)
    assert trip(result, "r")[["day", "reason"]].tolist() == [1, "the traveller was removed from the model"]
    assert result.days["members"].tolist() == [2, 2]


def test_agents_can_be_subclassed():
    heard = []

    class Shy(ridelab.Rider):
        def answer(self, question, person):
            if isinstance(question, Proposal) and question.final:
                person.send(Reject(question.trip, "shy"))

        def learn(self, decision, person):
            heard.append((person.name, type(decision).__name__))

    class Town(ridelab.RideModel):
        rider_class = Shy

    assert finished(model_of(Town)).summary["served"] == 0
    assert sorted(heard) == [("r", "Refusal"), ("x", "Refusal")]
