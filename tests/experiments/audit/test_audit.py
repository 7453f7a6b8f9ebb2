import json
import shlex

import pytest

import ridelab
from ridelab.cli import main
from ridelab.experiments.audit.auditing import audit
from ridelab.experiments.audit.search import Search
from ridelab.mechanisms import FleetMechanism, MechanismSettings
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.simulation.scenario.demand import build_demand
from ridelab.simulation.scenario.files import load_scenario
from ridelab.simulation.scenario.text import as_toml
from ridelab.tests.mechanisms.test_auction import AUCTION, TWO_AUCTIONS, TWO_BIDS
from ridelab.tests.mechanisms.test_refusals import PLANE, SECOND_CHOICE
from ridelab.tests.worked import BLOCKS, dotted, run_trips, scenario_of, table, trip

FLEET = BLOCKS | {
    "centre": {"interval": 1},
    "mechanism": {"kind": "posted-price"},
    "fleet": {"vehicles": 2, "depot": [0, 0]},
}
HUB = FLEET | {"city": {"kind": "plane", "speed": 60}, "centre": {"interval": 3}, "mechanism": {"kind": "last-mile"}}
STOPS_EARLY = "id dx dy rate\na -6 6 0.90\nb 5 -5 0.73\nc -6 2 0.96\nd -7 6 0.70"
FLOOR_FALLS = "id dx dy rate\na -6 1 0.71\nb -5 -2 0.70\nc -4 0 0.81\nd 1 1 0.57\ne -3 1 0.92"
CARPOOLERS = """
id role   ox oy dx dy earliest preferred per_hour delay_per_hour
a  either 0  0  12 0  420      420       12       6
b  either 1  1  11 0  420      428       30       15
c  either 2  0  10 2  420      424       6        20
"""


def audited(trips, base, **changes):
    return audit(scenario_of(trips, base), set=dotted(changes))


def from_hub(text):
    return table(text).assign(origin_x=0, origin_y=0, announce=0)


def test_a_lone_bidder_gains_by_bidding_just_above_the_cost_only_as_published():
    lone = table(TWO_BIDS)[:2]
    found = audited(lone, AUCTION, mechanism__variant="paper")
    assert (found.agents_tried, found.manipulable, found.worse_off) == (2, 1, 0)
    assert 7.98 < found.largest_gain < 8
    assert "no proof" in str(audited(lone, AUCTION))


def test_the_command_shown_replays_the_lie_that_wins_the_second_auction(tmp_path, capsys):
    table(TWO_AUCTIONS).to_csv(tmp_path / "trips.csv", index=False)
    path = tmp_path / "two auctions.toml"
    path.write_text(as_toml(load_scenario(AUCTION | {"demand": {"kind": "file", "path": tmp_path / "trips.csv"}})))

    def call(*words):
        with pytest.raises(SystemExit) as exit:
            main(list(words))
        assert exit.value.code == 0
        return capsys.readouterr().out

    found = json.loads(call("audit", str(path), "--json"))
    assert (found["agents_tried"], found["largest_gain"], found["centre_balance"]) == (5, 3, 0)
    assert found["examples"][0]["person"] == "a"
    call(*shlex.split(found["examples"][0]["command"])[1:], "--out", str(tmp_path / "out"))
    assert ridelab.load(tmp_path / "out").trips.set_index("id").loc["a", "payment"] == 5


def test_no_lie_pays_when_auctions_are_cleared_together():
    found = audited(TWO_AUCTIONS, AUCTION, mechanism__joint=True)
    assert (found.manipulable, found.largest_gain, found.examples) == (0, 0, [])


def test_no_cost_report_pays_under_exact_vcg_but_one_does_under_the_threshold_rule():
    def lies(**rules):
        found = audited(CARPOOLERS, BLOCKS, mechanism={"kind": "carpool", "cover": "exact", **rules})
        return found, [each for each in found.examples if "hourly" in each["lie"]]

    found, reports = lies(payments="vcg")
    assert (reports, found.manipulable, found.worse_off) == ([], 0, 0)
    assert found.centre_balance < 0
    assert lies(payments="threshold")[1]


def test_announcing_late_halves_a_posted_price():
    found = audited("id ox oy dx dy announce\nr1 1 0 11 0 0\nr2 1 0 11 0 0", FLEET)
    assert (found.manipulable, found.largest_gain) == (2, 5.5)
    assert found.examples[0]["lie"] == "announcing 1 minute later"


@pytest.mark.parametrize(
    ("trips", "base", "payer", "most"),
    [("id ox oy dx dy announce\nr 1 0 11 0 0", FLEET, "r", 11), (TWO_BIDS, AUCTION, "near", 10)],
)
def test_a_payment_above_the_quote_or_the_value_is_counted(trips, base, payer, most):
    scenario = load_scenario(scenario_of(trips, base))
    search = Search(scenario, build_demand(scenario))
    result = search.truthful
    for payment, counted in ((most, 0), (most + 0.01, 1)):
        result.trips.loc[result.trips["id"] == payer, "payment"] = payment
        assert search.stakes.paying_too_much(result, 1e-4) == counted


@pytest.mark.parametrize(
    ("trips", "rule", "vehicles", "liar", "least_gain"),
    [(STOPS_EARLY, "top-down", 2, "a", 0.78), (FLOOR_FALLS, "bottom-up", 1, "b", 0.2)],
)
def test_the_published_last_mile_rules_reward_a_false_bid(trips, rule, vehicles, liar, least_gain):
    found = audited(from_hub(trips), HUB, mechanism={"rule": rule, "variant": "paper"}, fleet__vehicles=vehicles)
    assert [
        each
        for each in found.examples
        if each["person"] == liar and each["gain"] > least_gain and "rate" in each["lie"]
    ]


@pytest.mark.parametrize(
    ("trips", "vehicles", "rule"),
    [(STOPS_EARLY, 2, "top-down"), (FLOOR_FALLS, 1, "bottom-up"), (STOPS_EARLY, 2, "raising-cost")],
)
def test_the_repaired_last_mile_rules_do_not(trips, vehicles, rule):
    found = audited(from_hub(trips), HUB, mechanism__rule=rule, fleet__vehicles=vehicles)
    assert (found.examples, found.worse_off) == ([], 0)


def test_a_ride_for_which_the_truthful_run_asked_no_bid_is_judged_by_the_true_value():
    """Overbidding loses 2 - 1 on the way out, and lets the rider announce a way home that gains 10 - 2."""
    trips = """
    id     person role   ox oy dx dy earliest value
    d-out  d      driver 0  0  20 0  420      -
    d-home d      driver 20 0  0  0  900      -
    r-out  r      rider  5  1  15 1  420      1
    r-home r      rider  15 1  5  1  900      10
    """
    found = audited(trips, AUCTION)
    assert (found.manipulable, found.largest_gain, found.won_a_ride) == (1, 7, 0)


def test_waiting_for_a_taxi_to_return_gains_the_ride_at_the_true_rate():
    """The taxi is away when b comes. A later batch carries b for 4 km, worth 1.5 a km and costing 1."""
    trips = table("id ox oy dx dy announce rate\na 0 0 4 0 0 1.5\nb 0 0 0 4 3 1.5")
    found = audited(trips, HUB, fleet__vehicles=1)
    assert (found.manipulable, found.largest_gain, found.won_a_ride) == (1, pytest.approx(2), 0)


def test_compensation_for_a_taxi_is_no_gain():
    """Under this seed only `flaky` fails to show. A lie that pairs r with them earns a taxi's fare, which r spends."""
    trips = """
    id    role   ox oy dx dy earliest
    sure  driver 0  0  12 0  425
    flaky driver 0  1  12 1  420
    r     rider  1  0  11 0  420
    """
    carpool = BLOCKS | {"seed": 2, "mechanism": {"kind": "carpool", "cover": "exact", "payments": "vcg"}}
    stated = run_trips(trips, carpool, behaviour__no_show=0.3, misreport={"person": "r", "tighten": 15})
    assert trip(stated, "r")["payment"] < -10
    with pytest.warns(ridelab.InputWarning, match="everybody shows"):
        found = audited(trips, carpool, behaviour__no_show=0.3)
    assert found.examples == []


def test_no_shows_count_in_the_balance_and_are_off_in_the_command_that_replays_a_lie():
    changes = {"seed": 2, "behaviour.no_show": 0.3, "mechanism.kind": "carpool", "mechanism.penalty": 3}
    scenario = scenario_of(CARPOOLERS)
    with pytest.warns(ridelab.InputWarning):
        found = audit(scenario, set=changes)
    assert found.centre_balance == ridelab.run(scenario, set=changes).summary["centre_balance"] != 0
    assert found.examples[0]["set"]["behaviour.no_show"] == 0
    assert "behaviour.no_show=0.3" not in found.examples[0]["command"]


def test_gains_are_judged_against_the_usual_way():
    # The bus costs r 5.2 and the ride 1.6 + 4.44. By announcing too late for it, r keeps to the bus and gains 0.84.
    scenario = scenario_of(SECOND_CHOICE[:2], PLANE | {"centre": {"horizon": "rolling"}})
    compelled = audit(scenario, set={"behaviour.refuse_losses": False})
    assert (compelled.manipulable, compelled.worse_off, compelled.examples[0]["person"]) == (1, 1, "r")
    assert compelled.largest_gain == pytest.approx(1.6 + 40 / 9 - 5.2)
    free = audit(scenario)
    assert (free.manipulable, free.worse_off, free.won_a_ride) == (0, 0, 0)


def test_a_value_that_comes_from_the_usual_way_can_be_misreported():
    # The ride spares s 5 of fuel. A lone bidder pays the whole bid, 5 and the reward, or the reward alone by stating 0.
    trips = SECOND_CHOICE.assign(usual_mode="car").iloc[[0, 2]]
    keys = {"mechanism.kind": "auction", "mechanism.variant": "paper", "incentives.rider": 4}
    assert audit(scenario_of(trips, PLANE), set=keys).largest_gain == pytest.approx(5)


def test_a_ride_is_judged_by_the_mechanism_that_gave_it(monkeypatch):
    """The truth gains 7.08 with the driver. A lie that ends in the shuttle, which is worth half, gains 4."""

    class ShuttleSettings(MechanismSettings):
        kind: str = "shuttle"

    class Shuttle(FleetMechanism):
        Settings = ShuttleSettings

        def price(self, market, insertion):
            return 1.0

        def ride_worth(self, bids, direct, ridden):
            return 0.5 * bids.get("value", 0)

    monkeypatch.setattr(MECHANISMS, "registered", {"shuttle": Shuttle})
    trips = "id role ox oy dx dy announce earliest value\nd driver 0 0 7 0 440 490 -\nr rider 1 0 6 0 440 480 10"
    rules = {"costs": {"per_distance": 1}, "fallback": {"kind": "shuttle"}, "fleet": {"vehicles": 1}}
    assert audit(scenario_of(trips, rules | {"city": {"width": 8, "height": 8}})).manipulable == 0
