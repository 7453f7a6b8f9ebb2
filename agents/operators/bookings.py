"""Which fleet vehicle is to fetch each rider, so that the centre can tell them of any change."""

from ...mechanisms.messages import PICKUP, Dispatch, Refusal
from ...runtime.errors import InputError


class FleetBookings:
    def __init__(self) -> None:
        self.vehicle: dict[int, int] = {}
        """By trip, for the riders who are booked and not yet on board."""
        self.released: set[int] = set()
        """The trips whose seat has been taken back."""
        self.dispatches: dict[int, Dispatch] = {}
        self._boarded: dict[int, int] = {}
        self._overruled: dict[int, Refusal] = {}

    def move(self, trip: int, vehicle: int) -> bool:
        """Note that this vehicle is to fetch a rider, and return whether another was to until now."""
        if (former := self.vehicle.get(trip, vehicle)) != vehicle:
            self.vehicle[trip] = vehicle
        return former != vehicle

    def release(self, refusal: Refusal) -> bool:
        """Strike off a waiting rider if their vehicle no longer comes for them, and return whether that was so."""
        if (trip := refusal.trip) not in self.vehicle:
            return False
        if any(stop.action == PICKUP and stop.trip == trip for stop in self.dispatches[self.vehicle[trip]].stops):
            self._overruled[trip] = refusal
            return False
        del self.vehicle[trip]
        self.released.add(trip)
        return True

    def board(self, trip: int, vehicle: int, kind: str) -> None:
        """Note a pick-up under the mechanism of this kind."""
        self.vehicle.pop(trip, None)
        if (first := self._boarded.setdefault(trip, vehicle)) != vehicle:
            raise InputError(
                f"the mechanism {kind!r} had both vehicle {first} and vehicle {vehicle} pick up trip {trip}; when a "
                "rider is moved, dispatch the former vehicle too, without their stops"
            )

    def never_fetched(self) -> list[Refusal]:
        """Return, when all vehicles have stopped, a refusal for each rider who still waits."""
        return [self._overruled.get(trip) or Refusal(trip, "the vehicle never came") for trip in self.vehicle]
