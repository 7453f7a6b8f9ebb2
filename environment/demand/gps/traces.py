"""Reading GPS fixes from a table or from GPX 1.0 and 1.1."""

import io
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import numpy as np
import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from ....runtime.arrays import Floats, Points, Texts
from ....runtime.errors import InputError, warn
from ....runtime.limits import MOST_FIXES
from ...tables import Table, packed_names, read_head, read_table, read_text
from ...tables.frames import read_frame
from ...tables.other_formats import GEOLIFE
from ...tables.times import DAY, DateOrder
from ..columns import GPS_COLUMNS
from ..file.outliers import placeholders
from ..file.time_zones import in_zone

_UTC_FITS, _ANY_ZONE_FITS = 90, 200  # minutes between a clock and the sun


class Traces(NamedTuple):
    name: str
    person: Texts
    point: Points
    instant: Floats
    """Minutes on a clock that is never put forward or back."""
    local: Floats
    """Minutes on the clock of the place, counted from a midnight."""


class ClockOptions(NamedTuple):
    timezone: str | None
    source_timezone: str | None
    date_order: DateOrder | None


def read_traces(source: Any, columns: dict[str, str], clocks: ClockOptions) -> Traces:
    if isinstance(source, str) and Path(source).is_dir():
        files = sorted(str(file) for file in Path(source).iterdir() if ".gpx" in map(str.lower, file.suffixes[-2:]))
        if not files:
            if any(next(Path(source).glob("*/" * depth + "*.plt"), None) for depth in range(4)):
                raise InputError(f"{source}: {GEOLIFE}")
            raise InputError(f"{source}: the folder has no GPX files")
        parts = []
        for file in files:
            parts.append(_fixes(_gpx_table(file), clocks))
            parts[-1].person[:] = Path(packed_names(file)[0]).stem
            _check_count(source, sum(len(part.person) for part in parts))
        traces = Traces(source, *(np.concatenate(column) for column in list(zip(*parts, strict=True))[1:]))
    elif isinstance(source, str) and b"<gpx" in read_head(source).replace(b"\0", b""):
        traces = _people_of_tracks(_fixes(_gpx_table(source), clocks))
    else:
        table = read_table(
            source, GPS_COLUMNS, columns, label="demand.path", most_rows=MOST_FIXES, date_order=clocks.date_order
        )
        traces = _fixes(table, clocks)
    if "centre" in traces.person:
        raise InputError(f"{traces.name}: 'centre' is the name of the centre in payments; give the person another")
    return traces


def _fixes(table: Table, clocks: ClockOptions) -> Traces:
    table.require(*GPS_COLUMNS)
    points = table.points("lon", "lat", lonlat=True)
    if (nowhere := placeholders(points)).any():
        warn(f"{table.name}: fixes at 0, 0 or far from all the others are left out ({nowhere.sum():,})")
        table, points = table.take(~nowhere), points[~nowhere]
    written = table.times("time", per_minute=60.0)
    table.refuse(np.isnan(written.date), "time", "is neither a date and time nor seconds since 1970")
    times = in_zone(written, clocks.timezone, clocks.source_timezone)
    local, offset = times.minutes + times.date * DAY, times.offset
    if np.isnan(offset).all():
        if clocks.timezone is not None:
            warn(
                "demand.timezone converts nothing, since the traces' times have no offset; "
                "if they are not local, set demand.source_timezone"
            )
        return Traces(table.name, table.text("person"), points, local, local)
    table.refuse(np.isnan(offset), "time", "has no offset from UTC, though other times have")
    if clocks.source_timezone is not None and not np.isnan(written.offset).any():
        warn("demand.source_timezone has no effect, since the traces' times have their own offset")
    if clocks.timezone is None:
        off_the_sun = np.median(np.abs((offset - 4 * points.real + DAY / 2) % DAY - DAY / 2))
        if off_the_sun > (_ANY_ZONE_FITS if offset.any() else _UTC_FITS):
            warn("the traces' times are read as written, but are not the local time of the place; set demand.timezone")
    return Traces(table.name, table.text("person"), points, local - offset, local)


def _people_of_tracks(traces: Traces) -> Traces:
    """Tracks that follow one another are one device's log, whatever they are called."""
    spans = pd.Series(traces.instant).groupby(traces.person).agg(["min", "max"]).sort_values("min").to_numpy()
    if len(spans) < 2 or (spans[1:, 0] < spans[:-1, 1]).any():
        return traces
    warn(
        f"{traces.name}: the tracks never overlap in time, so they are read as one person's; "
        "if they are not, give a folder with a GPX file for each person"
    )
    return traces._replace(person=np.full(len(traces.person), Path(traces.name).stem, object))


def _gpx_table(path: str) -> Table:
    """The track points, each under its track's name. Routes and waypoints are plans, not traces."""
    rows: list[list[str | None]] = []
    first = 0
    try:
        for _, element in iterparse(io.StringIO(read_text(path).lstrip())):
            tag = element.tag.rpartition("}")[2]
            if tag == "trkpt":
                time = (element.findtext("{*}time") or "").strip()
                # The format says that a time with no offset is in UTC.
                time += "Z" * (bool(time) and not any(sign in time[10:] for sign in "Zz+-"))
                rows.append([Path(path).stem, time, element.get("lon"), element.get("lat")])
                _check_count(path, len(rows))
                element.clear()
            elif tag == "trk":
                for row in rows[first:]:
                    row[0] = (element.findtext("{*}name") or "").strip() or row[0]
                first = len(rows)
                element.clear()
    except DefusedXmlException:
        raise InputError(f"{path}: the file declares XML entities, which are not expanded") from None
    except ParseError as error:
        raise InputError(f"{path}: not valid XML: {error}") from None
    if not rows:
        raise InputError(f"{path}: the file has no track points")
    fixes = pd.DataFrame(rows, columns=list(GPS_COLUMNS))
    if not (timed := (fixes["time"] != "").to_numpy()).any():
        raise InputError(f"{path}: no track point has a time, so this is a planned route and not a trace")
    if not timed.all():
        warn(f"{path}: track points with no time are left out ({(~timed).sum():,})")
    return Table(read_frame(fixes, path, MOST_FIXES, "track point"), GPS_COLUMNS, {}).take(timed)


def _check_count(name: str, fixes: int) -> None:
    if fixes > MOST_FIXES:
        raise InputError(f"{name}: there are more than {MOST_FIXES:,} track points, which is the limit")
