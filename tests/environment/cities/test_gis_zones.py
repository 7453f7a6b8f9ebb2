"""Zones from GIS files and OMX, and their units. Every zone here is invented."""

import sqlite3
import zipfile
from contextlib import closing

import h5py
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from ridelab.environment.cities import PlaneSettings, ZonesSettings
from ridelab.environment.cities.city import PlaceError
from ridelab.environment.cities.zones import gis, omx
from ridelab.environment.cities.zones.polygons import Polygons
from ridelab.runtime.errors import InputError, InputWarning
from ridelab.simulation.scenario.fingerprints import fingerprint
from ridelab.tests.environment.cities.maps import DEGREE, UTM, box, geojson, leg, names_at, write_gis, write_omx

pytestmark = pytest.mark.filterwarnings("error::ridelab.runtime.errors.InputWarning")

# A point just west of the border is nearer to the centre of the small zone.
ZONES = [("Süd", box(9, -0.01, 9.08, 0.01)), ("Ost", box(9.08, -0.01, 9.1, 0.01))]
PROJECTED = [("Süd", box(500_000, -1000, 508_902, 1000)), ("Ost", box(508_902, -1000, 511_128, 1000))]
CODE = {"zone": "code"}
SKIM = np.array([[1.0, 4], [5, 2]])


@pytest.fixture
def written(tmp_path):
    def written(text, name="file"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return written


@pytest.mark.parametrize("name", ["zones.geojson", "zones.gpkg", "a!b.shp"])
@pytest.mark.parametrize(("zones", "crs"), [(ZONES, "EPSG:4326"), (PROJECTED, UTM)], ids=["degrees", "metres"])
def test_every_format_gives_the_same_zones(tmp_path, name, zones, crs):
    write_gis(tmp_path / name.replace("!", ""), zones, crs)
    for file in tmp_path.glob("ab.*"):
        file.rename(file.with_stem("a!b"))
    city = ZonesSettings(zones=tmp_path / name, columns=CODE, circuity=1.5).build()
    assert leg(city, "Süd", "Ost") == pytest.approx((0.075 * DEGREE, 0.15 * DEGREE), rel=1e-3)
    assert leg(city, "Ost", "Ost") == (0, 0)
    assert names_at(city, 9.079, 9.081, 9.105, 9.12, np.nan) == ["Süd", "Ost", "Ost", None, None]
    assert len(city.streets()[0]) == 7


def test_a_shapefile_is_all_of_its_files(tmp_path):
    path = write_gis(tmp_path / "zones.shp", PROJECTED, UTM)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in tmp_path.glob("zones.*"):
            archive.write(file, f"gis/{file.name.upper()}")
    assert names_at(ZonesSettings(zones=tmp_path / "all.zip", columns=CODE).build(), 9.09) == ["Ost"]
    before = fingerprint("city.zones", str(path))
    path.with_suffix(".prj").unlink()
    assert fingerprint("city.zones", str(path)) != before
    city = ZonesSettings(zones=path, columns=CODE, length_unit="m").build()
    assert leg(city, "Süd", "Ost")[0] == pytest.approx(5.564)
    assert names_at(city, 512_000, 513_000, lonlat=False) == ["Ost", None]
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"needs its \.dbf file"):
        ZonesSettings(zones=path).build()


def test_the_matrix_shows_which_field_names_the_zones(tmp_path):
    path = write_gis(tmp_path / "zones.gpkg", ZONES, "EPSG:4326")
    matrix = pd.DataFrame({"origin": ["Ost", "Süd"], "destination": ["Süd", "Ost"], "distance": [7, 8]})
    assert names_at(ZonesSettings(zones=path, matrix=matrix).build(), 9.01) == ["Süd"]
    with pytest.raises(InputError, match=r"set city\.columns\.zone.*size, code"):
        ZonesSettings(zones=path).build()


def test_layers_of_a_geopackage(tmp_path):
    path = write_gis(tmp_path / "zones.gpkg", ZONES, "EPSG:4326", layer="fine")
    write_gis(path, [("All", box(9, 0, 10, 1))], "EPSG:4326", layer="coarse")
    assert ZonesSettings(zones=path, columns=CODE, layer="coarse").build().place_names.tolist() == ["All"]
    with pytest.raises(InputError, match=r"set city\.layer"):
        ZonesSettings(zones=path, columns=CODE).build()
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE VIRTUAL TABLE notes USING fts5(text)")
    with pytest.raises(InputError, match="'notes' is a view or a virtual table"):
        ZonesSettings(zones=path, columns=CODE, layer="fine").build()


def test_parts_are_joined_and_crossed_borders_repaired(written):
    bow = {"type": "Polygon", "coordinates": [[[1, 0], [1.2, 0.2], [1.2, 0], [1, 0.2], [1, 0]]]}
    text = geojson((7, box(0, 0, 0.1, 0.1)), (8.0, bow), (7, box(2, 0, 2.1, 0.1)))
    with pytest.warns(InputWarning, match="such as '7', are joined"):
        city = ZonesSettings(zones=written(text)).build()
    assert names_at(city, 0.05 + 0.05j, 2.05 + 0.05j, 1.02 + 0.1j, 1.18 + 0.1j) == ["7", "7", "8", "8"]
    assert names_at(city, *city.place_points) == ["7", "8"]


@given(st.lists(st.tuples(st.integers(-8, 28), st.integers(-8, 18)), max_size=30))
def test_point_in_polygon_against_a_plain_search(points):
    boxes = [(0, 0, 10, 10), None, (10, 0, 20, 5), (5, 5, 12, 12)]
    shapes = np.array([each and shapely.box(*each) for each in boxes])

    def plain(x, y):
        gaps = [np.hypot(max(b[0] - x, x - b[2], 0), max(b[1] - y, y - b[3], 0)) if b else np.inf for b in boxes]
        return np.argmin(gaps) if min(gaps) < 2.5 else -1

    found = Polygons(shapes, False, 2.5).holding(np.array([complex(*point) for point in points], complex))
    assert found.tolist() == [plain(*point) for point in points]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (geojson(("a", {"type": "LineString", "coordinates": [[0, 0], [1, 1]]})), "polygons or points"),
        (geojson(("a", {"type": "Polygon", "coordinates": [[1]]})), "feature 1: the geometry is not"),
        (geojson(*ZONES, (None, box(0, 0, 1, 1))), "feature 3: its 'zone' is empty"),
        (geojson(*ZONES, ("a", None)), "'a' has no position"),
        (geojson(*PROJECTED), r"set city\.crs"),
        (geojson(*ZONES * 2), "more than 3 features"),
        ("<OGRVRTDataSource/>", "points to others"),
    ],
    ids=range(7),
)
def test_bad_zones(written, monkeypatch, text, words):
    monkeypatch.setattr(gis, "MOST_FEATURES", 3)
    with pytest.raises(InputError, match=words):
        ZonesSettings(zones=written(text)).build()


def test_a_table_of_points_needs_no_matrix(written):
    keys = {"zones": written("taz,e,n\nA,500000,0\nB,503000,4000\n"), "columns": {"zone": "taz", "x": "e", "y": "n"}}
    assert leg(ZonesSettings(**keys, length_unit="m").build(), *"AB") == pytest.approx((5, 10))
    assert names_at(ZonesSettings(**keys, crs=UTM).build(), 9.03 + 0.03j, 9, 14) == ["B", "A", None]
    with pytest.warns(InputWarning, match="5,000 km long"):
        ZonesSettings(**keys).build()


def test_a_matrix_in_other_units_and_with_other_headers(written):
    keys = {"matrix": written("i,j,d,t\nA,B,1200,120\nB,A,1300,150\n")}
    keys["columns"] = {"origin": "i", "destination": "j", "distance": "d", "time": "t"}
    assert leg(ZonesSettings(**keys, length_unit="m", time_unit="s").build(), *"AB") == (1.2, 2)
    with pytest.warns(InputWarning, match='km/h; set city.length_unit and city.time_unit ."m" and "s" would fit'):
        ZonesSettings(**keys).build()
    city = ZonesSettings(**keys, length_unit="km", time_unit="min").build()
    assert "560 km/h" in city.problems()[0]
    with pytest.warns(InputWarning, match="city.circuity has no effect"):
        ZonesSettings(**keys, length_unit="m", time_unit="s", circuity=1.3).build()


def test_a_plane_in_metres():
    ends = np.array([500_000 + 0j]), np.array([503_000 + 4000j])
    city = PlaneSettings(length_unit="m").build()
    assert city.travel_many(*map(city.at, ends))[0] == pytest.approx([5])
    with pytest.warns(InputWarning, match="trips.csv: .*5,000 km long; set city.length_unit"):
        PlaneSettings().build().check_units(*ends, "trips.csv")
    with pytest.warns(InputWarning, match="if x and y are longitude and latitude"):
        PlaneSettings().build().check_units(np.array([-73.99 + 40.75j]), np.array([-73.97 + 40.76j]), "trips.csv")


@pytest.mark.parametrize(
    ("names", "given", "ending"),
    [
        (["101", "102"], "103", "'103'; its zones run from 101 to 102"),
        (["007", "008"], "7", "did you mean '007'?"),
        (["S0201", "S0202"], "S0203", "no zone 'S0203'"),
        (["North", "South"], "Nroth", "did you mean 'North'?"),
    ],
)
def test_only_words_get_a_spelling_hint(names, given, ending):
    city = ZonesSettings(matrix=pd.DataFrame(SKIM, index=names, columns=names)).build()
    with pytest.raises(PlaceError) as error:
        city.named(np.array([given], object))
    assert str(error.value).endswith(ending)


def test_omx(tmp_path):
    lookups = {"taz": [20, 10], "district": [1, 1]}
    path = write_omx(tmp_path / "skim.omx", lookups, SOV_DIST=SKIM, SOV_TIME=(120 * SKIM).astype(np.int32))
    keys = {"matrix": path, "columns": {"distance": "SOV_DIST", "time": "sov_time"}, "time_unit": "s"}
    assert leg(ZonesSettings(**keys).build(), 10, 20) == (5, 10)
    with pytest.raises(InputError, match=r"set city\.columns\.distance .* 'SOV_DIST'"):
        ZonesSettings(matrix=path).build()
    with pytest.warns(InputWarning, match="city.columns.time names a matrix: 'SOV_TIME'"):
        ZonesSettings(matrix=path, columns={"distance": "SOV_DIST"}).build()
    with h5py.File(path, "a") as file:
        file["lookup/name"], file["data/SOV_TIME"].attrs["NA"] = [b"west", b"east"], 600
    with pytest.raises(InputError, match=r"set city\.columns\.origin"):
        ZonesSettings(**keys).build()
    keys["columns"]["origin"] = "name"
    assert leg(ZonesSettings(**keys).build(), "east", "west") == (np.inf, np.inf)
    assert leg(ZonesSettings(matrix=write_omx(path, DIST=SKIM)).build(), 1, 2) == (4, 8)


@pytest.mark.parametrize("way", ["link", "soft", "storage", "virtual"])
def test_omx_follows_no_reference(tmp_path, way):
    other = str(write_omx(tmp_path / "other.omx", DIST=SKIM))
    with h5py.File(path := write_omx(tmp_path / "skim.omx"), "a") as file:
        file["elsewhere"] = h5py.ExternalLink(other, "data/DIST")
        if way == "storage":
            file["data"].create_dataset("DIST", (2, 2), "u1", external=[(other, 0, 4)])
        elif way == "virtual":
            layout = h5py.VirtualLayout((2, 2), "f8")
            layout[:] = h5py.VirtualSource(other, "data/DIST", (2, 2))
            file["data"].create_virtual_dataset("DIST", layout)
        else:
            file["data/DIST"] = h5py.SoftLink("/elsewhere") if way == "soft" else h5py.ExternalLink(other, "data/DIST")
    with pytest.raises(InputError, match="links are not followed"):
        ZonesSettings(matrix=path).build()


def test_bad_omx(tmp_path):
    for matrix, words in ((-SKIM, "below 0 in row 1, column 1"), (SKIM[:1], "not a square matrix")):
        with pytest.raises(InputError, match=words):
            ZonesSettings(matrix=write_omx(tmp_path / "skim.omx", DIST=matrix)).build()
    with h5py.File(path := write_omx(tmp_path / "skim.omx"), "a") as file:
        file["data"].create_dataset("DIST", (10 * omx.MOST_ZONES,) * 2, "f8", chunks=(10, 10))
    with pytest.raises(InputError, match="100,000 zones, and the limit is 10,000"):
        ZonesSettings(matrix=path).build()
