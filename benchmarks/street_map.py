"""Reading a large generated OpenStreetMap extract."""

import atexit
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..environment.cities import RoadsSettings
from .workload import Baseline, Workload

_NODES = 1_000_000
_BENDS = 3  # nodes between two junctions
_BLOCKS_A_WAY = 3
_BLOCK_DEGREES = 0.001


def _side(scale: float) -> int:
    return int(np.ceil(np.sqrt(_NODES * scale / (1 + 2 * _BENDS)))) + 1


def _count(scale: float) -> int:
    side = _side(scale)
    return side**2 + 2 * side * (side - 1) * _BENDS


def _extract(scale: float) -> str:
    """Write a PBF of crooked blocks. Every node lies on a road, which is the hardest case."""
    import osmium

    rng, step = np.random.default_rng(0), _BENDS + 1
    width = (_side(scale) - 1) * step + 1
    on_street = np.arange(width) % step == 0
    used = on_street[:, None] | on_street
    ids = np.cumsum(used).reshape(used.shape)
    points = (np.argwhere(used) + rng.uniform(-0.3, 0.3, (used.sum(), 2))) * _BLOCK_DEGREES / step + (11, 48)
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    with osmium.SimpleWriter(path := str(folder / "town.osm.pbf")) as writer:
        for node, point in enumerate(points.tolist(), 1):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=tuple(point)))
        way = 0
        for number, street in enumerate([*ids[::step].tolist(), *ids.T[::step].tolist()]):
            tags = {"highway": "residential", "oneway": ("no", "yes", "no", "-1")[number % 4]}
            tags = tags if number % 10 else {"highway": "primary", "maxspeed": "50"}
            for start in range(0, width - 1, step * _BLOCKS_A_WAY):
                nodes = street[start : start + step * _BLOCKS_A_WAY + 1]
                writer.add_way(osmium.osm.mutable.Way(id=(way := way + 1), nodes=nodes, tags=tags))
    return path


def _read(scale: float) -> Callable[[], str]:
    RoadsSettings(network=_extract(0.001)).build()
    settings = RoadsSettings(network=_extract(scale))
    return lambda: "{nodes:,} junctions and {links:,} links".format(**settings.build().facts())


def _read_into_networkx(scale: float) -> Callable[[], str]:
    import networkx as nx
    import osmium

    path = _extract(scale)

    def timed() -> str:
        graph: nx.DiGraph[int] = nx.DiGraph()
        for way in osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.KeyFilter("highway")):
            assert isinstance(way, osmium.osm.Way)
            nodes = [(node.ref, {"x": node.lon, "y": node.lat}) for node in way.nodes]
            graph.add_nodes_from(nodes)
            nx.add_path(graph, [ref for ref, _ in nodes], **dict(way.tags))
        return f"{len(graph):,} nodes"

    return timed


WORKLOADS = [
    Workload(
        "street-map",
        lambda scale: f"an extract of {_count(scale):,} nodes",
        "30 s and 2 GB",
        _read,
        [Baseline("osmium into networkx, with no lengths and no chains joined", _read_into_networkx)],
    )
]
