"""The dashboard where people choose: the whole town's figures, those outside the scheme, and prices as policies."""

import io
import json
import math
import tomllib
import zipfile

import pandas as pd
import pytest

import ridelab
from ridelab.dashboard.views import town
from ridelab.dashboard.views.address import address_of, restored
from ridelab.dashboard.views.downloads import given_keys, result_archive, scenario_file
from ridelab.dashboard.views.editing import Bench
from ridelab.dashboard.views.motion import ALONE, COLUMNS, STANDING
from ridelab.dashboard.views.playback import Playback
from ridelab.dashboard.views.questions import question
from ridelab.simulation.scenario.files import load_scenario

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

SMALL = {"demand.people": 400, "days": 1, "choice.reconsider": 1, "choice.stranger": 0, "choice.asking": 0.2}


def finished(*changes):
    playback = Playback([load_scenario("town", SMALL | each) for each in changes])
    assert playback.advance(1, math.inf, math.inf)
    return playback


def drawn(playback, layer, start=0, end=1440):
    rows = pd.DataFrame(playback.frame(start, end)[0][layer], columns=COLUMNS)
    return rows.assign(name=[playback.name(0, int(agent)) for agent in rows.agent])


@pytest.fixture(scope="module")
def day():
    return finished({"modes.car.fare": 1, "record.choices": True})


def test_the_towns_figures_end_the_day_at_those_of_the_result(day):
    (side,), figures = day.charts(day.span()["dusk"])["sides"], day.result(0).days.iloc[0]
    described = day.describe()
    assert list(described["figures"])[:2] == ["share_scheme_pct", "car_distance_change_pct"]
    assert list(described["modes"]) == ["car", "carpool", "bus", "scheme"]
    for name in (*described["figures"], *described["modes"].values()):
        assert figures[name], name
        assert (side["today"][name][-1], side["by_day"][name]) == (pytest.approx(figures[name]), [figures[name]])


def test_whoever_is_not_served_is_on_the_map_by_their_usual_mode(day):
    result, own, outside = day.result(0), drawn(day, "pieces"), drawn(day, "outside")
    modes = result.tables["choices"].set_index("id")["mode"]
    seen = {name: ["car", "carpool", "bus"][int(way)] for name, way in zip(outside.name, outside.glyph, strict=True)}
    alone = dict.fromkeys(own.name[own.glyph % STANDING == ALONE], "car")
    assert not alone.keys() & seen.keys()
    assert seen | alone == modes[modes != "scheme"].to_dict()
    assert set(result.trips.id[~result.trips.served]) & seen.keys()
    assert day.span()["dawn"] <= outside.start.min() + 1e-3 < outside.end.max() - 1e-3 <= day.span()["dusk"]


def test_going_back_shows_the_same_traffic(day):
    first, _, again = (drawn(day, "outside", start, start + 2) for start in (480, 490, 480))
    assert len(first) > 20
    assert sorted(first.itertuples(index=False)) == sorted(again.itertuples(index=False))


def test_a_large_town_is_sampled_and_says_so(monkeypatch):
    monkeypatch.setattr(town, "_MOST_UNDER_WAY", 20)
    playback = finished({"mechanism.kind": "none"})
    one_in, trips = playback.describe()["one_in"], playback.result(0).summary["all_trips"]
    assert one_in > 2
    assert drawn(playback, "outside").name.nunique() == pytest.approx(trips / one_in, rel=0.15)


def test_the_inspector_says_why_somebody_did_not_ask(day):
    model, counts = day.runs[0].model, {}
    chosen, trouble = model.town.chosen, 0.2 * 19.5 * 8 / 60
    row_of = {person: row for row, person in enumerate(chosen.travellers.trips.person)}
    asked = set(day.result(0).trips.person)
    for number, person in enumerate(model.population.people):
        status = day.inspections(person.name, 480)[0]["status"]
        if person.name in asked:
            assert "Did not ask" not in status
            continue
        if number not in row_of:
            why = "stays at home"
        elif person.joined_on is None:
            why = "is not a member"
        elif (gain := chosen.expected_gain[row_of[number]]) <= 0:
            why = "expects no gain"
            assert f"a ride seems {abs(gain):.2f} worse" in status
        else:
            why = "expects to gain"
            assert (
                f"50% chance of a ride. That is worth {gain / 2:.2f}, and the trouble of asking is {trouble:.2f}"
                in status
            )
        assert status.startswith(f"Did not ask for a ride: {why}")
        counts[why] = counts.get(why, 0) + 1
    order = ("is not a member", "expects no gain", "expects to gain", "stays at home")
    assert [row[1] for row in day.charts(480)["sides"][0]["asking"]] == [len(asked), *map(counts.get, order)]
    clicked = drawn(day, "outside").iloc[0]
    assert day.inspections(clicked["name"], 480)[0]["agent"] == clicked.agent


def test_a_town_with_no_scheme_opens_with_traffic_beside_one_without_choice():
    playback = finished({"mechanism.kind": "none"}, {"choice": False, "adoption.founders": 0.05})
    time = playback.opening(math.inf)
    assert drawn(playback, "outside", time, time).name.nunique() > 20
    one, other = playback.charts(playback.span()["dusk"])["sides"]
    assert (one["by_day"]["share_scheme_pct"], other["by_day"]["share_scheme_pct"]) == ([0], [None])
    assert "there is no scheme" in playback.inspections(drawn(playback, "outside").name[0], time)[0]["status"]


def test_a_changed_price_is_a_policy_on_both_sides_and_after_a_reload():
    start = Bench.ready("town")
    base = dict(start.sides[0].choice.base)
    assert (base["modes.car.fare"], base["modes.bus.fare"], base["modes.carpool.wait"]) == (0, 1.5, 5)
    bench = start.changed(0, {"modes.car.fare": "2", "modes.carpool.wait": "1"}).compared(True)
    bench = bench.changed(1, {"modes.bus.fare": "0", "mechanism.kind": "none"})
    off = bench.changed(1, {"choice": False}).changed(1, {"costs.per_distance": "1"})
    for each in (bench, off.changed(1, {"mechanism.kind": "matching"}).changed(1, {"choice": True})):
        again = restored(start, address_of(each, start))
        assert again.sides == each.sides
        assert [(side.choice.base, side.choice.shares["bus"]) for side in again.sides] == [(base, 0.14)] * 2
    assert restored(start, address_of(off, start)).sides == off.sides
    assert "carpool" not in off.sides[1].modes


def test_choice_can_be_switched_on_where_time_had_no_value():
    start = Bench.ready("city")
    bench = start.changed(0, {"choice": True}).changed(0, {"modes.car.fare": "2"})
    assert restored(start, address_of(bench, start)).sides[0].choice.base["modes.car.fare"] == 0


def test_downloads_and_experiments_keep_base_in_full():
    bench = Bench("town", (load_scenario("town", SMALL),))
    base = bench.sides[0].choice.base
    (scenario,) = bench.changed(0, {"modes.car.fare": "4", "mechanism.kind": "none"}).sides
    (playback := Playback([scenario])).advance(1, math.inf, math.inf)
    result = playback.result(0)
    assert result.summary["car_distance_change_pct"] < -10
    with zipfile.ZipFile(io.BytesIO(result_archive(result, None))) as archive:
        (manifest,) = (json.loads(archive.read(name)) for name in archive.namelist() if name.endswith(".json"))
    files = [tomllib.loads(write(scenario, None).decode()) for write in (scenario_file, given_keys)]
    for tables in (*files, manifest["scenario"]):
        assert (tables["choice"]["base"], tables["modes"]["car"]["fare"]) == (base, 4)
    asked = question(scenario, {"kind": "sweep", "reps": 2, "keys": [{"key": "modes.car.fare", "values": ["0", "4"]}]})
    changes = ridelab.sweep(files[1], **asked.arguments, workers=1).runs["car_distance_change_pct"]
    assert list(changes[:2]) == [0, 0]
    assert changes[2:].max() < -10
    search = {"kind": "optimise", "keys": [{"key": "modes.bus.fare", "values": ["0", "2"]}], "require": [], "runs": 20}
    assert question(scenario, search | {"way": "maximise", "goal": "share_bus_pct"}).arguments["maximise"]
