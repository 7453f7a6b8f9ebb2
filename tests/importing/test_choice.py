"""How people travel now, as `init` takes it from their files."""

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.importing import guess_scenario
from ridelab.importing.modes import mode_of
from ridelab.runtime.errors import noting
from ridelab.tests.importing.samples import FILES, LEAVE, ROWS, A, B, clock, cycle

pytestmark = pytest.mark.filterwarnings("error::ridelab.InputWarning")

STAFF = {"Home lon": A, "Home lat": B, "Work lon": -97.6, "Work lat": 30.4, "Leaves home": clock(LEAVE)}
ZONES = pd.DataFrame({"zone": ["A", "B", "C"], "x": [0, 3, 0], "y": [0, 0, 10]})
CENSUS = {"home": ["A", "C"], "work": "B", "all": [100, 200], "from_home": 0, "car_driver": [20, 110]}
CENSUS |= {"car_passenger": [5, 25], "bus": [15, 40], "coach": [0, 10], "foot": [60, 0], "other": [0, 15]}


@pytest.fixture
def init(tmp_path):
    def init(columns, has_zones=False):
        pd.DataFrame(columns).to_csv(tmp_path / "trips.csv", index=False)
        ZONES.to_csv(tmp_path / "zones.csv", index=False)
        draft = guess_scenario(tmp_path / "trips.csv", tmp_path / "zones.csv" if has_zones else None)
        (tmp_path / "s.toml").write_text(draft.as_toml(tmp_path)[0], encoding="utf-8")
        return draft, tmp_path / "s.toml"

    return init


def first_day(file, **changes):
    result = ridelab.run(file, set={"days": 1} | changes)
    result.verify()
    return result


def test_a_census_keeps_every_mode_and_its_drivers_distance(init):
    draft, file = init(CENSUS, has_zones=True)
    result = first_day(file)
    counts = {"car": 100, "carpool": 60, "bus": 65, "walking": 60, "other": 15}
    assert result.people["base_mode"].value_counts().to_dict() == counts
    assert result.summary["base_car_distance"] == pytest.approx(1.3 * (20 * 3 + 110 * np.hypot(3, 10)))
    assert (~result.people["car_available"]).mean() == pytest.approx((1 - 130 / 300) / 2, abs=0.01)
    assert (draft.get("choice.stranger"), draft.remarks) == (1.5, [])


def test_columns_that_count_people_twice_are_no_modes(init):
    draft, _ = init(CENSUS | {"public transport": [15, 50]}, has_zones=True)
    assert (draft.get("demand.mode_columns"), draft.get("demand.columns.trips")) == (None, "car_driver")


def test_people_in_no_column_of_modes_are_told_of(init):
    draft, _ = init(CENSUS | {"all": [150, 250], "from_home": 50}, has_zones=True)
    assert draft.get("demand.people") == 300
    assert "25% of 'all'" in draft.remarks[0]


@pytest.mark.parametrize(("trips", "people"), [(150_000, 150_000), (300_000, 200_000)])
def test_a_table_with_no_modes(init, trips, people):
    draft, _ = init({"origin": ["A"], "destination": "B", "trips": trips}, has_zones=True)
    shares = draft.entries["choice.shares"]
    assert (draft.get("demand.people"), shares.value, shares.basis) == (people, {"carpool": 0.1}, "assumed")


def test_a_price_edited_by_hand_is_a_policy_that_people_have_time_to_note(init):
    _, file = init(STAFF | {"Mode": cycle("car", "car", "car", "bus", "car", "carpool")})
    file.write_text(file.read_text().replace("fare = 0  #", "fare = 6  #"))
    with noting() as notes:
        summary = ridelab.run(file, set={"mechanism.kind": "none"}).summary
    assert summary["car_distance_change_pct"] < -3
    assert summary["price_revenue"] > 0
    assert not any("taken note" in note for note in notes)


def test_modes_in_other_words_give_the_shares(init):
    answers = cycle(*["Drive alone"] * 6, "Get a lift", "By bus", "Tram", "I cycle")
    draft, file = init(STAFF | {"How do you travel?": answers})
    shares = draft.entries["choice.shares"]
    assert (shares.value, shares.basis) == ({"carpool": 0.2, "bus": 0.1, "train": 0.1, "bicycle": 0.1}, "read")
    first_day(file, **{"choice.shares.carpool": 0.05})


@pytest.mark.parametrize(
    "columns",
    [
        {"Has a car": cycle("yes", "yes", "no")},
        {"car_available": cycle(2, 1, 0)},
        {"Car available": cycle("Y", "Y", "N"), "Mode": "Drive alone"},
        {"car_available": cycle(1, 1, 0), "bus_time": cycle(30, "", 25, 40, 35, "")},
    ],
)
def test_people_with_no_car_get_a_mode(init, columns):
    with noting():  # where they have no bus either, very many share
        people = first_day(init(STAFF | columns)[1]).people
    assert people["car_available"].tolist() == people["has_car"].tolist() == list(cycle(True, True, False))
    assert set(people["base_mode"][2::3]) <= {"bus", "carpool"}


def test_a_modes_own_times_and_fares_are_read(init):
    own = {
        "Cycle time": cycle(20, ""),
        "bus_fare": 3.5,
        "car_fare": 4,
        "Mode": cycle("car", "bus", "bike", "car", "car", "carpool"),
    }
    draft, file = init(STAFF | own)
    assert (draft.get("demand.columns.bike_time"), draft.get("demand.columns.earliest")) == (
        "Cycle time",
        "Leaves home",
    )
    # Everybody notes at once that parking and the bus are free, and so they pay that much less.
    free = {"choice.base": {"modes.car.fare": 9, "modes.bus.fare": 9}, "modes.bus.fare": 0, "choice.reconsider": 0}
    with noting():
        summary = first_day(file, **free, **{"mechanism.kind": "none"}).summary
    assert summary["price_revenue"] == pytest.approx(-ROWS / 6 * (3 * 4 + 3.5 + 4 / 2))


def test_only_the_staff_of_one_workplace_are_colleagues(init):
    draft, file = init(STAFF)
    assert draft.get("choice.stranger") == 1
    first_day(file)
    assert init(STAFF | {"Work lon": cycle(-97.6, -97.5)})[0].get("choice.stranger") == 1.5
    assert init(FILES["taxis"][0])[0].tables().keys().isdisjoint({"choice", "days"})


def test_a_file_of_several_days_keeps_its_length(init):
    draft, file = init(FILES["own"][0] | {"Date": cycle("2026-03-02", "2026-03-03", "2026-03-04")})
    assert "3 days" in draft.remarks[0]
    assert len(ridelab.run(file).days) == 3


def test_the_headers_of_the_census_of_england_keep_their_bus(init):
    counts = {"Driving a car or van": 50, "Passenger in a car or van": 5, "Bus, minibus or coach": 30, "On foot": 15}
    draft, file = init({"home": ["A"], "work": "B", "All categories": 100, "Minutes by bus": 20} | counts, True)
    assert first_day(file).people["base_mode"].value_counts().to_dict() == {
        "car": 45,
        "bus": 30,
        "walking": 15,
        "carpool": 10,
    }
    assert draft.remarks == []


@pytest.mark.parametrize(
    ("words", "mode"),
    [
        ("Public transportation (excluding taxicab)", "bus"),
        ("Taxicab, motorcycle, bicycle, or other means", "other"),
        ("Car, truck, or van - carpooled", "carpool"),
        ("Bus passenger", "bus"),
        ("Car driver with passenger(s)", "carpool"),
        ("Drive with others", "carpool"),
        ("I give a colleague a lift", "carpool"),
        ("Car share - passenger", "passenger"),
        ("Park & Ride", "other"),
        ("Motor cycle", "other"),
    ],
)
def test_usual_words_for_modes(words, mode):
    assert mode_of(words) == mode


def test_drivers_of_carpools_are_counted_once(init):
    counts = {"Drive alone": 7, "Car share - driver": 1, "Car share - passenger": 1, "Bus": 1}
    answers = cycle(*(words for words, count in counts.items() for _ in range(count)))
    assert init(STAFF | {"How do you travel?": answers})[0].get("choice.shares") == {"carpool": 0.2, "bus": 0.1}


def test_a_census_counts_drivers_of_carpools_once(init):
    counts = {"Drive alone": 70, "Car share - driver": 10, "Car share - passenger": 10, "Bus": 10}
    people = first_day(init({"home": ["A"], "work": "B", "all": 100} | counts, True)[1]).people
    assert people["base_mode"].value_counts().to_dict() == {"car": 70, "carpool": 20, "bus": 10}


def test_a_column_of_no_known_mode_is_named(init):
    (remark,) = init(CENSUS | {"all": [103, 203], "Funicular": 3}, has_zones=True)[0].remarks
    assert "'Funicular'" in remark


def test_answers_that_name_no_mode_are_told_of(init):
    answers = cycle("Drive alone", "Drive alone", "Drive alone", "By bus", "Work from home")
    (remark,) = init(STAFF | {"How do you travel?": answers})[0].remarks
    assert remark.startswith("20.0% of the answers")
    assert "'work from home'" in remark
