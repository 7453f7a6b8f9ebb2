import json

import networkx as nx
import pytest

import ridelab
from ridelab.cli import main
from ridelab.runtime.errors import InputError, InputWarning
from ridelab.tests.environment.cities.maps import UTM, box, geojson

TRIPS = "id,role,origin,destination,earliest\nd,driver,A,C,8:00\n=r,rider,B,C,8:00\nlate,rider,A,B,12:00\n"


def features(path):
    return [(each["properties"], each["geometry"]) for each in json.loads(path.read_text("utf-8"))["features"]]


@pytest.fixture
def on_roads(tmp_path):
    """A driver from A takes a rider from B to C. Nobody takes the other rider."""
    (tmp_path / "trips.csv").write_text(TRIPS)
    (tmp_path / "links.csv").write_text("from,to,length\nA,B,1\nB,A,1\nB,C,2\nC,B,2\n")
    (tmp_path / "nodes.csv").write_text("node,x,y\nA,500000,0\nB,501000,0\nC,503000,0\n")
    city = {"kind": "roads", "network": tmp_path / "links.csv", "nodes": tmp_path / "nodes.csv"}
    return {"city": city, "demand": {"kind": "file", "path": tmp_path / "trips.csv"}}


def test_trips_and_flows_from_the_command_line(on_roads, tmp_path, capsys):
    ridelab.run(on_roads).save(tmp_path / "run")
    words = ["export", str(tmp_path / "run"), "--out", str(tmp_path / "gis"), "--set", f"city.crs={UTM}"]
    for extra, code in (([], 0), ([], 2), (["--overwrite"], 0)):
        with pytest.raises(SystemExit) as exit:
            main(words + extra)
        assert exit.value.code == code
    assert "--overwrite" in capsys.readouterr().err
    trips = features(tmp_path / "gis/trips.geojson")
    assert [(trip["id"], trip["served"]) for trip, _ in trips] == [("d", True), ("=r", True), ("late", False)]
    assert trips[0][1]["coordinates"] == [[9, 0], [pytest.approx(9.02696, abs=1e-5), 0]]
    counts = ("from", "to", "vehicles", "riders", "all_trips", "unserved_trips")
    assert [[link[name] for name in counts] for link, _ in features(tmp_path / "gis/flows.geojson")] == [
        ["A", "B", 1, 0, 2, 1],
        ["B", "C", 1, 1, 2, 0],
    ]


def test_the_citys_files_must_be_those_of_the_run(on_roads, tmp_path):
    result = ridelab.run(on_roads)
    moved = (tmp_path / "links.csv").rename(tmp_path / "moved.csv")
    with pytest.raises(InputError, match=r"if it has moved, set city\.network"):
        result.save_geojson(tmp_path / "gis")
    with pytest.warns(InputWarning, match=r"written as they are.*city\.crs"):
        assert len(result.save_geojson(tmp_path / "gis", changes={"city.network": moved})) == 2
    moved.write_text("from,to,length\nA,C,1\nC,B,1\nB,A,1\n")
    with pytest.raises(InputError, match="has changed since the run"):
        result.save_geojson(tmp_path / "other", changes={"city.network": moved})
    with pytest.raises(InputError, match="can only be given"):
        result.save_geojson(tmp_path / "other", changes={"city.speed": 5})


def test_a_graph_from_python_is_given_again(on_roads, tmp_path):
    graph = nx.Graph([("A", "B", {"length": 1}), ("B", "C", {"length": 2})])
    nx.set_node_attributes(
        graph, {node: {"lon": at / 112, "lat": 0} for node, at in zip("ABC", (0, 1, 3), strict=True)}
    )
    result = ridelab.run(on_roads | {"city": {"kind": "roads", "network": graph}})
    with pytest.warns(InputWarning, match="given in Python.*no flows"):
        assert [file.name for file in result.save_geojson(tmp_path / "one")] == ["trips.geojson"]
    assert len(features(result.save_geojson(tmp_path / "two", changes={"city.network": graph})[1])) == 2


def test_flows_on_a_grid_add_up_to_the_distances(tmp_path):
    result = ridelab.run({"city": {"kind": "grid", "width": 6, "height": 6}, "demand": {"kind": "uniform"}})
    with pytest.warns(InputWarning, match="written as they are"):
        blocks = [block for block, _ in features(result.save_geojson(tmp_path)[1])]
    assert sum(block["all_trips"] for block in blocks) == result.summary["distance_alone"]
    assert sum(block["vehicles"] for block in blocks) == result.legs["distance"].sum() > 0


def test_adoption_by_zone(tmp_path):
    (tmp_path / "zones.json").write_text(
        geojson(*((zone, box(zone / 20, 0, (zone + 1) / 20, 0.1)) for zone in range(3)))
    )
    (tmp_path / "west.json").write_text(geojson(("west", box(0, 0, 0.1, 0.1))))
    city = {"kind": "zones", "zones": tmp_path / "zones.json"}
    result = ridelab.run({"city": city, "demand": {"kind": "commuters", "people": 60}, "adoption": {}, "days": 2})
    assert len(result.tables["streets"]) == 10
    people, zones = result.people, features(result.save_geojson(tmp_path / "own")[2])
    for zone, shape in zones:
        here = people[people["home"] == zone["zone"]]
        assert (zone["residents"], zone["members"]) == (len(here), here["joined"].count() - here["quit"].count())
        assert shape == box(int(zone["zone"]) / 20, 0, (int(zone["zone"]) + 1) / 20, 0.1)
    assert sum(zone["residents"] for zone, _ in zones) == 60
    with pytest.warns(InputWarning, match="live in none of these zones"):
        ((west, _),) = features(result.save_geojson(tmp_path / "west", zones=tmp_path / "west.json")[2])
    assert west["residents"] == people["home"].isin(["0", "1"]).sum()
