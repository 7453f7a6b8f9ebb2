"""What the dashboard is shown, against the tables of the same scenario run headless."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.agents.adoption.bass import Bass, BassSettings
from ridelab.dashboard.views.editing import Bench, ready_scenarios
from ridelab.dashboard.views.motion import ALONE, BOOKED_RIDER, COLUMNS, DRIVER, OPEN_RIDER, REFUSED, STANDING, VEHICLE
from ridelab.dashboard.views.playback import Playback
from ridelab.dashboard.views.so_far import AGAINST_USUAL_WAYS, CHARTED
from ridelab.simulation.scenario.files import load_scenario
from ridelab.tests.mechanisms.test_refusals import PLANE, SECOND_CHOICE
from ridelab.tests.worked import scenario_of

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

# One block a minute. The driver passes the rider's door, and nobody goes the other rider's way.
THREE = pd.DataFrame(
    [
        ("dan", "driver", 0, 0, 10, 4, 480),
        ("<b>rae</b>", "rider", 2, 0, 10, 2, 480),
        ("sol", "rider", 10, 4, 0, 0, 480),
    ],
    columns=["id", "role", "origin_x", "origin_y", "destination_x", "destination_y", "earliest"],
)


def by_hand(trips=THREE, **tables):
    city = {"kind": "grid", "width": 11, "height": 5, "speed": 60}
    centre = {"interval": 5, "commit": "immediate"}
    return load_scenario({"city": city, "demand": {"kind": "file", "path": trips}, "centre": centre} | tables)


def small(name):
    scenario = load_scenario(name)
    fewer = {"demand.people": min(scenario.demand.people, 120)} if hasattr(scenario.demand, "people") else {}
    return scenario.with_settings(fewer | {"days": 2})


def finished(*scenarios, day=1):
    playback = Playback(scenarios)
    assert playback.advance(day, math.inf, math.inf)
    return playback


def on_screen(playback, time, side=0):
    """Each agent's glyph, riders and position, as the canvas works them out."""
    rows = pd.DataFrame(playback.frame(time, time + 1)[side]["pieces"].astype(float), columns=COLUMNS)
    rows = rows[(rows.start <= time) & (time < rows.end)]
    assert rows.agent.is_unique
    start, end = rows.from_x + 1j * rows.from_y, rows.to_x + 1j * rows.to_y
    at = start + (time - rows.start) / (rows.end - rows.start) * (end - start)
    names = [playback.name(side, int(agent)) for agent in rows.agent]
    return dict(zip(names, zip(rows.glyph, rows.riders, at, strict=True), strict=True))


def test_the_map_of_a_worked_case():
    playback, middle = finished(by_hand()), 5 + 2j
    assert on_screen(playback, 479) == {}
    first = on_screen(playback, 481)
    assert first["dan"] == (DRIVER, 0, 1 - middle)
    assert (first["<b>rae</b>"][0], first["sol"][0]) == (BOOKED_RIDER, OPEN_RIDER)
    assert on_screen(playback, 491)["dan"] == (DRIVER, 1, 10 + 1j - middle)  # round the corner
    assert on_screen(playback, 493)["dan"] == (DRIVER, 0, 10 + 3j - middle)
    assert {name: glyph for name, (glyph, _, _) in on_screen(playback, 501).items()} == {"sol": REFUSED}


def test_a_driver_with_no_rider_drives_alone_and_the_day_lasts_until_they_arrive():
    playback = finished(by_hand(THREE[:1]))
    assert on_screen(playback, 503) == {"dan": (ALONE, 0, 3 - (5 + 2j))}
    assert playback.span()["dusk"] == pytest.approx(514, abs=0.02)


def test_the_inspector_tells_only_what_has_happened():
    playback = finished(by_hand())

    def status(name, time):
        return playback.inspections(name, time)[0]["status"]

    assert status("<b>rae</b>", 481) == "Has a seat, and is waiting to be picked up."
    assert status("<b>rae</b>", 485) == "Riding with dan since 08:02."
    assert status("<b>rae</b>", 495) == "Rode with dan from 08:02 to 08:12."
    assert status("dan", 485) == "Carrying <b>rae</b>. On the way to drop off <b>rae</b>."
    assert status("sol", 499).startswith("Waiting")
    assert status("sol", 500) == "Not served: no driver fits the times and the route."
    assert status("nobody", 500) == "Nobody of this name takes part today."
    said = [(row["time"], row["sender"], row["text"]) for row in playback.inspections("sol", 500)[0]["messages"]]
    assert said == [
        ("08:00", "sol", "asks for a ride from (10, 4) to (0, 0), leaving between 08:00 and 08:20"),
        ("08:20", "centre", "cannot serve the trip: no driver fits the times and the route"),
    ]
    # The route's 14 blocks at 0.30, shared in the proportion 10 to 14.
    assert ("Has paid", "1.75") in playback.inspections("<b>rae</b>", 495)[0]["facts"]
    assert "Has paid" not in dict(playback.inspections("<b>rae</b>", 485)[0]["facts"])


def test_the_feed_filters_by_time_topic_and_text():
    playback = finished(by_hand())
    assert playback.feed(0, 479, "", "", 50) == {"total": 0, "more": False, "rows": []}
    assert [row["sender"] for row in playback.feed(0, 600, "announcements", "", 50)["rows"]] == [
        "sol",
        "<b>rae</b>",
        "dan",
    ]
    assert [row["receiver"] for row in playback.feed(0, 600, "", " CANNOT ", 50)["rows"]] == ["sol"]
    assert playback.feed(0, 600, "", "", 2)["more"]


@pytest.mark.parametrize("name", ready_scenarios())
def test_watching_a_ready_scenario_agrees_with_running_it(name):
    scenario = small(name)
    playback, headless = Playback([scenario]), ridelab.run(scenario, set={"record.messages": True})
    headless.verify()
    for day in (1, 2):
        playback.advance(day, -math.inf, math.inf)
        span, seen = playback.span(), {}
        trips, legs = (table[table.day == day] for table in (headless.trips, headless.legs))
        times = trips.pickup.dropna().quantile([0.1, 0.4, 0.8]).dropna() + 0.377
        for time in times:
            playback.advance(day, time + 1, math.inf)
            seen[time] = on_screen(playback, time)
            moving = legs[(legs.start <= time) & (time < legs.end)]
            assert {car: seen[time][car][1] for car in moving.vehicle} == dict(
                zip(moving.vehicle, moving.riders, strict=True)
            )
            assert all(seen[time][car][0] % STANDING == VEHICLE for car in moving.vehicle[moving.fleet])
            assert all(playback.inspections(each, time)[0]["status"] for each in [*seen[time], "centre"][-12:])
        playback.advance(day, math.inf, math.inf)
        for time, then in seen.items():  # going back shows what was shown at the time
            again = on_screen(playback, time)
            assert {name: each[:2] for name, each in again.items()} == {name: each[:2] for name, each in then.items()}
            assert [again[name][2] for name in then] == pytest.approx([each[2] for each in then.values()], abs=0.01)
        span = playback.span()
        charts, figures = playback.charts(span["dusk"])["sides"][0], headless.days.iloc[day - 1]
        for figure in (*CHARTED, *AGAINST_USUAL_WAYS):
            expected = None if pd.isna(figures[figure]) else pytest.approx(figures[figure], abs=1e-6)
            assert charts["today"][figure][-1] == expected, figure
        assert dict(charts["reasons"]) == trips.reason.value_counts().to_dict()
        feed, messages = playback.feed(0, math.inf, "", "", 10**6), headless.messages[headless.messages.day == day]
        ends = sorted((row["sender"], row["receiver"]) for row in feed["rows"])
        assert ends == sorted(zip(messages.sender, messages.receiver, strict=True))
        assert not [row for row in feed["rows"] if "nan" in row["text"].split() or "nobody" in row["receiver"]]
    result = playback.result(0)
    result.verify()
    assert result.summary == headless.summary
    pd.testing.assert_frame_equal(result.trips, headless.trips)
    assert ("messages" in result.tables) == scenario.record.messages


@pytest.mark.parametrize("name", ready_scenarios())
def test_a_ready_scenario_opens_with_cars_on_the_move(name):
    playback = Playback([load_scenario(name) if name in ("town", "launch", "on-demand") else small(name)])
    playback.advance(1, -math.inf, math.inf)
    playback.advance(1, (time := playback.opening(math.inf)) + 1, math.inf)
    rows = pd.DataFrame(playback.frame(time, time + 1)[0]["pieces"], columns=COLUMNS)
    rows = rows[(rows.start <= time + 0.1) & ((rows.from_x != rows.to_x) | (rows.from_y != rows.to_y))]
    assert rows.agent.nunique() >= {"launch": 20, "town": 12}.get(name, 2)


def test_two_sides_keep_in_step_on_the_same_people():
    bench = Bench("city", (small("city"),)).compared(True).changed(1, {"centre.interval": "7", "demand.lead": "0"})
    playback = Playback(bench.sides)
    while not playback.advance(2, 470, patience=0.002):
        assert len({run.model.today.number for run in playback.runs}) == 1
    assert all(470 < run.model.today.now <= 477 for run in playback.runs)
    playback.advance(2, math.inf, math.inf)
    one, other = (playback.result(side).trips.query("day == 1") for side in (0, 1))
    same = ["id", "origin_x", "destination_y", "earliest"]
    pd.testing.assert_frame_equal(one[same], other[same])
    assert playback.result(1).summary == ridelab.run(bench.sides[1]).summary != playback.result(0).summary


def test_adoption_counts_people_once_and_draws_the_bass_curve():
    assert Bass(BassSettings()).expected_joined(2) == pytest.approx([0.1, 0.235])
    playback = finished(small("city").with_settings({"days": 4, "adoption.goodwill": 1}), day=4)
    (view,), people = playback.adoption_view(), playback.result(0).people
    members = people[people.joined.notna() & people.quit.isna()]
    assert view["quit"][-1] == people.quit.count() > 0
    assert view["cells"][:, 2:].sum(axis=0).tolist() == [120, len(members)]
    assert view["goodwill"]["counts"][:5] == [(members.goodwill == each).sum() for each in range(1, 6)]
    quitter = people[people.quit == 1].person.iloc[0]
    assert playback.inspections(quitter, 500)[0]["status"] == "Quit on day 1."
    assert finished(by_hand()).adoption_view() == [None]


def _zones_on_a_line():
    rows = [(f"z{a}", f"z{b}", abs(a - b) + 0.5) for a in range(5) for b in range(5)]
    return {"kind": "zones", "matrix": pd.DataFrame(rows, columns=["origin", "destination", "distance"])}


def _roads(located):
    graph = nx.relabel_nodes(nx.path_graph(5), lambda node: f"z{node}")
    nx.set_edge_attributes(graph, 1.0, "length")
    for number, node in enumerate(graph if located else ()):
        graph.nodes[node].update(x=float(number), y=number % 2 * 0.5)
    return {"kind": "roads", "network": graph}


NAMED = pd.DataFrame({"id": ["d", "r"], "role": ["driver", "rider"], "origin": ["z0", "z1"], "destination": "z4"})
LONLAT = NAMED[["id", "role"]].assign(origin_lon=[10, 10.01], origin_lat=60, destination_lon=10.2, destination_lat=60.1)


@pytest.mark.parametrize(
    ("city", "trips"),
    [(_zones_on_a_line(), NAMED), (_roads(True), NAMED), (_roads(False), NAMED), ({"kind": "plane"}, LONLAT)],
    ids=["zones with no coordinates", "roads", "roads with no coordinates", "longitude and latitude"],
)
def test_cars_move_within_the_map_of_every_kind_of_city(city, trips):
    playback = finished(by_hand(trips.assign(earliest=480), city=city))
    result, size = playback.result(0), playback.describe()["map"]["size"]
    result.verify()
    start, end = result.trips.loc[1, ["pickup", "dropoff"]]
    way = [on_screen(playback, time)["d"] for time in np.linspace(start + 0.01, end - 0.01, 4)]
    assert [riders for _, riders, _ in way] == [1] * 4
    assert np.all(np.diff([abs(at - way[0][2]) for _, _, at in way]) > 0)
    assert all(abs(at.real) <= size[0] / 2 + 1e-6 and abs(at.imag) <= size[1] / 2 + 1e-6 for _, _, at in way)
    if city["kind"] == "plane":
        assert size[0] / size[1] == pytest.approx(1, abs=0.01)  # at 60° north, a degree east is half a degree north


@pytest.mark.parametrize("horizon", ["rolling", "posteriori", "static"])
@pytest.mark.parametrize("people", [0, 1, 40])
def test_every_horizon_can_be_watched_with_anybody_or_nobody(horizon, people):
    demand = {"kind": "commuters", "people": people, "returns": True}
    playback = finished(load_scenario({"demand": demand, "centre": {"horizon": horizon}, "days": 2}), day=2)
    span = playback.span()
    pieces = playback.frame(span["dawn"], span["dusk"])[0]["pieces"]
    assert np.isfinite(pieces).all()
    assert len(set(pieces[:, 0])) >= people
    assert playback.charts(span["dusk"])["sides"][0]["today"]["success_pct"][-1] == pytest.approx(
        playback.runs[0].model.accounts.days[-1]["success_pct"]
    )


def test_only_the_hours_in_which_hardly_anybody_travels_are_a_lull():
    trips = THREE.loc[[0] * 60].assign(id=range(60), earliest=[120] + [480] * 59)
    playback = finished(by_hand(trips))
    assert [playback.frame(start, start + 2)[0]["is_lull"] for start in (125, 300, 479, 500)] == [
        True,
        True,
        False,
        False,
    ]


def test_a_side_with_another_hub_has_its_people_start_there():
    hub = {"demand": {"kind": "hub", "people": 30}, "mechanism": {"kind": "insertion"}, "fleet": {"vehicles": 8}}
    moved = load_scenario(hub, {"fleet.depot": [3, 3]})
    assert finished(load_scenario(hub), moved).result(1).summary == ridelab.run(moved).summary


def test_offers_refusals_and_gains_are_put_in_words():
    playback = finished(load_scenario(scenario_of(SECOND_CHOICE, PLANE), {"incentives.driver": 1}))
    refuser, driver = (playback.inspections(name, 500)[0] for name in "rd")
    assert refuser["status"] == "Not served: no acceptable offer was found. Said no because the bus is 0.84 cheaper."
    assert ("Usual way", "by bus, at a cost of 5.20") in refuser["private"]
    offer = "proposes r for good: drive from 07:00 to 07:20 and get 4.44, with a reward of 1.00; sharing saves 16.0 km"
    assert offer in [row["text"] for row in driver["messages"]]
    assert ("Gained by the ride", "4.33") in driver["private"]
    assert "Gained by the ride" not in dict(playback.inspections("d", 430)[0]["private"])

    assert "net_distance_saved" in playback.describe()["figures"]
    assert playback.charts(430)["sides"][0]["gains"] == []
    assert playback.charts(500)["sides"][0]["gains"] == [
        ["Drivers who would go by car", 1, pytest.approx(13 / 3), 0],
        ["Riders who would go by car", 1, pytest.approx(5 / 3), 0],
    ]
    assert list(finished(by_hand()).describe()["figures"]) == list(CHARTED)
