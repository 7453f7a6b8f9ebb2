"""Links and nodes from tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...errors import warn
from ...limits import MOST_LINKS, MOST_NODES
from ...tables import read_table
from .network import LARGEST_COST, LinkList, Positions

_YES, _NO = ["true", "yes", "1"], ["false", "no", "0", ""]


def read_links(source: Any, columns: Mapping[str, str]) -> LinkList:
    table = read_table(source, ["from", "to", "length", "time"], columns, label="city.network", most_rows=MOST_LINKS)
    table.require("from", "to", "length")
    table.warn_of_near_misses(["time"])
    length = table.numbers("length", low=0, infinite=True)
    time = table.numbers("time", optional=True, low=0, infinite=True)
    for column, costs in (("length", length), ("time", time)):
        table.refuse(np.isfinite(costs) & (costs > LARGEST_COST), column, "is too large; write inf for a closed link")
    if (blank := np.isnan(time)).any() and not blank.all():
        warn(f"{table.error(int(blank.argmax()), 'time', 'is no time')}; links with no time are driven at city.speed")
    return LinkList(table.name, table.text("from"), table.text("to"), length, time)


def read_nodes(source: Any, columns: Mapping[str, str]) -> Positions:
    wanted = ["node", "x", "y", "lon", "lat", "stop_only"]
    table = read_table(source, wanted, columns, label="city.nodes", most_rows=MOST_NODES)
    nodes = table.text("node")
    table.refuse_repeats([nodes], "node", "is already on")
    table.warn_of_near_misses(["stop_only"])
    answers = np.array([answer.lower() for answer in table.text("stop_only", optional=True)], object)
    table.refuse(~np.isin(answers, _YES + _NO), "stop_only", "is neither true nor false")
    ends_only = nodes[np.isin(answers, _YES)].tolist()
    if table.has("lon", "lat") and "x" not in columns:
        return Positions(table.name, nodes, table.points("lon", "lat", lonlat=True, optional=True), True, ends_only)
    if not table.has("x", "y"):
        raise table.lacks("for positions: give x and y, or lon and lat")
    return Positions(table.name, nodes, table.points("x", "y", optional=True), None, ends_only)
