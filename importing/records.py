"""What a file's own distances, times and fares say about the city and its taxis."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..environment.cities import City
from ..environment.demand.file.settings import FileSettings
from ..environment.units import KILOMETRES
from ..runtime.arrays import Flags, Floats
from ..runtime.streams import Streams
from .city import USUAL_CIRCUITY
from .columns import Column, first
from .draft import Draft
from .places import build_city

_ENOUGH, _SHORTEST_KM = 15, 0.5
_UNITS = {"mi": r"mile|\bmi$", "km": r"\bkms?\b|kilomet", "m": r"met(er|re)|\bm$"}


@dataclass(frozen=True, slots=True)
class Tariff:
    fare: float
    per_distance: float
    header: str


def typical_km(city: City, distance: Floats) -> float:
    known = distance[np.isfinite(distance)]
    return float(np.median(known)) * KILOMETRES[city.unit] if len(known) else 0.0


def assume_speed(draft: Draft, kilometres: float) -> None:
    """Set the speed on straight lines, unless it is known. Long trips leave the town, and are faster."""
    if draft.get("city.circuity") and not draft.get("city.speed"):
        unit, speed = draft.get("city.unit", "km"), min(5 * round((22 + 1.3 * kilometres) / 5), 70)
        reason = f"{unit} an hour, for drives of about {kilometres / KILOMETRES[unit]:.1f} {unit}"
        draft.set("city.speed", round(speed / KILOMETRES[unit]), reason, "assumed")


def calibrate(
    draft: Draft, city: City, places: dict[str, Column], columns: list[Column], minutes: Floats | None
) -> tuple[City, Tariff | None]:
    """Fit the city's circuity and speed to the records. Return the fitted city, and the fares if they are given."""
    numeric = [column for column in columns if column.is_numeric]
    distance, time = _direct(city, places)
    has_lines = draft.get("city.circuity") is not None
    recorded = first(
        numeric, r"(trip|ride|travel\w*).*(dist|mile|\bkm)", r"dist(ance)?\b|mile|\bkms?\b", unless=r"fare|\bper\b"
    )
    if has_lines and recorded and _fit_circuity(draft, distance / draft.get("city.circuity"), recorded):
        distance, time = _direct(city := build_city(draft), places)
    kilometres = distance * KILOMETRES[city.unit]
    if minutes is None or np.mean(minutes % 15 == 0) > 0.8:  # some cities round their times, for privacy
        minutes = _recorded_minutes(numeric, kilometres)
    if minutes is not None and (sound := _is_a_drive(kilometres, minutes)).sum() >= _ENOUGH:
        if has_lines:
            speed = 60 * distance[sound].sum() / minutes[sound].sum()
            draft.set("city.speed", round(speed), f"{city.unit} an hour, from the recorded times")
        elif (factor := time[sound].sum() / minutes[sound].sum()) < 0.9:
            reason = "the recorded trips were slower than the city's own times"
            draft.set("city.speed_by_time", {"0:00": max(round(float(factor), 2), 0.1)}, reason)
    assume_speed(draft, typical_km(city, distance))
    city = build_city(draft) if has_lines else city
    fares = first(
        numeric, r"^(base ?)?(passenger ?)?fare( ?am(oun)?t)?$", "fare|price|cost", unless=r"\bper\b|\bid\b|type|code"
    )
    return city, _fit_tariff(distance, fares) if fares else None


def _direct(city: City, places: dict[str, Column]) -> tuple[Floats, Floats]:
    """Return the direct distance and time of each sampled trip, with NaN where there is none."""
    frame = pd.DataFrame({name: column.cells if "_" not in name else column.numbers for name, column in places.items()})
    trips = FileSettings(path=frame.assign(earliest=0), bad_rows="skip").build(city, Streams(0)).trips(1)
    direct = np.full((2, len(frame)), np.nan)
    direct[:, trips.id.astype(np.int64) - 1] = trips.distance, trips.duration
    distance, time = np.where(np.isfinite(direct), direct, np.nan)
    return distance, time


def _fit_circuity(draft: Draft, straight_km: Floats, recorded: Column) -> bool:
    if (known := (straight_km > _SHORTEST_KM) & (recorded.numbers > 0)).sum() < _ENOUGH:
        return False
    ratio = float(np.median(recorded.numbers[known] / straight_km[known]))
    units = [unit for unit, pattern in _UNITS.items() if recorded.says(pattern)] or list(_UNITS)
    unit = min(units, key=lambda unit: abs(np.log(ratio * KILOMETRES[unit] / USUAL_CIRCUITY)))
    if not 1 <= (circuity := round(ratio * KILOMETRES[unit], 2)) <= 2:
        return False
    draft.set("city.circuity", circuity, f"{recorded.header!r} over the straight line")
    if unit == "mi" and not draft.get("city.length_unit"):
        draft.set("city.unit", "mi", f"as in {recorded.header!r}")
    return True


def _recorded_minutes(numeric: list[Column], kilometres: Floats) -> Floats | None:
    pattern = r"duration|(trip|ride|travel|journey) ?(time|sec|min)"
    if not (column := first(numeric, pattern)):
        return None
    readings = [column.numbers, column.numbers / 60]
    return max(readings, key=lambda minutes: int(_is_a_drive(kilometres, minutes).sum()))


def _is_a_drive(kilometres: Floats, minutes: Floats) -> Flags:
    return np.asarray((kilometres > _SHORTEST_KM) & (60 * kilometres > 5 * minutes) & (60 * kilometres < 110 * minutes))


def _fit_tariff(distance: Floats, fares: Column) -> Tariff | None:
    """A line through the medians of the shortest and the longest third, which odd fares do not move."""
    if (known := (distance > 0) & (fares.numbers > 0)).sum() < _ENOUGH:
        return None
    distance, fare = distance[known], fares.numbers[known]
    short, _, long = np.array_split(np.argsort(distance), 3)
    rise, run = (float(np.median(each[long]) - np.median(each[short])) for each in (fare, distance))
    rate = max(rise / run, 0.0) if run else 0.0
    return Tariff(max(float(np.median(fare - rate * distance)), 0.0), rate, fares.header)
