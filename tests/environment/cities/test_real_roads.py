"""Public networks against networkx. RIDELAB_DATA names a folder that holds them; without it these tests skip."""

import ast
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from ridelab.environment.cities import RoadsSettings
from ridelab.environment.cities.roads import roads
from ridelab.runtime.errors import InputWarning


def data(name):
    path = Path(os.environ.get("RIDELAB_DATA", "data")) / name
    if not path.exists():
        pytest.skip(f"RIDELAB_DATA does not hold {name}")
    return path


@pytest.fixture(params=[0, 10_000], ids=["hierarchy", "all pairs"])
def method(request, monkeypatch):
    monkeypatch.setattr(roads, "MOST_NODES_FOR_ALL_PAIRS", request.param)


def assert_agrees(city, links, ends_only=()):
    """`links` holds tail, head, length and minutes."""
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(
        (a, b, round(time * 6e11) * 10**16 + round(length * 1e10)) for a, b, length, time in links
    )
    for start in list(graph)[:: len(graph) // 25 + 1]:
        allowed = graph.copy() if ends_only else graph
        allowed.remove_edges_from(list(graph.out_edges(set(ends_only) - {start}, keys=True)))
        weights = nx.single_source_dijkstra_path_length(allowed, start)
        expected = [
            (w % 10**16 / 1e10, w // 10**16 / 6e11) if (w := weights.get(end)) is not None else (np.inf,) * 2
            for end in graph
        ]
        found = city.travel_many(city.named(np.array([start], object)), city.named(np.array(list(graph), object)))
        np.testing.assert_allclose(np.transpose(found), expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize(
    ("net", "nodes", "unit", "kilometres", "zones", "lonlat"),
    [
        ("sioux-falls/SiouxFalls_net.tntp", "sioux-falls/SiouxFalls_node.tntp", "km", 1, 0, True),
        ("anaheim/Anaheim_net.tntp", "anaheim/anaheim_nodes.geojson", "ft", 0.0003048, 38, True),
        ("chicago-sketch/ChicagoSketch_net.tntp", "chicago-sketch/ChicagoSketch_node.tntp", "mi", 1.609344, 0, False),
    ],
)
def test_tntp(method, net, nodes, unit, kilometres, zones, lonlat):
    city = RoadsSettings(network=data(net), nodes=data(nodes), length_unit=unit).build()
    rows = pd.read_csv(data(net), sep="\t", skiprows=8, dtype={"init_node": str, "term_node": str})
    links = zip(rows.init_node, rows.term_node, rows.length * kilometres, rows.free_flow_time, strict=True)
    assert_agrees(city, links, [str(zone + 1) for zone in range(zones)])
    assert city.lonlat == lonlat


def test_nootdorp(method):
    path, links = data("nootdorp/Nootdorp.graphml"), []
    for tail, head, edge in nx.read_graphml(path).edges(data=True):
        kmh = np.array(ast.literal_eval(edge.get("maxspeed", "30")), float).mean()
        links.append((tail, head, float(edge["length"]) / 1000, float(edge["length"]) / 1000 / kmh * 60))
    assert_agrees(RoadsSettings(network=path).build(), links)
    assert_agrees(RoadsSettings(network=nx.read_graphml(path)).build(), links)


def test_munich():
    path = data("munich/edges.csv")
    columns = {"from": "from_node", "to": "to_node", "length": "distance", "time": "travel_time"}
    city = RoadsSettings(network=path, length_unit="m", time_unit="s", columns=columns).build()
    rows = pd.read_csv(path, dtype={"from_node": str, "to_node": str})
    assert_agrees(city, zip(rows.from_node, rows.to_node, rows.distance / 1000, rows.travel_time / 60, strict=True))
    assert city.facts()["strongly_connected_components"] == 46


def test_lima_is_in_feet_whatever_its_config_says():
    with pytest.warns(InputWarning, match='5,280 times as long.*"ft" would fit'):
        RoadsSettings(network=data("lima/link.csv")).build()
    links = pd.read_csv(data("lima/link.csv"), dtype={"from_node_id": str, "to_node_id": str})
    miles = links["length"] / 5280
    rows = zip(links["from_node_id"], links["to_node_id"], miles, 60 * miles / links["free_speed"], strict=True)
    city = RoadsSettings(network=data("lima/link.csv"), length_unit="ft", unit="mi").build()
    graph = nx.MultiDiGraph((tail, head, {"weight": minutes}) for tail, head, _, minutes in rows)
    expected = nx.single_source_dijkstra_path_length(graph, "1")
    found = city.travel_many(city.named(np.array(["1"], object)), city.named(np.array(list(expected), object)))[1]
    np.testing.assert_allclose(found, list(expected.values()), atol=1e-7)
