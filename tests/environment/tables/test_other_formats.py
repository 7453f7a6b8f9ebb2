import gzip

import pytest

from ridelab.environment.tables import read_table
from ridelab.runtime.errors import InputError

PLANS = b'<?xml version="1.0"?>\n<!DOCTYPE population SYSTEM "population_v6.dtd">\n<population>\n<person id="1"/>'


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (PLANS, "MATSim plans.*convert them to a table"),
        (gzip.compress(PLANS), "MATSim plans"),
        (b"Geolife trajectory\r\nWGS 84\r\n", r"GeoLife's \.plt.*convert"),
        (b'<routes xmlns:xsi="x">', "SUMO routes"),
        (b'\xef\xbb\xbf<?xml version="1.0"?><gpx version="1.1">', 'kind = "gps"'),
        (b"<!DOCTYPE html>\n<html>", "web page"),
        (b'[{"id": 1}]', "JSON"),
    ],
)
def test_a_known_format_is_named(tmp_path, content, advice):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=advice):
        read_table(tmp_path / "file", ["id"])
