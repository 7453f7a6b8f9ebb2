"""Notes on what a scenario states and its run never uses."""

import tomllib
from typing import Annotated

import pandas as pd
import pytest

import ridelab
from ridelab.dashboard.session import Session
from ridelab.experiments.sweeps.store import Store
from ridelab.experiments.sweeps.workers import Workers
from ridelab.mechanisms import PairMechanism, PairSettings
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.mechanisms.terms import FleetSettings
from ridelab.simulation.scenario.files import load_scenario, shipped
from ridelab.simulation.scenario.text import as_toml
from ridelab.studies import conduct
from ridelab.studies.lab import Lab
from ridelab.tests.worked import run_trips

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

TOWN = {
    "days": 2,
    "city": {"width": 8, "height": 8},
    "demand": {"people": 30, "duration": 20, "lead": 10},
    "mechanism": {"kind": "greedy"},
}
FLEET = {"mechanism.kind": "insertion", "fleet.vehicles": 3}
FALLBACK = {"fallback": True, "fleet.vehicles": 3}
WEIGHING = {"behaviour.refuse_losses": True, "costs.per_hour": 1}
HUB = FLEET | {"mechanism.kind": "last-mile", "demand.kind": "hub", "demand.people": 8}
MENUS, AUCTION, CARPOOL = ({"mechanism.kind": kind} for kind in ("menus", "auction", "carpool"))
UNSURE = MENUS | {"behaviour.choose_best": 0.6}


def notes(changes):
    return ridelab.run(TOWN, set=changes).notes


@pytest.mark.parametrize(
    ("key", "value", "unused_with", "used_with"),
    [
        ("fleet.vehicles", 5, {}, {"fallback": True}),
        ("fleet.depot", [1, 1], {}, {"demand.kind": "hub", "demand.driver_share": 0.5}),
        ("fleet.cost_per_day", 9, {}, FALLBACK),
        ("fleet.max_hold", 1, {}, FLEET),
        ("centre.fallback_notice", 2, FLEET, FALLBACK),
        ("centre.commit", "immediate", {"centre.horizon": "static"}, {}),
        ("centre.tries", 1, {}, {"behaviour.refuse_losses": True, "costs.per_hour": 1}),
        ("behaviour.no_show", 0.5, FLEET, {}),
        ("behaviour.choose_best", 0.5, {}, {"mechanism.kind": "menus"}),
        ("behaviour.star_liking", 1, {}, {"mechanism.kind": "auction"}),
        ("behaviour.driver_choice", True, {}, {"mechanism.kind": "auction"}),
        ("behaviour.tolerance", 1, {}, {"behaviour.backup": "full"}),
        ("behaviour.friends", 4, {"adoption": True}, {"adoption.word_of_mouth": "network"}),
        ("incentives.driver", 1, FLEET, FALLBACK),
        ("incentives.commission", 0.2, FLEET, {}),
        ("incentives.budget", 1, {}, {"incentives.rider": 1}),
        ("adoption.let_down", 3, {"adoption.innovation": 1}, {"adoption.innovation": 1, "adoption.credit": "gain"}),
        ("demand.value_sd", 0.2, {}, {"mechanism.kind": "auction"}),
        ("demand.rate_low", 0.2, {}, FLEET | {"mechanism.kind": "last-mile", "demand.kind": "hub"}),
        ("demand.cost_spread", 1, {}, {"costs.per_hour": 5}),
        ("demand.missed_per_hour", 9, {}, {"demand.appointment_share": 0.5}),
        ("mechanism.round_trips", "separate", {}, {"demand.kind": "commuters", "demand.returns": True}),
        ("centre.commit", "immediate", FLEET, FALLBACK),
        ("centre.tries", 1, FLEET | WEIGHING, HUB | WEIGHING),
        ("fleet.rebalance", True, HUB, FLEET),
        ("fleet.anticipate", True, FLEET, FLEET | {"fleet.rebalance": True}),
        ("behaviour.tolerance", 1, {"behaviour.backup": "met", "days": 1}, {"behaviour.backup": "met"}),
        ("adoption.turnover", 0.5, {"adoption.innovation": 1, "days": 1}, {"adoption.innovation": 1}),
        ("demand.value_sd", 0.2, AUCTION | WEIGHING, AUCTION),
        ("demand.detour_discount", 2, HUB, HUB | {"mechanism.rule": "discount-flat", "mechanism.discount_bids": True}),
        ("mechanism.order", "saving", {"demand.driver_share": 0}, {}),
        ("mechanism.local_search", True, MENUS, UNSURE),
        ("mechanism.samples", 2, UNSURE, UNSURE | {"mechanism.method": "saa"}),
        ("mechanism.variant", "paper", AUCTION | {"mechanism.joint": True}, AUCTION),
        ("mechanism.walk_speed", 3, CARPOOL, CARPOOL | {"mechanism.walk_radius": 1}),
        ("mechanism.penalty", 3, CARPOOL | WEIGHING, CARPOOL | {"behaviour.no_show": 0.5}),
        ("mechanism.discount", 0.1, HUB, HUB | {"mechanism.rule": "discount-flat"}),
    ],
)
def test_a_key_is_noted_where_it_does_nothing_and_only_there(key, value, unused_with, used_with):
    stated, plain = ridelab.run(TOWN, set=unused_with | {key: value}), ridelab.run(TOWN, set=unused_with)
    assert [note for note in stated.notes if note.startswith(f"{key} had no effect: ")]
    assert stated.trips.equals(plain.trips)
    assert not [note for note in notes(used_with | {key: value}) if key in note]


def test_keys_with_one_cause_share_a_note_which_is_also_a_warning():
    every = {"vehicles": 2, "seats": 2, "depot": "random", "rebalance": True, "return_to_depot": True}
    every |= dict.fromkeys(("max_detour", "cost_per_day", "detour_allowance", "max_ride", "max_hold"), 1)
    with pytest.warns(ridelab.InputWarning, match="no mechanism used a fleet"):
        (note,) = notes({"fleet": every})
    assert [key for key in FleetSettings.model_fields if f"fleet.{key}" in note] == [
        key for key in FleetSettings.model_fields if key in every
    ]


@pytest.mark.parametrize("name", shipped())
def test_a_ready_scenario_has_no_note_nor_has_its_printed_form_nor_its_rerun(name):
    scenario = load_scenario(name)
    small = {
        "days": min(scenario.days or 1, 2),
        "demand.people": min(scenario.demand.people, 600 if scenario.adoption else 100),
    }
    result = ridelab.run(tomllib.loads(as_toml(scenario)), set=small)
    assert result.notes == ridelab.run(result.scenario).notes == []


def test_a_launch_after_the_last_day():
    assert notes({"launch": [{"from_day": 3, "set": {"mechanism.subsidy": 2}}]}) == [
        "launch.0 had no effect: it begins on day 3, after the run's last day"
    ]


def test_a_launchs_keys_are_judged_by_its_own_days():
    launch = [
        {"to_day": 1, "set": {"fleet.seats": 2, "mechanism.subsidy": 1}},
        {"from_day": 2, "set": {"fallback": True}},
    ]
    (note,) = notes({"launch": launch, "fleet.vehicles": 2})
    assert note.startswith("launch.0.set.fleet.seats had no effect")


def test_a_mode_that_nobody_uses():
    assert notes({"modes.bus.fare": 2})[0].startswith("modes.bus had no effect: nobody goes by it")
    assert notes({"modes.bus": {"fare": 2, "share": 0.5}}) == []


VALUED = "id role ox oy dx dy earliest value\nd driver 0 0 10 0 420 -\nr rider 0 0 10 0 420 0.5"


def test_a_column_of_values_that_nobody_is_asked_for():
    (note,) = run_trips(VALUED).notes
    assert note.startswith("the column value had no effect")
    assert "behaviour.refuse_losses" in note
    assert run_trips(VALUED, mechanism__kind="auction").notes == []
    assert run_trips(VALUED, behaviour__refuse_losses=True, costs__per_hour=1).notes == []
    assert run_trips(VALUED, mechanism__kind="posted-price", fleet__vehicles=1, centre__horizon="rolling").notes == []


def test_goodwill_that_is_earned_by_losses():
    dear = FLEET | {"mechanism.fare_per_distance": 9, "adoption.innovation": 1}
    (note,) = notes(dear)
    assert "worse off" in note
    assert notes(dear | {"adoption.credit": "gain"}) == notes(dear | {"mechanism.fare_per_distance": 0.1}) == []


def test_a_plug_ins_key_is_noted_only_where_it_says_that_it_does_nothing(monkeypatch):
    class OwnSettings(PairSettings):
        kind: str = "own"
        silent: float = 0.0
        rounds: bool = False
        step: Annotated[float, ridelab.UsedWith(when=lambda own: own.rounds, otherwise="rounds is off")] = 1.0
        cap: Annotated[float, ridelab.UsedWith("capped", otherwise="no fare reached it")] = 9.0

    class Own(PairMechanism):
        Settings = OwnSettings

        def plan(self, market, pairs):
            return self.heaviest(market, pairs, pairs.saving)

        def fares(self, market, pairs):
            if self.settings.cap < 2:
                self.terms.events.add("capped")
            return min(2, self.settings.cap)

    monkeypatch.setattr(MECHANISMS, "registered", {"own": Own})
    assert notes({"mechanism": {"kind": "own", "silent": 2, "rounds": True, "step": 2, "cap": 1}}) == []
    assert notes({"mechanism": {"kind": "own", "silent": 2, "step": 2, "cap": 5, "split": "equal"}}) == [
        "mechanism.split had no effect: no fare was set by `split`",
        "mechanism.step had no effect: rounds is off",
        "mechanism.cap had no effect: no fare reached it",
    ]


def test_looking_at_the_settings_does_not_silence_a_note():
    model = ridelab.RideModel(TOWN, **{"fleet.seats": 2})
    assert "seats=2" in repr(model.scenario)
    while model.running:
        model.step()
    assert model.result().notes[0].startswith("fleet.seats had no effect")


def test_a_key_is_judged_with_the_keys_that_a_launch_sets():
    assert notes({"incentives.budget": 5, "launch": [{"from_day": 2, "set": {"incentives.rider": 1}}]}) == []
    assert notes({"mechanism.order": "saving", "launch": [{"set": {"mechanism.kind": "matching"}}]}) == [
        "mechanism.order had no effect: a launch policy replaces it on every day"
    ]


@pytest.mark.parametrize("column", ["cost_per_day", "depot"])
def test_a_key_that_every_row_of_the_vehicles_overrides(column):
    rows = pd.DataFrame({"cost_per_day": [5, 5], "start_x": [2, 2], "start_y": [2, 2]})
    changes = {"mechanism.kind": "insertion", f"fleet.{column}": [1, 1] if column == "depot" else 7}
    (note,) = notes(changes | {"fleet.path": rows})
    assert note.startswith(f"fleet.{column} had no effect: fleet.path gives every")
    assert notes(changes | {"fleet.path": pd.DataFrame({"id": ["a", "b"]})}) == []


def test_the_dashboard_says_so_once_a_day_is_over():
    session = Session(load_scenario(TOWN, {"fleet.vehicles": 4, "demand.duration": 30}))
    run = session.answer({"do": "start"}, [])["run"]
    while not session.answer({"do": "frame", "run": run, "day": 1, "start": "dusk", "length": 1}, [])["reached"]:
        pass
    views = session.answer({"do": "views", "run": run, "day": 1, "time": 999.0, "charts": True}, [])
    (note,) = views["charts"]["sides"][0]["notes"]
    assert note.startswith("fleet.vehicles had no effect so far")


def swept(vary, **changes):
    return ridelab.sweep(TOWN, vary, set=changes, reps=2, workers=1).notes


def test_a_sweep_says_that_a_varied_key_changed_nothing():
    (note,) = swept({"fleet.vehicles": [0, 100]})
    assert note.startswith("varying fleet.vehicles changed no figure: no mechanism used a fleet")
    assert swept({"mechanism.min_saving": [0.1, 0.2], "centre.interval": [2, 10]}) == [
        "varying mechanism.min_saving changed no figure"  # every saving on a grid is whole
    ]


def test_a_sweep_says_where_a_varied_key_does_nothing():
    (note,) = swept({"fleet.vehicles": [1, 5], "fallback": [False, True]})
    assert note.startswith("varying fleet.vehicles changed no figure where fallback = false")


def test_a_fixed_key_is_noted_only_if_no_setting_uses_it():
    assert swept({"fallback": [False, True]}, fleet={"vehicles": 3}) == []
    assert swept({"days": [1, 2]}, fleet={"vehicles": 3})[0].startswith("fleet.vehicles had no effect")


def test_a_note_of_some_runs_says_of_which():
    (note,) = swept({"days": [1, 2]}, launch=[{"from_day": 2, "cost_per_day": 1}])
    assert note.endswith("(in 2 of 4 runs, with days = 1)")


def test_a_study_notes_only_the_keys_that_none_of_its_sweeps_uses(tmp_path):
    lab = Lab(Store(tmp_path), Workers(1), changes={"fleet.vehicles": 2, "behaviour.choose_best": 0.5})
    with lab.workers:
        for fallback in (False, True):
            assert lab.sweep(lab.scenario(TOWN, {"fallback": fallback, "fleet.vehicles": 1}), reps=1).notes == []
    assert conduct._notes(lab).notes == ["behaviour.choose_best had no effect: no rider picked from a menu"]


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"demand.driver_share": 0, "incentives.commission": 0.1}, "incentives.commission had no effect: no driver"),
        ({"demand.driver_share": 0, "centre.commit": "immediate"}, "centre.commit had no effect: nobody offered"),
        (
            {"demand.driver_share": 1, "fallback.base_fare": 2, "fleet.vehicles": 1},
            "fallback.base_fare had no effect: no rider was passed",
        ),
    ],
)
def test_a_key_for_people_who_are_not_there_is_noted(changes, note):
    with pytest.warns(ridelab.InputWarning, match=note):
        ridelab.run({"demand": {"people": 20}}, set=changes)
