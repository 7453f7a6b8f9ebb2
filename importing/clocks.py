"""How a file's times are to be read: their unit, time zone and order of dates, and which dates to run."""

import zoneinfo
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import numpy as np

from ..environment.cities.units import great_circle_km
from ..environment.demand.file.days import iso, readable_dates
from ..environment.demand.file.options import FileOptions
from ..environment.demand.file.time_zones import in_zone
from ..environment.demand.file.times import SPREADSHEET_DATES, readable_starts
from ..environment.tables import Table, Times
from ..environment.tables.times import DAY
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from .columns import ORDERS, Column
from .draft import Draft

_MOST_TRIPS, _MOST_DAYS, _LONGEST_PART = 50_000, 200, 91
_EMPTY_MONTH, _STRAY_SHARE = 28, 0.1
_OPERATOR = r"^(company|operator|medallion|(taxi|cab|vehicle) ?(id|no|number)?)$"
_NIGHT, _ENOUGH_TO_JUDGE = (120.0, 330.0), 200


def guess_clocks(draft: Draft, whole: Table, times: dict[str, Column], where: complex | None) -> Floats:
    """Set the keys for reading these columns, and return the trips' dates. `where` is their longitude and latitude."""
    start = next(times[name] for name in ("earliest", "announce", "latest_arrival") if name in times)
    if start.times is None:
        _guess_unit(draft, whole.name, [column for name, column in times.items() if name != "day"])
    elif not np.isnan(start.times.offset + start.times.date).all():
        _guess_zone(draft, start.times, start.is_numeric, where)
    headers = {name: column.header for name, column in times.items()}
    keys = {key: draft.get(f"demand.{key}") for key in ("time_unit", "timezone") if draft.get(f"demand.{key}")}
    options = FileOptions(kind="file", path="", **keys)
    try:
        date = readable_dates(table := whole.with_columns(headers), options)
    except InputError as error:
        if "date_order" not in str(error):
            raise
        tables = {order: whole.with_columns(headers, order) for order in ORDERS}
        dates = {order: readable_dates(table, options) for order, table in tables.items()}
        is_american = (where is not None and -170 < where.real < -50 and where.imag > 24) or "m" in start.cells[
            0
        ].lower()
        order = min(ORDERS, key=lambda each: (*_misfit(dates[each]), (each == "mdy") != is_american))
        table, date = tables[order], dates[order]
        reason = (
            f"the dates do not show it; this reading has them from {iso(np.nanmin(date))} to {iso(np.nanmax(date))}"
        )
        draft.set("demand.date_order", order, reason, "open")
    return np.asarray(date[~np.isnan(date + readable_starts(table, options).minutes)])


def _misfit(date: Floats) -> tuple[int, float]:
    known = date[~np.isnan(date)]
    return len(date) - len(known), float(np.ptp(known)) if len(known) else 0.0


def _guess_unit(draft: Draft, name: str, columns: list[Column]) -> None:
    numbers = np.concatenate([column.usual_numbers for column in columns])
    low, high = np.quantile(numbers, [0.01, 0.99])
    whole, padded = (numbers % 1 == 0).all(), any(cell[:1] == "0" and len(cell) == 4 for cell in columns[0].cells)
    if not whole and (high < 1 or (SPREADSHEET_DATES[0] <= low and high < min(low + 1000, SPREADSHEET_DATES[1]))):
        raise InputError(
            f"{name}: the times in {columns[0].header!r} look like a spreadsheet's count of days; "
            "format the cells as dates or times, and save the file again"
        )
    like_clocks = whole and high <= 2400 and np.mean(numbers % 100 < 60) > 0.98 and high > 100
    if like_clocks and (padded or high > DAY or len(np.unique(numbers % 100)) >= 8 or len(np.unique(numbers)) >= 12):
        draft.set("demand.time_unit", "hhmm", "the times look like 730 for 7:30")
    elif columns[0].says(r"sec|\bs$") or high > 2 * DAY:
        reason = f'the times run up to {high:,.0f}, and are taken for seconds after midnight; else write "min"'
        draft.set("demand.time_unit", "s", reason, "open")
    elif high <= 24 and (columns[0].says("hour") or low >= 4):
        draft.set("demand.time_unit", "h", 'the times are taken for hours after midnight; else write "min"', "open")
    else:
        draft.set("demand.time_unit", "min", 'the times are taken for minutes after midnight; else write "s"', "open")


def _guess_zone(draft: Draft, times: Times, is_unix: bool, where: complex | None) -> None:
    times = times.take(~np.isnan(times.offset + times.date + times.minutes))
    zones = [] if where is None else _zones_near(where)
    if times.offset.any():
        for zone in zones[:20]:
            if (in_zone(times, zone, None).offset == times.offset).all():
                return draft.set("demand.timezone", zone, "it has the file's offsets from UTC")
        return None
    if not zones:
        reason = "the times are in UTC; write where people travel, such as Europe/Berlin"
        return draft.set("demand.timezone", "UTC", reason, "open")
    # Some cities publish the local clock as if it were UTC. Then the quiet hours are in the night without converting.
    as_written, converted = _at_night(times), _at_night(in_zone(times, zones[0], None))
    if len(times.minutes) >= _ENOUGH_TO_JUDGE and converted > max(1.5 * as_written, 0.08):
        reason = f'the times are quiet at night as they stand, so they seem to be local; if not, write "{zones[0]}"'
        return draft.set("demand.timezone", "UTC", reason, "open")
    written = "Unix times" if is_unix else "in UTC"
    return draft.set("demand.timezone", zones[0], f"the times are {written}, and this is the nearest zone", "open")


def _at_night(times: Times) -> float:
    return float(np.mean((times.minutes >= _NIGHT[0]) & (times.minutes < _NIGHT[1])))


def _zones_near(where: complex) -> list[str]:
    """Return the time zones by the distance to their chief city, which near a border may not be the right order."""
    listed = dict(_chief_cities())
    if not listed:
        return []
    away = great_circle_km(np.array(list(listed.values())), np.full(len(listed), where))
    return [list(listed)[at] for at in np.argsort(away)[:50]]


def _chief_cities() -> Iterator[tuple[str, complex]]:
    def degrees(text: str, digits: int) -> float:
        return int(f"{text[0]}1") * (int(text[1 : digits + 1]) + int(text[digits + 1 : digits + 3]) / 60)

    tables = [Path(folder, "zone.tab") for folder in zoneinfo.TZPATH]
    try:
        table = next(filter(Path.is_file, tables), None) or files("tzdata").joinpath("zoneinfo/zone.tab")
        lines = table.read_text(encoding="utf-8").splitlines()
    except (ImportError, OSError):
        return
    for _, position, name, *_ in (line.split("\t") for line in lines if line and not line.startswith("#")):
        half = len(position) // 2  # +DDMM+DDDMM, or with seconds
        yield name, complex(degrees(position[half:], 3), degrees(position[:half], 2))


def guess_dates(draft: Draft, date: Floats, columns: list[Column]) -> None:
    """Leave out stray dates, and all but the busiest part of a large file, so that a first run is soon over."""
    dates, counts = np.unique(date, return_counts=True)
    if len(dates) < 2:
        return
    operators = max((each for each in columns if each.says(_OPERATOR)), key=lambda each: len(each.counts), default=None)
    if (
        operators
        and len(dates) > _EMPTY_MONTH
        and len(date) <= _MOST_TRIPS
        and len(operators.counts) > max(counts.mean(), 10)
    ):
        reason = (
            f"{counts.mean():,.0f} trips a day for {len(operators.counts):,} values of {operators.header!r} is a thin "
            f"sample, so its {len(dates):,} dates are laid on one day; write false to run them in turn"
        )
        draft.set("demand.one_day", True, reason, "open")
        return
    period = np.cumsum(np.r_[0, np.diff(dates) > _EMPTY_MONTH])
    sizes = np.bincount(period, counts)
    main = np.flatnonzero(sizes > _STRAY_SHARE * sizes.max())
    kept = (period >= main[0]) & (period <= main[-1])
    reason = f"it leaves out {counts[~kept].sum():,} trips on stray dates, a month or more from the others"
    if (counts[kept].sum() > _MOST_TRIPS and kept.sum() > 1) or kept.sum() > _MOST_DAYS:
        span = np.clip(_MOST_TRIPS // np.median(np.repeat(counts[kept], counts[kept])), 1, _LONGEST_PART)
        total = np.r_[0, np.cumsum(counts)]
        start = dates[np.argmax(total[np.searchsorted(dates, dates + span)] - total[:-1])]
        kept = (dates >= start) & (dates < start + span)
        reason = f"the busiest {counts[kept].sum():,} of {len(date):,} trips, for a quick run; widen it to run more"
    if not kept.all():
        draft.set("demand.dates", [iso(dates[kept][0]), iso(dates[kept][-1])], reason, "open")
