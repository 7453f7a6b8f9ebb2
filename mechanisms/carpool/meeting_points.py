"""Where a rider can join and leave a car: at the door, after a walk, or at a lot (sections 3.3 and 5.4).

The choices depend on the map alone. If they moved with reported costs, VCG would not be truthful.
"""

from typing import NamedTuple

import numpy as np

from ...environment.cities import City
from ...environment.cities.city import stated_place
from ...environment.cities.grid import Grid
from ...environment.cities.named import NamedCity
from ...environment.units import rough_kilometres
from ...runtime.arrays import TOLERANCE, Floats, Ints, Place, Places
from ...runtime.errors import InputError
from .settings import CarpoolSettings
from .travellers import Travellers

_WALKING_KMH = 5.0
_STEPS = 5
_LATTICE = (np.arange(-_STEPS, _STEPS + 1)[:, None] + 1j * np.arange(-_STEPS, _STEPS + 1)).ravel()
_MOST_SPOTS = 81
_MOST_UNMAPPED_PLACES = 10_000
_LOTS_TRIED = 2


class Options(NamedTuple):
    """By group, stop and option. Member m has stops 2m and 2m + 1; option 0 is the door, and NaN is no option."""

    place: Places
    walked: Floats
    driven: Floats
    minutes: Floats


class MeetingPoints:
    def __init__(self, city: City, settings: CarpoolSettings) -> None:
        self._city, self.radius = city, settings.walk_radius
        self.walking_pace = 60 / ((self.radius and settings.walk_speed) or _WALKING_KMH / rough_kilometres(city.unit))
        self.lots = np.array([stated_place(city, lot, "mechanism.lots") for lot in settings.lots], np.complex128)
        self._spots: dict[Place, tuple[Places, Floats]] = {}
        self.count = 1 + 2 * (self.radius > 0) + min(len(self.lots), _LOTS_TRIED)
        """The most options at one stop."""
        points = city.place_points if isinstance(city, NamedCity) else np.empty(0, np.complex128)
        self._unmapped = len(points) if np.isnan(points).any() else 0
        """The size of a named city in which some place has no coordinates; else 0."""
        if self.radius and self._unmapped > _MOST_UNMAPPED_PLACES:
            raise InputError(
                f"mechanism.walk_radius needs coordinates in a city of more than {_MOST_UNMAPPED_PLACES:,} places"
            )

    def options(self, people: Travellers, members: Ints) -> Options:
        """The options for groups of one size, each with its driver first."""
        groups, size = members.shape
        shape = (groups, size, 2, self.count)
        options = Options(np.full(shape, np.nan + 0j), np.zeros(shape), np.zeros(shape), np.zeros(shape))
        options.place[:, :, 0, 0] = people["origin"][members]
        options.place[:, :, 1, 0] = people["destination"][members]
        if self.count > 1:
            links, link = np.unique(members[:, :1] * len(people) + members[:, 1:], return_inverse=True)
            drivers, riders = people[links // len(people)], people[links % len(people)]
            for end, name in enumerate(("origin", "destination")):
                found = [self._walks(drivers, riders, name)] if self.radius else []
                found += [self._drives(drivers, riders, name)] if len(self.lots) else []
                for column, parts in zip(options, zip(*found, strict=True), strict=True):
                    column[:, 1:, end, 1:] = np.hstack(parts)[link.reshape(groups, size - 1)]
        return Options._make(column.reshape(groups, 2 * size, self.count) for column in options)

    def _walks(self, drivers: Travellers, riders: Travellers, end: str) -> Options:
        """The spot that takes the driver least out of their way, and the one nearest the driver's own door."""
        doors, door = np.unique(riders[end], return_inverse=True)
        spots, walks = (np.array(part)[door] for part in zip(*map(self._within_reach, doors.tolist()), strict=True))
        before = self._city.travel_many(drivers["origin"][:, None], spots)[0]
        after = self._city.travel_many(spots, drivers["destination"][:, None])[0]
        # Spots are listed nearest first, so a tie goes to the shorter walk.
        lengths = before + after, before if end == "origin" else after
        chosen = np.column_stack([np.round(length, 9).argmin(axis=1) for length in lengths])
        chosen[chosen[:, 0] == chosen[:, 1], 1] = 0
        place, walked = np.take_along_axis(spots, chosen, 1), np.take_along_axis(walks, chosen, 1)
        return Options(np.where(chosen > 0, place, np.nan), walked, np.zeros_like(walked), walked * self.walking_pace)

    def _drives(self, drivers: Travellers, riders: Travellers, end: str) -> Options:
        """The lots at the rider's home end that add the least driving for the two of them."""
        travel, lots, door = self._city.travel_many, self.lots, riders[end][:, None]
        driven, minutes = travel(door, lots) if end == "origin" else travel(lots, door)
        route = travel(drivers["origin"][:, None], lots)[0] + travel(lots, drivers["destination"][:, None])[0]
        at_home = riders["may_park"] & (riders["homeward"] == (end == "destination"))
        added = np.where(at_home[:, None] & (driven > 0) & (door != lots), driven + route, np.inf)
        chosen = np.argsort(added, axis=1, kind="stable")[:, :_LOTS_TRIED]
        usable = np.isfinite(np.take_along_axis(added, chosen, 1))
        driven, minutes = (np.where(usable, np.take_along_axis(part, chosen, 1), 0.0) for part in (driven, minutes))
        return Options(np.where(usable, lots[chosen], np.nan), np.zeros_like(driven), driven, minutes)

    def _within_reach(self, door: Place) -> tuple[Places, Floats]:
        """The door and the places a walk away, nearest first, padded with NaN."""
        if door not in self._spots:
            near = self._around(door)
            # One-way streets do not bind someone on foot.
            walk = np.minimum(self._city.travel_many(door, near)[0], self._city.travel_many(near, door)[0])
            kept = np.flatnonzero((near != door) & (walk > 0) & (walk <= self.radius + TOLERANCE))
            kept = kept[np.argsort(walk[kept], kind="stable")]
            if len(kept) >= _MOST_SPOTS:
                kept = kept[np.linspace(0, len(kept) - 1, _MOST_SPOTS - 1).astype(np.int64)]
            spots, walks = np.full(_MOST_SPOTS, np.nan + 0j), np.zeros(_MOST_SPOTS)
            spots[0], spots[1 : len(kept) + 1], walks[1 : len(kept) + 1] = door, near[kept], walk[kept]
            self._spots[door] = spots, walks
        return self._spots[door]

    def _around(self, door: Place) -> Places:
        city = self._city
        if isinstance(city, NamedCity):
            everywhere = np.arange(len(city.place_names), dtype=np.complex128)
            if self._unmapped or len(everywhere) <= 4 * _MOST_SPOTS:
                return everywhere
            centre = city.points(np.array([door]))[0]
            away = city.place_points - centre
            squeeze = np.cos(np.radians(centre.imag)) if city.lonlat else 1.0
            nearest = np.argpartition(np.hypot(squeeze * away.real, away.imag), 4 * _MOST_SPOTS)[: 4 * _MOST_SPOTS]
            return everywhere[np.sort(nearest)]
        if isinstance(city, Grid):
            return np.unique(city.snap(door + _LATTICE * np.ceil(np.floor(self.radius) / _STEPS)))
        # Degrees of longitude are shorter than those of latitude, so each direction is measured.
        east, north = (city.travel(door, door + 1e-3 * way)[0] / 1e-3 for way in (1, 1j))
        step = self.radius / _STEPS * (0.999 if city.lonlat else 1.0)
        return np.asarray(door + step * (_LATTICE.real / max(east, TOLERANCE) + 1j * _LATTICE.imag / north))
