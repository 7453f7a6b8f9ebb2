"""Reading road networks. Every network here is invented."""

import contextlib
import json
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.environment.cities import RoadsSettings
from ridelab.environment.cities.roads import network
from ridelab.environment.cities.roads.osm_tags import speed_limit
from ridelab.runtime.errors import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::ridelab.runtime.errors.InputWarning")

LINKS = "from,to,length,time\n1,2,1.5,2\n2,3,2,3\n3,1,2.5,4\n"
NODES = "node,x,y\n1,0,0\n2,1500,0\n3,1500,2000\n"
NET = """<NUMBER OF ZONES> 1
<NUMBER OF NODES> 3
<FIRST THRU NODE> 2
<NUMBER OF LINKS> 4
<END OF METADATA>

~\tinit\tterm\tcapacity\tlength\tfree flow time\tb\t;
\t1\t2\t900\t1.5\t2\t0.15\t;
\t2\t3\t900\t2\t3\t0.15\t;
\t3\t1\t900\t2.5\t4\t0.15\t;
\t3\t2\t900\t9\t11\t0.15\t;
"""
TNTP_NODES = "Node\tX\tY\t;\n1\t10\t50\t;\n2\t10.02\t50\t;\n3\t10.02\t50.018\t;\n"
GEOJSON = json.dumps(
    {
        "type": "FeatureCollection",
        "features": [
            {"type": "Feature", "properties": {"id": node}, "geometry": {"type": "Point", "coordinates": at}}
            for node, at in ((1, [10, 50]), (2, [10.02, 50]), (3, [10.02, 50.018, 310]))
        ],
    }
)
GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="graph" attr.name="crs"/><key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>
<key id="l" for="edge" attr.name="length"/><key id="t" for="edge" attr.name="travel_time"/>
<key id="m" for="edge" attr.name="maxspeed"/><key id="g" for="edge" attr.name="geometry"/>
<graph edgedefault="directed"><data key="c">epsg:4326</data>
<node id="1"><data key="x">10</data><data key="y">50</data></node>
<node id="2"><data key="x">10.02</data><data key="y">50</data></node>
<node id="3"><data key="x">10.02</data><data key="y">50.018</data></node>
<edge source="1" target="2"><data key="l">1500</data><data key="t">120</data><data key="m">90</data></edge>
<edge source="2" target="3"><data key="l">2000</data><data key="m">['30', '50']</data></edge>
<edge source="3" target="1"><data key="l">2500</data>
<data key="g">LINESTRING (10.02 50.018, 10 50.018, 10 50)</data></edge>
</graph>
</graphml>
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("roads")

    def read(links, nodes=None, encoding="utf-8", **keys):
        for key, text in (("network", links), ("nodes", nodes)):
            if text is not None:
                keys[key] = folder / key
                keys[key].write_bytes(text.encode(encoding))
        return RoadsSettings(**keys).build()

    return read


def leg(city, start, end):
    return city.travel(*city.named(np.array([str(start), str(end)], object)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("links", "nodes"), [(LINKS, GEOJSON), (NET, TNTP_NODES), (GRAPHML, None)], ids=range(3))
def test_every_format_gives_the_same_city(read, links, nodes, encoding, ending):
    city = read(links.replace("\n", ending), nodes and nodes.replace("\n", ending), encoding)
    assert leg(city, 1, 3) == (3.5, 5)
    assert city.lonlat
    assert city.place_points.tolist() == [10 + 50j, 10.02 + 50j, 10.02 + 50.018j]


def test_no_route_passes_below_the_first_through_node(read):
    assert leg(read(NET), 3, 2) == (9, 11)
    assert leg(read(NET.replace("NODE> 2", "NODE> 1")), 3, 2) == (4, 6)
    assert read(NET).facts()["strongly_connected_components"] == 1


def test_no_route_passes_through_a_node_that_is_only_a_stop(read):
    nodes = "node,x,y,stop_only\n1,0,0,True\n2,1500,0,no\n3,1500,2000,\n"
    assert leg(read(LINKS + "3,2,9,11\n", nodes), 3, 2) == (9, 11)
    with pytest.raises(InputError, match="'maybe' is neither true nor false"):
        read(LINKS, nodes.replace("True", "maybe"))


def test_a_row_with_no_position_and_no_link_is_no_node(read):
    assert read(LINKS, NODES + "end of file,,\n4,9,9\n").place_names.tolist() == ["1", "2", "3", "4"]


def test_a_link_with_no_time_or_limit_is_driven_at_the_citys_speed(read):
    assert leg(read(GRAPHML, speed=15), 3, 1) == (2.5, 10)
    assert leg(read("from,to,length\na,b,3\n", speed=60), "a", "b") == (3, 3)
    with pytest.warns(InputWarning, match="line 3.*city.speed"):
        assert leg(read(LINKS.replace("2,3\n", "2,\n")), 2, 3) == (2, 4)


@pytest.mark.parametrize(
    ("tag", "kmh"),
    [
        ("50", 50),
        ("25 mph", 40.2336),
        ("30;50", 40),
        ("['walk', '20']", 20),
        ("10 knots", 18.52),
        ("DE:zone30", np.nan),
    ],
)
def test_speed_limits(tag, kmh):
    assert speed_limit(tag) == pytest.approx(kmh, nan_ok=True)


def test_units_and_column_names(read):
    columns = {"from": "A", "to": "B", "length": "feet", "time": "secs"}
    city = read("A;B;feet;secs\n007;7;2640;90,0\n", columns=columns, unit="mi", length_unit="ft", time_unit="s")
    assert leg(city, "007", "7") == (0.5, 1.5)
    assert leg(read(GRAPHML, unit="mi"), 2, 3) == pytest.approx((2 / 1.609344, 3))


def test_graphml_defaults_and_undirected_edges(read):
    text = GRAPHML.replace('"length"/>', '"length"><default>3000</default></key>').replace(
        '<data key="l">2000</data>', ""
    )
    city = read(text.replace('target="3"', 'target="3" directed="false"'))
    assert leg(city, 2, 3) == leg(city, 3, 2) == (3, 4.5)


def test_graphml_edges_state_their_own_direction(read):
    text = GRAPHML.replace('edgedefault="directed"', 'edgedefault="undirected"')
    assert leg(read(text), 2, 1) == (1.5, 2)
    assert leg(read(text.replace('target="2"', 'target="2" directed="True"')), 2, 1) == (4.5, 8)
    with pytest.raises(InputError, match="line 10: directed should be true or false"):
        read(text.replace('target="2"', 'target="2" directed="yes"'))


def test_the_data_of_a_port_is_not_its_nodes(read):
    text = GRAPHML.replace("</node>", '<port name="north"><data key="x">0</data></port></node>', 1)
    assert read(text.replace('"x" for="node"', '"x" for="all"')).place_points[0] == 10 + 50j


@pytest.mark.parametrize("speeds", ["40.0", "[30.0, 50.0]", "[np.float64(30.0), np.float64(50.0)]"])
def test_a_merged_edge_is_driven_at_the_mean_of_its_speeds(read, speeds):
    text = GRAPHML.replace("maxspeed", "speed_kph").replace("['30', '50']", speeds)
    assert leg(read(text), 2, 3) == (2, 3)


def test_one_way_streets_of_an_undirected_graph_get_a_warning():
    with pytest.warns(InputWarning, match="driven both ways"):
        RoadsSettings(network=nx.MultiGraph([("a", "b", {"length": 1, "oneway": True})])).build()


def test_a_geojson_feature_need_not_be_located(read):
    collection = json.loads(GEOJSON)
    collection["features"][2]["geometry"] = None
    with pytest.warns(InputWarning, match="no position is given for 1 of the nodes, such as '3'"):
        assert leg(read(LINKS, json.dumps(collection)), 1, 3) == (3.5, 5)


def test_older_geojson_may_link_to_another_system(read):
    crs = {"type": "link", "properties": {"href": "local.prj"}}
    city = read(LINKS, json.dumps(json.loads(GEOJSON.replace("10.02", "1510")) | {"crs": crs}))
    assert (city.lonlat, city.place_points[1]) == (False, 1510 + 50j)


def test_a_networkx_graph_is_in_metres_only_if_it_is_from_osmnx():
    graph = nx.MultiGraph([("a", "b", {"length": 600, "speed_kph": 36.0, "maxspeed": ["70", "90"]})])
    with pytest.warns(InputWarning, match='600 km long; set city.length_unit ."m" would fit'):
        assert leg(RoadsSettings(network=graph).build(), "b", "a") == (600, 1000)
    graph.graph["crs"] = "epsg:4326"
    assert leg(RoadsSettings(network=graph).build(), "b", "a") == (0.6, 1)


def test_paths_and_streets_bend_with_the_geometry(read):
    city = read(GRAPHML)
    points, shares = city.path(2 + 0j, 1 + 0j)
    assert points.tolist() == [10.02 + 50.018j, 10 + 50.018j, 10 + 50j, 10.02 + 50j]
    assert shares[[0, 2, 3]] == pytest.approx([0, 5 / 7, 1])
    assert len(city.streets()[0]) == 4
    assert len(read(LINKS + "2,1,1.5,2\n", NODES).streets()[0]) == 3
    assert len(read(LINKS).streets()[0]) == 0


def test_an_infinite_time_closes_a_link(read):
    assert leg(read(LINKS + "1,3,1,inf\n"), 1, 3) == (3.5, 5)


def test_the_order_of_rows_does_not_matter(read):
    assert read("from,to,length\n10,9,1\n9,10,1\n").place_names.tolist() == ["9", "10"]


@pytest.mark.parametrize(
    ("links", "nodes", "words"),
    [
        (NET.replace("LINKS> 4", "LINKS> 5"), None, "is the file whole"),
        (NET.replace("length", "length (ft)"), None, 'set city.length_unit = "ft"'),
        ("from,to,length,time\n1,2,1500,120\n", None, "750 km/h"),
        ("from,to,length\n1,2,1500\n2,1,1500\n", GEOJSON, "times as long as the straight line"),
        ("from,to,length,travel_time\n1,2,1,2\n", None, "'travel_time' is not read"),
        ("from,to,length\n1,2,1\n2,3,1\n", None, "a two-way street needs two"),
        (LINKS, NODES.replace("3,1500,2000\n", ""), "no position is given for 1 of the nodes, such as '3'"),
    ],
    ids=range(7),
)
def test_what_looks_mistaken_gets_a_warning(read, links, nodes, words):
    with pytest.warns(InputWarning, match=words):
        read(links, nodes)


@pytest.mark.parametrize(
    ("links", "nodes", "words"),
    [
        (LINKS.replace("1.5", "-1"), None, "line 2, column 'length'"),
        ("from,to,length\n", None, "no links"),
        ("from,to\n1,2\n", None, "no column 'length'"),
        (GEOJSON, None, "cannot be read from JSON"),
        (NET.replace("1.5", "1,5"), None, "line 8: the length '1,5' is not a number"),
        (NET.replace("\t900\t2\t", "\t2\t"), None, "line 9: there are 5 figures"),
        (NET, TNTP_NODES + "3 1 1 ;", "line 5: the node 3 is listed twice"),
        (LINKS, "node,x,y\na,0,0\n", "no node of the network"),
        (LINKS, GEOJSON.replace("50.018", "95"), "feature 3: the latitude '95' is above 90"),
        (LINKS, GEOJSON[:-9], "the JSON is damaged"),
        (
            GRAPHML.replace('<data key="l">2000</data>', ""),
            None,
            "line 11, the edge from '2' to '3': there is no 'length'",
        ),
        (GRAPHML.replace('target="3"', 'target="4"'), None, "no node '4'"),
        (GRAPHML[:-30], None, "line 13: the XML is damaged"),
        ("<osm version='0.6'/>", None, "no road that a car may drive on"),
        (GRAPHML.replace("?>", '?><!DOCTYPE graphml [<!ENTITY l "1500">]>').replace(">1500", ">&l;"), None, "entities"),
        (GRAPHML.replace("?>", '?><!DOCTYPE graphml SYSTEM "none.dtd">').replace(">1500", ">15&l;"), None, "entities"),
    ],
    ids=range(16),
)
def test_bad_files_are_refused_with_the_place_and_cause(read, links, nodes, words):
    with pytest.raises(InputError, match=words):
        read(links, nodes)


@pytest.mark.parametrize("links", [LINKS, NET, GRAPHML], ids=range(3))
@pytest.mark.parametrize("limit", ["MOST_NODES", "MOST_LINKS"])
def test_limits(read, monkeypatch, links, limit):
    monkeypatch.setattr(network, limit, 2)
    with pytest.raises(InputError, match=r"more than 2 .*, which is the limit"):
        read(links)


def test_tables_can_be_data_frames():
    links = pd.DataFrame({"from": [1, 2], "to": [2, 1], "length": 1.0})
    city = RoadsSettings(network=links, nodes=pd.DataFrame({"node": [2, 1], "x": [1, 0], "y": 0})).build()
    assert city.place_points.tolist() == [0, 1]
    assert not city.lonlat


SCRAPS = ["", "-", "0", "1e999", "1e-320", "9" * 30, "nan", "inf", "null", "[", "{}", '"', "<", ">", "/", ";", ",", "~"]
SCRAPS += [
    "\n",
    "\t",
    " ",
    "é",
    "&x;",
    "<node id='9'/>",
    "<default/>",
    "<data key='l'/>",
    "<graph edgedefault='directed'>",
]


@pytest.mark.parametrize(
    ("links", "nodes"),
    [(LINKS, None), (NET, None), (GRAPHML, None), (LINKS, NODES), (NET, TNTP_NODES), (NET, GEOJSON)],
    ids=range(6),
)
@settings(max_examples=120)
@given(
    edits=st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 6), st.sampled_from(SCRAPS)), min_size=1, max_size=3)
)
def test_damaged_files_give_a_city_or_our_own_error(read, links, nodes, edits):
    text = nodes or links
    for at, lost, scrap in edits:
        text = text[: at % len(text)] + scrap + text[at % len(text) + lost :]
    with warnings.catch_warnings(), contextlib.suppress(InputError):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", InputWarning)
        city = read(links, text) if nodes else read(text)
        places = np.arange(len(city.place_names))[:20] + 0j
        assert (np.array(city.travel_many(places[:, None], places)) >= 0).all()
        assert np.isfinite(city.streets()).all()
        assert city.middle in np.arange(len(city.place_names))
