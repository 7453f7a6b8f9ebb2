"""Finding the row of headers, and the wanted columns in it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

from ...runtime.errors import InputError, suggest

SEARCHED_ROWS = 200

_SYNONYMS = {"longitude": "lon", "lng": "lon", "long": "lon", "latitude": "lat"}


class RepeatedHeader(InputError):
    def __init__(self, column: str, fault: str) -> None:
        super().__init__(f"{fault}; rename or remove one")
        self.column, self.fault = column, fault

    def __reduce__(self) -> tuple[type, tuple[str, str]]:  # a sweep's worker sends its errors back
        return type(self), (self.column, self.fault)


def header_key(header: str) -> str:
    """What is left of a header without its case, spaces and punctuation: `Origin Latitude` is `originlat`."""
    letters = re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())
    return re.sub(f"({'|'.join(_SYNONYMS)})$", lambda found: _SYNONYMS[found[0]], letters) or header.strip()


def filled_width(row: Sequence[str]) -> int:
    return next((width for width in range(len(row), 0, -1) if row[width - 1].strip()), 0)


def find_header(rows: Sequence[Sequence[str]], keys: set[str]) -> tuple[int, int]:
    """The header's place among a table's first rows, and how many wanted columns it names.

    With hardly any, as in a square matrix, it is the first row that is as wide as most are, and the count is 0.
    """
    scores = [len(keys.intersection(map(header_key, row[:500]))) for row in rows]
    if max(scores, default=0) >= 2:
        return scores.index(max(scores)), max(scores)
    widths = [filled_width(row) for row in rows]
    counts = Counter(width for width in widths if width > 1) or Counter(width for width in widths if width)
    usual = max(counts, key=lambda width: (counts[width], width), default=0)
    return next((at for at, width in enumerate(widths) if width >= usual), 0), 0


def locate(name: str, headers: Sequence[str], wanted: Sequence[str], mapping: Mapping[str, str]) -> dict[str, int]:
    """The position of each wanted column that is there. A column that the user maps must be."""
    keys = [header_key(header) for header in headers]
    taken = {header_key(stated) for stated in mapping.values()}
    positions = {}
    for column in wanted:
        stated = mapping.get(column, column)
        key = header_key(stated)
        found = [at for at, other in enumerate(keys) if other == key] if column in mapping or key not in taken else []
        if len(found) > 1 and column in mapping:
            found = [at for at in found if headers[at] == stated] or found
        if len(found) > 1:
            raise RepeatedHeader(
                column, f"{name}: columns {found[0] + 1} and {found[1] + 1} are both headed {stated!r}"
            )
        if found:
            positions[column] = found[0]
        elif column in mapping:
            known = [header[:40] for header in headers[:50] if header]
            purpose = f" for {column}" if column != stated else ""
            raise InputError(f"{name}: there is no column {stated!r}{purpose}; {suggest(stated, known)}")
    return positions
