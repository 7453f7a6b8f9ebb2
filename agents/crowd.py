"""Many people's view of a day, for a behaviour that decides for them all at once."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ..environment.demand.trips import Trips
from ..environment.demand.values import SUBJECTS
from ..mechanisms.market import Market
from ..mechanisms.messages import (
    PICKUP,
    Charge,
    Confirmation,
    Itinerary,
    Offer,
    Proposal,
    Reject,
    Reply,
    Ride,
    Withdrawal,
)
from ..mechanisms.terms import Terms
from ..runtime.arrays import Flags, Floats, Ints, Texts, read_only
from ..runtime.errors import InputError, suggest
from .day import Day
from .person import Person, gains, send
from .population import Population
from .traveller import Traveller

_PRIVATE = "rides by private agreement"


class Crowd:
    """What people know and can do today, as arrays. It holds no private value: ask for those by trip.

    A person's number is their row in `names`, and a trip's number its row in `trips`.
    """

    def __init__(self, day: Day, population: Population) -> None:
        self._day, self._population = day, population
        self._generators: dict[str, np.random.Generator] = {}

    @cached_property
    def trips(self) -> Trips:
        """Today's trips of those who take part, as read-only columns. `trips.person` is whose each is.

        The columns are those of a `Market`, but for `way`, `other` and what is open.
        """
        return read_only(replace(self._day.trips, values={}))

    @property
    def day(self) -> int:
        """The day's number, from 1."""
        return self._day.number

    @property
    def names(self) -> Texts:
        """Everybody's name, also of those who do not travel today."""
        return self._population.names.copy()

    @property
    def friends(self) -> csr_array:
        """Who knows whom, as a symmetric matrix by people's numbers."""
        return self._population.friends

    @property
    def terms(self) -> Terms:
        """What is common knowledge: the city, the costs, the centre's clock and today's rewards."""
        return self._day.terms

    @property
    def market(self) -> Market:
        """What people have announced so far, and which of those trips are still open."""
        return self._population.centre.routing.own.market

    @property
    def asks(self) -> tuple[str, ...]:
        """The subjects that people may be asked to bid for, such as "value"."""
        return self._population.centre.routing.own.mechanism.asks

    @property
    def proposals(self) -> Mapping[int, Proposal]:
        """The proposal that each trip holds now, if it holds one."""
        return self._day.proposals

    @property
    def on_the_road(self) -> list[int]:
        """The trips of drivers who have set off alone while still open to riders."""
        return list(self._day.set_off)

    def person(self, trip: int) -> Person:
        """Return the day as one person sees it.

        Args:
            trip: The number of one of their trips.
        """
        return self._day.person(trip)

    def agent(self, person: int) -> Traveller:
        """Return a person's `Driver` or `Rider`, whose `memory` lasts from day to day.

        Args:
            person: Their number. They need not travel today.
        """
        return self._population.people[person]

    def true_values(self, subject: str, trips: Ints | Flags) -> Floats:
        """Return a private figure of some trips. A `value` or `rate` that nobody has set is NaN.

        Args:
            subject: "value", "rate" or a personal cost, such as "per_hour".
            trips: Their numbers, or a flag for each of today's trips.
        """
        known = self._day.trips.values | self._day.usual.own
        if subject not in known and subject not in SUBJECTS:
            raise InputError(f"a behaviour asks for {subject!r}, which nobody has; {suggest(subject, SUBJECTS)}")
        return np.array(known[subject][trips] if subject in known else np.full(len(self.trips), np.nan)[trips])

    def gains(self, trips: Ints, rides: Sequence[Ride] | Floats) -> Floats:
        """Return what each offer would gain its trip against the usual way, after its price and reward.

        Args:
            trips: The trips' numbers.
            rides: An offer for each: a `Ride`, or a row of an array with the same columns.
        """
        return gains(self._day.usual, trips, rides)

    def luck(self, purpose: str, lasting: bool = False) -> np.random.Generator:
        """Return a random generator that is the same for the same seed, purpose and day.

        Args:
            purpose: Any name for what is drawn. Later calls on the same day go on where the last one stopped.
            lasting: Whether to return instead a fresh one that is the same on every day, for people's traits.
        """
        if lasting:
            return self._day.streams.of(purpose)
        if purpose not in self._generators:
            self._generators[purpose] = self._day.streams.of(purpose, self.day)
        return self._generators[purpose]

    def send(self, message: Reply | Withdrawal) -> None:
        """Send a message to the centre, as `Person.send` does.

        Args:
            message: From the traveller of its `trip`.
        """
        send(self._day.bus, message, "a behaviour")

    def refuse(self, trip: int, reason: str, in_private: str) -> None:
        """Turn an offer down, and let go of any proposal.

        Args:
            trip: The trip that got the offer.
            reason: What the centre is told.
            in_private: The whole truth, which only the dashboard's inspector shows.
        """
        day = self._day
        day.objections.setdefault(trip, []).append((day.now, in_private))
        day.proposals.pop(trip, None)
        day.bus.to_centre(Reject(trip, reason))

    def agree(self, asker: int, itinerary: Itinerary, fare: Charge, saving: float, asked: Container[int] = ()) -> None:
        """Let two open trips leave the market for a ride of their own. It brings no reward.

        Args:
            asker: The trip, of the two, that makes the offer.
            itinerary: The driver's, with the rider's pick-up and drop-off.
            fare: What the rider pays the driver.
            saving: The distance that the ride saves.
            asked: The trips that owe the centre an answer. They refuse before they withdraw.
        """
        bus, driver = self._day.bus, itinerary.trip
        rider = next(stop.trip for stop in itinerary.stops if stop.action == PICKUP)
        partner = rider if asker == driver else driver
        bus.between_people([Offer(asker, partner, saving), Offer(partner, asker, saving)])
        for message in (itinerary, Confirmation(rider, driver), fare):
            bus.tell(message, driver)
        for trip in (asker, partner):
            if trip in asked:
                bus.to_centre(Reject(trip, _PRIVATE))
            bus.to_centre(Withdrawal(trip, _PRIVATE))

    def note(self, event: str) -> None:
        """Record that something happened today on which the effect of a key depends.

        Args:
            event: Its name, as the key's `UsedWith` has it.
        """
        self._day.events.add(event)
