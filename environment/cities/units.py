"""The units of a city's files, and the signs that they were mistaken."""

from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Points
from ...runtime.errors import InputError, warn
from ..units import KILOMETRES

LengthUnit = Literal["m", "km", "ft", "mi", "block"]
TimeUnit = Literal["s", "min", "h"]

MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0}
EARTH_RADIUS = {unit: 6371.0088 / KILOMETRES[unit] for unit in ("km", "mi")}

POSSIBLE_CIRCUITY = (0.3, 30)
_POSSIBLE_KMH = (2, 250)
_USUAL_CIRCUITY, _USUAL_KMH = (0.9, 2.5), (8, 140)
_USUAL_KM = {"link": (0.005, 20), "trip": (0.3, 600)}
_USUAL_MOST_MINUTES = {"link": 30, "trip": 480}
_LONGEST_KM = {"link": 100, "trip": 600}


def length_factor(source: str, given: str, wanted: str) -> float:
    if given == wanted:
        return 1.0
    if "block" in (given, wanted):
        raise InputError(
            f'{source}: lengths in "{given}" cannot be given in "{wanted}"; set city.unit and city.length_unit alike'
        )
    return KILOMETRES[given] / KILOMETRES[wanted]


def great_circle_km(starts: Points, ends: Points) -> Floats:
    east, north = np.radians(ends.real - starts.real), np.radians(ends.imag - starts.imag)
    squeeze = np.cos(np.radians(starts.imag)) * np.cos(np.radians(ends.imag))
    haversine = np.clip(np.sin(north / 2) ** 2 + squeeze * np.sin(east / 2) ** 2, 0, 1)
    return np.asarray(2 * EARTH_RADIUS["km"] * np.arcsin(np.sqrt(haversine)))


class Typical(NamedTuple):
    """The medians of a file's links or trips, read in these units. NaN where the file cannot tell."""

    noun: Literal["link", "trip"]
    length_unit: str
    time_unit: str
    km: float
    circuity: float
    kmh: float

    def fault(self) -> str | None:
        """Return what no road is like, in words."""
        if self.circuity < POSSIBLE_CIRCUITY[0] or self.circuity > POSSIBLE_CIRCUITY[1]:
            sign = f"is {self.circuity:,.4g} times as long as the straight line between its ends"
        elif self.kmh < _POSSIBLE_KMH[0] or self.kmh > _POSSIBLE_KMH[1]:
            sign = f"is driven at {self.kmh:,.4g} km/h"
        elif np.isnan(self.circuity) and self.km > _LONGEST_KM[self.noun]:
            sign = f"is {self.km:,.0f} km long"
        else:
            return None
        return self._in_words(sign)

    def problem(self) -> str | None:
        """Return the fault, or else what is possible but unusual."""
        if self.fault() or not (self.circuity < _USUAL_CIRCUITY[0] or self.circuity > _USUAL_CIRCUITY[1]):
            return self.fault()
        return self._in_words(f"is {self.circuity:.2g} times as long as the straight line between its ends")

    def fitting_units(self) -> tuple[str, str] | None:
        """Return the units under which the figures are usual, changing as few as possible."""
        shortest, longest = _USUAL_KM[self.noun]
        pairs = product(KILOMETRES, ("s", "min", "h") if self.kmh == self.kmh else (self.time_unit,))
        for length, time in sorted(pairs, key=lambda pair: (pair[0] != self.length_unit, pair[1] != self.time_unit)):
            factor = KILOMETRES[length] / KILOMETRES[self.length_unit]
            circuity, kmh = self.circuity * factor, self.kmh * factor * MINUTES[self.time_unit] / MINUTES[time]
            if not (
                (circuity < _USUAL_CIRCUITY[0] or circuity > _USUAL_CIRCUITY[1])
                or (kmh < _USUAL_KMH[0] or kmh > _USUAL_KMH[1])
                or (np.isnan(circuity) and not shortest <= self.km * factor <= longest)
                or (np.isnan(circuity) and 60 * self.km * factor / kmh > _USUAL_MOST_MINUTES[self.noun])
            ):
                return length, time
        return None

    def _in_words(self, sign: str) -> str:
        timed = not np.isnan(self.kmh)
        units = f'lengths in "{self.length_unit}"' + f' and times in "{self.time_unit}"' * timed
        remedy = "set city.length_unit" + " and city.time_unit" * timed
        if (fit := self.fitting_units()) and fit != (self.length_unit, self.time_unit):
            remedy += f' ("{fit[0]}"' + f' and "{fit[1]}"' * timed + " would fit)"
        return f"with {units}, the typical {self.noun} {sign}; {remedy}"


def typical(
    noun: Literal["link", "trip"], units: tuple[str, str], km: Floats, minutes: Floats, straight_km: Floats
) -> Typical:
    """`minutes` and `straight_km` are NaN where the file gives no time or no position on the Earth."""
    real = np.isfinite(km) & (km > 0)
    apart, moving = real & (straight_km > 1e-9), real & np.isfinite(minutes) & (minutes > 1e-9)
    figures = km[real], km[apart] / straight_km[apart], 60 * km[moving] / minutes[moving]
    return Typical(noun, *units, *(float(np.median(each)) if len(each) else np.nan for each in figures))


def warn_of_units(source: str, found: Typical | None, length_unit: str | None, time_unit: str | None) -> None:
    """Warn if the figures are implausible, unless the scenario states each unit that they rest on."""
    if found and (length_unit is None or (time_unit is None and found.kmh == found.kmh)) and (fault := found.fault()):
        warn(f"{source}: {fault}")
