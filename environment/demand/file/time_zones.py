"""Moving times to the clock of the place where people travel."""

import numpy as np
import pandas as pd

from ....runtime.arrays import Floats
from ...tables import Times
from ...tables.times import DAY, UNIX_EPOCH

_FARTHEST_DAYS = 250 * 365  # from 1970; beyond it, the rules of that day are used


def in_zone(times: Times, timezone: str | None, source_timezone: str | None) -> Times:
    """Return the times on the clock of `timezone`.

    Only times with a date and an offset from UTC are converted. Those with no offset take that of `source_timezone`.
    """
    dated, offset = ~np.isnan(times.date + times.minutes), times.offset.copy()
    written = (times.date - UNIX_EPOCH) * DAY + times.minutes
    if source_timezone is not None and (bare := dated & np.isnan(offset)).any():
        # Near a change of the clocks, the first estimate of the instant is an hour off.
        estimate = written[bare] - _offset(written[bare], source_timezone)
        offset[bare] = _offset(estimate, source_timezone)
    if timezone is None or not (known := dated & ~np.isnan(offset)).any():
        return times._replace(offset=offset)
    local = _offset(written[known] - offset[known], timezone)
    date, minutes = times.date.copy(), times.minutes.copy()
    days, minutes[known] = np.divmod(minutes[known] + local - offset[known], DAY)
    date[known] += days
    offset[known] = local
    return Times(minutes, date, offset, times.clock)


def _offset(utc: Floats, timezone: str) -> Floats:
    """Return the minutes by which the zone is ahead of UTC at these minutes after 1970."""
    seconds = np.floor(60 * np.clip(utc, -_FARTHEST_DAYS * DAY, _FARTHEST_DAYS * DAY)).astype(np.int64)
    instants = pd.to_datetime(seconds, unit="s")
    ahead = instants.tz_localize("UTC").tz_convert(timezone).tz_localize(None) - instants
    return np.asarray(ahead.total_seconds().to_numpy() / 60)
