"""The information centre. It hears only messages, and routes them to the operators."""

import mesa

from ..mechanisms.announcements import Announcements
from ..mechanisms.messages import Reply, Status, Withdrawal
from .operators.operator import Operator
from .operators.routing import Routing


class InformationCentre(mesa.Agent):
    """The agent that people and vehicles talk to. It knows only what it is told."""

    name = "centre"

    def open(self, routing: Routing) -> None:
        self.routing, self.operators = routing, routing.operators
        self.owners: list[Operator] = [each for each in self.operators.values() for _ in range(len(each.vehicles))]
        """The operator of each vehicle, by its number."""

    def hear_announcements(self, announcements: Announcements) -> None:
        """Enter trips in the market.

        Args:
            announcements: Those made since the last tick. Iterate over it for each one.
        """
        self.routing.route(announcements)

    def hear(self, message: Reply | Withdrawal | Status) -> None:
        """Take in a message.

        Args:
            message: A person's reply or withdrawal, or a vehicle's report.
        """
        if isinstance(message, Status):
            self.owners[message.vehicle].hear_vehicle(message)
        elif isinstance(message, Withdrawal):
            self.routing.on_withdrawn(message.trip)
        else:
            self.routing.replies.append(message)

    def hear_dropoff(self, rider: int, driver: int, time: float) -> None:
        for operator in self.operators.values():
            if driver in operator.drivers:
                operator.reward(rider, driver, time)
