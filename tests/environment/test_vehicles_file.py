"""The table of vehicles."""

import pandas as pd
import pytest

import ridelab
from ridelab.tests.worked import BLOCKS, run_trips

FLEET = BLOCKS | {"centre": {}, "mechanism": {"kind": "insertion"}, "fleet": {"depot": [3, 3], "cost_per_day": 7}}
TRIP = "id ox oy dx dy announce\n1 0 0 10 0 420"
LINKS = pd.DataFrame({"from": ["a", "b", "c"], "to": ["b", "a", "d"], "length": 1, "time": 1})
ROADS = FLEET | {"city": {"kind": "roads", "network": LINKS}, "fleet": {}}


@pytest.fixture
def run_with(tmp_path):
    def run(text, trips=TRIP, base=FLEET, **changes):
        (tmp_path / "vehicles.csv").write_text(text, encoding="utf-8")
        return run_trips(trips, base, fleet__path=tmp_path / "vehicles.csv", **changes)

    return run


def test_what_a_row_leaves_out_comes_from_the_other_keys(run_with):
    text = (
        "ID;Seats;Start X;Start Y;Shift start;Shift end;Cost per day\n007;8;0;0;6:00 AM;2:30 PM;12,5\n;;;;22:00;6:00;\n"
    )
    vehicles = run_with(text).vehicles[["id", "seats", "start_x", "shift_start", "shift_end", "cost_per_day"]]
    assert vehicles.to_numpy().tolist() == [["007", 8, 0, 360, 870, 12.5], ["av1", 4, 3, 1320, 1800, 7]]


@pytest.mark.parametrize(("count", "ids"), [(1, ["1"]), (5, ["1", "1-2", "1-2'", "1-2-2", "1-3"])])
def test_a_count_takes_the_first_rows_and_starts_over(run_with, count, ids):
    vehicles = run_with("id,seats\n1,8\n1-2,2\n", fleet__vehicles=count).vehicles
    assert (list(vehicles["id"]), list(vehicles["seats"])) == (ids, [8, 2, 8, 2, 8][:count])


@pytest.mark.parametrize("format", ["parquet", "csv"])
def test_ids_are_used_everywhere_and_survive_saving(run_with, tmp_path, format):
    result = run_with("id,start_x,start_y\n007,0,0\n", record__messages=True)
    saved = ridelab.load(result.save(tmp_path / "result", format))
    saved.verify()
    assert {saved.trips["vehicle"][0], saved.legs["vehicle"][0], saved.vehicles["id"][0]} == {"007"}
    assert '"vehicle": "007"' in saved.messages.loc[saved.messages["kind"] == "Confirmation", "content"].item()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,shift_start,shift_end\na,17:00,9:00", "line 2, column 'shift_end': '9:00' is not after the shift's start"),
        ("id,shift_start,shift_end\na,600,600", "line 2, column 'shift_end'"),
        ("id,shift_start\na,soon", "line 2, column 'shift_start': 'soon' is not a time"),
        ("id,seats\na,4\nb,4\na,4", "line 4, column 'id': 'a' is also the id of the vehicle on line 2"),
        ("id,seats\ncentre,4", "line 2, column 'id'"),
        ("id,seats\na,4\nTotal,4", "line 3, column 'id': 'Total' looks like a row of totals"),
        ("id,seats\na,0", "line 2, column 'seats': '0' is below 1"),
        ("id,seats\na,2.5", "line 2, column 'seats': '2.5' is not a whole number"),
        ("id,cost_per_day\na,-1", "line 2, column 'cost_per_day'"),
        ("id,start_x,start_y\na,,\nb,99,0", "line 3, column 'start_x'"),
        ("id,start_x\na,1", "no column 'start_y'"),
        ("id,start\na,station", "line 2, column 'start': this kind of city has no named places"),
        ("id,seats\n", "no vehicles"),
        ("colour,make\nred,any", "no column of a vehicle"),
    ],
)
def test_a_bad_table_gets_one_message(run_with, text, words):
    with pytest.raises(ridelab.InputError, match=r"vehicles\.csv") as error:
        run_with(text)
    assert words in str(error.value)


def test_no_rows_taken_is_refused(run_with):
    with pytest.raises(ridelab.InputError, match=r"fleet\.vehicles = 0"):
        run_with("id,seats\na,4", fleet__vehicles=0)


def test_a_launch_policy_may_take_more_rows_but_names_no_table(run_with):
    more = [{"from_day": 2, "set": {"fleet.vehicles": 3}}]
    assert list(run_with("id,seats\na,4\nb,2", days=2, launch=more).days["fleet_cost"].diff().dropna()) == [7]
    with pytest.raises(ridelab.InputError, match=r"a policy cannot set fleet\.path"):
        run_with("id,seats\na,4", launch=[{"set": {"fleet.path": "other.csv"}}])


def test_a_start_must_be_on_a_road_that_leads_somewhere(run_with):
    trips = "id origin destination announce\nt a b 0"
    with pytest.raises(ridelab.InputError, match=r"vehicles\.csv, line 3, column 'start'"):
        run_with("id,start\nv,a\nw,nowhere", trips, ROADS)
    with pytest.warns(ridelab.InputWarning) as notes:
        run_with("id,start\nv,a\nw,c", trips, ROADS)
    assert any("no road leads from the start of 'w'" in str(note.message) for note in notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("id,capacity\na,8", "'capacity' is not read; is it meant as 'seats'"),
        ("shift_start,shift_end\n6,14", "no shift"),
    ],
)
def test_a_likely_slip_gets_a_note(run_with, text, note):
    with pytest.warns(ridelab.InputWarning, match=note):
        run_with(text)
