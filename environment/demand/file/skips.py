"""Telling of a trips file's bad rows: by stopping, or by a note and a list."""

from collections import Counter

import numpy as np

from ....runtime.errors import InputError, warn
from ...tables.faults import BadRows
from ..demand import SkippedRows

_CAUSES_NAMED = 5


def stop_at_first(bad: list[BadRows]) -> None:
    if bad := [rows for rows in bad if len(rows.lines)]:
        count = sum(len(rows.lines) for rows in bad)
        first = min(bad, key=lambda rows: int(rows.lines[0])).message(0)
        tally = "This is the only bad row" if count == 1 else f"There are {count:,} bad rows"
        raise InputError(
            f'{first}{"." * (not first.endswith("?"))} {tally}; demand.bad_rows = "skip" leaves such rows out'
        )


def skipped_rows(name: str, bad: list[BadRows], good: int) -> SkippedRows:
    """Return the bad rows in the file's order, and count them by cause in a note."""
    lines = np.concatenate([np.empty(0, np.int64), *(rows.lines for rows in bad)])
    values = np.concatenate([np.empty(0, object), *(rows.values for rows in bad)])
    causes = [cause for rows in bad for cause in rows.causes()]
    if causes:
        counts = [f"{count:,} where {cause}" for cause, count in Counter(causes).most_common()]
        listed = "; ".join(counts[:_CAUSES_NAMED]) + "; ..." * (len(counts) > _CAUSES_NAMED)
        verb = "is" if len(causes) == 1 else "are"
        warn(f"{name}: {len(causes):,} of {len(causes) + good:,} rows {verb} skipped ({listed})")
    order = np.argsort(lines)
    return SkippedRows(lines[order], np.array(causes, object)[order], values[order])
