"""Which columns give a trip's two ends, and in which city."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from ..environment.cities import City
from ..environment.cities.named import NamedCity
from ..runtime.errors import InputError
from ..simulation.scenario.tables import parse_table
from .city import USUAL_CIRCUITY, guess_city
from .columns import Column, first
from .draft import Draft

_SIDES = {
    "origin": r"pick ?up|\bpu\b|^pulocation|orig|\bstart|\bbegin|\bfrom\b|^from(lat|lon|zone|node|taz)|\bhome|\bresid"
    r"|\bsource|\bsrc\b|^[oh]\b|\bo$|depart(?!ment)|\bboard|collect|\b1$|^[ops](lat|lon|x|y|zone|taz)$|^i$|\blive",
    "destination": r"\bdrop|\bdo\b(?! you)|^dolocation|dest|\bend\b|\bto\b|^(to|end)(lat|lon|zone|node|taz)"
    r"|\bwork|\bsite|office|target|\bdst\b|^[dw]\b|\bd$|arriv|alight|set ?down|finish|school|campus|employer|\bjob"
    r"|\b2$|^[de](lat|lon|x|y|zone|taz)$|^j$",
}
_AXES = {
    "lon": r"(lon|lng|long)\b|longitud",
    "lat": r"lat\b|latitud",
    "x": r"\bx\b|easting|xcoord|^[odps]x$",
    "y": r"\by\b|northing|ycoord|^[odps]y$",
}
_NO_PLACE = r"time|date|hour|month|\bday\b|minute|fare|distance"
_LONGEST_IN_KM = 200.0

Pair = tuple[Column, Column]


def guess_places(
    draft: Draft, columns: list[Column], city_file: str | None, name: str, chosen: dict[str, Column] | None = None
) -> dict[str, Column]:
    """Fill in `[city]`, and return the columns of the two ends by ridelab's names; nothing if none is found."""
    if chosen is None:
        points, pairs = _coordinates(draft, columns), list(named_pairs(columns))
    else:
        points, pairs = _chosen_ends(chosen)
        columns = []
    if city_file is None:
        if pairs and not points:
            raise InputError(
                f"{name}: the columns {pairs[0][0].header!r} and {pairs[0][1].header!r} give no coordinates. If they "
                "name zones or nodes, add --city with a file of those zones, a matrix or a network. "
                "Addresses are not looked up, and a point needs two columns"
            )
        _plane(draft, points)
        return points
    city = city_from_file(draft, city_file, pairs[:1] if not points else [])
    is_located = not np.isnan(city.points(np.array([city.middle]))).any()
    if points and is_located and not draft.get("city.matrix"):
        return points
    if pair := pair_in_city(pairs or list(named_pairs(columns, any_header=True)), city):
        return {"origin": pair[0], "destination": pair[1]}
    if pairs and not points:
        raise not_in_city(name, pairs[0], city_file)
    return points


def _chosen_ends(chosen: dict[str, Column]) -> tuple[dict[str, Column], list[Pair]]:
    """Return the user's coordinates, and their columns of names. Either counts only if it is complete."""
    systems = ([f"{side}_{axis}" for side in _SIDES for axis in axes] for axes in (("lon", "lat"), "xy"))
    names = next((each for each in systems if chosen.keys() >= set(each)), [])
    pairs = [(chosen["origin"], chosen["destination"])] if chosen.keys() >= _SIDES.keys() else []
    return {name: chosen[name] for name in names}, pairs


def named_pairs(columns: list[Column], any_header: bool = False) -> Iterator[Pair]:
    """Yield the pairs of columns that could name zones or nodes, likeliest first."""
    usable = [each for each in columns if not each.says("|".join([_NO_PLACE, *_AXES.values()])) and not each.is_date]
    usable = [each for each in usable if each.is_numeric or each.times is None]
    if any_header:
        yield from pairwise(usable)
        return
    origins, destinations = ([each for each in usable if _side(each) == side][:8] for side in _SIDES)
    pairs = [(origin, destination) for origin in origins for destination in destinations]
    yield from sorted(pairs, key=lambda pair: -len(set(pair[0].counts.index) & set(pair[1].counts.index)))


def pair_in_city(pairs: list[Pair], city: City) -> Pair | None:
    """Return the first pair of columns that name the city's places, or else the one that does so most often."""
    if not isinstance(city, NamedCity) or not pairs:
        return None
    known = pd.Index(city.place_names)
    shares = [min(pd.Index(each.cells[each.filled]).isin(known).mean() for each in pair) for pair in pairs]
    return pairs[int(np.argmax(np.minimum(shares, 0.9)))] if max(shares) >= 0.3 else None


def not_in_city(name: str, pair: Pair, city_file: str) -> InputError:
    example = pair[0].cells[pair[0].filled][0][:60]
    return InputError(
        f"{name}: the places in {pair[0].header!r} and {pair[1].header!r}, such as {example!r}, are not those of "
        f"{city_file}"
    )


def city_from_file(draft: Draft, path: str, pairs: list[Pair]) -> City:
    names = {cell for pair in pairs for column in pair for cell in column.cells[column.filled]}
    keys, remarks = guess_city(path, names)
    for key, value in keys.items():
        about = [remark for remark in remarks if f"city.{key} " in remark and "guessed" in remark]
        remarks = [remark for remark in remarks if remark not in about]
        draft.set(f"city.{key}", value, " ".join(about), "open" if about else "read")
    draft.set("city.kind", keys["kind"], " ".join(remarks) or f"from {Path(path).name}")
    return build_city(draft)


def build_city(draft: Draft) -> City:
    city: City = parse_table("city", draft.tables()["city"]).build()  # type: ignore[union-attr]
    return city


def _plane(draft: Draft, points: dict[str, Column]) -> None:
    draft.set("city.kind", "plane", "straight lines, since no street map was given with --city")
    draft.set("city.circuity", USUAL_CIRCUITY, "a drive is this many times the straight line", "assumed")
    if "origin_x" in points:
        east, north = (points[f"destination_{axis}"].numbers - points[f"origin_{axis}"].numbers for axis in "xy")
        lengths = np.hypot(east, north)
        if len(lengths := lengths[lengths > 0]) and (typical := np.median(lengths)) > _LONGEST_IN_KM:
            draft.set("city.length_unit", "m", f'the typical trip is {typical:,.0f} long; for feet write "ft"', "open")


def _side(column: Column) -> str | None:
    sides = [side for side, pattern in _SIDES.items() if column.says(pattern)]
    return sides[0] if len(sides) == 1 else None


def _coordinates(draft: Draft, columns: list[Column]) -> dict[str, Column]:
    numeric = [column for column in columns if column.is_numeric]
    for east, north in (("lon", "lat"), ("x", "y")):
        if (ends := _by_header(draft, numeric, east, north)) is not None:
            if east == "x" and all(_like_degrees(column) for pair in ends for column in pair):
                east, north = "lon", "lat"
            break
    else:
        if len(degrees := [column for column in numeric if _like_degrees(column)]) != 4:
            return {}
        east, north, ends = "lon", "lat", ((degrees[1], degrees[0]), (degrees[3], degrees[2]))
        if abs(np.median(degrees[0].usual_numbers) - np.median(degrees[2].usual_numbers)) > 2:
            return {}
        reason = "the headers do not say which column is which; latitude is taken to come first, and the origin too"
        draft.set("demand.columns.origin_lon", "", reason, "open")
    if east == "lon" and np.median(np.abs(ends[0][1].usual_numbers)) > 90:
        ends = (ends[0][::-1], ends[1][::-1])
        reason = "the two axes change places, since no latitude is beyond 90"
        draft.set("demand.columns.origin_lon", "", reason, "open")
    return {
        f"{side}_{axis}": column
        for side, pair in zip(_SIDES, ends, strict=True)
        for axis, column in zip((east, north), pair, strict=True)
    }


def _by_header(draft: Draft, numeric: list[Column], east: str, north: str) -> tuple[Pair, Pair] | None:
    axes = [[column for column in numeric if column.says(_AXES[axis])] for axis in (east, north)]
    a, b, c, d = (first([each for each in axis if _side(each) == side], "") for side in _SIDES for axis in axes)
    if a and b and c and d:
        return (a, b), (c, d)
    if not len(axes[0]) == len(axes[1]) == 2:
        return None
    pairs = (axes[0][0], axes[1][0]), (axes[0][1], axes[1][1])
    if _side(pairs[0][0]) == "destination" or _side(pairs[1][0]) == "origin":
        return pairs[1], pairs[0]
    if not (_side(pairs[0][0]) or _side(pairs[1][0])):
        draft.set(f"demand.columns.origin_{east}", "", "the first point is taken for the origin", "open")
    return pairs


def _like_degrees(column: Column) -> bool:
    """Degrees of one region are far from 0, close together, and have several decimals."""
    low, middle, high = np.quantile(column.usual_numbers, [0.1, 0.5, 0.9])
    has_decimals = np.mean(np.abs(column.usual_numbers - np.round(column.usual_numbers, 2)) > 1e-9) > 0.5
    return bool(abs(middle) <= 180 and high - low < 2 and (has_decimals or low == high != round(low)))
