"""GraphML, read into a graph with attributes."""

from collections.abc import Collection
from typing import Any

from .graphs import Graph
from .network import check_size
from .xml_stream import XmlStream


def read_graphml(text: str, source: str, wanted: Collection[str]) -> Graph:
    """The graph, with only the `wanted` attributes."""
    reader = _Reader(source, wanted)
    reader.parse(text)
    return reader.graph


class _Reader(XmlStream):
    def __init__(self, source: str, wanted: Collection[str]) -> None:
        super().__init__(source)
        self.graph, self._wanted = Graph(source, {}, {}, []), wanted
        self._keys: dict[str, str] = {}
        self._defaults: dict[str, dict[str, Any]] = {"graph": self.graph.attributes, "node": {}, "edge": {}}
        self._owners: list[dict[str, Any]] = []
        self._last_key: dict[str, str] = {}
        self._directed: bool | None = None
        self._filling: tuple[list[dict[str, Any]], str] | None = None
        self._text: list[str] = []
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._root, self._end
        self.parser.CharacterDataHandler = self._text.append

    def _root(self, tag: str, attributes: dict[str, str]) -> None:
        if (tag := tag.rpartition(" ")[2]) != "graphml":
            raise self.error(f"XML that begins with <{tag[:40]}> is not read; give GraphML, MATSim or OpenStreetMap")
        self.parser.StartElementHandler = self._start

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._text.clear()
        try:
            self._open(tag := tag.rpartition(" ")[2], attributes)
        except KeyError as error:
            raise self.error(f"<{tag}> has no {error.args[0]}") from None

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        graph = self.graph
        if tag == "data":
            if (name := self._keys.get(attributes["key"])) is None:
                raise self.error(f"no <key> declares {attributes['key'][:40]!r}")
            self._filling = (self._owners[-1:], name) if name in self._wanted else None
        elif tag == "edge":
            self._owners.append(self._defaults["edge"].copy())
            ends = attributes["source"].strip(), attributes["target"].strip()
            graph.edges.append((*ends, self._is_directed(attributes), self._owners[-1], self.parser.CurrentLineNumber))
            check_size(graph.source, links=len(graph.edges))
        elif tag == "node":
            self._owners.append(self._defaults["node"].copy())
            if (node := attributes["id"].strip()) in graph.nodes:
                raise self.error(f"the node {node[:40]!r} is already on line {graph.nodes[node][1]}")
            graph.nodes[node] = self._owners[-1], self.parser.CurrentLineNumber
            check_size(graph.source, nodes=len(graph.nodes))
        elif tag == "port":
            self._owners.append({})  # its data is not its node's
        elif tag == "key":
            self._keys[attributes["id"]], self._last_key = attributes.get("attr.name", attributes["id"]), attributes
        elif tag == "default" and self._last_key:
            domain = self._last_key.get("for", "all")
            owners = [values for kind, values in self._defaults.items() if domain in (kind, "all")]
            self._filling = owners, self._keys[self._last_key["id"]]
        elif tag == "graph":
            if self._directed is not None:
                raise self.error("the file holds more than one graph")
            if attributes["edgedefault"] not in ("directed", "undirected"):
                raise self.error("edgedefault should be directed or undirected")
            self._directed = attributes["edgedefault"] == "directed"
            self._owners.append(graph.attributes)
        elif tag == "hyperedge":
            raise self.error("a hyperedge is no road")

    def _is_directed(self, edge: dict[str, str]) -> bool:
        if "directed" not in edge:
            return bool(self._directed)
        if (word := edge["directed"].strip().lower()) not in ("true", "1", "false", "0"):
            raise self.error("directed should be true or false")
        return word in ("true", "1")

    def _end(self, tag: str) -> None:
        if self._filling:
            (owners, name), self._filling = self._filling, None
            for owner in owners:
                owner[name] = "".join(self._text).strip()
        elif tag.rpartition(" ")[2] in ("edge", "node", "port", "graph"):
            self._owners.pop()
