"""Whatever a file holds, a reader gives a sound result or an `InputError`."""

import gzip
import io
import lzma
import re
import zipfile
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.environment.cities.plane import PlaneSettings
from ridelab.environment.cities.zones import ZonesSettings
from ridelab.environment.demand.commuters.od import od_commutes
from ridelab.environment.demand.file.settings import FileSettings
from ridelab.environment.demand.gps.settings import GpsSettings
from ridelab.runtime.errors import InputError
from ridelab.runtime.streams import Streams

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning", "error::RuntimeWarning")

MATRIX = pd.DataFrame([[0, 5], [6, 1]], index=[1, 2], columns=[1, 2])


def trips(path, kind=FileSettings, **more):
    demand = kind(path=path, **more).build(PlaneSettings().build(), Streams(0))
    for day in map(demand.trips, (1, demand.days)):
        assert np.isfinite([day.announce, day.earliest, day.latest_arrival, day.distance]).all()
        assert len(set(day.id)) == len(day)


def dirty_trips(path, **more):
    demand = FileSettings(path=path, bad_rows="skip", **more).build(PlaneSettings().build(), Streams(0))
    for day in map(demand.trips, (1, demand.days)):
        assert np.isfinite([day.announce, day.earliest, day.latest_arrival]).all()
        assert (np.isinf(day.distance) == np.isnan(day.origin + day.destination)).all()
    assert len(set(demand.skipped.line)) == len(demand.skipped.cause)


def traces(path):
    trips(path, GpsSettings, timezone="Europe/Berlin")


def matrix(path):
    assert (np.array(ZonesSettings(matrix=path).build().metric) >= 0).all()


def positions(path):
    assert np.isfinite(ZonesSettings(matrix=MATRIX, zones=path).build().place_points).any()


def od(path):
    assert np.isin(od_commutes(path, ZonesSettings(matrix=MATRIX).build(), np.random.default_rng(0), 5), [0, 1]).all()


TRIPS = """id,person,role,origin_x,origin_y,destination_x,destination_y,earliest,latest_arrival,return_earliest,value
a,p,driver,0,0,12.5,0,2026-03-02 07:30,8:30,17:00,3
b,q,rider,2,0,10,1,2026-03-03 07:35,,,
"""
FIXES = [("07:30", 48), ("07:32", 48.02), ("17:30", 48.02), ("17:32", 48)]
FRAME, WORKBOOK = pd.read_csv(io.StringIO(TRIPS)), io.BytesIO()
FRAME.to_excel(WORKBOOK, index=False)
POINTS = "".join(f'<trkpt lat="{lat}" lon="11"><time>2026-03-02T{time}:00Z</time></trkpt>\n' for time, lat in FIXES)
TAXIS = """origin_lon,origin_lat,destination_lon,destination_lat,earliest,announce,passengers
-73.99,40.75,-73.97,40.76,{},18:00,2
-73.98,40.74,-73.96,40.77,{},,
0,0,-73.99,40.73,{},,1
"""
NIGHT = TAXIS.format("3/28/2026 23:55", "3/29/2026 0:05", "3/30/2026 8:00")
ARCHIVE = io.BytesIO()
with zipfile.ZipFile(ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr(zipfile.ZipInfo("trips.csv"), TRIPS, zipfile.ZIP_DEFLATED)
SAMPLES = {
    "night": (dirty_trips, NIGHT),
    "dates": (partial(dirty_trips, dates=("2026-03-28", "2026-03-29"), date_order="mdy"), NIGHT),
    "never": (partial(dirty_trips, day_starts="never", timezone="Asia/Tokyo", source_timezone="UTC"), NIGHT),
    "unix": (partial(dirty_trips, timezone="America/New_York"), TAXIS.format(1774944000, 1774999000, 1775044000)),
    "gz": (trips, gzip.compress(TRIPS.encode(), mtime=0)),
    "xz": (trips, lzma.compress(TRIPS.encode())),
    "zip": (trips, ARCHIVE.getvalue()),
    "trips": (trips, TRIPS),
    "days": (trips, "day;origin_lon;origin_lat;destination_lon;destination_lat;announce\n1;11,5;48;11;48;450\n"),
    "xlsx": (trips, WORKBOOK.getvalue()),
    "parquet": (trips, FRAME.to_parquet()),
    "long": (matrix, "origin,destination,distance,time\n1,2,5,9\n2,1,6,9\n"),
    "square": (matrix, ",1,2\n1,0,5\n2,6,1\n"),
    "zones": (positions, "zone,lon,lat\n1,11,48\n2,11.5,48\n"),
    "od": (od, "origin,destination,trips\n1,2,5\n2,1,6\n"),
    "square-od": (od, ",1,2\n1,0,5\n2,6,1\n"),
    "tntp": (od, "<TOTAL OD FLOW> 9\nOrigin 1\n1 : 0; 2 : 5.0;\nOrigin 2\n1 : 4;\n"),
    "gps": (traces, "person,time,lon,lat\n" + "".join(f"a,2026-03-02 {time}Z,11,{lat}\n" for time, lat in FIXES)),
    "gpx": (traces, f"<gpx><trk><name>a</name><trkseg>{POINTS}</trkseg></trk></gpx>"),
}
ODD = [
    *'",;\t \n\r\0-+.:/<>&~',
    *["", "0", "-1", "1e308", "1e-320", "inf", "nan", "9" * 30, "1,234", "1.234", "²", "٣", "İ", "Total", "centre"],
    *[
        "24:00",
        "0:00",
        "7 PM",
        "0001-01-01 0:00",
        "9999-12-31 24:00+99:99",
        "31/12/99",
        "1 xyz 26 7:30",
        "day",
        "origin",
    ],
]
PIECE = st.sampled_from(ODD).map(str.encode) | st.binary(max_size=3)


@pytest.mark.parametrize("name", SAMPLES)
def test_only_results_or_input_errors(name, tmp_path):
    read, sample = SAMPLES[name]
    whole = sample if isinstance(sample, bytes) else sample.encode()
    pieces = re.split(rb'([,;\n"<>\x00-\x08])', whole)
    path = tmp_path / "file"
    path.write_bytes(whole)
    read(str(path))
    place = st.integers(0, len(pieces) - 1)

    @settings(max_examples=60)
    @given(st.dictionaries(place, st.tuples(st.booleans(), PIECE), max_size=3), st.none() | place)
    def damaged(changes, end):
        changed = [
            piece * changes[at][0] + changes[at][1] if at in changes else piece for at, piece in enumerate(pieces)
        ]
        path.write_bytes(b"".join(changed[:end]))
        with suppress(InputError):
            read(str(path))

    damaged()
