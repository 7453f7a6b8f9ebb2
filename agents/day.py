"""What the agents share during one day."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from ..environment.arrays import Place
from ..environment.demand.trips import Trips
from ..environment.streams import Streams
from ..mechanisms.messages import Announcement, Charge, Message, Proposal, Stop
from ..mechanisms.terms import Terms
from .agenda import Agenda
from .message_bus import MessageBus
from .movement import Movement

if TYPE_CHECKING:
    from .traveller import Traveller

Leg = tuple[int, float, float, float, int, Place, Place, int, int, float]
"""Car, start, end, distance, riders, from, to; then the action, trip and time of the stop at its end.

A car is the number of its driver's trip, or `~number` for a fleet vehicle.
"""


class Recorder(Protocol):
    """Where agents write down what happens. The simulation's ledger is one."""

    keeps_messages: bool

    def announced(self, announcements: list[Announcement]) -> None: ...
    def quoted(self, trip: int, price: float) -> None: ...
    def booked(self, trip: int, time: float) -> None: ...
    def refused(self, trip: int, time: float, reason: str) -> None: ...
    def drove(self, leg: Leg) -> None: ...
    def met(self, stop: Stop) -> None: ...
    def charged(self, charge: Charge) -> None: ...
    def said(self, time: float, sender: int, message: Message) -> None: ...


@dataclass(slots=True)
class Day:
    number: int
    trips: Trips
    """The trips of those who take part today, with their private values. Mechanisms never see this."""
    traveller: list["Traveller"]
    """By trip."""
    terms: Terms
    streams: Streams
    ledger: Recorder
    agenda: Agenda
    now: float
    proposals: dict[int, Proposal] = field(default_factory=dict)
    """By trip: the proposal that its traveller holds."""
    bus: MessageBus = field(init=False)
    movement: Movement = field(init=False)
