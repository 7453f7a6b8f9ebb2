"""The settings of a road network."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from .keys import NetworkKeys

if TYPE_CHECKING:
    from .roads import Roads


class RoadsSettings(NetworkKeys):
    """A network of one-way links, on which vehicles take the quickest route."""

    kind: Literal["roads"] = "roads"
    snap_distance: float | None = Field(
        None,
        gt=0,
        description="A point further than this from every node is on no road. Unset: 1, or the node's longest link.",
    )

    def build(self) -> "Roads":
        from .reader import read_network
        from .roads import Roads

        return Roads(self, read_network(self), self.snap_distance)
