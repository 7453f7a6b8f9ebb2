"""MATSim's `network.xml` (network_v1.dtd and network_v2.dtd): one-way links, in metres and metres a second."""

import numpy as np

from ....runtime.errors import InputError
from .network import LinkList, Positions, check_size, cost, parse_number
from .xml_stream import XmlStream


def read_matsim(text: str, source: str) -> LinkList:
    reader = _Reader(source)
    reader.parse(text)
    if reader.closed and not reader.links:
        raise InputError(f"{source}: no link has 'car' among its modes")
    for tail, head, _, _, line in reader.links:
        for end in (tail, head):
            if end not in reader.nodes:
                raise InputError(f"{source}, line {line}: the network has no node {end[:40]!r}")
    tails, heads, lengths, speeds = (np.array([link[at] for link in reader.links], object) for at in range(4))
    nodes, points = np.array(list(reader.nodes), object), np.array(list(reader.nodes.values()), complex)
    return LinkList(
        source,
        tails,
        heads,
        length=np.where(speeds == 0, np.inf, lengths.astype(float)),
        time=np.full(len(tails), np.nan),
        kmh=3.6 * speeds.astype(float),
        positions=Positions(source, nodes, points, None, crs="".join(reader.crs) or None),
        length_unit="m",
        facts={"links_closed_to_cars": reader.closed},
    )


class _Reader(XmlStream):
    def __init__(self, source: str) -> None:
        super().__init__(source)
        self.nodes: dict[str, complex] = {}
        self.links: list[tuple[str, str, float, float, int]] = []
        self.crs: list[str] = []
        self.closed = 0
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(" ")[2]
        try:
            if tag == "node":
                self._node(attributes)
            elif tag == "link":
                self._link(attributes)
            elif tag == "attribute" and attributes.get("name") == "coordinateReferenceSystem" and not self.crs:
                self.parser.CharacterDataHandler = self.crs.append
        except KeyError as error:
            raise self.error(f"<{tag}> has no {error.args[0]}") from None
        except ValueError as error:
            raise self.error(str(error)) from None
        check_size(self.source, len(self.nodes), len(self.links) + self.closed)

    def _end(self, tag: str) -> None:
        self.parser.CharacterDataHandler = None

    def _node(self, node: dict[str, str]) -> None:
        if (name := node["id"].strip()) in self.nodes:
            raise ValueError(f"the node {name[:40]!r} is listed twice")
        self.nodes[name] = complex(parse_number(node["x"], "x"), parse_number(node["y"], "y"))

    def _link(self, link: dict[str, str]) -> None:
        if "car" not in link.get("modes", "car").replace(",", " ").lower().split():
            self.closed += 1
            return
        speed = cost(link["freespeed"], "freespeed")
        ends = link["from"].strip(), link["to"].strip()
        self.links.append((*ends, cost(link["length"], "length"), speed, self.parser.CurrentLineNumber))
