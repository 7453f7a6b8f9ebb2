"""The fourth stage of a day: what really happens. Legs, stops and payments go into the ledger."""

from ...agents.cars import Cars
from ...agents.day import Day
from ...agents.homing import Homing
from ...agents.population import Population
from ...agents.vehicle import AutonomousVehicle
from ...runtime.errors import warn


class Movement:
    """One day's cars and fleet."""

    def __init__(self, day: Day, population: Population) -> None:
        self._day, self._centre = day, population.centre
        vehicles, city = day.terms.vehicles, day.terms.city
        day.cars = Cars(city, day.ledger, day.trips)
        self._homing = Homing(vehicles, city, day.cars) if len(vehicles) and day.terms.fleet.return_to_depot else None
        for agent in population.vehicles[len(vehicles) :]:
            agent.journey = None
        for agent in population.vehicles[: len(vehicles)]:
            agent._start_day(vehicles, day.bus, day.cars, self._homing)
            if agent.is_removed:
                self.withdraw(agent)

    @property
    def is_busy(self) -> bool:
        return bool(self._day.cars)

    def advance(self, until: float) -> None:
        """Take the clock to a later time, with every stop and payment that is due by then."""
        self._day.cars.move(until)
        if self._homing:
            self._homing.end_shifts(until)
        self._day.ledger.pay(until)
        self._day.now = until

    def wind_up(self) -> None:
        """The day's work is done, so any fleet that returns to its depots sets off."""
        if self._homing:
            self._homing.end_day(self._day.now)

    def withdraw(self, vehicle: AutonomousVehicle) -> None:
        """Take a vehicle that has been removed from the model out of service, if its mechanism can be told."""
        if not vehicle.journey:
            return
        if "shifts" in (mechanism := self._centre.owners[vehicle.number].mechanism).supports:
            vehicle._withdraw()
        else:
            warn(
                f"a removed vehicle stays in service, since the mechanism {mechanism.settings.kind!r} does not say "
                "that it supports 'shifts'"
            )
