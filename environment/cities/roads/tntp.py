"""The net and node files of the Transportation Networks repository (github.com/bstabler/TransportationNetworks).

A net file has `<KEY> value` lines, then a row for each link: tail, head, capacity, length, free-flow time and more.
A row ends at a semicolon, and a comment begins at a tilde.
"""

import re
from collections.abc import Iterator

import numpy as np

from ....runtime.arrays import Ints
from ....runtime.errors import InputError, warn
from .network import LinkList, Positions, check_size, cost, parse_number

_COUNTS = ("NUMBER OF ZONES", "NUMBER OF NODES", "FIRST THRU NODE", "NUMBER OF LINKS")
_UNIT_WORDS = {"feet": "ft", "miles": "mi", "mile": "mi", "meters": "m", "metres": "m", "hours": "h", "sec": "s"}


def read_net(text: str, source: str) -> LinkList:
    counts: dict[str, int] = {}
    links: list[tuple[int, int, float, float]] = []
    untimed = 0
    width, widest = 0, max((len(row.split()) for _, row in _rows(text) if not row.startswith("<")), default=0)
    for line, row in _rows(text):
        try:
            if row.startswith("<"):
                key, _, value = row[1:].partition(">")
                if (key := " ".join(key.upper().split())) in _COUNTS:
                    counts[key] = _whole(value.strip(), f"<{key}>")
                continue
            # Tabs may only line figures up, so they mark an empty cell only in a row that is short of one.
            if len(cells := row.split()) < widest == row.count("\t") + 1:
                cells = [cell.strip() for cell in row.split("\t")]
            if len(cells) < 5:
                raise ValueError("a link needs init node, term node, capacity, length and free flow time")
            if len(cells) != (width := width or len(cells)):
                raise ValueError(f"there are {len(cells)} figures, and the first link has {width}")
            ends = _whole(cells[0], "init node"), _whole(cells[1], "term node")
            links.append((*ends, cost(cells[3], "length"), cost(cells[4], "free flow time") if cells[4] else np.nan))
            untimed = untimed or (0 if cells[4] else line)
        except ValueError as error:
            raise InputError(f"{source}, line {line}: {error}") from None
        check_size(source, links=len(links))
    check_size(source, max(counts.get("NUMBER OF NODES", 0), counts.get("NUMBER OF ZONES", 0)))
    if links and (stated := counts.get("NUMBER OF LINKS", len(links))) != len(links):
        warn(f"{source}: there are {len(links):,} links, but <NUMBER OF LINKS> is {stated:,}; is the file whole?")
    tail, head, length, time = np.array(links, float).reshape(-1, 4).T
    if untimed:
        warn(f"{source}, line {untimed}: there is no free flow time; links with no time are driven at city.speed")
    nodes = _with_unlinked_zones(np.union1d(tail, head).astype(np.int64), counts)
    first_through = counts.get("FIRST THRU NODE", 1)
    return LinkList(
        source,
        tail=tail.astype(np.int64).astype(str).astype(object),
        head=head.astype(np.int64).astype(str).astype(object),
        length=length,
        time=time,
        other_nodes=nodes.astype(str).tolist(),
        ends_only=nodes[nodes < first_through].astype(str).tolist() if first_through > 1 else [],
    )


def _with_unlinked_zones(linked: Ints, counts: dict[str, int]) -> Ints:
    """Zones are the nodes from 1 up, linked or not. That holds only in a file that numbers its nodes so."""
    zones = counts.get("NUMBER OF ZONES", 0)
    nodes = np.union1d(linked, np.arange(zones) + 1)
    from_one = len(linked) and 1 <= linked[0] <= zones and len(nodes) <= counts.get("NUMBER OF NODES", len(nodes))
    return nodes if from_one else linked


def units_in_header(text: str) -> list[str | None]:
    """The units of length and time that a comment names, as in `Length (ft)`. The format itself has none."""
    found = (re.search(rf"{word}\s*\((\w+)\)", text[:5000].lower()) for word in ("length", "(?:time|fftt)"))
    return [_UNIT_WORDS.get(unit[1], unit[1]) if unit else None for unit in found]


def is_node_file(head: str) -> bool:
    """Whether a file begins with rows of three numbers set apart by spaces, under TNTP's header or none."""
    rows = [row.lower().split() for _, row in _rows(head) if not row.startswith("<")][:2]
    numbers = [bool(re.fullmatch(r"\d+( [-+\d.e]+){2}", " ".join(row))) for row in rows]
    return (
        bool(rows) and numbers[-1] and (numbers[0] or re.fullmatch(r"node\S* x\S* y\S*", " ".join(rows[0])) is not None)
    )


def read_nodes(text: str, source: str) -> Positions:
    points: dict[str, complex] = {}
    for line, row in _rows(text):
        cells = row.split()
        if not points and row.lower().startswith(("<", "node")):
            continue
        try:
            if len(cells) != 3:
                raise ValueError("a node needs its number, x and y")
            if (node := str(_whole(cells[0], "node"))) in points:
                raise ValueError(f"the node {node} is listed twice")
            points[node] = complex(parse_number(cells[1], "x"), parse_number(cells[2], "y"))
        except ValueError as error:
            raise InputError(f"{source}, line {line}: {error}") from None
        check_size(source, nodes=len(points))
    return Positions(source, np.array(list(points), object), np.array(list(points.values()), complex), None)


def _rows(text: str) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(text.split("\n"), 1):
        for row in content.partition("~")[0].split(";"):
            if row := row.strip():
                yield line, row


def _whole(text: str, what: str) -> int:
    if not (number := parse_number(text, what, 0, 1e15)).is_integer():
        raise ValueError(f"the {what} {text[:60]!r} is not a whole number")
    return int(number)
