"""A vehicle of the fleet."""

from typing import TYPE_CHECKING

import mesa

from ..environment.arrays import Place
from ..mechanisms.messages import Dispatch, Status, Stop
from .movement import Journey

if TYPE_CHECKING:
    from .day import Day


class AutonomousVehicle(mesa.Agent):
    """It follows the stops that the centre gives it, which may change on the way, and reports each one done."""

    def __init__(self, model: mesa.Model, number: int) -> None:
        super().__init__(model)
        self.number, self.name = number, f"av{number}"
        self.seats = 0
        self.journey: Journey | None = None
        """None on a day when it is not in service."""

    def start_day(self, depot: Place, seats: int, day: "Day") -> None:
        def report(stop: Stop, place: Place, time: float) -> None:
            day.bus.to_centre(Status(self.number, place, time, stop.action, stop.trip))

        self.seats, self.journey = seats, Journey(~self.number, depot, day.now, report)
        day.bus.to_centre(Status(self.number, depot, day.now))

    def follow(self, dispatch: Dispatch, day: "Day") -> None:
        if self.journey is None:
            raise RuntimeError(f"the mechanism dispatched {self.name}, which is not in service")
        day.movement.route(self.journey, dispatch.stops, day.now)
