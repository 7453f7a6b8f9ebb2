"""The public base class for pairs, as a plug-in uses it."""

import ast
import inspect
import runpy
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab import mechanisms as m
from ridelab.cli import main
from ridelab.docs import api
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.worked import run_trips

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

DOCS = Path(__file__).parents[3] / "docs"
EXAMPLE = DOCS / "examples/punctual_pairs.py"
ROUND_TRIPS = {
    "city": {"width": 6, "height": 6},
    "demand": {"kind": "commuters", "people": 9, "zones": 4, "returns": True, "departure_sd": 5, "working_day_sd": 5},
    "centre": {"horizon": "static"},
    "mechanism": {"kind": "own"},
}
TWO_DRIVERS = """
    id   role   ox oy dx dy earliest
    near driver 0  0  12 0  420
    far  driver 0  2  12 0  420
    r    rider  2  0  10 0  425
"""


@pytest.fixture(autouse=True)
def _registered_for_one_test(monkeypatch):
    monkeypatch.setattr(MECHANISMS, "registered", {})


class OwnSettings(m.PairSettings):
    kind: str = "own"


def rule(plan, **members):
    ridelab.register(type("Own", (m.PairMechanism,), {"Settings": OwnSettings, "plan": plan, **members}))


def commuters(count):
    rng = np.random.default_rng(0)
    home, work = rng.uniform(0, 3, (2, count)), rng.uniform(9, 11, (2, count))
    drives = np.arange(count) % 3 == 0
    return pd.concat(
        pd.DataFrame(
            {"person": [f"p{each}" for each in range(count)], "role": np.where(drives, "driver", "rider")}
            | dict(zip(("origin_x", "origin_y", "destination_x", "destination_y"), (*start, *end), strict=True))
            | {"earliest": [f"{hour}:{minute:02}" for minute in rng.integers(0, 50, count)]}
            | {"passengers": np.where(drives, 1, rng.choice([1, 2, 4], count))}
        )
        for start, end, hour in ((home, work, 7), (work, home, 17))
    )


def test_the_example_runs_with_every_feature_on_a_scenario_that_init_wrote(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commuters(90).to_csv("trips.csv", index=False)
    with pytest.raises(SystemExit):
        main(["init", "trips.csv"])
    runpy.run_path(str(EXAMPLE))
    changes = {"mechanism.kind": "punctual", "city.speed_by_time": {"7:00": 0.6, "9:00": 1}, "record.messages": True}
    changes |= {"fallback.fare_per_distance": 0.05, "fleet.vehicles": 3, "mechanism.fare_per_distance": 0.1}
    changes |= {"choice": False, "days": 1}  # so that all of these few people ask
    result = ridelab.run("scenario.toml", set=changes)
    result.verify()
    assert result.scenario["city"]["stop_time"]
    assert result.scenario["behaviour"]["refuse_losses"]
    assert (result.messages["kind"] == "Reject").any()

    riders = result.trips.query("role == 'rider' and served")
    paired = riders[~riders["vehicle"].str.startswith("av")]
    assert 0 < len(paired) < len(riders)
    assert set(paired["passengers"]) == {1, 2}  # a car has three spare seats
    assert set(paired.groupby("person").size()) == {2}
    assert paired["payment"].tolist() == pytest.approx((0.1 * paired["direct_distance"]).tolist())
    morning = paired.query("pickup < 600")
    driving = morning["direct_distance"] * 60 / result.scenario["city"]["speed"] / 0.6
    assert (morning["dropoff"] - morning["pickup"]).tolist() == pytest.approx(
        (driving + result.scenario["city"]["stop_time"]).tolist()
    )


def test_the_example_is_short_opens_the_guide_and_does_what_it_says():
    text = EXAMPLE.read_text(encoding="utf-8")
    assert len(text.splitlines()) < 40
    assert (DOCS / "own-mechanism.md").read_text(encoding="utf-8").split("```python\n")[1].split("```")[0] in text
    runpy.run_path(str(EXAMPLE))
    changes = {"demand.people": 2000, "days": 1}
    matching, free, strict = (
        ridelab.run("commuters", set=changes | own).summary
        for own in ({}, *({"mechanism.kind": "punctual", "mechanism.penalty": each} for each in (0, 0.5)))
    )
    assert free["served"] == matching["served"] > strict["served"] > 0
    assert strict["mean_wait"] < free["mean_wait"]


def test_a_rule_chooses_the_driver_and_the_fare_and_is_told_the_true_times():
    told = []

    def fares(self, market, pairs):
        told.append(self.times(market, pairs))
        return 1.5

    rule(lambda self, market, pairs: [pairs.saving.argmin()], fares=fares, passed_over=lambda self, role: "too good")
    trips = run_trips(TWO_DRIVERS.replace("0  2  12", "3  2  12"), mechanism__kind="own").trips.set_index("id")
    assert trips["served"].tolist() == [False, True, True]
    assert trips.loc["near", "reason"] == "too good"
    assert trips.loc["r", ["pickup", "dropoff", "payment"]].tolist() == [*told[0].pickup, *told[0].dropoff, 1.5]


def test_a_plan_with_a_trip_twice_is_refused():
    rule(lambda self, market, pairs: pairs.saving > 0)
    with pytest.raises(ridelab.InputError, match="'own': `plan` put one trip in two pairs"):
        run_trips(TWO_DRIVERS, mechanism__kind="own")


def test_half_of_a_round_trip_is_never_proposed():
    rule(lambda self, market, pairs: [0], passed_over=lambda self, role: "passed over")
    reasons = set(ridelab.run(ROUND_TRIPS).trips["reason"])
    assert "passed over" in reasons
    assert not [reason for reason in reasons if "other plans" in reason]


@pytest.mark.parametrize("round_trips", ["joint", "same-partner"])
@pytest.mark.parametrize("seed", range(6))
def test_the_heaviest_plan_with_some_weights_below_zero_is_that_of_brute_force(round_trips, seed):
    found = []

    def plan(self, market, pairs):
        def is_plan(rows):
            riders = set(pairs.rider[rows])
            is_whole = {*market.other[pairs.rider[rows]]} == riders and {*pairs.twin[rows]} <= {*rows, m.NOBODY}
            return is_whole and len(riders | {*pairs.driver[rows]}) == 2 * len(rows)

        weights = self.terms.rng.uniform(-0.4, 1, len(pairs))
        wanted, rows = np.flatnonzero(weights > 0), self.heaviest(market, pairs, weights)
        plans = (list(each) for size in (0, 2, 4, 6) for each in combinations(wanted, size))
        found.append((weights[rows].sum(), max(weights[each].sum() for each in plans if is_plan(each))))
        return rows

    rule(plan)
    changes = {"seed": seed, "mechanism.round_trips": round_trips, "mechanism.subsidy": 20, "demand.people": 6}
    ridelab.run(ROUND_TRIPS, set=changes | {"demand.flexibility": 60}).verify()
    ((heaviest, best),) = found
    assert heaviest == pytest.approx(best)


@pytest.mark.parametrize("kind", ["matching", "greedy", "stable"])
def test_our_own_rules_use_only_the_public_members(kind):
    own = MECHANISMS.find(kind)
    public = {*api.members("PairMechanism", m.PairMechanism), *api.members("Mechanism", m.Mechanism), "settings"}
    nodes = ast.walk(ast.parse(inspect.getsource(own)))
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self"}
    assert used | {name for name in vars(own) if not name.startswith("_")} <= public
