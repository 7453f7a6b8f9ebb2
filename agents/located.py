"""An agent with a position on the city's map."""

from typing import Any

import mesa


class LocatedAgent(mesa.Agent):
    _placed: Any = None

    @property
    def pos(self) -> Any:
        """Where the agent is at the model's clock: `(x, y)`, or longitude and latitude; None if the city has no map.

        Setting it, as a Mesa space does, only changes what is read back. It moves nobody.
        """
        locate = getattr(self.model, "position_of", None)
        return locate(self) if self._placed is None and locate else self._placed

    @pos.setter
    def pos(self, position: Any) -> None:
        self._placed = position
