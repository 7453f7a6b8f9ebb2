"""Reports of a town whose people choose, and the warning where they do not."""

import pandas as pd
import pytest

import ridelab
from ridelab.cli import main
from ridelab.reports import town
from ridelab.reports.assumptions import assumptions
from ridelab.reports.digits import percent
from ridelab.reports.key_figures import amount
from ridelab.reports.parts import Finding, Lines, Points, Tiles
from ridelab.reports.reporting import report_of
from ridelab.reports.willingness import best_case, own_demand
from ridelab.simulation.scenario.files import load_scenario

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

SMALL = {"demand.people": 150, "days": 2, "adoption": False, "choice.reconsider": 1, "choice.stranger": 0}
WILLING = {"demand": {"people": 12}}
FLEET = {"mechanism": {"kind": "insertion"}, "fleet": {"vehicles": 2}}


def parts(result, kind):
    return [part for part in report_of(result).parts if isinstance(part, kind)]


def opening(result):
    (finding,) = parts(result, Finding)
    return " ".join([*finding.sentences, finding.caveat])


def assumed(*changes):
    scenarios = [load_scenario("town", each).tables() for each in changes]
    return " ".join(list(assumptions(scenarios))[1].points)


def test_the_sentences_of_a_worked_town():
    figures = {"all_trips": 2000, "trips": 40, "asked_pct": 2.0, "success_pct": 80.0, "from_carpool_pct": 50.0}
    figures |= {"share_car_pct": 78.4, "share_bus_pct": 20.0, "share_taxi_pct": 0.0, "share_scheme_pct": 1.6}
    figures |= {"car_distance": 9900.0, "base_car_distance": 10_000.0, "car_distance_change_pct": -1.0}
    figures |= {"people_surplus": -300.0, "public_balance": 250.0, "price_revenue": 310.0, "rewards": 60.0}
    figures |= {"net_distance_saved": -20.0}
    days = pd.DataFrame({"day": [1, 2], "all_trips": [1000, 1000], "served": [30, 2]})
    days = days.assign(car_distance=[5000, 4900], base_car_distance=5000)
    assert town.sentences(figures, {"currency": "£", "launch": [{"to_day": 1}]}, days) == [
        "Of all 2,000 trips in 2 days, 1.6% were made with the scheme (0.2% once the launch policy had ended), "
        "against 78% alone by car and 20% by bus.",
        "Only 2% of the trips asked for a ride, and 80% of those were served; "
        "50% of the served trips would have been carpools anyway.",
        "Against the same people at base prices with no scheme, all car distance fell by 1% (100 km).",
        "Changed prices removed 120 km of car distance, and the scheme's own rides added 20 km.",
        "People take time to note a price: on the last day, all car distance was 2% below base.",
        "All travellers together lost £300, and the public purse gained £250, "
        "counting rewards of £60 and a net change in fares and parking of £310.",
    ]


@pytest.mark.parametrize(
    ("scenario", "is_best_case", "is_own_demand"),
    [
        ({}, True, False),
        ({"fallback": {"kind": "insertion"}}, True, False),
        (FLEET, False, True),
        (FLEET | {"launch": [{"set": {"mechanism.kind": "matching"}}]}, True, False),
        ({"mechanism": {"kind": "not installed"}}, True, False),
        ({"mechanism": {"kind": "none"}}, False, False),
        ({"choice": {}}, False, False),
        (FLEET | {"choice": {}}, False, False),
    ],
    ids=str,
)
def test_only_private_cars_without_choice_are_a_best_case(scenario, is_best_case, is_own_demand):
    assert (bool(best_case([scenario])), bool(own_demand([scenario]))) == (is_best_case, is_own_demand)
    assert best_case([scenario, {"choice": {}}, {}])[0].startswith("In the settings that share private cars")


def test_runs_sweeps_and_decisions_of_willing_people_say_so():
    sweep = ridelab.sweep(WILLING, vary={"centre.interval": [5, 10]}, reps=1, workers=1)
    best = ridelab.optimise(WILLING, free={"centre.interval": [5, 10]}, maximise="served", runs=20, workers=1)
    for result in (ridelab.run(WILLING), sweep, best):
        assert "assumed willing to share a car, so these figures are a best case" in opening(result)


def test_a_run_opens_with_the_whole_town():
    result = ridelab.run("town", set=SMALL)
    result.verify()
    share = percent(100 * result.trips["served"].sum() / result.summary["all_trips"])
    assert f"{share}% were made with the scheme" in opening(result)
    assert "best case" not in opening(result)
    figures = parts(result, Tiles)[0].figures
    assert (figures[0][:2], figures[-1][0]) == (
        ("All trips that use the scheme", f"{share}%"),
        "Trips served, of those that asked",
    )
    chart = parts(result, Lines)[0]
    assert chart.series["by bus"] == result.days.set_index("day")["share_bus_pct"].to_dict()
    assert sum(curve[2] for curve in chart.series.values()) == pytest.approx(100)


@pytest.mark.parametrize("scheme", [{}, {"mechanism.kind": "insertion", "fleet.vehicles": 3}], ids=str)
def test_prices_are_credited_only_with_what_they_do_without_a_scheme(scheme):
    assert "Changed prices" not in opening(ridelab.run("town", set=SMALL | scheme))
    charged = SMALL | {"modes.car.fare": 4}
    alone = ridelab.run("town", set=charged | {"mechanism.kind": "none"}).summary
    removed = amount("car_distance", alone["base_car_distance"] - alone["car_distance"], {})
    words = f"hanged prices removed {removed} of car distance, and the scheme's own rides"
    assert words in opening(ridelab.run("town", set=charged | scheme))


def test_a_sweep_gives_the_last_day_of_its_best_price():
    sweep = ridelab.sweep("town", vary={"modes.car.fare": [0, 9]}, set=SMALL, reps=1, workers=1)
    last = ridelab.run("town", set=SMALL | {"modes.car.fare": 9}, seed=sweep.seeds[0]).days.iloc[-1]
    assert f"on the last day, all car distance was {percent(-last['car_distance_change_pct'])}% below" in opening(sweep)


def test_a_sweep_and_a_search_of_parking_charges_name_the_least_car_distance():
    free, changes = {"modes.car.fare": [0, 9]}, SMALL | {"days": 1, "mechanism.kind": "none"}
    sweep = ridelab.sweep("town", vary=free, set=changes, reps=2, workers=1)
    assert "the setting modes.car.fare = 9 lowers all car distance the most" in opening(sweep)
    best = ridelab.optimise("town", free=free, set=changes, minimise="car_distance", runs=20, workers=1)
    assert "all car distance fell by" in opening(best)
    assert parts(best, Tiles)[0].figures[0][0] == "Change in all car distance, against base"
    assert "As a policy, modes.car.fare is 9. In base it is 0." in parts(best, Points)[0].points


def test_the_assumptions_give_the_shares_the_policies_and_the_cost_of_a_trip():
    text = assumed({"modes.bus.cost_per_trip": 0, "launch.0.modes.bus.fare": 0, "choice.stranger": 1})
    assert "76% alone by car, 10% in people's own carpools and 14% by bus, as the scenario states" in text
    assert "by 1 unit of utility (choice.stranger)." in text
    assert "19.5 minutes (choice.scale, at its default)" in text
    assert "modes.bus.fare is 0 from day 1 to day 60. In base it is 1.5." in text
    assert "is 0 for bus, and the fare in base for parking." in text
    assert "That of carpools is a default" in assumed({"choice.shares": None})
    assert "differ in modes.car.fare, which is 0 in base" in assumed(*({"modes.car.fare": n} for n in range(3)))


def test_the_commands_on_a_town_with_no_scheme(tmp_path, capsys):
    changes = ["demand.people=60", "days=1", "adoption=false", "mechanism.kind=none"]
    with pytest.raises(SystemExit, match="0"):
        main(["run", "town", *(f"--set={each}" for each in changes), "--out", str(tmp_path / "run")])
    printed = capsys.readouterr().out
    assert "Nobody asked for a ride." in printed
    assert "Trips served" not in printed
    with pytest.raises(SystemExit, match="0"):
        main(["export", str(tmp_path / "run"), "--out", str(tmp_path / "gis")])
    assert sorted(file.name for file in (tmp_path / "gis").iterdir()) == ["flows.geojson", "trips.geojson"]
    assert "Nobody asked for a ride. Against the same people" in opening(ridelab.load(tmp_path / "run"))
