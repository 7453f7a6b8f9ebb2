"""OpenStreetMap extracts. Every map here is invented."""

import bz2
import gzip
import itertools
import lzma

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridelab.environment.cities import RoadsSettings
from ridelab.environment.cities.roads import osm_ways, pbf
from ridelab.runtime.errors import InputError, InputWarning, noting
from ridelab.tests.environment.cities.maps import DEGREE, leg, osm_xml, write_pbf

pytestmark = pytest.mark.filterwarnings("error::ridelab.runtime.errors.InputWarning")

BLOCK = DEGREE / 100
ROW = {node: (node / 100, 0) for node in range(1, 8)}
STREET = osm_xml(ROW, ([1, 2, 3], {}))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("osm") / "map"

    def read(content, **keys):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return RoadsSettings(network=path, **keys).build()

    return read


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_xml_and_pbf_agree_however_they_are_packed(read, tmp_path, pack):
    for content in STREET.encode(), write_pbf(STREET, tmp_path / "map.pbf").read_bytes():
        city = read(pack(content))
        assert city.place_names.tolist() == ["1", "3"]
        assert leg(city, 3, 1) == pytest.approx((2 * BLOCK, 4 * BLOCK))
        assert city.path(1 + 0j, 0j)[0].tolist() == [0.03, 0.02, 0.01]


@pytest.mark.parametrize(
    ("tags", "along", "against"),
    [
        ({"maxspeed": "60"}, 60, 60),
        ({"maxspeed": "25 mph", "maxspeed:backward": "20"}, 40.2336, 20),
        ({"highway": "primary", "maxspeed": "signals"}, 50, 50),
        ({"oneway": "yes"}, 30, 0),
        ({"oneway": "-1"}, 0, 30),
        ({"junction": "roundabout"}, 30, 0),
        ({"highway": "motorway"}, 100, 0),
        ({"highway": "motorway", "oneway": "no"}, 100, 100),
        ({"oneway": "reversible"}, 0, 0),
        ({"highway": "steps"}, 0, 0),
        ({"highway": "construction"}, 0, 0),
        ({"highway": "track"}, 0, 0),
        ({"highway": "track", "motorcar": "yes"}, 15, 15),
        ({"highway": "service", "service": "alley"}, 15, 15),
        ({"highway": "service", "service": "parking_aisle"}, 0, 0),
        ({"area": "yes"}, 0, 0),
        ({"access": "private"}, 0, 0),
        ({"access": "destination"}, 30, 30),
        ({"access": "no", "motor_vehicle": "yes"}, 30, 30),
        ({"motor_vehicle": "yes", "motorcar": "no"}, 0, 0),
        ({"motor_vehicle": "agricultural;destination"}, 30, 30),
    ],
)
def test_where_and_how_fast_a_car_drives(read, tags, along, against):
    city = read(osm_xml(ROW, ([1, 2], {}), ([2, 3], tags), ([3, 4], {})))
    assert [60 * BLOCK / leg(city, *ends)[1] for ends in ((2, 3), (3, 2))] == pytest.approx([along, against])


def test_a_way_that_leaves_the_extract_has_a_gap(read):
    for city in (
        read(osm_xml(ROW, ([1, 2, 99, 4, 5], {}))),
        read(osm_xml(ROW | {3: (0.03, 1)}, ([1, 2, 3, 4, 5], {})), bounds=(0, -0.5, 0.5, 0.5)),
    ):
        assert city.place_names.tolist() == ["1", "2", "4", "5"]
        assert (leg(city, 1, 2)[0], leg(city, 1, 5)[0]) == (pytest.approx(BLOCK), np.inf)


def test_files_from_overpass_and_from_editors(read):
    drafts = {-node: point for node, point in ROW.items()}
    inline = STREET[: STREET.index("<node")] + STREET[STREET.index("<way") :]
    for node in (1, 2, 3):
        inline = inline.replace(f'ref="{node}"', f'ref="{node}" lon="{node / 100}" lat="0"')
    unsorted = osm_xml(dict(reversed(ROW.items())), ([1, 2, 3], {}), ways_first=True)
    for text in unsorted, inline, osm_xml(ROW | drafts, ([1, -2, 3], {})):
        assert leg(read(text), 1, 3)[0] == pytest.approx(2 * BLOCK)


@given(st.lists(st.tuples(st.lists(st.integers(1, 10), max_size=6), st.sampled_from(["no", "yes", "-1"])), max_size=5))
def test_joined_chains_keep_every_shortest_path(read, ways):
    ways = [*ways, ([1, 2], "no")]
    nodes = {node: (node**2 / 1000, 0) for node in range(1, 10)}  # 10 lies outside the extract
    plain = nx.DiGraph()
    for refs, oneway in ways:
        for pair in itertools.pairwise(refs):
            for tail, head in {"no": [pair, pair[::-1]], "yes": [pair], "-1": [pair[::-1]]}[oneway]:
                if 10 not in pair:
                    plain.add_edge(tail, head, weight=abs(tail**2 - head**2) * DEGREE / 1000)
    with noting():
        city = read(osm_xml(nodes, *((refs, {"oneway": oneway}) for refs, oneway in ways)))
    shortest = dict(nx.all_pairs_dijkstra_path_length(plain))
    for start, end in itertools.product(map(int, city.place_names), repeat=2):
        assert leg(city, start, end)[0] == pytest.approx(shortest[start].get(end, np.inf))


def test_keys_that_have_no_effect_are_named(read):
    with pytest.warns(InputWarning, match="city.length_unit has no effect on an OpenStreetMap extract"):
        assert leg(read(STREET, length_unit="ft"), 1, 3)[0] == pytest.approx(2 * BLOCK)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (STREET[:-20], {}, "damaged or cut short"),
        ('<!DOCTYPE osm [<!ENTITY a "1">]>' + STREET.replace('ref="1"', 'ref="&a;"'), {}, "entities are not expanded"),
        (STREET.replace("residential", "footway"), {}, "no road that a car may drive on"),
        (STREET, {"bounds": (5, 5, 6, 6)}, "within city.bounds"),
    ],
    ids=range(4),
)
def test_bad_extracts(read, text, keys, words):
    with pytest.raises(InputError, match=words):
        read(text, **keys)


def test_limits(read, tmp_path, monkeypatch):
    packed = write_pbf(osm_xml(ROW, ([1, 2] * 5000, {})), tmp_path / "map.pbf").read_bytes()
    monkeypatch.setattr(osm_ways, "MOST_WAY_NODES", 9000)
    with pytest.raises(InputError, match="more than 9,000 points"):
        read(packed)
    monkeypatch.setattr(pbf, "MOST_FILE_BYTES", 10 * len(packed))
    with pytest.raises(InputError, match="unpacks to more than"):
        read(packed)


def test_an_osmnx_graph_keeps_cars_off_paths():
    graph = nx.MultiGraph(crs="epsg:4326")
    graph.add_edge("a", "b", length=900, highway="arterial")
    graph.add_edge("a", "b", length=100, highway=["residential", "steps"])
    graph.add_edge("a", "b", length=200, highway="residential", access="['yes', 'private']")
    graph.add_edge("a", "b", length=300, osmid=7, railway="rail")
    graph.add_edge("b", "new", length=400)
    city = RoadsSettings(network=graph).build()
    assert (leg(city, "a", "new")[0], city.facts()["links_closed_to_cars"]) == (1.3, 3)
