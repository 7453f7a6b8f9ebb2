import networkx as nx
import numpy as np
import pytest

import ridelab
from ridelab.tests.worked import run, run_trips, table

LONER = """
id person role   ox oy dx dy earliest
d  d      driver 0  0  10 0  420
r  r      rider  0  0  10 0  420
x1 x      rider  30 30 40 40 420
x2 x      rider  40 40 30 30 1000
"""
EVERYBODY = {"days": 5, "adoption__innovation": 1.0, "adoption__imitation": 0.0, "adoption__goodwill": 3}
CROWD = {"demand": {"people": 4000, "driver_share": 0.0, "flexibility": 0, "duration": 5}, "days": 10}


@pytest.mark.parametrize(
    ("trips", "credit", "active"),
    [(3, "trip", [3, 3, 3, 2, 2]), (4, "trip", [3, 3, 2, 2, 2]), (4, "day", [3, 3, 3, 2, 2])],
)
def test_goodwill_runs_out(trips, credit, active):
    result = run_trips(table(LONER)[:trips], adoption__credit=credit, **EVERYBODY)
    assert result.days["active"].tolist() == active
    assert result.days["joined"].tolist() == [3] * 5
    last_day = active.count(3)
    assert result.days["quit"].tolist() == [int(day >= last_day) for day in range(1, 6)]
    people = result.people.set_index("person")
    assert people.loc["x", ["joined", "quit", "home_x", "home_y"]].tolist() == [1, last_day, 30, 30]
    assert people.loc["r", "goodwill"] == 8


def test_with_endless_goodwill_joining_follows_the_bass_recurrence():
    p, q, size = 0.03, 0.6, 4000
    days = run(CROWD, adoption={"innovation": p, "imitation": q, "goodwill": 1e9}).days
    before, expected = 0, 0.0
    for joined in days["joined"]:
        chance = p + q * before / size
        assert abs(joined - before - chance * (size - before)) < 4 * np.sqrt(chance * (1 - chance) * (size - before))
        expected += (size - expected) * (p + q * expected / size)
        assert joined == pytest.approx(expected, abs=0.05 * size)
        before = joined
    assert days["active"].equals(days["joined"])


def test_those_who_quit_recommend_it_only_under_the_thesis_rule():
    joined = {
        voices: run(
            CROWD, days=6, adoption={"innovation": 0.02, "imitation": 1, "goodwill": 1, "word_of_mouth": voices}
        )
        .days["joined"]
        .iloc[-1]
        for voices in ("joined", "active")
    }
    # Nobody drives, so all quit on their first day and only innovation is left.
    assert joined["active"] == pytest.approx(4000 * (1 - 0.98**6), rel=0.15)
    assert joined["joined"] > 4 * joined["active"]


@pytest.mark.parametrize("as_table", [False, True])
def test_word_of_mouth_travels_along_friendships(as_table):
    couples = [(f"p{number}", f"p{number + 1}") for number in range(1, 200, 2)]
    graph = nx.to_pandas_edgelist(nx.Graph(couples), "person", "friend") if as_table else nx.Graph(couples)
    adoption = {"innovation": 0.1, "imitation": 1, "goodwill": 99, "word_of_mouth": "network"}
    result = run(CROWD, demand__people=400, days=4, adoption=adoption, behaviour__social_graph=graph)
    joined = result.people.set_index("person")["joined"].fillna(5)
    assert all(abs(joined[one] - joined[other]) <= 1 for one, other in couples)
    assert (joined[200:] < 5).mean() == pytest.approx(1 - 0.9**4, abs=0.1)


def test_a_drawn_network_has_the_friends_asked_for_and_most_live_nearby():
    model = ridelab.RideModel({"city": {"width": 60, "height": 60}, "demand": {"people": 2000}})
    friends, homes = model.population.friends.tocoo(), model.population.demand.people.home
    assert friends.nnz == 8 * 2000
    assert np.median(np.abs(homes[friends.row] - homes[friends.col])) < 5


def test_a_stranger_in_the_social_graph_is_named():
    with pytest.raises(ridelab.InputError, match="'zed'"):
        run_trips(LONER, adoption__word_of_mouth="network", behaviour__social_graph=nx.Graph([("d", "zed")]))


def test_a_pool_keeps_the_friendships_among_its_own_people_and_still_refuses_strangers():
    everybody = nx.complete_graph([f"p{number}" for number in range(1, 21)])
    everybody.remove_edges_from([(f"p{number}", f"p{number + 1}") for number in range(1, 20)])
    town = {"demand": {"people": 20, "pool": 12}, "adoption": {"word_of_mouth": "network"}}
    population = ridelab.RideModel(town, **{"behaviour.social_graph": everybody}).population
    expected = nx.to_numpy_array(everybody, nodelist=list(population.demand.people.name))
    assert expected.shape == (12, 12)
    assert np.array_equal(population.friends.toarray(), expected)
    outsider = min(set(everybody) - set(population.demand.people.name))
    with pytest.raises(ridelab.InputError, match="'zed'"):
        run(town, behaviour__social_graph=nx.Graph([(outsider, "zed")]))


def test_turnover_keeps_a_hopeless_scheme_busy_and_newcomers_are_new_agents():
    adoption = {"innovation": 1, "goodwill": 1, "turnover": 0.1}
    model = ridelab.RideModel(CROWD, **{"adoption": adoption, "days": 4, "demand.people": 2000})
    while model.running:
        model.step()
    result = model.result()
    result.verify()
    assert result.days["active"].tolist() == pytest.approx([2000, 200, 200, 200], rel=0.2)
    assert len(model.agents) == 2001
    assert result.people["person"].is_unique
    assert len(result.people) == result.days["active"].sum() == result.trips["person"].nunique()


def test_two_mechanisms_meet_the_same_people():
    def announced(kind):
        trips = run("adoption", days=3, demand__people=150, adoption__goodwill=99, mechanism__kind=kind).trips
        return trips[["day", "id", "origin_x", "destination_y", "earliest"]]

    assert announced("matching").equals(announced("greedy"))


def test_a_launch_policy_holds_on_its_days_and_its_cost_is_counted():
    apart = "id role ox oy dx dy earliest\nd driver 0 0 10 0 420\nr rider 0 6 10 6 420"
    result = run_trips(apart, days=4, launch=[{"from_day": 2, "to_day": 3, "set": {"mechanism.subsidy": 3}}])
    assert result.days["served"].tolist() == [0, 2, 2, 0]
    assert result.summary["launch_cost"] == 4


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mechanism.subsidi": 1}, "launch.*subsidy"),
        ({"demand.lead": 1}, "demand.lead"),
        ({"fallback": {}}, "vehicles"),
    ],
)
def test_a_bad_launch_policy_is_refused_before_the_run(changes, words):
    with pytest.raises(ridelab.InputError, match=words):
        ridelab.RideModel({"days": 9, "launch": [{"from_day": 8, "set": changes}]})
