"""The fleet as a dispatcher sees it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...runtime.arrays import Place
from ..market import Market
from ..messages import NOBODY, Refusal, Stop
from .plans import Plans


@dataclass(frozen=True, slots=True)
class VehicleState:
    """One vehicle at the time of a round."""

    number: int
    position: Place
    """Where it stands; on its way, the first place at which it can turn."""
    seats: int
    load: int
    """The people on board."""
    stops: tuple[Stop, ...]
    """Those that it has still to make, in order."""
    on_duty: bool
    """False before and after its shift, and once it has been withdrawn. A shift can be booked before it starts."""


@dataclass(frozen=True, slots=True)
class Insertion:
    """A way to fit a trip into a vehicle's stops that keeps every promise. It holds until those stops change."""

    trip: int
    vehicle: int
    added: float
    """The distance that it adds to the vehicle's route."""
    pickup: float
    """When the rider would be picked up. A later rider may delay this and the drop-off, within the promises."""
    dropoff: float
    _positions: tuple[int, int] = field(repr=False)
    _made_for: tuple[float, tuple[Stop, ...]] = field(repr=False)


class Fleet:
    """The vehicles, by number: `len(fleet)`, `fleet[0]` and `for vehicle in fleet` give each one's `VehicleState`.

    A `FleetMechanism` has one as `self.fleet`. Vehicles and riders are told of every change in the same round.
    """

    def __init__(self, plans: Plans, market: Market) -> None:
        self._plans, self._market = plans, market
        self._refusals: dict[int, Refusal] = {}
        """By trip: those of this round."""

    def __len__(self) -> int:
        return len(self._plans.vehicles)

    def __getitem__(self, number: int) -> VehicleState:
        plans, number = self._plans, range(len(self))[number]
        seats, load = (int(plans.vehicles[name][number]) for name in ("seats", "aboard"))
        on_duty = bool(plans.on_duty()[number])
        return VehicleState(number, plans.position(number), seats, load, plans.stops_of(number), on_duty)

    def __iter__(self) -> Iterator[VehicleState]:
        return map(self.__getitem__, range(len(self)))

    def cheapest_insertion(self, trip: int, vehicles: Iterable[int] | None = None) -> Insertion | None:
        """Find where a rider adds least distance. Nothing is booked.

        Args:
            trip: An open trip, or a booked one. The vehicle that a trip is booked on is not searched.
            vehicles: The numbers of the vehicles to search. Unset: all. Ties go to the first.

        Returns:
            The insertion, or None if none of these vehicles can keep every promise with this rider.
        """
        plans, trip = self._plans, int(trip)
        if not plans.requests.is_noted[trip]:
            raise ValueError(f"trip {trip} has not asked the fleet for a ride")
        numbers = plans.everyone if vehicles is None else plans.everyone[np.fromiter(vehicles, np.int64)]
        if (booked_on := plans.vehicle_of[trip]) != NOBODY:
            numbers = numbers[numbers != booked_on]
        number, before, after = plans.cheapest(trip, numbers)
        return None if number == NOBODY else self._insertion(trip, number, before, after)

    def reassign(self, insertion: Insertion) -> bool:
        """Move a booked rider to another vehicle, at the same price. The rider gets a new `Confirmation`.

        Args:
            insertion: What `cheapest_insertion` returned for the booked trip.

        Returns:
            Whether it was done. It is not if the rider has been picked up, or if leaving out their stops would break
            a promise to somebody else, such as a rider who would then wait on board.
        """
        self._check(insertion)
        if self._plans.vehicle_of[insertion.trip] == NOBODY:
            raise ValueError(f"trip {insertion.trip} is not booked, so it cannot be reassigned")
        if moved := self._plans.remove(insertion.trip):
            self._book(insertion)
        return moved

    def refuse(self, trip: int, reason: str) -> bool:
        """Refuse a rider, also one who is booked. They are told, are not fetched and pay nothing.

        Args:
            trip: An open trip, or a booked one.
            reason: Why, in plain words and with no figures, since results count trips by reason.

        Returns:
            Whether it was done. For a booked rider the limits are those of `reassign`.
        """
        trip = int(trip)
        is_booked = self._plans.vehicle_of[trip] != NOBODY
        if done := self._plans.remove(trip) if is_booked else self._is_waiting(trip):
            self._refusals[trip] = Refusal(trip, reason)
        return done

    def send_to_wait(self, vehicle: int, place: Place) -> bool:
        """Send a vehicle that has no stops to wait somewhere else. It can take riders on the way.

        Args:
            vehicle: The vehicle's number.
            place: Where to, such as a trip's origin in the market.

        Returns:
            Whether it was sent. It is not if it has stops or is off duty, or if it could not get there in its shift.
        """
        plans = self._plans
        numbers = np.intersect1d(plans.idle()[0], [vehicle])
        if sent := bool(np.isfinite(plans.minutes_to_wait(numbers, np.array([complex(place)]))).any()):
            plans.send_to_wait(int(vehicle), complex(place))
        return sent

    def _insertion(self, trip: int, number: int, before: int, after: int) -> Insertion:
        added, pickup, dropoff = self._plans.trial(trip, number, before, after)
        return Insertion(trip, number, added, pickup, dropoff, (before, after), self._state(number))

    def _is_waiting(self, trip: int) -> bool:
        is_open = self._market.is_open[trip] and trip not in self._refusals
        return bool(is_open and self._plans.vehicle_of[trip] == NOBODY)

    def _book(self, insertion: Insertion) -> None:
        self._check(insertion)
        self._plans.insert(np.array([insertion.trip]), [[insertion.vehicle, *insertion._positions]])

    def _check(self, insertion: Insertion) -> None:
        if insertion._made_for != self._state(insertion.vehicle):
            raise ValueError("this insertion is out of date: ask cheapest_insertion again after a change or a round")

    def _state(self, number: int) -> tuple[float, tuple[Stop, ...]]:
        return self._market.now, self._plans.stops_of(number)
