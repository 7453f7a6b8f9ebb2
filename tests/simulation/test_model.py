import gc
import json
import weakref

import mesa
import pytest

import ridelab
from ridelab.agents.centre import InformationCentre
from ridelab.agents.traveller import Driver, Rider
from ridelab.tests.worked import run, run_trips, scenario_of, trip

PAIR = "id role ox oy dx dy announce earliest\nd driver 0 0 12 0 410 420\nr rider 2 0 10 0 415 425"


def test_a_driver_really_travels_tick_by_tick():
    model = ridelab.RideModel(scenario_of(PAIR), **{"centre.interval": 5})
    assert isinstance(model, mesa.Model)
    assert {type(agent) for agent in model.agents} == {InformationCentre, Driver, Rider}
    driven = {}
    while model.running:
        model.step()
        driven[model.today.now] = model.ledger.legs()["distance"].sum(), len(model.ledger.payments())
    assert driven == {415: (0, 0), 420: (0, 0), 425: (2, 0), 430: (2, 0), 435: (12, 1)}
    assert model.datacollector.get_model_vars_dataframe()["served"].iloc[-1] == 2


def test_the_conversation_is_recorded():
    said = run_trips(PAIR, centre__horizon="rolling", record__messages=True).messages
    assert said[["time", "sender", "receiver", "kind"]].to_numpy().tolist() == [
        [410, "d", "centre", "Announcement"],
        [420, "r", "centre", "Announcement"],
        [420, "centre", "d", "Proposal"],
        [420, "centre", "r", "Proposal"],
        [440, "centre", "d", "Proposal"],
        [440, "centre", "r", "Proposal"],
        [440, "d", "centre", "Accept"],
        [440, "r", "centre", "Accept"],
        [440, "centre", "d", "Itinerary"],
        [440, "centre", "r", "Confirmation"],
        [440, "centre", "r", "Charge"],
    ]
    assert json.loads(said["content"][4]).items() >= {"partner": "r", "saving": 8, "final": True}.items()


def test_hopeless_and_late_trips_are_kept_with_their_reasons():
    trips = """
    id    role  ox oy dx dy announce earliest latest_arrival
    hasty rider 0  0  12 0  400      420      425
    late  rider 0  0  12 0  421      420      435
    """
    with pytest.warns(ridelab.InputWarning, match="1 trip cannot be served"):
        result = run_trips(trips, centre__horizon="rolling")
    assert trip(result, "hasty")["reason"] == "too little time for the trip"
    assert "no clearing came" in trip(result, "late")["reason"]


def test_a_quiet_stretch_costs_no_ticks():
    model = ridelab.RideModel(scenario_of(PAIR.replace("415 425", "90000 90000")), **{"centre.horizon": "rolling"})
    while model.running:
        model.step()
    assert model.steps < 10
    assert model.result().summary["trips"] == 2


def test_a_misreport_changes_the_messages_and_not_the_truth():
    result = run_trips(PAIR, centre__horizon="rolling", misreport={"person": "r", "delay": 26})
    assert trip(result, "r")[["served", "announce", "latest_departure"]].tolist() == [False, 441, 445]


def test_the_summary_needs_no_trip_tables():
    lean = ridelab.run("city", set={"days": 3, "record.trips": False})
    assert lean.summary == run("city", days=3).summary
    with pytest.raises(ridelab.InputError, match=r"record\.trips"):
        lean.verify()


def test_finished_days_and_dropped_models_are_freed():
    model = ridelab.RideModel("city", days=2)
    ledger = weakref.ref(model.ledger)
    gc.disable()
    try:
        while model.running:
            model.step()
        assert ledger() is None
    finally:
        gc.enable()
    dropped = weakref.ref(model)
    del model
    gc.collect()
    assert dropped() is None
