"""A vehicle that is given new stops while it stands or is slowed."""

from types import SimpleNamespace

import numpy as np
import pytest

from ridelab.agents.cars import Cars, Journey
from ridelab.agents.ledger import Ledger
from ridelab.environment.cities import PlaneSettings
from ridelab.mechanisms.messages import DROPOFF, PICKUP, Stop


def drive(orders, **city):
    """Return the legs of a vehicle that gets these stops at these times. Two trips need 2 and 3 minutes at a stop."""
    trips = SimpleNamespace(passengers=np.array([1, 2]), stop_time=np.array([2.0, 3.0]))
    ledger, journey = Ledger(2, False), Journey(~0, 0j, 0.0)
    movement = Cars(PlaneSettings(speed=60, **city).build(), ledger, trips)
    for now, stops in orders.items():
        movement.move(now)
        movement.route(journey, stops, now)
    movement.move(1000)
    return ledger.legs()


@pytest.mark.parametrize(("told", "stops"), [(1, [(1, 3), (1, 4), (5, 8)]), (2, [(1, 3), (3, 6), (7, 10)])])
def test_a_stop_can_be_joined_only_as_it_begins(told, stops):
    legs = drive({0: [Stop(1, PICKUP, 0)], told: [Stop(1, PICKUP, 1), Stop(2, DROPOFF, 1)]})
    assert legs[["done", "leaves"]].tolist() == stops
    assert legs["riders"].tolist() == [0, 1, 3]


def test_a_vehicle_turns_where_the_traffic_has_let_it_get_to():
    legs = drive({0: [Stop(20)], 8: [Stop(0)]}, speed_by_time={"0:04": 0.5, "0:10": 1.0})
    assert legs[["to", "distance", "end", "minutes"]].tolist() == [(6, 6, 8, 6), (0, 6, 15, 6)]
