"""Formats that are known but not read as tables, and what to do with each."""

import re

from ...runtime.errors import InputError

_TRIPS = "a table with a row for each trip: its origin, destination and departure"
_SAVE = "save the table as CSV, xlsx or Parquet"
GEOLIFE = "GeoLife's .plt format is not read; convert the traces to one table of person, time, lon and lat, or to GPX"

_XML = rb"\s*<(?:[?!](?s:.*?)<)?"
_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "this is an old xls workbook, or one with a password; save it as xlsx or CSV",
    rb"PK\x03\x04(?s:.{26})mimetypeapplication/vnd.oasis": "this is an OpenDocument file; save it as xlsx or CSV",
    rb"Geolife trajectory": GEOLIFE,
    _XML + rb"(?:population|plans)[\s>]": f"these are MATSim plans, which are not read; convert them to {_TRIPS}",
    _XML + rb"events[\s>]": f"these are MATSim events, which are not read; convert them to {_TRIPS}",
    _XML + rb"(?:routes|trips|tripinfos)[\s>]": f"these are SUMO routes, which are not read; convert them to {_TRIPS}",
    _XML + rb"gpx[\s>]": 'this is a GPX file, and not a table; it is read with demand.kind = "gps"',
    _XML + rb"(?:kml|TrainingCenterDatabase)[\s>]": "KML and TCX are not read; convert the file to GPX or CSV",
    _XML + rb"osm[\s>]": "this is an OpenStreetMap extract, and not a table; it is read as city.network",
    _XML + rb"(?i:html)[\s>]": "this is a web page, and not a table; did the download fail?",
    rb"\s*<\?xml": f"this is XML, and not a table; {_SAVE}",
    rb'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:': f"this is JSON or GeoJSON, and not a table; {_SAVE}",
    rb"version https://git-lfs": "this is a Git LFS pointer, and not the file itself; fetch it with `git lfs pull`",
    rb"\x89HDF": f"this is an OMX or HDF5 file, which is read only as city.matrix; {_SAVE}",
    rb"SQLite format 3": f"this is a GeoPackage or an SQLite database, and not a table; {_SAVE}",
    rb"\x00\x00\x27\x0a": f"this is a shapefile, and not a table; {_SAVE}",
    rb"ARROW1": f"this is a Feather file, which is not read; {_SAVE}",
    rb"\$FL[23]@|<stata_dta>": f"this is a file of SPSS or Stata, which is not read; {_SAVE}",
    rb"%PDF-": f"this is a PDF file, and not a table; {_SAVE}",
}


def refuse_other_formats(content: bytes, name: str) -> None:
    head = content[:4000].removeprefix(b"\xef\xbb\xbf")
    for signature, advice in _FORMATS.items():
        if re.match(signature, head):
            raise InputError(f"{name}: {advice}")
