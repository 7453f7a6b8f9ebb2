"""The record of one day: what was announced, driven and paid. Every figure comes from here."""

import heapq
import math
import struct
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..mechanisms.announcements import Announcements
from ..mechanisms.mechanism import Outcome
from ..mechanisms.messages import CENTRE, DROPOFF, NOBODY, PASS, PICKUP, Charge, Message, Stop
from ..runtime.arrays import TOLERANCE, Floats, Place

Leg = tuple[int, float, float, float, int, Place, Place, int, int, float, float, float]
"""A row of `LEG`. A car is the number of its driver's trip, or `~number` for a fleet vehicle."""
LEG = np.dtype(
    [
        ("car", np.int64),
        ("start", np.float64),
        ("end", np.float64),
        ("distance", np.float64),
        ("riders", np.int64),
        ("from", np.complex128),
        ("to", np.complex128),
        ("action", np.int64),
        ("trip", np.int64),
        ("done", np.float64),  # when the stop begins
        ("leaves", np.float64),  # when it ends, unless somebody who needs longer shares it
        ("minutes", np.float64),  # at the base speed
    ]
)
_leg_as_bytes = struct.Struct("=q3dq4d2q3d").pack  # a row of LEG, in a quarter of the memory of a tuple
PAYMENT = np.dtype(
    [
        ("time", np.float64),
        ("order", np.int64),
        ("payer", np.int64),
        ("payee", np.int64),
        ("amount", np.float64),
        ("purpose", object),
    ]
)


def stop_ends(legs: NDArray[Any]) -> Floats:
    """Return when the stop after each of `legs_by_car` ends, with everybody who shares it."""
    leaves: Floats = legs["leaves"]
    if not (leaves > legs["done"]).any():
        return leaves
    stops = legs["action"] != PASS
    shared = (np.diff(legs["car"]) == 0) & (np.diff(legs["done"]) <= TOLERANCE) & stops[1:] & stops[:-1]
    shared &= (legs["distance"][1:] == 0) & (legs["minutes"][1:] == 0)
    last = np.flatnonzero(np.append(~shared, True))
    return leaves[last[np.searchsorted(last, np.arange(len(legs)))]]


class Ledger:
    def __init__(self, trips: int, keeps_messages: bool) -> None:
        self.keeps_messages = keeps_messages
        self.announced_at, self.decided_at, self.quote = (np.full(trips, np.nan) for _ in range(3))
        self.walked, self.driven_alone = np.zeros(trips), np.zeros(trips)
        self._before, self._after, self._minutes_alone = (np.zeros(trips) for _ in range(3))
        self.reason: dict[int, str] = {}
        """By trip, for those that have been refused."""
        self.messages: list[tuple[float, int, Message]] = []
        self.announcements = self.bookings = 0
        self._legs = bytearray()
        self._owed: list[tuple[float, int, int, int, float, str]] = []
        self._paid: list[tuple[float, int, int, int, float, str]] = []
        self._charges = count()

    def announced(self, announcements: Announcements) -> None:
        self.announced_at[announcements.trips] = announcements.columns["announce"]
        self.announcements += len(announcements)

    def booked(self, trip: int, time: float) -> None:
        self.decided_at[trip] = time
        self.reason.pop(trip, None)
        self.bookings += 1

    def cancelled(self, trip: int) -> None:
        self.decided_at[trip] = np.nan
        self.bookings -= 1

    def refused(self, trip: int, time: float, reason: str) -> None:
        if trip in self.reason or math.isnan(self.decided_at.item(trip)):  # those who booked privately withdraw too
            self.decided_at[trip], self.reason[trip] = time, reason

    def drove(self, leg: Leg) -> None:
        car, start, end, distance, riders, a, b, action, trip, done, leaves, minutes = leg
        self._legs += _leg_as_bytes(
            car, start, end, distance, riders, a.real, a.imag, b.real, b.imag, action, trip, done, leaves, minutes
        )

    def met(self, stop: Stop) -> None:
        self.walked[stop.trip] += stop.walked
        self.driven_alone[stop.trip] += stop.driven
        (self._before if stop.action == PICKUP else self._after)[stop.trip] += stop.minutes
        self._minutes_alone[stop.trip] += stop.minutes if stop.driven else 0.0

    def charged(self, charge: Charge) -> None:
        payer, payee, amount = charge.payer, charge.payee, charge.amount
        if amount < 0:
            payer, payee, amount = payee, payer, -amount
        if amount:
            heapq.heappush(self._owed, (charge.time, next(self._charges), payer, payee, amount, charge.purpose))

    def said(self, time: float, sender: int, message: Message) -> None:
        self.messages.append((time, sender, message))

    def pay(self, until: float) -> None:
        """Move the money that is due by this time."""
        while self._owed and self._owed[0][0] <= until + TOLERANCE:
            self._paid.append(heapq.heappop(self._owed))

    def legs(self, skip: int = 0) -> NDArray[Any]:
        """The legs driven so far, as `LEG` rows in the order recorded, but for the first `skip`."""
        return np.frombuffer(self._legs[skip * LEG.itemsize :], LEG)

    def payments(self, skip: int = 0) -> NDArray[Any]:
        """The payments made so far, as `PAYMENT` rows, but for the first `skip`."""
        return np.array(self._paid[skip:], PAYMENT)

    def legs_by_car(self) -> NDArray[Any]:
        """Drivers' cars in file order and then the fleet, each with its legs in order."""
        legs = self.legs()
        order = np.argsort(np.where(legs["car"] < 0, len(self.quote) + ~legs["car"], legs["car"]), kind="stable")
        return legs.take(order)  # many times as fast as indexing, for records

    def outcome(self, legs: NDArray[Any], payments: NDArray[Any]) -> Outcome:
        """What became of each trip, given `legs_by_car` and `payments`."""
        trips, car = len(self.quote), legs["car"]
        driver, vehicle = np.full(trips, NOBODY), np.full(trips, NOBODY)
        pickup, dropoff, travelled = (np.full(trips, np.nan) for _ in range(3))
        # A leg's own length is taken from the running total's ends, in extended precision to keep it exact.
        odometer = np.cumsum(legs["distance"], dtype=np.longdouble)
        at_pickup = np.zeros(trips, np.longdouble)

        boards, alights = legs["action"] == PICKUP, legs["action"] == DROPOFF
        riders = legs["trip"][boards]
        driver[riders] = np.where(car[boards] >= 0, car[boards], NOBODY)
        vehicle[riders] = np.where(car[boards] < 0, ~car[boards], NOBODY)
        pickup[riders], at_pickup[riders] = legs["done"][boards], odometer[boards]
        riders = legs["trip"][alights]
        dropoff[riders], travelled[riders] = legs["done"][alights], odometer[alights] - at_pickup[riders]

        drivers, first, length = np.unique(car[car >= 0], return_index=True, return_counts=True)
        driver[drivers], pickup[drivers], dropoff[drivers] = (
            drivers,
            legs["start"][first],
            legs["end"][first + length - 1],
        )
        travelled[drivers] = np.bincount(car[car >= 0], legs["distance"][car >= 0], trips)[drivers]

        payment = np.zeros(trips)
        for side, sign in (("payer", 1), ("payee", -1)):
            people = payments[side] != CENTRE
            payment += sign * np.bincount(payments[side][people], payments["amount"][people], trips)
        return Outcome(
            announced=~np.isnan(self.announced_at),
            served=~np.isnan(dropoff),
            drove=driver == np.arange(trips),
            driver=driver,
            vehicle=vehicle,
            pickup=pickup,
            dropoff=dropoff,
            travelled=travelled,
            walked=self.walked,
            driven_alone=self.driven_alone,
            left=pickup - self._before,
            arrived=dropoff + self._after,
            at_wheel=np.where(driver == np.arange(trips), dropoff - pickup, self._minutes_alone),
            payment=payment,
        )
