"""Reading GPS fixes from a table or from GPX 1.0 and 1.1."""

import io
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import numpy as np
import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from ..arrays import Floats, Points, Texts
from ..errors import InputError, warn
from ..limits import MOST_FIXES
from ..tables import Table, read_head, read_table, read_text
from ..tables.frames import read_frame
from ..tables.times import DAY
from .file_columns import GPS_COLUMNS

_UNIX_EPOCH = 719_163 * DAY  # 1 January 1970
_UNIX_SECONDS = (1e8, 1e10)  # the years 1973 to 2286
_UTC_FITS, _ANY_ZONE_FITS = 90, 200  # minutes between a clock and the sun


class Traces(NamedTuple):
    name: str
    person: Texts
    point: Points
    instant: Floats
    """Minutes on a clock that is never put forward or back."""
    local: Floats
    """Minutes on the clock of the place, counted from a midnight."""


def read_traces(source: Any, columns: dict[str, str], timezone: str | None) -> Traces:
    if isinstance(source, str) and Path(source).is_dir():
        files = sorted(str(file) for file in Path(source).iterdir() if file.suffix.lower() == ".gpx")
        if not files:
            raise InputError(f"{source}: the folder has no GPX files")
        parts = []
        for file in files:
            parts.append(_fixes(_gpx_table(file), timezone))
            parts[-1].person[:] = Path(file).stem
            _check_count(source, sum(len(part.person) for part in parts))
        traces = Traces(source, *(np.concatenate(column) for column in list(zip(*parts, strict=True))[1:]))
    elif isinstance(source, str) and b"<gpx" in read_head(source).replace(b"\0", b""):
        traces = _people_of_tracks(_fixes(_gpx_table(source), timezone))
    else:
        table = read_table(source, GPS_COLUMNS, columns, label="demand.path", most_rows=MOST_FIXES)
        traces = _fixes(table, timezone)
    if "centre" in traces.person:
        raise InputError(f"{traces.name}: 'centre' is the name of the centre in payments; give the person another")
    return traces


def _fixes(table: Table, timezone: str | None) -> Traces:
    table.require(*GPS_COLUMNS)
    points, times = table.points("lon", "lat", lonlat=True), table.times("time", per_minute=60.0)
    unix = ~times.clock & (_UNIX_SECONDS[0] <= 60 * times.minutes) & (60 * times.minutes < _UNIX_SECONDS[1])
    table.refuse(np.isnan(times.date) & ~unix, "time", "is neither a date and time nor seconds since 1970")
    local = times.minutes + np.where(unix, _UNIX_EPOCH, times.date * DAY)
    offset = np.where(unix, 0.0, times.offset)
    if np.isnan(offset).all():
        return Traces(table.name, table.text("person"), points, local, local)
    table.refuse(np.isnan(offset), "time", "has no offset from UTC, though other times have")
    instant = local - offset
    if timezone is not None:
        table.refuse(np.abs(instant - _UNIX_EPOCH) > 250 * 365 * DAY, "time", "is too far from the present")
        utc = pd.to_datetime(np.round((instant - _UNIX_EPOCH) * 60).astype(np.int64), unit="s")
        ahead = utc.tz_localize("UTC").tz_convert(timezone).tz_localize(None) - utc
        local = instant + ahead.total_seconds().to_numpy() / 60
    else:
        off_the_sun = np.median(np.abs((offset - 4 * points.real + DAY / 2) % DAY - DAY / 2))
        if off_the_sun > (_ANY_ZONE_FITS if offset.any() else _UTC_FITS):
            warn("the traces' times are read as written, but are not the local time of the place; set demand.timezone")
    return Traces(table.name, table.text("person"), points, instant, local)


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
    return Table(
        read_frame(pd.DataFrame(rows, columns=list(GPS_COLUMNS)), path, MOST_FIXES, "track point"), GPS_COLUMNS, {}
    )


def _check_count(name: str, fixes: int) -> None:
    if fixes > MOST_FIXES:
        raise InputError(f"{name}: there are more than {MOST_FIXES:,} track points, which is the limit")
