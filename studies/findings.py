"""A study's findings as plain data."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ..reports.cells import as_frame
from ..reports.parts import Bars, Comparison, HeatMap, Lines, Part, Table


def as_plain(name: str, own: Mapping[str, Any], notes: Sequence[str], parts: Sequence[Part]) -> dict[str, Any]:
    """Return what the study itself states, and then its text, and the numbers of each table and chart."""

    def numbers(part: Table | Comparison | Lines | Bars | HeatMap) -> dict[str, Any]:
        rows = json.loads(as_frame(part).to_json(orient="records", double_precision=15))
        return {"title": part.title, "rows": rows, "note": part.note}

    return {
        "study": name,
        **own,
        "notes": list(notes),
        "text": [part for part in parts if isinstance(part, str)],
        "tables": [numbers(part) for part in parts if isinstance(part, Table | Comparison)],
        "charts": [numbers(part) for part in parts if isinstance(part, Lines | Bars | HeatMap)],
    }
