"""The features of a GeoJSON file, a GeoPackage or a shapefile.

GDAL can be made to open other files and addresses. So it gets only a copy, under a name of ours, of a file that begins
as a GeoPackage or a shapefile does.
"""

import shutil
import sqlite3
import unicodedata
import warnings
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import shapely

from ....runtime.arrays import Texts
from ....runtime.errors import InputError, suggest
from ....runtime.limits import MOST_FEATURES, MOST_FILE_BYTES
from ...tables import check_file, read_text, unpacked
from ...tables.frames import cell_text
from ..formats import NAMES, Format, companions
from ..geojson import read_features, within


class Features(NamedTuple):
    fields: dict[str, Texts]
    geometry: Any  # an array of shapely's geometries, with None for a feature that has none
    crs: str | None


def read_gis(source: str, found: Format, layer: str | None) -> Features:
    if found == "json":
        return _from_geojson(source)
    with TemporaryDirectory(prefix="ridelab-") as folder, unpacked(source) as (file,):
        if found == "geopackage":
            copy = Path(shutil.copyfile(file, Path(folder, "zones.gpkg")))
            return _from_gdal(source, found, f"GPKG:{copy}", _layer(copy, layer, source))
        parts = {".shp": file, **companions(source)}
        for part in (".shx", ".dbf"):
            if part not in parts:
                raise InputError(f"{source}: a shapefile needs its {part} file beside it, or in the same zip archive")
        for part, path in parts.items():
            check_file(path)
            shutil.copyfile(path, Path(folder, f"zones{part}"))
        _check_index(Path(folder, "zones.shx"), source)
        return _from_gdal(source, found, str(Path(folder, "zones.shp")), None)


def _check_count(source: str, count: int) -> None:
    if count > MOST_FEATURES:
        raise InputError(f"{source}: the file has more than {MOST_FEATURES:,} features, which is the limit")


def _check_index(index: Path, source: str) -> None:
    """An index has 100 bytes, and then each record's offset and length in words. Records could overlap."""
    _check_count(source, count := max(index.stat().st_size - 100, 0) // 8)
    if count and 2 * np.fromfile(index, ">u4", 2 * count, offset=100)[1::2].sum(dtype=np.int64) > MOST_FILE_BYTES:
        raise InputError(f"{source}: the shapes take more than {MOST_FILE_BYTES:,} bytes, which is the limit")


def _from_geojson(source: str) -> Features:
    features, crs = read_features(read_text(source), source)
    _check_count(source, len(features))
    fields: dict[str, Texts] = {}
    geometry = np.full(len(features), None)
    for row, feature in enumerate(features):
        properties = within(feature, "properties")
        own_id = {} if within(feature, "id") is None else {"id": feature["id"]}
        for name, value in (own_id | (properties if isinstance(properties, dict) else {})).items():
            if name not in fields:
                if (len(fields) + 1) * len(features) > MOST_FILE_BYTES // 8:
                    raise InputError(f"{source}: the features have too many different properties")
                fields[name] = np.full(len(features), "", object)
            fields[name][row] = "" if isinstance(value, dict | list) else _text(value)
        if (shape := within(feature, "geometry")) is not None:
            try:
                with np.errstate(all="ignore"):
                    geometry[row] = shapely.force_2d(shapely.geometry.shape(shape))
            except (
                shapely.errors.ShapelyError,
                ArithmeticError,
                AttributeError,
                LookupError,
                RecursionError,
                TypeError,
                ValueError,
            ):
                raise InputError(f"{source}, feature {row + 1}: the geometry is not a polygon or a point") from None
    return Features(fields, geometry, crs)


def _layer(file: Path, stated: str | None, source: str) -> str:
    """Return the layer of zones. It must be a plain table: a view runs code, and a virtual table can open any file."""
    try:
        with closing(sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)) as database:
            schema = database.execute("SELECT lower(name), lower(type), rootpage, lower(sql) FROM sqlite_master")
            plain = set()
            for name, kind, page, sql in schema.fetchall():
                if kind == "table" and page:
                    plain.add(name)
                elif kind not in ("index", "trigger") and not _is_harmless(str(name), kind, str(sql)):
                    raise InputError(f"{source}: {str(name)[:60]!r} is a view or a virtual table, which is not read")
            if "gpkg_geometry_columns" not in plain:
                raise InputError(f"{source}: this SQLite database is not a GeoPackage with features")
            listed = database.execute("SELECT table_name, geometry_type_name FROM gpkg_geometry_columns").fetchall()
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise InputError(f"{source}: the GeoPackage is damaged or cut short ({str(error)[:200]!r})") from None
    layers = {str(name): str(kind).upper() for name, kind in listed if str(name).lower() in plain}
    if stated is not None:
        if stated not in layers:
            raise InputError(f"{source}: there is no layer {stated!r}; {suggest(stated, layers)}")
        return stated
    areas = [name for name, kind in layers.items() if "POLYGON" in kind or "SURFACE" in kind]
    if len(choices := areas or list(layers)) != 1:
        raise InputError(f"{source}: set city.layer to the layer of zones; {suggest('', layers)[:300]}")
    return choices[0]


def _is_harmless(name: str, kind: str, sql: str) -> bool:
    """Spatial indexes are virtual tables, and a user's own views are passed over."""
    if kind == "view":
        return not name.startswith(("gpkg", "rtree", "sqlite"))
    return "".join(sql.replace('"', "").split()).startswith(f"createvirtualtable{''.join(name.split())}usingrtree(")


def _from_gdal(source: str, found: Format, path: str, layer: str | None) -> Features:
    import pyogrio

    errors = pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError
    try:
        with warnings.catch_warnings(action="ignore"):
            about, _, shapes, columns = pyogrio.raw.read(
                path, layer=layer, force_2d=True, max_features=MOST_FEATURES + 1, datetime_as_string=True
            )
            geometry = shapely.from_wkb([] if shapes is None else shapes, on_invalid="fix")
    except (*errors, ValueError, LookupError, NotImplementedError) as error:
        cause = str(error).replace(path, source)[:200]
        raise InputError(f"{source}: this is {NAMES[found]} that is damaged or cut short ({cause!r})") from None
    _check_count(source, len(geometry))
    fields = {
        name: np.array(list(map(_text, column)), object) for name, column in zip(about["fields"], columns, strict=True)
    }
    return Features(fields, geometry, about["crs"])


def _text(value: Any) -> str:
    return unicodedata.normalize("NFC", cell_text(value).strip())
