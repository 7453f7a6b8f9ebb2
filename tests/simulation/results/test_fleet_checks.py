"""Each rule of the fleet fails when a result breaks it, and an older plug-in runs by the rules that it knows."""

import copy
from dataclasses import replace

import pytest

import ridelab
from ridelab import mechanisms as m
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.worked import BLOCKS, run_trips, table

FLEET = BLOCKS | {"centre": {}, "mechanism": {"kind": "insertion"}, "fleet": {"vehicles": 1, "depot": [0, 0]}}
HELD = "id ox oy dx dy announce earliest\nc 1 0 2 0 0 30\na 0 0 8 0 0 10"


@pytest.fixture(scope="module")
def result():
    """Rider a gets in at 10, waits on board from 11 to 30, and gets out at 37."""
    return run_trips(HELD, FLEET, fleet__max_hold=20)


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"max_ride": 26}, "max_ride"),
        ({"detour_allowance": 18}, "max_detour"),
        ({"max_detour": 1, "detour_allowance": 10}, "max_detour"),
        ({"return_to_depot": True}, "does not return to its depot"),
        ({"cost_per_day": 1}, "does not cost"),
    ],
)
def test_a_result_is_held_to_its_own_keys(result, keys, fault):
    scenario = copy.deepcopy(result.scenario)
    scenario["fleet"] |= keys
    with pytest.raises(ridelab.VerificationError, match=fault):
        replace(result, scenario=scenario).verify()


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [
        ("id", "other", "not in service"),
        ("seats", 2, "differ in its seats"),
        ("start_x", 1.0, "does not set out from its start"),
        ("shift_start", 5.0, "before its shift starts"),
        ("shift_end", 36.0, "after its shift ends"),
        ("max_hold", 18.0, "max_hold"),
        ("trips", 1, "its trips is not"),
        ("empty_distance", 1.0, "its empty_distance is not"),
        ("occupied_time", 26.0, "its occupied_time is not"),
        ("service_time", 26.0, "occupied beyond its service"),
        ("distance_to_depot", 1.0, "distance_to_depots"),
    ],
)
def test_and_to_its_vehicles(result, column, value, fault):
    with pytest.raises(ridelab.VerificationError, match=fault):
        replace(result, tables=result.tables | {"vehicles": result.vehicles.assign(**{column: value})}).verify()


class OlderSettings(m.MechanismSettings):
    """Fetches everybody with the first vehicle, the last to announce first, and then drops them."""

    kind: str = "older"


class Older(m.Mechanism):
    Settings, uses_fleet, promises_arrival = OlderSettings, True, "never"

    def propose(self, market):
        return ()

    def settle(self, market, replies):
        if trips := market.open[::-1].tolist():
            pickups = [m.Stop(market.origin[trip], m.PICKUP, trip, market.earliest[trip]) for trip in trips]
            yield m.Dispatch(0, (*pickups, *(m.Stop(market.destination[trip], m.DROPOFF, trip) for trip in trips)))


@pytest.fixture
def older(monkeypatch):
    monkeypatch.setattr(MECHANISMS, "registered", {"older": Older})
    return FLEET | {"mechanism": {"kind": "older"}}


def test_the_default_max_hold_is_left_off_for_an_older_plug_in_with_a_note(older):
    with pytest.warns(ridelab.InputWarning, match="max_hold is left off"):
        result = run_trips(HELD, older, fleet__cost_per_day=5, fleet__path=table("id seats\nvan 6"))
    assert (result.summary["served"], result.summary["fleet_cost"], result.legs["vehicle"][0]) == (2, 5 + 14, "van")


@pytest.mark.parametrize(
    ("keys", "feature"),
    [
        ({"max_hold": 5}, "max_hold"),
        ({"max_ride": 5}, "max_ride"),
        ({"detour_allowance": 5}, "detour_allowance"),
        ({"return_to_depot": True}, "return_to_depot"),
        ({"path": table("id shift_end\nvan 60")}, "shifts"),
        ({"path": table("id seats\nvan 6\ncar 2"), "vehicles": 2}, "vehicle_seats"),
    ],
)
def test_an_older_plug_in_is_refused_what_it_does_not_know(older, keys, feature):
    with pytest.raises(ridelab.InputError, match=f"needs a mechanism that supports '{feature}'"):
        run_trips(HELD, older, fleet=keys)
