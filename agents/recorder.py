"""Where the day's events are written down."""

from typing import Protocol

from ..mechanisms.announcements import Announcements
from ..mechanisms.messages import Charge, Message, Stop
from ..runtime.arrays import Place

Leg = tuple[int, float, float, float, int, Place, Place, int, int, float, float, float]
"""Car, start, end, distance, riders, from, to; the action, trip, beginning and end of the stop that follows; and the
leg's base minutes.

A car is the number of its driver's trip, or `~number` for a fleet vehicle.
"""


class Recorder(Protocol):
    """What the message bus and the moving cars need of the simulation's ledger. No agent is handed it."""

    keeps_messages: bool

    def announced(self, announcements: Announcements) -> None: ...
    def quoted(self, trip: int, price: float) -> None: ...
    def booked(self, trip: int, time: float) -> None: ...
    def cancelled(self, trip: int) -> None: ...
    def refused(self, trip: int, time: float, reason: str) -> None: ...
    def drove(self, leg: Leg) -> None: ...
    def met(self, stop: Stop) -> None: ...
    def charged(self, charge: Charge) -> None: ...
    def said(self, time: float, sender: int, message: Message) -> None: ...
