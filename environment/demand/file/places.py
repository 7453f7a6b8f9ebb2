"""The origins and destinations of a trips file, as places in the city."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....runtime.arrays import Flags, Places, Points
from ....runtime.errors import InputError
from ...cities import City
from ...cities.city import PlaceError
from ...cities.flat import FlatCity
from ...cities.named import NamedCity
from ...cities.zones import Zones
from ...tables import Table
from .outliers import placeholders

ENDS = ("origin", "destination")
_NAMES, _XY, _LONLAT = ("",), ("_x", "_y"), ("_lon", "_lat")

_FAR_DEGREES = 1.0


class Ends(NamedTuple):
    city: City
    """The city as these trips use it."""
    origin: Places
    destination: Places
    unknown: Flags
    """Whether an end is a placeholder, such as 0, 0. Its place is then NaN."""

    def take(self, kept: Flags) -> "Ends":
        return Ends(self.city, self.origin[kept], self.destination[kept], self.unknown[kept])


def read_places(table: Table, city: City, mapped: Collection[str]) -> Ends:
    """Return the trips' two ends. `mapped` are the columns that the user named."""
    forms = {end: _form(table, city, end, mapped) for end in ENDS}
    if isinstance(city, FlatCity) and len(set(forms.values())) > 1:
        forms = dict.fromkeys(ENDS, max(forms.values(), key=len))
        table.require(*(end + suffix for end in ENDS for suffix in forms[end]))
    if not len(table):
        return Ends(city, np.empty(0, np.complex128), np.empty(0, np.complex128), np.empty(0, bool))
    points = {
        end: table.points(*(end + suffix for suffix in form), lonlat=form == _LONLAT)
        for end, form in forms.items()
        if form != _NAMES
    }
    unknown = {end: np.zeros(len(table), bool) for end in ENDS}
    if in_degrees := [end for end in points if forms[end] == _LONLAT or _are_degrees(city, points[end])]:
        found = placeholders(np.concatenate([points[end] for end in in_degrees]))
        unknown |= zip(in_degrees, np.split(found, len(in_degrees)), strict=True)
    places = []
    for end, form in forms.items():
        rows, place = np.flatnonzero(~unknown[end]), np.full(len(table), np.nan + 0j)
        try:
            city = city.using_lonlat() if form == _LONLAT else city
            place[rows] = (
                snap(city, points[end][rows], form == _LONLAT, table.name)
                if end in points
                else _named(table, city, end)
            )
        except PlaceError as error:
            if error.rows is not None:
                outside = np.isin(np.arange(len(table)), rows[error.rows])
                table.refuse(outside, end + form[0], "is outside the city", str(error))
            raise InputError(f"{table.where(rows[error.row] if len(rows) else 0, end + form[0])}: {error}") from None
        places.append(place)
    if isinstance(city, FlatCity) and city.lonlat:
        _check_ends_agree(table, *places)
    city.check_units(places[0], places[1], table.name)
    return Ends(city, places[0], places[1], unknown["origin"] | unknown["destination"])


def _are_degrees(city: City, points: Points) -> bool:
    """OSMnx and TNTP call longitude and latitude x and y, so trips may too."""
    return bool(city.lonlat and np.abs(points.real).max() <= 180 and np.abs(points.imag).max() <= 90)


def _named(table: Table, city: City, end: str) -> Places:
    names = table.text(end)
    try:
        return city.named(names)
    except PlaceError as error:
        if isinstance(city, NamedCity):
            unknown = ~pd.Index(names).isin(city.place_names)
            table.refuse(np.asarray(unknown), end, f"is no {city.noun} of the city", str(error))
        raise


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
