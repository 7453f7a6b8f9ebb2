"""Everything that agents say to each other. People are addressed by the number of one of their trips today."""

from dataclasses import dataclass
from typing import Final, NamedTuple

from ..runtime.arrays import Place

NOBODY: Final = -1
CENTRE: Final = -2
"""The centre, as a payer or payee."""

# Which part of a person's day a trip is.
ONE_WAY: Final = 0
OUT: Final = 1
HOME: Final = 2

# What happens at a stop.
PASS: Final = 0
PICKUP: Final = 1
DROPOFF: Final = 2
OFF_DUTY: Final = 3
"""Only in a `Status`: the vehicle has been withdrawn. It makes the stops that it has, and must be given no more."""

DEADLINES: Final = ("latest_departure", "latest_arrival")
"""The subjects of the call by which a rider whose time runs out may ask again."""


class Stop(NamedTuple):
    """A vehicle drives to `place` at once, waits there until `not_before`, and then acts.

    A pick-up or drop-off then takes the trip's `stop_time`, and may share the stop before it: see `Timing.next_stop`.
    """

    place: Place | None
    """None is the very spot where the vehicle stands. The same zone again costs a trip within the zone."""
    action: int = PASS
    """`PICKUP`, `DROPOFF` or `PASS`."""
    trip: int = NOBODY
    """The trip that it concerns."""
    not_before: float = float("-inf")
    """The earliest time of the action."""
    walked: float = 0.0
    """How far the rider walks between this stop and their own origin or destination."""
    driven: float = 0.0
    """How far the rider drives alone to reach this stop, or onward from it."""
    minutes: float = 0.0
    """How long that walk or drive takes."""


class Ride(NamedTuple):
    """The terms of an offer: all that a person needs to work out what it would gain them."""

    price: float
    """What the traveller pays, commission included. It is negative for a driver who is paid."""
    reward: float
    """What the centre pays them besides."""
    leave: float
    """When they leave their own origin."""
    arrive: float
    """When they reach their own destination."""
    driven: float = 0.0
    """The distance that they drive, as the driver or to and from a meeting point."""
    at_wheel: float = 0.0
    """The minutes of that driving."""
    drives: bool = False
    """Whether they are the driver."""
    together: int = NOBODY
    """Their other trip, if the two are booked both or neither. Both offers must then be sent at once."""


class Option(NamedTuple):
    """One line of a menu."""

    partner: int
    """The other person's trip."""
    worth: float
    """What the option is worth to the chooser, as far as the centre knows; menus list the best first."""
    ride: Ride | None = None
    """Its terms, where offers can be refused."""


# From people to the centre.


@dataclass(frozen=True, slots=True)
class Announcement:
    trip: int
    person: int
    role: int
    origin: Place
    destination: Place
    announce: float
    earliest: float
    preferred: float
    latest_departure: float
    latest_arrival: float
    arrival_stated: bool
    distance: float
    duration: float
    way: int
    other: int
    """The other half of a round trip, when the two are announced together."""
    passengers: int | None = None
    """The size of the party, if it is more than one."""
    seats: int | None = None
    """A driver's spare seats, if they say."""
    stop_time: float | None = None
    """The minutes to get in or out, if any."""
    earliest_arrival: float | None = None
    arrive_by: bool | None = None
    """True if the traveller stated a latest arrival and no departure."""
    parking: float | None = None
    """What a driver pays to park, where the demand states it."""


@dataclass(frozen=True, slots=True)
class Bid:
    """A person's answer to a call for bids."""

    trip: int
    """The trip that it concerns."""
    subject: str
    """What is bid for, such as "value"."""
    amount: float
    """How much."""
    about: int = NOBODY
    """The other trip or trips that a liking concerns."""


@dataclass(frozen=True, slots=True)
class Accept:
    """Yes, to a quote, a final proposal or a menu."""

    trip: int
    """The trip that it concerns."""
    choice: int = NOBODY
    """The partner accepted, for a proposal or a menu."""


@dataclass(frozen=True, slots=True)
class Reject:
    """No, to a quote, a final proposal or a menu."""

    trip: int
    """The trip that it concerns."""
    reason: str
    """In plain words, and with no figures."""


@dataclass(frozen=True, slots=True)
class Withdrawal:
    """The trip leaves the market. Unless it rides by private agreement, it is unserved for this reason."""

    trip: int
    """The trip that it concerns."""
    reason: str
    """In plain words, and with no figures."""


@dataclass(frozen=True, slots=True)
class Status:
    """From a fleet vehicle: where it starts the day, and then each stop as it is done."""

    vehicle: int
    """The fleet vehicle's number."""
    place: Place
    """Where the vehicle is."""
    time: float
    """When, in minutes after midnight."""
    action: int = PASS
    """`PICKUP`, `DROPOFF` or `PASS`."""
    trip: int = NOBODY
    """The trip that it concerns."""


# Questions to people.


@dataclass(frozen=True, slots=True)
class CallForBids:
    """Answered by one `Bid` for each subject. With `about`, by one for each of those trips' travellers."""

    trip: int
    """The trip that it concerns."""
    subjects: tuple[str, ...]
    """What is asked for, such as "value"."""
    about: tuple[int, ...] = ()
    """The other trip or trips that a liking concerns."""


@dataclass(frozen=True, slots=True)
class Quote:
    """Answered by `Accept` or `Reject`."""

    trip: int
    """The trip that it concerns."""
    price: float
    """What the rider would pay."""
    ride: Ride | None = None
    """Its terms, where offers can be refused."""


@dataclass(frozen=True, slots=True)
class Proposal:
    """The partner whom the centre has in mind, or `NOBODY` any more. Only a final one is answered.

    The fallback is not asked early for a rider who holds a provisional one.
    """

    trip: int
    """The trip that it concerns."""
    partner: int
    """The other person's trip."""
    saving: float
    """The distance that the pair saves."""
    final: bool
    """Whether an answer is wanted, which then binds."""
    drives: bool = False
    """Whether this trip would be the driver's, which the role `either` leaves open."""
    ride: Ride | None = None
    """The terms of a final one, where offers can be refused."""


@dataclass(frozen=True, slots=True)
class Menu:
    """Answered by `Accept` with the partner chosen, or by `Reject` if every option states terms that are refused."""

    trip: int
    """The trip that it concerns."""
    options: tuple[Option, ...]
    """The choices, best first."""
    to_drive: bool = False
    """Whether a driver picks among riders; otherwise a rider picks among drivers."""
    several: bool | None = None
    """True if any number of options may be picked, with an `Accept` for each. That books nothing."""


@dataclass(frozen=True, slots=True)
class Offer:
    """From one person to another, past the centre: shall we ride together?"""

    trip: int
    partner: int
    saving: float


# Outcomes.


@dataclass(frozen=True, slots=True)
class Itinerary:
    """To a driver: leave your origin at `departure` and make these stops. The last is your own destination."""

    trip: int
    """The trip that it concerns."""
    departure: float
    """When the driver sets off. One who is already on the road can turn by then, and goes on from there."""
    stops: tuple[Stop, ...]
    """In the order in which they are made."""


@dataclass(frozen=True, slots=True)
class Directions:
    """To a driver with no rider yet: set off alone by the direct way. The trip stays open for an `Itinerary`."""

    trip: int
    """The trip that it concerns."""
    departure: float
    """When the driver sets off."""


@dataclass(frozen=True, slots=True)
class Dispatch:
    """To a fleet vehicle: these stops replace those that you have left. Turn at once if the first has changed."""

    vehicle: int
    """The fleet vehicle's number."""
    stops: tuple[Stop, ...]
    """In the order in which they are made."""


@dataclass(frozen=True, slots=True)
class Confirmation:
    """To a rider: you have a seat. The centre sends it for each new pick-up in an itinerary or dispatch."""

    trip: int
    """The trip that it concerns."""
    driver: int = NOBODY
    """The trip in whose car the seat is, or `NOBODY`."""
    vehicle: int = NOBODY
    """The fleet vehicle's number."""


@dataclass(frozen=True, slots=True)
class Charge:
    """`payer` and `payee` are trips or `CENTRE`. The money moves at `time`; a negative amount moves the other way."""

    payer: int
    """A trip, or `CENTRE`."""
    payee: int
    """A trip, or `CENTRE`."""
    amount: float
    """How much."""
    time: float
    """When, in minutes after midnight."""
    purpose: str = "fare"
    """An unserved trip pays and gets no `fare`, though it may owe a penalty or be compensated."""


@dataclass(frozen=True, slots=True)
class Refusal:
    """To a person: this trip will not be served."""

    trip: int
    """The trip that it concerns."""
    reason: str
    """In plain words, and with no figures, since results count trips by reason."""


Reply = Bid | Accept | Reject
Question = CallForBids | Quote | Proposal | Menu
Message = (
    Announcement
    | Withdrawal
    | Status
    | Reply
    | Question
    | Offer
    | Itinerary
    | Directions
    | Dispatch
    | Confirmation
    | Charge
    | Refusal
)
