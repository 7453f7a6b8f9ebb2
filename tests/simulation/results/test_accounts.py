"""Each day is verified as it closes, by the rules of `verify`."""

from dataclasses import replace

import pandas as pd
import pytest

import ridelab
from ridelab import VerificationError
from ridelab.cli import main
from ridelab.mechanisms.greedy import Greedy, GreedySettings
from ridelab.mechanisms.messages import CENTRE, Charge, Itinerary
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.simulation.results import accounts
from ridelab.tests.worked import scenario_of

TRIPS = """
id role   ox oy dx dy earliest
d  driver 0  0  10 0  420
r  rider  0  0  10 0  420
s  rider  0  30 10 30 420
"""


class FaultySettings(GreedySettings):
    kind: str = "faulty"
    fault: str = "late"


class Faulty(Greedy):
    """Sound on its first day."""

    Settings = FaultySettings

    def settle(self, market, replies):
        memory = self.terms.memory
        for message in super().settle(market, replies):
            if isinstance(message, Itinerary):
                memory["rides"] = memory.get("rides", 0) + 1
                if memory["rides"] > 1 and self.settings.fault == "late":
                    message = replace(message, departure=message.departure + 60)
                elif memory["rides"] > 1:
                    yield Charge(2, CENTRE, 1.0, message.departure)
            yield message


@pytest.fixture
def scenario(monkeypatch):
    monkeypatch.setattr(MECHANISMS, "registered", {"faulty": Faulty})
    return scenario_of(TRIPS) | {"days": 3, "mechanism": {"kind": "faulty"}}


@pytest.mark.parametrize("keeps_trips", [True, False])
def test_a_run_stops_on_the_day_that_breaks_a_rule(scenario, keeps_trips):
    with pytest.raises(VerificationError, match=r"^day 2, id 'd': arrives late \(and 1 more\)\. .*'faulty'"):
        ridelab.run(scenario, set={"record.trips": keeps_trips})


@pytest.mark.parametrize("fault", ["late", "fare"])
def test_the_days_check_and_verify_find_the_same_fault(scenario, fault):
    class Unchecked(ridelab.RideModel):
        verifies = False

    changes = {"days": 2, "mechanism.fault": fault}
    (model := Unchecked(scenario, **changes)).run_model()
    with pytest.raises(VerificationError) as afterwards:
        model.result().verify()
    with pytest.raises(VerificationError) as at_once:
        ridelab.run(scenario, set=changes)
    assert str(at_once.value).startswith(f"{afterwards.value}. ")


def test_the_command_gives_one_message_and_no_figures(scenario, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["run", "stable", "--set", "mechanism.kind=faulty", "--set", "demand.people=100"])
    assert str(stop.value.code).startswith("error: day 1, id ")
    assert capsys.readouterr().out == ""


def test_a_sweep_counts_such_a_run_as_failed(scenario):
    with pytest.warns(ridelab.InputWarning, match="1 of 2 runs failed, the first with VerificationError: day 2"):
        ridelab.sweep(scenario, {"days": [1, 2]}, reps=1, workers=1)


def test_days_joined_as_columns_give_the_tables_of_days_joined_as_frames(monkeypatch):
    changes = {"days": 3, "demand.people": 80, "adoption.turnover": 0.2}  # other names each day
    at_once = ridelab.run("city", set=changes).tables
    monkeypatch.setattr(accounts, "_ROWS_AT_ONCE", 0)
    for name, table in ridelab.run("city", set=changes).tables.items():
        pd.testing.assert_frame_equal(at_once[name], table, check_exact=True)
