from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.importing import guess_scenario
from ridelab.runtime.errors import InputError
from ridelab.simulation.scenario.demand import build_demand
from ridelab.simulation.scenario.files import load_scenario
from ridelab.tests.importing import samples
from ridelab.tests.importing.samples import FILES, LEAVE, ROWS, cycle, ends
from ridelab.tests.worked import run

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning", "error::RuntimeWarning")

POINTS = ends("start_lng", "start_lat", "end_lng", "end_lat")
ALL_WILLING = {"choice": None, "days": 1}
ZONES = "zone,lon,lat\n1,11.50,48.1\n2,11.65,48.1\n3,11.50,48.2\n"


@pytest.fixture
def guess(tmp_path):
    def guess(content, city=None):
        text = content if isinstance(content, str) else pd.DataFrame(content).to_csv(index=False)
        (tmp_path / "trips.csv").write_text(text, encoding="utf-8")
        (tmp_path / "city.csv").write_text(city or "")
        return guess_scenario(tmp_path / "trips.csv", tmp_path / "city.csv" if city else None)

    return guess


@pytest.mark.parametrize("name", FILES)
def test_files_that_people_have(guess, name):
    columns, expected = FILES[name]
    draft = guess(columns)
    assert {key: draft.get(key) for key in expected} == expected
    demand = build_demand(load_scenario(draft.tables()))
    assert len(demand.people) == ROWS
    if name != "shifts":
        assert demand.people.home == pytest.approx(samples.A + 1j * samples.B)
    if "choice" in (tables := draft.tables()):
        assert run(tables, days=1).summary["all_trips"] >= ROWS
        tables |= ALL_WILLING
    summary = run(tables).summary
    assert summary["success_pct"] > (75 if "fleet_served" in summary else 5)


def test_bad_rows_and_stray_dates(guess):
    times = LEAVE.astype(str).to_numpy(object)
    times[:2] = "", "2009-01-01 00:03:00"
    draft = guess(POINTS | {"pickup time": times})
    assert (draft.get("demand.bad_rows"), draft.get("demand.dates")) == ("skip", ["2026-03-04", "2026-03-04"])
    assert run(draft.tables()).summary["trips"] == ROWS - 2


@pytest.mark.parametrize(("ahead", "zone"), [(0, "UTC"), (5, "America/New_York")])
def test_unix_times_that_are_local_already(guess, ahead, zone):
    hours = np.random.default_rng(0).uniform(7, 25, 240) + ahead
    near = {"start_lng": -73.99, "start_lat": 40.75, "end_lng": -73.95, "end_lat": 40.78}
    assert guess(near | {"start": (1_767_571_200 + 3600 * hours).astype(int)}).get("demand.timezone") == zone


@pytest.mark.parametrize("day", [0, 46085])
def test_times_that_lost_their_format(guess, day):
    with pytest.raises(InputError, match="count of days"):
        guess(POINTS | {"pickup time": day + np.linspace(0.3, 0.4, ROWS)})


def test_only_a_thin_sample_is_laid_on_one_day(guess):
    daily = POINTS | {"start time": LEAVE + pd.to_timedelta(np.arange(ROWS), "D")}
    assert guess(daily | {"taxi id": np.arange(ROWS)}).get("demand.one_day")
    assert not guess(daily | {"taxi id": cycle(1, 2)}).get("demand.one_day")


def test_costs_follow_the_currency_of_the_fares(guess):
    draft = guess(POINTS | {"pickup": LEAVE, "fare": 100 * (3 + 1.8 * 1.3 * samples.KM)})
    assert draft.get("costs.per_hour") == pytest.approx(1200, rel=0.01)


def test_trips_between_zones(guess):
    trips = {"VendorID": 1, "pickup_datetime": LEAVE, "PULocationID": cycle(1, 2, 264), "DOLocationID": 3}
    with pytest.raises(InputError, match=r"'PULocationID' and 'DOLocationID'.*--city"):
        guess(trips)
    with pytest.raises(InputError, match="are not those of"):
        guess(trips, "zone,lon,lat\nA,11.5,48.1\nB,11.6,48.1\n")
    summary = run(guess(trips, ZONES).tables()).summary
    assert (summary["trips"], summary["rows_skipped"]) == (40, 20)


@pytest.mark.parametrize(
    "table",
    [
        "geo_code1,geo_code2,all,from_home,car_driver\n1,2,99,0,60\n3,2,99,0,20\n2,2,99,0,7\n",
        "w_geocode,h_geocode,S000,createdate\n2,1,60,20230321\n2,3,20,20230321\n",
        "a,b,c\n1,2,60\n3,2,20\n",
        ",1,2,3\n1,0,60,0\n2,0,0,0\n3,0,20,0\n",
        "<NUMBER OF ZONES> 3\nOrigin 1\n2 : 60;\nOrigin 3\n2 : 20;\n",
    ],
)
def test_origin_destination_tables(guess, table):
    result = run(guess(table, ZONES).tables() | ALL_WILLING)
    assert (len(result.trips), set(result.trips["origin"]), set(result.trips["destination"])) == (80, {"1", "3"}, {"2"})
    assert result.summary["net_distance_saved"] > 0


def test_any_table_gives_a_scenario_that_can_be_read_or_an_input_error(guess, tmp_path):
    columns = [item for columns, _ in FILES.values() for item in pd.DataFrame(columns).head(16).items()]
    odd = st.sampled_from(["", "0", "x", "1e308", "-1", "7:30", "2026-03-04", "yes", 'a"\nb'])
    headers = st.sampled_from([header for header, _ in columns])

    @settings(max_examples=15)
    @given(st.sampled_from(list(FILES)), st.dictionaries(headers, odd | st.none(), max_size=2), st.data())
    def check(name, added, data):
        frame = pd.DataFrame(FILES[name][0]).head(data.draw(st.sampled_from([1, 16])))
        changed = data.draw(st.dictionaries(st.sampled_from(list(frame)), odd | st.none(), max_size=2))
        for header, cell in (added | changed).items():
            frame = frame.drop(columns=header, errors="ignore") if cell is None else frame.assign(**{header: cell})
        draft = None
        with suppress(InputError):
            draft = guess(frame)
        if draft and draft.is_complete:
            (tmp_path / "s.toml").write_text(draft.as_toml(tmp_path)[0], encoding="utf-8")
            assert len(build_demand(load_scenario(tmp_path / "s.toml")).people)

    check()
