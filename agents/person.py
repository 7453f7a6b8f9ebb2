"""One person's view of a day: the clock, their own trips and values, and a way to send."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..environment.choice.usual_way import UsualWay
from ..environment.demand.trips import Trips
from ..mechanisms.messages import Accept, Bid, Reject, Reply, Ride, Withdrawal
from ..runtime.arrays import Floats, Ints, Place
from ..runtime.errors import InputError
from ..runtime.streams import Streams
from .channel import Channel
from .misreport import Misreport

_REPLIES = (Accept, Bid, Reject)
_SENDABLE = (*_REPLIES, Withdrawal)


class OwnTrip(NamedTuple):
    """One of a person's trips today. Times are minutes after midnight."""

    number: int
    """What messages call it, as their `trip`."""
    id: str
    """What the tables call it."""
    role: int
    """`DRIVER`, `RIDER` or `EITHER`."""
    origin: Place
    """Where it starts."""
    destination: Place
    """Where it ends."""
    earliest: float
    """The earliest departure."""
    preferred: float
    """The preferred departure."""
    latest_departure: float
    """The latest departure."""
    distance: float
    """The direct distance."""
    usual_mode: str
    """How it is made without the scheme."""
    usual_cost: float
    """What it costs that way."""


class TripOutcome(NamedTuple):
    """What became of one of a person's trips."""

    trip: OwnTrip
    """The trip."""
    served: bool
    """Whether it was made with the scheme."""
    drove: bool
    """Whether it was served as a driver."""
    left: float
    """When the traveller left their origin; NaN if unserved."""
    arrived: float
    """When they reached their destination; NaN if unserved."""
    payment: float
    """What they paid, less what they received."""
    gain: float
    """Against their usual way, after payment; 0 if unserved."""


class Traits(Protocol):
    name: str
    number: int
    strategy: Misreport | None
    memory: dict[str, Any]


class Today(Protocol):
    number: int
    now: float
    trips: Trips
    usual: UsualWay
    streams: Streams
    bus: Channel
    events: set[str]

    def trips_of(self, person: int) -> Sequence[int]: ...


class Person:
    """What one person knows and can do today. Agents and behaviours are handed this, and never the ledger."""

    __slots__ = ("_agent", "_day")

    def __init__(self, agent: Traits, day: Today) -> None:
        self._agent, self._day = agent, day

    @property
    def name(self) -> str:
        """The person's name, as in the tables."""
        return self._agent.name

    @property
    def day(self) -> int:
        """The day's number, from 1."""
        return self._day.number

    @property
    def now(self) -> float:
        """The clock, in minutes after midnight."""
        return self._day.now

    @property
    def memory(self) -> dict[str, Any]:
        """The person's own, from day to day. Keep plain data in it: numbers, text, lists and dicts."""
        return self._agent.memory

    @property
    def trips(self) -> list[OwnTrip]:
        """The person's trips today."""
        return [self.trip(number) for number in self._day.trips_of(self._agent.number)]

    def trip(self, number: int) -> OwnTrip:
        """Return one of the person's trips.

        Args:
            number: The `trip` of a message to this person.
        """
        trips, usual = self._day.trips, self._day.usual
        self._check(number)
        places = trips.id, trips.role, trips.origin, trips.destination
        times = trips.earliest, trips.preferred, trips.latest_departure
        columns = *places, *times, trips.distance, usual.mode, usual.cost
        return OwnTrip._make([number, *(column.item(number) for column in columns)])

    def value(self, subject: str, trip: int) -> float:
        """Return the private figure that the person acts on. One that nobody has set is infinite.

        Args:
            subject: "value", "rate" or a personal cost, such as "per_hour".
            trip: The number of one of their trips.
        """
        self._check(trip)
        self._day.events.add(f"asked {subject}")
        lie, values = self._agent.strategy and self.misreport(trip), self._day.trips.values
        if lie and subject in lie.bids:
            self._day.events.add("false bid")
            return lie.bids[subject]
        truth = values[subject].item(trip) if subject in values else math.nan
        return math.inf if math.isnan(truth) else truth

    def gain(self, trip: int, ride: Ride) -> float:
        """Return what an offer would gain against the person's usual way, after its price and reward.

        Args:
            trip: The number of one of their trips.
            ride: The offer's terms.
        """
        self._check(trip)
        return float(gains(self._day.usual, np.array([trip]), [ride])[0])

    def luck(self, purpose: str) -> np.random.Generator:
        """Return a fresh random generator, which is the same for the same seed, purpose, person and day.

        Args:
            purpose: Any name for what is drawn.
        """
        return self._day.streams.of(f"{purpose} of {self.name}", self.day)

    def send(self, message: Reply | Withdrawal) -> None:
        """Send a message to the centre.

        Args:
            message: An `Accept`, `Reject` or `Bid` in answer to a question. A `Withdrawal` gives up a trip that is
                not yet booked; if it is not yet announced either, it is in no table.
        """
        if isinstance(message, _SENDABLE):
            self._check(message.trip)
        send(self._day.bus, message, self._agent.name)

    def misreport(self, trip: int) -> Misreport | None:
        lie = self._agent.strategy
        return lie if lie and lie.covers(self._day.trips.id[trip]) else None

    def _check(self, trip: int) -> None:
        owners = self._day.trips.person
        if not 0 <= trip < len(owners) or owners.item(trip) != self._agent.number:
            raise InputError(f"trip {trip} is not one of {self.name}'s, and people know and speak for only their own")


def send(bus: Channel, message: Reply | Withdrawal, sender: str) -> None:
    if isinstance(message, _REPLIES):
        bus.to_centre(message)
    elif isinstance(message, Withdrawal):
        bus.withdraw(message)
    else:
        raise InputError(f"{sender} cannot send {type(message).__name__}; people reply, bid or withdraw")


def gains(usual: UsualWay, trips: Ints, rides: Sequence[Ride] | Floats) -> Floats:
    """Return what each of these offers would gain its trip."""
    price, reward, leave, arrive, driven, at_wheel, drives, _ = (
        np.asarray(rides, np.float64).reshape(-1, len(Ride._fields)).T
    )
    cost = usual.cost_with_scheme(trips, leave, arrive, driven, at_wheel, drives > 0)
    return np.asarray(usual.cost[trips] - cost - price + reward)
