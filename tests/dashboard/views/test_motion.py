import numpy as np
import pandas as pd

import ridelab
from ridelab.dashboard.views.motion import DRIVER, OFF_SHIFT, SLOWED, STANDING, VEHICLE
from ridelab.tests.dashboard.views.test_playback import by_hand, finished, on_screen


def test_the_map_marks_cars_that_stand_or_are_slowed():
    slow = {"city.stop_time": 1, "city.speed_by_time": {"8:05": 0.5, "8:09": 1.0}}
    playback, middle = finished(by_hand().with_settings(slow)), 5 + 2j
    assert playback.describe()["marks"] == [STANDING, SLOWED]
    assert on_screen(playback, 482.5)["dan"] == (DRIVER + STANDING, 1, 2 - middle)
    assert on_screen(playback, 484)["dan"] == (DRIVER, 1, 3 - middle)
    assert on_screen(playback, 487)["dan"] == (DRIVER + SLOWED, 1, 5 - middle)
    assert on_screen(playback, 490)["dan"] == (DRIVER, 1, 7 - middle)
    assert on_screen(playback, 495.5)["dan"] == (DRIVER + STANDING, 0, 10 + 2j - middle)
    assert playback.inspections("dan", 482.5)[0]["status"].endswith("At a stop until 08:03.")
    assert playback.inspections("dan", 487)[0]["status"].endswith("at 50% of the usual speed.")


def test_every_vehicle_is_on_the_map_once_through_shared_stops_and_changes_of_speed():
    scenario = ridelab.Scenario(
        city={"kind": "grid", "width": 4, "height": 4, "stop_time": 1.5, "speed_by_time": {"7:10": 0.5, "7:25": 1}},
        demand={"people": 60, "duration": 30, "driver_share": 0},
        mechanism={"kind": "insertion"},
        fleet={"vehicles": 3},
    )
    playback = finished(scenario)
    for time in np.arange(425.1, 460, 0.7):
        assert {"av0", "av1", "av2"} <= on_screen(playback, time).keys()


def test_a_vehicle_is_marked_outside_its_shift():
    shifts = pd.DataFrame({"id": ["day", "night"], "shift_start": ["8:00", "22:00"], "shift_end": ["9:00", "6:00"]})
    playback = finished(by_hand(mechanism={"kind": "insertion"}, fleet={"path": shifts}))
    assert playback.describe()["marks"] == [OFF_SHIFT]
    for time, on_shift in ((300, "night"), (470, None), (530, "day"), (545, None), (1330, "night")):
        glyphs = {name: on_screen(playback, time)[name][0] for name in shifts["id"]}
        assert glyphs == {name: VEHICLE + OFF_SHIFT * (name != on_shift) for name in shifts["id"]}
    assert playback.inspections("day", 470)[0]["status"] == "Off shift."
