"""The origins and destinations of a trips file, as places in the city."""

from collections.abc import Collection

import numpy as np

from ..arrays import Places, Points
from ..cities import City
from ..cities.city import PlaceError
from ..cities.flat import FlatCity
from ..cities.named import NamedCity
from ..cities.zones import Zones
from ..errors import InputError, warn
from ..tables import Table

ENDS = ("origin", "destination")
_NAMES, _XY, _LONLAT = ("",), ("_x", "_y"), ("_lon", "_lat")

_FAR_DEGREES = 1.0


def read_places(table: Table, city: City, mapped: Collection[str]) -> tuple[City, Places, Places]:
    """The city as these trips use it, and their two ends. `mapped` are the columns that the user named."""
    forms = [_form(table, city, end, mapped) for end in ENDS]
    if isinstance(city, FlatCity) and forms[0] != forms[1]:
        table.require(*(end + suffix for end in ENDS for suffix in max(forms, key=len)))
        forms = [max(forms, key=len)] * 2
    places = []
    for end, form in zip(ENDS, forms, strict=True):
        columns = [end + suffix for suffix in form]
        try:
            if not len(table):
                places.append(np.empty(0, np.complex128))
            elif form == _NAMES:
                places.append(city.named(table.text(end)))
            else:
                points = table.points(*columns, lonlat=form == _LONLAT)
                city = city.using_lonlat() if form == _LONLAT else city
                places.append(snap(city, points, form == _LONLAT, table.name))
        except PlaceError as error:
            raise InputError(f"{table.where(error.row, columns[0])}: {error}") from None
    if isinstance(city, FlatCity) and city.lonlat:
        _check_ends_agree(table, *places)
    return city, places[0], places[1]


def snap(city: City, points: Points, lonlat: bool, name: str) -> Places:
    """`City.at`, with a message for points that would lie in the city if their coordinates changed places."""
    if isinstance(city, NamedCity) and lonlat == city.lonlat and len(points):
        known = city.place_points[~np.isnan(city.place_points)]
        if len(known) > 1:
            reach, away = np.abs(known - known.mean()).max(), np.abs(points - known.mean())
            if np.median(away) > 3 * reach and np.median(np.abs(_swapped(points) - known.mean())) <= 1.5 * reach:
                pair = "longitude and latitude" if lonlat else "x and y"
                raise InputError(f"{name}: {pair} seem to be swapped, here or in the city's own file")
            far = away > (3 * reach + _FAR_DEGREES if lonlat else 10 * reach)
            if isinstance(city, Zones) and reach and far.any():
                # The nearest zone of a point a long way off says nothing about its trip.
                return np.where(far, np.nan, city.at(points, lonlat))
    return city.at(points, lonlat)


def _swapped(points: Points) -> Points:
    return points.imag + 1j * points.real


def _check_ends_agree(table: Table, origin: Places, destination: Places) -> None:
    """With no map to compare with, a swap shows only where one end of a trip has it and the other has not."""
    apart = np.abs(origin - destination)
    crossed = (apart > 5 * _FAR_DEGREES) & (np.abs(origin - _swapped(destination)) < _FAR_DEGREES)
    table.refuse(crossed, "destination_lon", "is far from the origin; are longitude and latitude swapped at one end?")
    if (nowhere := (origin == 0) != (destination == 0)).any() and (nowhere := nowhere & (apart > 5)).any():
        warn(f"{table.name}, {table.line(int(nowhere.argmax()))}: one end is at 0, 0, which often stands for unknown")


def _form(table: Table, city: City, end: str, mapped: Collection[str]) -> tuple[str, ...]:
    """How one end is given. Of several ways, the one that the user mapped counts, else the one that suits the city."""
    coordinates = [_LONLAT, _XY] if city.lonlat else [_XY, _LONLAT]
    forms = [*coordinates, _NAMES] if isinstance(city, FlatCity) else [_NAMES, *coordinates]
    present = [form for form in forms if any(table.has(end + suffix) for suffix in form)]
    if not present:
        raise table.lacks(f"for the {end}: give {end}, or {end}_x and {end}_y, or {end}_lon and {end}_lat")
    form = max(present, key=lambda form: any(end + suffix in mapped for suffix in form))
    table.require(*(end + suffix for suffix in form))
    return form
