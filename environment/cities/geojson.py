"""The features of a GeoJSON file (RFC 7946). It is read without GDAL, which would follow a link to its `crs`."""

import json
from typing import Any

from ...runtime.errors import InputError
from .crs import LONLAT, recognised


def read_features(text: str, source: str) -> tuple[list[Any], str | None]:
    """Return the features and their coordinate system: longitude and latitude, unless an older file names another."""
    try:
        collection = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: the JSON is damaged ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError(f"{source}: the JSON is nested too deeply, or has an endless number") from None
    if not isinstance(features := within(collection, "features"), list):
        raise InputError(f"{source}: this is not a GeoJSON FeatureCollection")
    crs = within(collection, "crs")
    return features, LONLAT if crs is None else recognised(within(crs, "properties", "name"))


def within(value: Any, *keys: str) -> Any:
    """Return the value under these nested keys, or None."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
