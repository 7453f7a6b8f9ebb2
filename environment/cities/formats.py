"""Telling a city's files apart by their content, and finding the other files of a format that has several."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from ...runtime.errors import InputError, noting, warn
from ..tables import packed_names, read_head, unpacked
from ..tables.headers import header_key

Format = Literal["table", "tntp", "graphml", "matsim", "osm", "pbf", "gmns", "omx", "json", "geopackage", "shapefile"]

GIS = ("json", "geopackage", "shapefile")
NAMES = {
    "table": "a table",
    "tntp": "a TNTP network",
    "graphml": "GraphML",
    "matsim": "a MATSim network",
    "osm": "an OpenStreetMap extract",
    "pbf": "an OpenStreetMap extract",
    "gmns": "a GMNS network",
    "omx": "an OMX file of matrices",
    "json": "GeoJSON",
    "geopackage": "a GeoPackage",
    "shapefile": "a shapefile",
}
LINES_ADVICE = (
    "lines from a GIS do not say which roads meet; convert them to GMNS, or to a table of from, to and length"
)

_HEAD_BYTES = 20_000
_MARKS: dict[bytes, Format] = {
    b"\x89HDF\r\n\x1a\n": "omx",
    b"SQLite format 3\0": "geopackage",
    b"\0\0\x27\x0a": "shapefile",
    b"PAR1": "table",
    b"PK\x03\x04": "table",
}
_ROOTS: dict[str, Format] = {"graphml": "graphml", "network": "matsim", "osm": "osm"}
_TO_GIS = "convert it to GeoJSON or a GeoPackage, with QGIS or ogr2ogr"
_TO_TRIPS = "convert its car trips to a table, and give that as demand.path"
_UNREAD_ROOTS = {
    "net": "a SUMO network; convert it to a MATSim network, with netconvert --matsim-output",
    "OpenDRIVE": "an OpenDRIVE map; convert it to a MATSim network, with SUMO's netconvert --matsim-output",
    "routes": f"a file of SUMO routes; {_TO_TRIPS}",
    "population": f"a file of MATSim plans; {_TO_TRIPS}",
    "plans": f"a file of MATSim plans; {_TO_TRIPS}",
    "config": "a MATSim configuration; give the network file that it names",
    "osmChange": "a file of changes to OpenStreetMap; give an extract, as .osm or .osm.pbf",
    "gpx": 'a GPX trace; give it as demand.path, with demand.kind = "gps"',
    "gexf": "a GEXF graph; convert it to GraphML",
    "kml": f"KML; {_TO_GIS}",
    "FeatureCollection": f"GML; {_TO_GIS}",
    "OGRVRTDataSource": f"a GDAL virtual file, which points to others; {_TO_GIS}",
    "html": "a web page; download the file itself",
}
_UNREAD_STARTS = {
    rb"\xff\xe0\x04o5m2": "OpenStreetMap's o5m; convert it to .osm.pbf, with osmconvert",
    rb"fgb\x03fgb": f"FlatGeobuf; {_TO_GIS}",
    rb"\W*\$VISION": "a Visum network; convert it to GMNS, or to a table of from, to and length",
    rb"\W*Geolife trajectory": 'a GeoLife trace (.plt); convert it to a table for demand.kind = "gps"',
    rb'(?s)\W*\{.{0,300}"generator":\s*"Overpass API[^{]*"osm3s"': "Overpass JSON; ask Overpass for XML, by [out:xml]",
    rb'\W*\{\s*"type":\s*"Topology"': f"TopoJSON; {_TO_GIS}",
    rb'(?s)\W*\{.{0,600}"geometryType":\s*"esri': f"Esri JSON; {_TO_GIS}",
}
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_GMNS_PARTS = ("node", "config", "geometry", "use_group")


def detect(source: Any) -> Format:
    """Return a file's format. One that is known but not read is refused, with what to convert it to."""
    if not isinstance(source, str):
        return "table"
    start = read_head(source, _HEAD_BYTES)
    if found := next((name for mark, name in _MARKS.items() if start.startswith(mark)), None):
        return found
    if start.startswith(b"\0") and b"\x0a\x09OSMHeader" in start[:40]:
        return "pbf"
    for pattern, what in _UNREAD_STARTS.items():
        if re.match(pattern, start):
            raise InputError(f"{source}: this is {what}")
    head = _ascii(start)
    if re.search(r"^\s{0,20}<(NUMBER OF|FIRST THRU|END OF METADATA)", head, re.MULTILINE | re.IGNORECASE):
        return "tntp"
    if re.match(r"<[?!\w]", head):
        root = re.search(r"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)", re.sub(r"(?s)<!--.*?(-->|\Z)", "", head))
        if root and root[1] in _UNREAD_ROOTS:
            raise InputError(f"{source}: this is {_UNREAD_ROOTS[root[1]]}")
        return _ROOTS.get(root[1] if root else "", "graphml")
    if head.startswith("{"):
        return "json"
    if re.search(r'(?im)(^|[,;\t|])[ "]*from[ "]*($|[,;\t|])', head):  # our own header comes before GMNS's
        return "table"
    return "gmns" if all(name in header_key(head) for name in ("fromnodeid", "tonodeid")) else "table"


def text_head(source: Any) -> str:
    """Return the ASCII at the start of a text file, whatever its encoding."""
    if not isinstance(source, str) or (start := read_head(source, _HEAD_BYTES)).startswith(tuple(_MARKS)):
        return ""
    return _ascii(start)


def companions(path: str) -> dict[str, Path]:
    """Return the files that are read along with this one, by their part: `.dbf` for a shapefile, `node` for GMNS."""
    file, found = Path(path), _readable_format(path)
    if found == "shapefile":
        patterns = {part: re.escape(file.stem + part) for part in _SHAPEFILE_PARTS}
    elif found == "gmns":
        # Beside `lima_link.csv` stands `lima_node.csv`. Beside `roads.csv` stands `node.csv`.
        named = re.fullmatch(r"(?i)(.*)(?:link|edge)s?([^.]*)\..*", file.name)
        before, after = map(re.escape, named.groups()) if named else ("", "")
        patterns = {part: rf"({before})?{part}s?({after})?\.(csv|txt|tsv)(\.(gz|bz2|xz|zip))?" for part in _GMNS_PARTS}
    else:
        return {}
    try:
        beside = [other for other in file.parent.iterdir() if other != file]
    except OSError as error:
        raise InputError(f"{path}: its folder cannot be read ({error.strerror})") from None
    # Of several, the one whose name is most like this file's, and then the plain one.
    beside.sort(key=lambda other: (-len(other.name.partition(".")[0]), len(other.name), other.name))
    matching = (
        (part, other) for part, name in patterns.items() for other in beside if re.fullmatch(name, other.name, re.I)
    )
    return {part: other for part, other in reversed(list(matching)) if other.is_file()}


@contextmanager
def main_file(source: Any) -> Iterator[Any]:
    """Yield the source itself or, of a zip archive of several files, the shapefile or GMNS links among them."""
    if not isinstance(source, str) or len(packed_names(source)) == 1:
        yield source
        return
    with unpacked(source) as files, noting() as notes:
        shapefiles = [file for file in files if file.suffix.lower() == ".shp"]
        if len(mains := [file for file in files if _readable_format(str(file)) == "gmns"] or shapefiles) != 1:
            raise InputError(
                f"{source}: the archive holds several files, and not just one shapefile or GMNS network; "
                "unpack it, and name one of them"
            )
        folder = str(mains[0].parent)
        try:
            yield str(mains[0])
        except InputError as error:
            raise InputError(str(error).replace(folder, source)) from None
    for note in notes:
        warn(note.replace(folder, source))


def _readable_format(path: str) -> Format | None:
    try:
        return detect(path)
    except InputError:  # its reader will say why
        return None


def _ascii(start: bytes) -> str:
    return start.replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore").lstrip()
