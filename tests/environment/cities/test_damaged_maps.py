"""Whatever a city's file holds, its reader gives a sound city or an `InputError`."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.environment.cities import RoadsSettings, ZonesSettings
from ridelab.importing.city import guess_city
from ridelab.runtime.errors import InputError
from ridelab.tests.environment.cities.maps import UTM, geojson, osm_xml, write_gis, write_omx, write_pbf
from ridelab.tests.environment.cities.test_gis_zones import CODE, PROJECTED, SKIM, ZONES
from ridelab.tests.environment.cities.test_network_formats import CONFIG, GMNS, MATSIM

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning", "error::RuntimeWarning")

OSM = osm_xml({1: (9, 0), 2: (9.01, 0), 3: (9.01, 0.01)}, ([1, 2, 3], {"maxspeed": "30"}), ([3, 1], {"oneway": "-1"}))
TEXTS = GMNS | {"config.csv": CONFIG.format("km", "kph"), "map.osm": OSM, "network.xml": MATSIM}
TEXTS["zones.geojson"] = geojson(*ZONES, ("dot", {"type": "Point", "coordinates": [9.2, 0]}), field="code")
DAMAGED = [*TEXTS, "map.pbf", "skim.omx", "zones.gpkg", "zones.shp", "zones.shx", "zones.dbf", "zones.prj"]
ODD = ["", "0", "-1", "1e308", "1e-320", "inf", "NaN", "null", "true", "9" * 30, "[]", "{}", "é", "&x;", *'",;\n<>[]']
SCRAP = st.sampled_from(ODD).map(str.encode)


def write(folder, name):
    for each, text in TEXTS.items():
        (folder / each).write_text(text, "utf-8")
    if name == "map.pbf":
        write_pbf(OSM, folder / name)
    elif name == "skim.omx":
        write_omx(folder / name, {"taz": [1, 2]}, DIST=SKIM, TIME=2 * SKIM)
    elif name not in TEXTS:
        write_gis(folder / re.sub("shx|dbf|prj", "shp", name), PROJECTED, UTM)
    return folder / re.sub("shx|dbf|prj", "shp", re.sub("node|config", "link", name))


def read(path):
    if path.stem == "zones":
        city = ZonesSettings(zones=path, columns=CODE).build()
    else:
        city = (ZonesSettings(matrix=path) if path.stem == "skim" else RoadsSettings(network=path)).build()
    places = np.arange(len(city.place_names)) + 0j
    assert (np.array(city.travel_many(places[:, None], places)) >= 0).all()
    assert np.isfinite(city.streets()).all()
    assert city.middle in places
    assert all(isinstance(problem, str) for problem in city.problems())
    if not np.isnan(points := city.points(places)).all():
        assert len(city.at(points, city.lonlat)) == len(places)


@pytest.mark.parametrize("name", DAMAGED)
def test_only_cities_or_input_errors(name, tmp_path):
    read(main := write(tmp_path, name))
    whole = (tmp_path / name).read_bytes()
    is_text = name in TEXTS or name.endswith("prj")
    parts = re.split(rb'([,;\n"<>\[\]])', whole) if is_text else [bytes([byte]) for byte in whole]
    # Most of a database is padding.
    place = st.sampled_from([at for at, part in enumerate(parts) if part != b"\0" or len(whole) < 1000])

    @settings(max_examples=30)
    @given(
        st.dictionaries(place, SCRAP if is_text else st.binary(min_size=1, max_size=1), max_size=3), st.none() | place
    )
    def damaged(changes, end):
        (tmp_path / name).write_bytes(b"".join([changes.get(at, part) for at, part in enumerate(parts)][:end]))
        for reader in read, guess_city:
            with suppress(InputError):
                reader(main)

    damaged()
