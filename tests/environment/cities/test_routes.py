"""Routes on roads, by both methods, against networkx and by hand."""

from itertools import pairwise

import networkx as nx
import numba
import numpy as np
import pandas as pd
import pytest

from ridelab.environment.cities import GridSettings, RoadsSettings
from ridelab.environment.cities.metric import lower_bound
from ridelab.environment.cities.roads import contraction, roads
from ridelab.runtime.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.runtime.errors.InputWarning")


@pytest.fixture(params=["all pairs", "hierarchy", "hierarchy with a tiny cache"])
def method(request, monkeypatch):
    if request.param != "all pairs":
        monkeypatch.setattr(roads, "MOST_NODES_FOR_ALL_PAIRS", 0)
    if "tiny" in request.param:
        monkeypatch.setattr(roads, "CACHED_HUBS", 40)


def city_of(*links):
    return RoadsSettings(network=pd.DataFrame(links, columns=["from", "to", "length", "time"])).build()


def place(city, name):
    return complex(city.named(np.array([str(name)], object))[0])


def tangle(seed, folder):
    """A random network full of ties, loops, parallel links and links of no cost; its links; its first through node."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 40))
    ends = rng.integers(1, count + 1, size=(int(rng.integers(1, 4 * count)), 2))
    links = np.column_stack([ends, rng.integers(0, rng.choice([2, 4, 50]), size=ends.shape)]).tolist()
    first_through = int(rng.choice([1, 1 + count // 4]))
    rows = [f"{tail} {head} 1 {length / 10} {time / 10};" for tail, head, length, time in links]
    (folder / "net").write_text("\n".join([f"<FIRST THRU NODE> {first_through}", *rows]))
    nodes = pd.DataFrame({"node": np.arange(count) + 1, "x": np.arange(count) + 1001, "y": 0})
    return RoadsSettings(network=folder / "net", nodes=nodes).build(), links, first_through


def by_networkx(city, links, first_through):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(map(int, city.place_names))
    graph.add_weighted_edges_from((tail, head, time * 10**6 + length) for tail, head, length, time in links)
    found = np.full((2, len(graph), len(graph)), np.inf)
    for start in graph:
        allowed = nx.subgraph_view(graph, filter_edge=lambda tail, *_, s=start: tail == s or tail >= first_through)
        for end, weight in nx.single_source_dijkstra_path_length(allowed, start).items():
            found[:, start - 1, end - 1] = weight % 10**6 / 10, weight // 10**6 / 10
    return found


def test_random_networks_agree_exactly_with_networkx(method, tmp_path):
    for seed in range(40):
        city, links, first_through = tangle(seed, tmp_path)
        places = np.arange(len(city.place_names)) + 0j
        expected = by_networkx(city, links, first_through)
        np.testing.assert_array_equal(city.travel_many(places[:, None], places), expected)
        np.testing.assert_array_equal(city.travel_many(places, places[:, None]), expected.transpose(0, 2, 1))
        assert city.travel(places[0], places[-1]) == tuple(expected[:, 0, -1])
        main = city.component == 0
        assert np.isfinite(expected[0][np.ix_(main, main)]).all()


def test_vehicles_follow_links_and_turn_at_the_next_node(method, tmp_path):
    legs = 0
    for seed in range(25):
        city, links, first_through = tangle(seed, tmp_path)
        best = {
            (tail, head): (length, time)
            for tail, head, length, time in sorted(links, key=lambda link: link[:1:-1])[::-1]
        }
        rng = np.random.default_rng(seed)
        for start, end in zip(city.sample(rng, 8), city.sample(rng, 8), strict=True):
            if start == end:
                continue
            legs += 1
            points, shares = city.path(start, end)
            nodes = (points.real - 1000).astype(int)
            gone = np.cumsum([(0, 0), *(best[pair] for pair in pairwise(nodes))], axis=0) / 10
            assert tuple(gone[-1]) == city.travel(start, end)
            assert (nodes[1:-1] >= first_through).all()
            np.testing.assert_allclose(shares * gone[-1, 1], gone[:, 1], atol=1e-12)
            for elapsed in (0.05, 0.1, 0.75, gone[-1, 1] + 1):
                at = np.searchsorted(gone[:, 1], elapsed) if elapsed < gone[-1, 1] else -1
                assert city.turning_point(start, end, elapsed) == (nodes[at] - 1, *gone[at])
            assert city.turning_point(start, end, 0) == (start, 0, 0)
    assert legs > 100


def test_landmarks_never_overestimate_and_are_tight_on_a_grid(monkeypatch, tmp_path):
    monkeypatch.setattr(roads, "MOST_NODES_FOR_ALL_PAIRS", 0)
    bound = numba.njit(lambda metric, start, end: lower_bound(metric, start, end))
    grid = RoadsSettings(network=GridSettings(width=7, height=5).build().to_networkx()).build()
    for city in [*(tangle(seed, tmp_path)[0] for seed in range(15)), grid]:
        places = np.arange(len(city.place_names)) + 0j
        bounds = np.array([[bound(city.metric, start, end) for end in places] for start in places]).transpose(2, 0, 1)
        exact = np.array(city.travel_many(places[:, None], places))
        assert (bounds <= exact).all()
    np.testing.assert_allclose(bounds, exact, atol=1e-5)


def test_the_quickest_of_parallel_links_wins_and_ties_go_to_the_shortest(method):
    city = city_of(("a", "b", 4, 9), ("a", "b", 5, 6), ("b", "c", 1, 0.1), ("c", "d", 1, 0.2), ("b", "d", 3, 0.3))
    assert city.travel(place(city, "a"), place(city, "b")) == (5, 6)
    assert city.travel(place(city, "b"), place(city, "d")) == (2, 0.3)  # though 0.1 + 0.2 > 0.3 in floating point


def test_there_is_no_way_against_a_one_way_street_or_from_nowhere(method):
    city = city_of(("a", "b", 1, 1))
    a, b = place(city, "a"), place(city, "b")
    assert city.travel(b, a) == city.travel(complex(np.nan), a) == (np.inf, np.inf)
    assert city.turning_point(b, a, 1) == (a, np.inf, np.inf)
    assert len(city.path(b, a)[0]) == 2


@pytest.mark.parametrize("unit", ["km", "block"])
def test_a_grid_fed_back_as_roads_gives_the_grids_distances(method, unit, tmp_path):
    grid = GridSettings(width=9, height=6, speed=45, unit=unit).build()
    junctions = (np.arange(9)[:, None] + 1j * np.arange(6)).ravel()
    nx.write_graphml(grid.to_networkx(), tmp_path / "grid.graphml")
    for network in (grid.to_networkx(), tmp_path / "grid.graphml"):
        city = RoadsSettings(network=network, unit=unit).build()
        nodes = city.at(junctions)
        expected = grid.travel_many(junctions[:, None], junctions)
        np.testing.assert_allclose(city.travel_many(nodes[:, None], nodes), expected, rtol=0, atol=1e-10)


def test_a_network_unlike_any_roads_is_refused(monkeypatch):
    monkeypatch.setattr(roads, "MOST_NODES_FOR_ALL_PAIRS", 0)
    monkeypatch.setattr(contraction, "_MOST_ARCS", 20)
    city = city_of(*((tail, head, 1, 1) for tail in range(9) for head in range(9)))
    with pytest.raises(InputError, match="too many links join distant nodes"):
        city.travel(0j, 1 + 0j)
