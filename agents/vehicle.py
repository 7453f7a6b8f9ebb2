"""A vehicle of the fleet."""

import math

import mesa

from ..environment.vehicles import Vehicles
from ..mechanisms.messages import OFF_DUTY, Dispatch, Status, Stop
from ..runtime.arrays import Place
from .cars import Cars, Journey
from .channel import Channel
from .homing import Homing
from .located import LocatedAgent


class AutonomousVehicle(LocatedAgent):
    """It follows the stops that the centre gives it, which may change on the way, and reports each one.

    One that is removed from the model makes the stops that it has, takes no more, and stays out on later days.
    """

    _vehicles: Vehicles
    _channel: Channel
    _cars: Cars
    _homing: Homing | None
    _has_shift: bool

    def __init__(self, model: mesa.Model, number: int) -> None:
        """Make a vehicle, which enters service when a day starts.

        Args:
            model: The run.
            number: Its place in the fleet, from 0.
        """
        super().__init__(model)
        self.number, self.name = number, f"av{number}"
        self.seats = 0
        self.journey: Journey | None = None
        """None on a day when it is not in service."""
        self.is_removed = False
        """Whether it has been removed from the model."""
        self.withdrawn_at = math.inf
        """When it was withdrawn today."""

    def follow(self, dispatch: Dispatch) -> None:
        """Take new stops. Before its shift, the vehicle waits for that to start.

        Args:
            dispatch: The stops, which replace those that it has left.
        """
        if self.journey is None:
            raise RuntimeError(f"the mechanism dispatched {self.name}, which is not in service")
        now, self._has_worked = self._channel.now, True
        if self._has_shift:
            now = max(now, self._vehicles.shift_at(self.number, now)[0])
        self._cars.route(self.journey, dispatch.stops, now)
        if self._homing and not dispatch.stops:
            self._homing.note_idle(self.number, self.journey)

    def _start_day(self, vehicles: Vehicles, channel: Channel, cars: Cars, homing: Homing | None) -> None:
        number, self._dawn, self._has_worked, self.withdrawn_at = self.number, channel.now, False, math.inf
        self._vehicles, self._channel, self._cars, self._homing = vehicles, channel, cars, homing
        self.name, self.seats, depot = vehicles.name[number], vehicles.seats.item(number), vehicles.start.item(number)
        self._has_shift = vehicles.shift_start.item(number) > -math.inf
        self.journey = Journey(~number, depot, channel.now, self._report)
        channel.to_centre(Status(number, depot, channel.now))

    def _withdraw(self) -> None:
        """Tell the centre to give it no more stops. If the day has yet to begin, it is out for all of it."""
        if self.journey is not None:
            self.withdrawn_at = now = self._channel.now
            self._channel.to_centre(Status(self.number, self.journey.place, now, OFF_DUTY))
            if now == self._dawn and not self._has_worked:
                self.journey = None

    def _report(self, stop: Stop, place: Place, time: float) -> None:
        self._channel.to_centre(Status(self.number, place, time, stop.action, stop.trip))
        if self._homing and self.journey and not self.journey.stops:
            self._homing.note_idle(self.number, self.journey)
