"""Which fleet vehicle is to fetch each rider, so that the centre can tell them of any change."""

from ..environment.errors import InputError
from ..mechanisms.messages import PICKUP, Dispatch


class FleetBookings:
    def __init__(self) -> None:
        self.vehicle: dict[int, int] = {}
        """By trip, for the riders who are booked and not yet on board."""
        self._dispatches: dict[int, Dispatch] = {}
        self._moves: list[tuple[int, int]] = []

    def note(self, dispatch: Dispatch) -> None:
        self._dispatches[dispatch.vehicle] = dispatch

    def move(self, trip: int, vehicle: int) -> bool:
        """Note that this vehicle is to fetch a rider, and return whether another was to until now."""
        if (former := self.vehicle.get(trip, vehicle)) != vehicle:
            self.vehicle[trip] = vehicle
            self._moves.append((trip, former))
        return former != vehicle

    def release(self, trip: int) -> bool:
        """Strike off a waiting rider if their vehicle no longer comes for them, and return whether that was so."""
        if trip not in self.vehicle or self._fetches(self.vehicle[trip], trip):
            return False
        del self.vehicle[trip]
        return True

    def check_moves(self, kind: str) -> None:
        """Make sure that no rider is to be fetched twice, once the mechanism of this kind has finished speaking."""
        while self._moves:
            trip, former = self._moves.pop()
            if self.vehicle[trip] != former and self._fetches(former, trip):
                raise InputError(
                    f"the mechanism {kind!r} gave trip {trip} to vehicle {self.vehicle[trip]}, and vehicle {former} "
                    "is still to fetch it; dispatch that one too, without the rider's stops"
                )

    def _fetches(self, vehicle: int, trip: int) -> bool:
        return any(stop.action == PICKUP and stop.trip == trip for stop in self._dispatches[vehicle].stops)
