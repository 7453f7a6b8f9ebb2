"""Arguments that `sweep` and `study` share, and the reading of `--vary`."""

import re
from decimal import Decimal
from typing import Annotated, Any

import typer

from ..runtime.errors import InputError
from ..simulation.scenario.assignments import parse_value, split_assignment

WorkerCount = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="How many local processes. Default: one for each core.")
]
SchedulerAddress = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster: tcp://host:8786.")
]

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(f"{_NUMBER}:{_NUMBER}:{_NUMBER}")
_PIECE = re.compile(r""""(?:\\.|[^"\\])*"|(?<!\w)'[^']*'|.""", re.DOTALL)
_MOST_VALUES = 100_000


def parse_vary(assignments: list[str] | None) -> dict[str, list[Any]]:
    vary: dict[str, list[Any]] = {}
    for assignment in assignments or ():
        key, text = split_assignment(assignment, "--vary")
        if key in vary:
            raise InputError(f"--vary {key} is given twice; put all its values in one list")
        if not all(items := _items(text)):
            raise InputError(f"--vary {assignment}: a value is missing; give a list such as 1,5,10 or a range, 1:9:5")
        vary[key] = [value for item in items for value in _values(item, assignment)]
    return vary


def _items(text: str) -> list[str]:
    """Split at the commas that are outside quotes and brackets."""
    items, depth = [""], 0
    for piece in _PIECE.findall(text):
        depth += (piece in "[{") - (piece in "]}")
        if piece == "," and depth <= 0:
            items.append("")
        else:
            items[-1] += piece
    return [item.strip() for item in items]


def _values(item: str, assignment: str) -> list[Any]:
    if re.fullmatch(f"{_NUMBER}:{_NUMBER}", item):
        raise InputError(f"--vary {assignment}: a range is FIRST:LAST:COUNT, such as 0.1:0.9:5")
    if not (found := _RANGE.fullmatch(item)):
        return [parse_value(item)]
    # Decimals, so that 0.1:0.9:5 has 0.3 and not 0.30000000000000004.
    first, last, count = map(Decimal, found.groups())
    if not 2 <= count <= _MOST_VALUES or count % 1:
        raise InputError(f"--vary {assignment}: a range is FIRST:LAST:COUNT, with a count from 2 to {_MOST_VALUES:,}")
    values = [float(f"{first + (last - first) * step / (count - 1):.12g}") for step in range(int(count))]
    return list(map(int, values)) if all(value.is_integer() for value in values) else values
