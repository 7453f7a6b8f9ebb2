"""The town as it is, to compare a scheme with."""

from collections.abc import Iterable, Sequence
from typing import Literal

from .market import Market
from .mechanism import Mechanism, MechanismSettings
from .messages import Message, Reply


class NoSchemeSettings(MechanismSettings):
    """There is no scheme, and nobody asks for a ride."""

    kind: Literal["none"] = "none"


class NoScheme(Mechanism[NoSchemeSettings]):
    Settings = NoSchemeSettings
    takes_requests = False

    @property
    def round_trips(self) -> Literal["together", "in-turn", "unlinked"]:
        return "unlinked"

    def propose(self, market: Market) -> Iterable[Message]:
        return ()

    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        return ()
