"""GMNS, MATSim, TNTP's corners, projections, and the formats that are named but not read."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.environment.cities import RoadsSettings
from ridelab.environment.cities.city import PlaceError
from ridelab.environment.cities.crs import recognised
from ridelab.environment.cities.formats import companions
from ridelab.environment.cities.roads import network
from ridelab.experiments.sweeps.worker_plugins import CargoPlugin
from ridelab.runtime.errors import InputError, InputWarning, noting
from ridelab.simulation.scenario.fingerprints import fingerprint
from ridelab.tests.environment.cities.maps import DEGREE, UTM, leg, names_at

pytestmark = pytest.mark.filterwarnings("error::ridelab.runtime.errors.InputWarning")

GMNS = {
    "link.csv": "link_id,from_node_id,to_node_id,directed,length,free_speed,allowed_uses\n"
    '1,A,B,FALSE,1,60,\n2,B,C,,2,30,"bike, auto"\n3,C,A,1,4,60,ALL\n4,C,B,true,2,5,walk;bike\n',
    "node.csv": "node_id,x_coord,y_coord,node_type\nA,500000,0,\nB,501000,0,\nC,503000,0,\n",
}
CONFIG = "dataset_name,long_length,speed,crs\ntown,{},{},32632\n"
MATSIM = f"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE network SYSTEM "network_v2.dtd">
<network><attributes><attribute name="coordinateReferenceSystem" class="java.lang.String">{UTM}</attribute></attributes>
<nodes><node id="1" x="500000" y="0"/><node id="2" x="501000" y="0"/><node id="stop" x="500500" y="0"/></nodes>
<links><link id="a" from="1" to="2" length="1200" freespeed="10"/>
<link id="b" from="2" to="1" length="1000" freespeed="Infinity" modes="bus,car"/>
<link id="c" from="1" to="2" length="1000" freespeed="50" modes="pt"/></links></network>
"""


@pytest.fixture
def read(tmp_path):
    def read(files, **keys):
        files = files if isinstance(files, dict) else {"network": files}
        for name, text in files.items():
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return RoadsSettings(network=tmp_path / next(iter(files)), **keys).build()

    return read


def test_gmns_directions_speeds_and_uses(read):
    city = read(GMNS)
    assert [leg(city, *ends) for ends in ("BA", "AC", "CB")] == [(1, 1), (3, 5), (5, 5)]
    assert city.place_points.tolist() == [500000, 501000, 503000]
    assert leg(read(GMNS, unit="mi"), *"AC") == pytest.approx((3, 5))


def test_gmns_takes_units_and_projection_from_its_config(read):
    city = read(GMNS | {"config.csv": CONFIG.format("mile", "kph")})
    assert leg(city, *"AB") == pytest.approx((1.609344, 1.609344))
    assert names_at(city, 9.0001, 9.0268, 20) == ["A", "C", None]
    with pytest.warns(InputWarning, match=r'lengths in "ft", the typical link is .*"km" would fit'):
        read(GMNS | {"config.csv": CONFIG.format("feet", "mph")})
    with pytest.raises(InputError, match=r"config.csv, line 2, column 'long_length': 'furlong' is no unit"):
        read(GMNS | {"config.csv": CONFIG.format("furlong", "mph")})


def test_gmns_use_groups_and_centroids(read):
    files = GMNS | {"link.csv": GMNS["link.csv"].replace("walk;bike", "local")}
    with pytest.warns(InputWarning, match="line 5.*'local' is not known to allow cars"):
        assert leg(read(files), *"CB") == (5, 5)
    files |= {"use_group.csv": 'use_group,uses\nlocal,"bike, small"\nsmall,sov\n'}
    assert leg(read(files), *"CB") == (5, 5)
    with noting():
        assert leg(read(files | {"node.csv": GMNS["node.csv"].replace("500000,0,", "500000,0,centroid")}), *"CB") == (
            2,
            24,
        )


def test_a_gmns_link_with_no_length_is_measured_along_its_geometry(read):
    files = {
        "link.csv": "from_node_id,to_node_id,directed,geometry_id\nA,B,0,g\n",
        "geometry.csv": 'geometry_id,geometry\ng,"LINESTRING (0.01 0.01, 0.01 0, 0 0)"\n',
    }
    with pytest.raises(InputError, match="from 'A' to 'B', have no length"):
        read(files)
    with pytest.warns(InputWarning, match="have no length; it is measured"):
        city = read(files | {"node.csv": "node_id,x_coord,y_coord\nA,0,0\nB,0.01,0.01\n"})
    assert (leg(city, *"AB")[0], leg(city, *"BA")[0]) == pytest.approx((DEGREE / 50, DEGREE / 50))


def test_gmns_zipped_gzipped_or_as_a_frame(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "town.zip", "w") as archive:
        for name, text in (GMNS | {"config.csv": CONFIG.format("foot", "mph")}).items():
            archive.writestr(f"town/{name}", text)
    with pytest.warns(InputWarning, match=r"town\.zip: with lengths"):
        assert RoadsSettings(network=tmp_path / "town.zip").build().crs == UTM
    packed = read({f"old_{name}.gz": gzip.compress(text.encode()) for name, text in GMNS.items()})
    assert packed.place_points[0] == 500000
    assert leg(RoadsSettings(network=pd.read_csv(tmp_path / "old_link.csv.gz")).build(), *"BA") == (1, 1)


def test_gmns_links_that_a_scenario_names_itself_stay_one_way(read):
    with pytest.warns(InputWarning, match="read as one-way links"):
        assert leg(read(GMNS, columns={"from": "from_node_id", "to": "to_node_id"}), *"BA")[0] == 6
    assert leg(read("from_node_id,to_node_id,from,to,length\n1,2,a,b,3\n"), *"ab")[0] == 3


def test_all_files_of_a_network_are_fingerprinted_and_sent(read, tmp_path):
    read(GMNS | {"notes.csv": "a\n"})
    path = str(tmp_path / "link.csv")
    assert list(companions(path)) == ["node"]
    before = fingerprint("city.network", path)
    plugin = CargoPlugin(path)
    (tmp_path / "node.csv").write_text(GMNS["node.csv"].replace("503000", "503001"))
    assert fingerprint("city.network", path) != before
    plugin.setup(type("Worker", (), {"local_directory": tmp_path}))
    assert fingerprint("city.network", plugin.open()) == before


def test_matsim(read):
    city = read(MATSIM)
    assert (leg(city, 1, 2), leg(city, 2, 1)) == ((1.2, 2), (1, 0))
    assert names_at(city, 9.004, 9.005) == ["1", "2"]
    assert read(MATSIM.replace(UTM, "Atlantis")).crs is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MATSIM.replace('to="1"', 'to="9"'), "line 6: the network has no node '9'"),
        (MATSIM.replace(' freespeed="10"', ""), "line 5: <link> has no freespeed"),
        (MATSIM.replace("1200", "far"), "line 5: the length 'far' is not a number"),
        (MATSIM.replace("1200", "12&zeros;"), "line 5: .*entities are not expanded"),
        (MATSIM.replace('SYSTEM "network_v2.dtd"', '[<!ENTITY a "1">]'), "entities are not expanded"),
        (GMNS["node.csv"], "give its link.csv"),
        (GMNS["link.csv"].replace("FALSE", "both"), "'both' is neither true nor false"),
        ('<?xml version="1.0"?><!-- <configuration> --><net version="1.9"/>', "SUMO network.*--matsim-output"),
        ("<!DOCTYPE population><population/>", "MATSim plans; convert"),
        ("Geolife trajectory\nWGS 84\n", "GeoLife"),
        ('{"version": 0.6, "generator": "Overpass API 0.7", "osm3s": {}}', "Overpass JSON"),
        ('{"type": "FeatureCollection", "features": []}', "lines from a GIS.*convert them to GMNS"),
        (b"\0\0\x27\x0a" + bytes(96), "shapefile, since lines from a GIS"),
        (b"\x89HDF\r\n\x1a\n", "give it as city.matrix"),
    ],
    ids=range(14),
)
def test_refusals_say_what_to_do(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize("files", [GMNS, MATSIM], ids=range(2))
@pytest.mark.parametrize("limit", ["MOST_NODES", "MOST_LINKS"])
def test_limits(read, monkeypatch, files, limit):
    monkeypatch.setattr(network, limit, 2)
    with pytest.raises(InputError, match="which is the limit"):
        read(files)


def tntp(first, second, zones=2, nodes=2):
    rows = "".join(f"\t{tail}\t{head}\t900\t1\t2\t0.15\t;\n" for tail, head in ((first, second), (second, first)))
    return f"<NUMBER OF ZONES> {zones}\n<NUMBER OF NODES> {nodes}\n<END OF METADATA>\n{rows}"


def test_tntp_gains_only_the_zones_that_it_numbers(read):
    assert read(tntp(101, 102)).place_names.tolist() == ["101", "102"]
    assert read(tntp(0, 1)).place_names.tolist() == ["0", "1"]
    assert read(tntp(1, 3, nodes=3)).place_names.tolist() == ["1", "2", "3"]


def test_an_empty_tntp_cell_is_a_missing_time(read):
    with pytest.warns(InputWarning, match="line 4: there is no free flow time"):
        city = read(tntp(1, 2).replace("\t2\t0.15", "\t\t0.15", 1), speed=60)
    assert (leg(city, 1, 2), leg(city, 2, 1)) == ((1, 1), (1, 2))
    assert leg(read(tntp(1, 2).replace("\t900", "\t\t900", 1)), 1, 2) == (1, 2)


def test_longitude_and_latitude_meet_a_projected_network(read):
    with pytest.raises(PlaceError, match=r"unless city\.crs"):
        names_at(read(GMNS), 9)
    city = read(GMNS, crs=UTM)
    assert names_at(city, 9.009, np.nan) == ["B", None]
    assert names_at(city, 501000, lonlat=False) == ["B"]
    with pytest.raises(PlaceError, match="swapped"):
        names_at(city, 9.009j)
    with pytest.raises(InputError, match="'Atlantis' is no known coordinate system"):
        read(GMNS, crs="Atlantis")
    with pytest.raises(InputError, match="too large"):
        read(GMNS, crs="EPSG:4326")


def test_projected_trips_meet_a_network_in_degrees(read):
    city = read(GMNS | {"node.csv": "node_id,x_coord,y_coord\nA,9,0\nB,9.009,0\nC,9.027,0\n"}, crs=UTM)
    assert names_at(city, 503000, lonlat=False) == ["C"]


def test_bounds_clip_any_network_that_is_on_the_earth(read):
    city = read(GMNS, crs=UTM, bounds=(8.9, -1, 9.02, 1))
    assert (city.place_names.tolist(), leg(city, *"BA")) == (["A", "B"], (1, 1))
    with pytest.raises(InputError, match=r"city\.bounds: the nodes have no longitude"):
        read(GMNS, bounds=(8.9, -1, 9.02, 1))
    with pytest.raises(InputError, match="west, south, east, north"):
        ridelab.run({"city": {"kind": "roads", "network": "a", "bounds": [2, 1, 1, 2]}})


def test_a_projection_may_not_name_a_file():
    assert recognised("+proj=utm +zone=32 +ellps=WGS84 +nadgrids=@null")
    assert recognised("+proj=utm +zone=32 +ellps=WGS84 +nadgrids=@mine.gsb") is None
    assert recognised("+init=epsg:32632") == "epsg:32632"
