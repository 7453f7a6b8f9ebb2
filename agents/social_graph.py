"""Who knows whom: the social graph behind word of mouth and liking."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import csr_array

from ..environment.demand import Demand
from ..environment.tables import read_table
from ..runtime.arrays import Ints
from ..runtime.errors import InputError
from ..runtime.streams import Streams

_FAR_FRIENDS = 0.1


def social_graph(given: Any, friends: int, demand: Demand, streams: Streams) -> csr_array:
    """The symmetric adjacency matrix, by people's numbers: of the user's graph or table, or else of a small world."""
    people = demand.people
    edges = _small_world(friends, demand, streams) if given is None else _numbered(_named_edges(given), demand)
    edges = edges[edges[:, 0] != edges[:, 1]]
    both_ways = np.unique(np.concatenate([edges, edges[:, ::-1]]), axis=0)
    return csr_array((np.ones(len(both_ways)), (both_ways[:, 0], both_ways[:, 1])), shape=(len(people), len(people)))


def _small_world(friends: int, demand: Demand, streams: Streams) -> Ints:
    """Watts and Strogatz (1998): most friends live near one another, and one in ten lives anywhere."""
    count = len(demand.people)
    graph = nx.watts_strogatz_graph(
        count, min(friends, count), _FAR_FRIENDS, int(streams.of("friends").integers(2**31))
    )
    homes = demand.city.points(demand.people.home)
    homes = np.where(np.isnan(homes), demand.people.home, homes)
    # The ring winds through the city in strips, north in one and south in the next.
    strip = np.argsort(np.argsort(homes.real, kind="stable")) * round(max(count / friends, 1) ** 0.5) // max(count, 1)
    ring = np.lexsort((np.where(strip % 2, -homes.imag, homes.imag), strip))
    return ring[np.array(list(graph.edges), np.int64).reshape(-1, 2)]


def _numbered(edges: list[tuple[str, str]], demand: Demand) -> Ints:
    """The friendships within the pool."""
    number = {name: row for row, name in enumerate(demand.people.name)}
    for name in (name for edge in edges for name in edge):
        if name not in number and name not in demand.outside_pool:
            raise InputError(f"behaviour.social_graph names {name!r}, who makes no trip")
    within = [(number[one], number[other]) for one, other in edges if one in number and other in number]
    return np.array(within, np.int64).reshape(-1, 2)


def _named_edges(given: Any) -> list[tuple[str, str]]:
    if isinstance(given, nx.Graph):
        return [(str(one), str(other)) for one, other in given.edges()]
    table = read_table(given, ["person", "friend"], label="behaviour.social_graph")
    table.require("person", "friend")
    return list(zip(table.text("person"), table.text("friend"), strict=True))
