"""The trip home of a rider who got no ride out counts, however round trips are announced."""

import pytest

import ridelab
from ridelab.agents import Behaviour, Crowd
from ridelab.mechanisms import Mechanism, MechanismSettings
from ridelab.mechanisms.messages import Withdrawal
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.worked import run_trips, scenario_of, trip

TRIPS = """
id person role   ox oy dx dy earliest
d1 d      driver 0  0  10 0  420
d2 d      driver 10 0  0  0  1020
r1 r      rider  0  0  10 0  420
r2 r      rider  10 0  0  0  1020
s1 s      rider  0  40 30 40 420
s2 s      rider  30 40 0  40 1020
"""
RULES = {
    "joint": {},
    "separate": {"mechanism__round_trips": "separate"},
    "auction": {"mechanism__kind": "auction", "costs__per_distance": 0.1},
}


@pytest.mark.parametrize("horizon", ["static", "posteriori", "rolling"])
@pytest.mark.parametrize("rule", RULES)
def test_the_same_people_give_the_same_denominators(rule, horizon):
    result = run_trips(TRIPS, centre__horizon=horizon, adoption__innovation=1, record__messages=True, **RULES[rule])
    figures = [result.summary[name] for name in ("trips", "served", "distance_alone", "distance_saved_pct", "stranded")]
    assert figures == [6, 4, 100, 20, 0]
    home = trip(result, "s2")
    assert (home.role, home.way, home.reason) == ("rider", "home", "no ride out was found, so none home was needed")
    assert result.people.set_index("person")["goodwill"].to_dict() == {"d": 7, "r": 7, "s": 3}


def test_a_plug_in_is_not_offered_the_return_but_it_counts(monkeypatch):
    offered = set()

    class Idle(Mechanism):
        class Settings(MechanismSettings):
            kind: str = "takes-nobody"

        def propose(self, market):
            offered.update(market.open.tolist(), market.new.tolist())
            return ()

        def settle(self, market, replies):
            return ()

    monkeypatch.setattr(MECHANISMS, "registered", {})
    ridelab.register(Idle)
    result = run_trips(TRIPS, mechanism__kind="takes-nobody", centre__horizon="rolling")
    assert (result.summary["trips"], offered) == (6, {0, 1, 2, 4})


def test_the_return_of_one_who_fails_to_show_counts():
    assert run_trips(TRIPS, behaviour__no_show=1, **RULES["separate"]).summary["trips"] == 6


@pytest.mark.parametrize(("given_up", "left"), [("s1", []), ("s2", ["s1"])])
def test_a_trip_withdrawn_before_it_is_announced_stays_out(given_up, left):
    class StayHome(Behaviour):
        def on_day_start(self, person):
            for own in person.trips:
                if own.id == given_up:
                    person.send(Withdrawal(own.number, "stays at home"))

    model = ridelab.RideModel(scenario_of(TRIPS), **{"mechanism.round_trips": "separate"})
    StayHome(None).on_day_start_many(Crowd(model.today, model.population))
    model.run_model()
    assert model.result().trips.query("person == 's'")["id"].tolist() == left


def test_the_return_of_a_removed_agent_stays_out():
    changes = {"mechanism.round_trips": "separate", "centre.horizon": "rolling"}
    model = ridelab.RideModel(scenario_of(TRIPS), **changes)
    model.step()
    model.agents.select(lambda agent: agent.name == "s")[0].remove()
    model.run_model()
    assert model.result().trips.query("person == 's'")["id"].tolist() == ["s1"]
