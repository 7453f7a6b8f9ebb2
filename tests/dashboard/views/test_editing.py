"""The controls, and what a page may change with them."""

from typing import Literal

import pytest

from ridelab import InputError
from ridelab.dashboard.views.address import address_of, restored
from ridelab.dashboard.views.editing import Bench, ready_scenarios
from ridelab.dashboard.views.form import form, mechanisms
from ridelab.dashboard.views.playback import Playback
from ridelab.mechanisms.matching import Matching, MatchingSettings
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.runtime.settings import Source
from ridelab.simulation.scenario.files import load_scenario


def controls(scenario):
    listed = [control for group in form(scenario) for control in group["controls"]]
    assert len({control["key"] for control in listed}) == len(listed)
    return {control["key"]: control for control in listed}


@pytest.fixture
def plain():
    return Bench("plain", (load_scenario({"centre": {"horizon": "static"}}),))


@pytest.mark.parametrize("name", ready_scenarios())
def test_every_control_is_described_and_takes_back_its_own_value(name):
    bench = Bench.ready(name)
    before = bench.sides[0].tables(in_full=True)
    for key, control in controls(bench.sides[0]).items():
        assert control["about"], key
        assert control["value"] in control.get("options", [control["value"]]), key
        if control["type"] != "file":
            assert bench.changed(0, {key: control["value"]}).sides[0].tables(in_full=True) == before, key


@pytest.mark.parametrize("kind", mechanisms())
def test_every_mechanism_can_be_chosen_with_one_click(kind, plain):
    for bench in (plain, Bench.ready("city")):
        scenario = bench.changed(0, {"mechanism.kind": kind}).sides[0]
        assert scenario.mechanism.kind == kind
        assert {f"mechanism.{key}" for key in type(scenario.mechanism).model_fields} <= controls(scenario).keys()
    assert mechanisms()[kind].endswith(".")


def test_a_fleet_comes_with_vehicles_and_says_so(plain):
    bench = plain.changed(0, {"mechanism.kind": "insertion"})
    assert (bench.sides[0].fleet.vehicles, bench.sides[0].centre.horizon) == (20, "rolling")
    assert len(bench.notes) == 2
    assert plain.changed(0, {"fallback.kind": "insertion"}).sides[0].fleet.vehicles == 20


@pytest.mark.parametrize("name", ["city", "on-demand"])
def test_every_mechanism_starts_from_a_scenario_with_a_fleet(name):
    for kind in mechanisms():
        Playback(Bench.ready(name).changed(0, {"mechanism.kind": kind}).sides)


def test_no_vehicles_means_no_fallback_and_a_fleet_mechanism_says_why_not():
    bench = Bench.ready("city").changed(0, {"fleet.vehicles": "0"})
    assert bench.sides[0].fallback is None
    assert "fallback is now off" in bench.notes[0]
    with pytest.raises(InputError, match="needs at least one"):
        Bench.ready("last-mile").changed(0, {"fleet.vehicles": "0"})


@pytest.mark.parametrize("name", ready_scenarios())
def test_an_address_gives_back_both_sides(name):
    bench = base = Bench.ready(name)
    assert address_of(base, base) == {}
    policy = '[{ to_day = 2, set = { "incentives.rider" = 1 } }]'
    steps = [(0, {"seed": "9"}), (0, {"adoption": base.sides[0].adoption is None}), (0, {"launch": ""})]
    steps += [(1, {"mechanism.kind": "insertion"}), (1, {"launch": policy}), (0, {"mechanism.kind": "auction"})]
    for side, typed in steps:
        bench = (bench if side < len(bench.sides) else bench.compared(True)).changed(side, typed)
        again = restored(base, address_of(bench, base))
        assert [each.tables(in_full=True) for each in again.sides] == [
            each.tables(in_full=True) for each in bench.sides
        ]


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ({"behaviour.social_graph": "friends.csv"}, "names a file"),
        ({"compare": "true", "B.fleet.path": "cars.csv"}, "names a file"),
        ({"compare": "true", "B.seed": "2"}, "same on both sides"),
        ({"demand.people": "5000000"}, "takes up to 200,000"),
        ({"launch.0.to_day": "2", "launch.0.fleet.vehicles": "90000"}, "takes up to 20,000"),
    ],
    ids=str,
)
def test_an_address_is_guarded_as_a_control_is(address, message, plain):
    with pytest.raises(InputError, match=message):
        restored(plain, address)


def test_what_a_fleet_mechanism_displaced_comes_back(plain):
    before = plain.changed(0, {"fallback.kind": "insertion"})
    away = before.changed(0, {"mechanism.kind": "insertion"}).again().changed(0, {"mechanism.kind": "posted-price"})
    assert away.sides[0].fallback is None
    assert away.changed(0, {"mechanism.kind": "matching"}).sides == before.sides


def test_who_travels_is_changed_on_both_sides_and_the_rules_on_one(plain):
    first, second = plain.compared(True).changed(1, {"demand.people": "7", "costs.per_distance": "2"}).sides
    assert first.mechanism.kind != second.mechanism.kind
    assert (first.demand.people, second.demand.people) == (7, 7)
    assert (first.costs.per_distance, second.costs.per_distance) == (0.3, 2)


def test_a_title_is_plain_text_on_both_sides(plain):
    bench = plain.compared(True).changed(0, {"title": "2030", "currency": "EUR"})
    assert [(side.title, side.currency) for side in bench.sides] == [("2030", "EUR")] * 2
    assert restored(plain, address_of(bench, plain)).sides == bench.sides


def test_an_empty_control_is_unset_and_a_bad_one_names_its_key(plain):
    assert plain.changed(0, {"days": "3"}).changed(0, {"days": " "}).sides[0].days is None
    with pytest.raises(InputError, match=r"demand\.people = 'many'"):
        plain.changed(0, {"demand.people": "many"})


class TariffSettings(MatchingSettings):
    """A mechanism of somebody's own, which reads a file."""

    kind: Literal["tariff"] = "tariff"
    table: Source = None


class Tariff(Matching):
    Settings = TariffSettings


@pytest.mark.parametrize(
    "typed",
    [
        {"behaviour.social_graph": "FILE"},
        {"mechanism.table": "FILE"},
        {"demand.kind": "file", "demand.path": "FILE"},
        {"demand": '{ kind = "file", path = "FILE" }'},
        {"city.kind": "zones", "city.matrix": "FILE"},
        {"launch": '[{ set = { "mechanism.table" = "FILE" } }]'},
        {"launch": '[{ from_day = 900, set = { mechanism = { table = "FILE" } } }]'},
    ],
    ids=str,
)
def test_no_control_can_name_a_file(typed, tmp_path, monkeypatch):
    monkeypatch.setitem(MECHANISMS.registered, "tariff", Tariff)
    (private := tmp_path / "private.csv").write_text("person,friend\n")
    bench = Bench("own", (load_scenario({"mechanism": {"kind": "tariff"}}),))
    with pytest.raises(InputError, match="cannot be set from the dashboard"):
        bench.changed(0, {key: text.replace("FILE", private.as_posix()) for key, text in typed.items()})


def test_a_scenario_is_chosen_by_name_and_never_by_path(tmp_path):
    (own := tmp_path / "own.toml").write_text("seed = 1\n")
    with pytest.raises(InputError, match="no ready scenario"):
        Bench.ready(str(own))


def test_a_scenario_keeps_its_own_files_and_shows_only_their_names(tmp_path):
    bench = Bench("own", (load_scenario({"demand": {"kind": "file", "path": str(tmp_path / "trips.csv")}}),))
    scenario = bench.changed(0, {"demand.lead": "5"}).sides[0]
    assert scenario.demand.path == str(tmp_path / "trips.csv")
    assert controls(scenario)["demand.path"]["value"] == "trips.csv"
    assert controls(scenario)["city.kind"]["options"] == ["grid", "plane"]
