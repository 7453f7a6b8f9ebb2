"""Trip tables in the TNTP format of the Transportation Networks collection.

After metadata such as `<TOTAL OD FLOW> 360600.0`, each `Origin 1` is followed by entries such as `2 : 100.0;`.
The collection's README writes those with a comma, and its files with a colon. Comments begin with `~`.
"""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....runtime.arrays import Floats, Ints, Texts
from ....runtime.errors import InputError, warn
from ...tables import read_head, read_text

MOST_FLOW = 1e15

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_ENTRY = re.compile(rf"0*(\d{{1,12}})\s*[:,]\s*({_NUMBER})", re.ASCII)
_ORIGIN = re.compile(r"origin\s+0*(\d{1,12})\b[\s;]*", re.ASCII | re.IGNORECASE)
_TOTAL = re.compile(rf"<TOTAL OD FLOW>\s*({_NUMBER})", re.ASCII | re.IGNORECASE)
_SIGNS = re.compile(rb"<(NUMBER OF ZONES|TOTAL OD FLOW|END OF METADATA)>|^Origin\s+\d+\s+\d+\s*:", re.I | re.M)


class Flows(NamedTuple):
    origin: Texts
    destination: Texts
    trips: Floats
    line: Ints


def is_tntp(source: Any) -> bool:
    if not isinstance(source, str | Path):
        return False
    return ".tntp" in Path(source).name.lower() or bool(_SIGNS.search(read_head(source, 4000).replace(b"\0", b"")))


def read_tntp_trips(path: str) -> Flows:
    """The pairs that have trips."""
    entries, origin, stated = [], None, None
    for number, whole in enumerate(read_text(path).split("\n"), 1):
        line = whole.partition("~")[0].strip()
        if line.startswith("<"):
            stated = float(total[1]) if (total := _TOTAL.fullmatch(line)) else stated
            continue
        if heading := _ORIGIN.match(line):
            origin, line = heading[1], line[heading.end() :]
        for text in filter(None, map(str.strip, line.split(";"))):
            entry = _ENTRY.fullmatch(text)
            if origin is None or entry is None or (trips := float(entry[2])) > MOST_FLOW:
                expected = "a heading such as 'Origin 1'" if origin is None else "an entry such as '2 : 100.0;'"
                raise InputError(f"{path}, line {number}: {text[:60]!r} is not {expected}")
            if trips:
                entries.append((origin, entry[1], trips, number))
    table = pd.DataFrame(entries, columns=list(Flows._fields))
    for again in table[table.duplicated(["origin", "destination"])][:1].itertuples():
        raise InputError(f"{path}, line {again.line}: the trips from {again.origin} to {again.destination} come twice")
    found = table["trips"].sum()
    if stated is not None and abs(found - stated) > 1 + 1e-3 * stated:
        warn(f"{path}: the trips add up to {found:,.0f}, but <TOTAL OD FLOW> is {stated:,.0f}; is the file whole?")
    kinds = object, object, np.float64, np.int64
    return Flows(*(table[column].to_numpy(kind) for column, kind in zip(Flows._fields, kinds, strict=True)))
