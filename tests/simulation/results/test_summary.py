"""The summary against sums that share no code with it: worked by hand, and redone row by row for random scenarios."""

from collections import Counter
from statistics import fmean

import numpy as np
import pytest

import ridelab
from ridelab.mechanisms.registry import MECHANISMS, schemes
from ridelab.simulation.results.ranges import possible_range
from ridelab.tests.test_every_combination import PLACES, trips_between
from ridelab.tests.worked import run_trips

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")


def test_the_headline_figures_by_hand():
    """d drives 3 + 8 + 3 = 14 blocks to carry r, in place of 12 and 8. s finds no ride, and drives 20."""
    trips = """
    id role   ox oy dx dy earliest
    d  driver 0  0  12 0  420
    r  rider  2  1  10 1  420
    s  rider  0  30 20 30 420
    """
    summary = run_trips(trips, costs__co2_per_distance=0.5).summary
    expected = {
        "trips": 3,
        "served": 2,
        "success_pct": 200 / 3,
        "distance_alone": 40,
        "distance_driven": 34,
        "distance_saved": 6,
        "distance_saved_pct": 15,
        "co2_saved": 3,
        "cost_saved": 6,
        "centre_balance": 0,
        "mean_wait": 3,
        "mean_detour": (2 + 0) / 2,
        "mean_fare": 14 * 8 / 20,
        "occupancy": (34 + 8) / 34,
        "own_saving_pct": 30,  # each bears 14/20 of their cost alone
    }
    assert {name: summary[name] for name in expected} == pytest.approx(expected)
    # With 3 saved by each, the mean of the shares is not the share of the sums.
    halves = run_trips(trips, mechanism__split="equal").summary
    assert halves["own_saving_pct"] == pytest.approx((100 * 3 / 12 + 100 * 3 / 8) / 2)


def test_a_fleets_figures_by_hand():
    """The vehicle drives 2 blocks empty and 10 with r, who pays 15. Nobody rides with d."""
    trips = "id role ox oy dx dy earliest\nr rider 2 0 12 0 420\nd driver 0 9 8 9 420"
    fleet = {"vehicles": 1, "depot": [0, 0], "cost_per_day": 8}
    rules = {"kind": "insertion", "fare_per_distance": 1.5}
    summary = run_trips(trips, centre__horizon="rolling", mechanism=rules, fleet=fleet).summary
    expected = {"distance_saved_pct": -200 / 18, "fleet_cost": 20, "centre_balance": -5, "welfare": 0.5}
    expected |= {"own_saving_pct": -50, "worse_off_pct": 100, "cost_saved": -10, "occupancy": 18 / 20}
    assert {name: summary[name] for name in expected} == pytest.approx(expected)


def test_stranded_is_a_share_of_those_who_rode_out():
    """a and b ride out, and only a rides home. c gets no ride out, so is not stranded."""
    trips = """
    id person role   ox oy dx dy earliest
    a1 a      rider  0  0  10 0  420
    a2 a      rider  10 0  0  0  1020
    b1 b      rider  0  20 10 20 420
    b2 b      rider  10 20 0  20 1020
    c1 c      rider  0  40 10 40 420
    c2 c      rider  10 40 0  40 1020
    x  x      driver 0  0  10 0  420
    y  y      driver 0  20 10 20 420
    z  z      driver 10 0  0  0  1020
    """
    summary = run_trips(trips, mechanism__round_trips="separate").summary
    assert [summary[name] for name in ("stranded", "stranded_pct", "trips", "served")] == [1, 50, 9, 6]


def test_members_are_a_share_of_everybody():
    """All four join. The two with no partner lose their two credits in two days, and then announce nothing."""
    trips = """
    id role   ox oy dx dy earliest
    d  driver 0  0  10 0  420
    r  rider  0  0  10 0  420
    s  rider  0  30 10 30 420
    t  rider  0  40 10 40 420
    """
    result = run_trips(trips, days=3, adoption={"innovation": 1, "goodwill": 2})
    assert result.days[["joined", "active", "quit", "members_pct"]].to_numpy().tolist() == [
        [4, 4, 0, 100],
        [4, 4, 2, 50],
        [4, 2, 2, 50],
    ]
    assert [result.summary[name] for name in ("members_pct", "trips", "success_pct")] == [50, 10, 60]
    founders = run_trips(trips, adoption={"innovation": 0, "imitation": 0, "founders": 0.25})
    assert founders.summary["members_pct"] == 25  # of all four, and not of the one who joined


def random_scenario(kind, seed):
    """Seed 0 has none of the optional features. With any other, each is on half the time."""
    rng, has_fleet = np.random.default_rng([seed, *kind.encode()]), MECHANISMS.find(kind).uses_fleet
    city, place_columns, depot = PLACES[rng.choice(["grid", "plane", "zones"])]
    trips = trips_between(place_columns).sample(frac=0.9, random_state=seed).sort_index()
    trips["earliest"] += rng.integers(0, 5, len(trips))
    fleet = {"vehicles": int(rng.integers(1, 4)), "depot": depot}
    keys = {"seed": seed, "days": 3, "mechanism.kind": kind, "centre.interval": 4, "costs.per_distance": 0.5}
    keys |= {"city": city, "demand": {"kind": "file", "path": trips, "lead": 10}, "fleet": fleet}
    features = [
        {"costs.per_hour": 3, "costs.delay_per_hour": 1, "costs.hassle": 0.1, "demand.cost_spread": 0.5},
        {"behaviour.refuse_losses": True},
        {"behaviour.no_show": 0.15},
        {"modes.bus": {"fare": 3, "wait": 9, "share": 0.4}, "modes.taxi": {"fare": 6, "share": 0.2, "car_distance": 2}},
        {"incentives": {"rider": 0.4, "driver": 0.2, "commission": 0.1}, "modes.car.fare": 0.5},
        {"city.stop_time": 0.5, "city.speed_by_time": {"7:05": 0.7, "7:25": 1.2}},
        {"demand.path": trips.assign(passengers=rng.choice([1, 1, 2], len(trips)), seats=3)},
        {"fleet.cost_per_day": 7, "fleet.return_to_depot": True},
        {"adoption": {"innovation": 0.7, "goodwill": 2, "comeback": 0.5, "turnover": 0.05}, "demand.attendance": 0.9},
        {"launch": [{"to_day": 1, "cost_per_day": 2, "set": {"incentives.rider": 1}}]},
        {} if has_fleet else {"fallback": True},
        {} if has_fleet else {"centre.horizon": str(rng.choice(["static", "posteriori"]))},
    ]
    if "round_trips" in MECHANISMS.settings(kind).model_fields:
        features.append({"mechanism.round_trips": "separate"})
    for feature in features:
        keys |= feature if seed and rng.random() < 0.5 else {}
    return keys, len(trips)


def share(part, whole):
    return 100 * part / whole if whole else None


def mean(values):
    return fmean(values) if (values := list(values)) else None


def redone(result):
    """Return the summary as docs/results.md defines it, by loops over the tables."""
    trips, legs, payments = (list(result.tables[name].itertuples()) for name in ("trips", "legs", "payments"))
    vehicles = list(result.tables["vehicles"].itertuples()) if "vehicles" in result.tables else []
    costs, served = result.scenario["costs"], [trip for trip in trips if trip.served]
    riders, unserved = [trip for trip in served if trip.role == "rider"], [trip for trip in trips if not trip.served]
    paid, heads = Counter(), {(trip.day, trip.id): trip.passengers for trip in trips}
    for each in payments:
        paid[each.day, each.payer] += each.amount
        paid[each.day, each.payee] -= each.amount
    shared = sum(leg.distance for leg in legs) + sum(trip.driven_alone for trip in served)
    alone, driven = sum(t.direct_distance for t in trips), shared + sum(t.direct_distance for t in unserved)
    by_head = sum(leg.distance * (leg.riders + (0 if leg.fleet else heads[leg.day, leg.vehicle])) for leg in legs)
    by_head += sum(t.passengers * (t.driven_alone if t.served else t.direct_distance) for t in trips)
    by_fleet, carried = sum(leg.distance for leg in legs if leg.fleet), [trip for trip in riders if trip.fleet]
    fleet_cost = costs["per_distance"] * by_fleet + sum(each.cost_per_day for each in vehicles)
    gains = [trip.usual_cost - trip.cost - paid[trip.day, trip.id] for trip in served]
    rode_out = {(trip.day, trip.person) for trip in riders if trip.way == "out"}
    stranded = sum((trip.day, trip.person) in rode_out for trip in unserved if trip.way == "home")
    removed = sum(trip.usual_car_distance for trip in served) - shared
    figures = {
        "trips": len(trips),
        "served": len(served),
        "success_pct": share(len(served), len(trips)),
        "distance_alone": alone,
        "distance_driven": driven,
        "distance_saved": alone - driven,
        "distance_saved_pct": share(alone - driven, alone),
        "co2_saved": costs["co2_per_distance"] * (alone - driven),
        "centre_balance": -sum(amount for (_, who), amount in paid.items() if who == "centre") - fleet_cost,
        "mean_wait": mean(max(t.pickup - max(t.earliest, t.announce), 0) for t in riders),
        "mean_detour": mean(trip.detour for trip in served),
        "mean_fare": mean(paid[trip.day, trip.id] for trip in riders),
        "occupancy": by_head / driven,
        "own_saving_pct": mean(
            100 * gain / t.usual_cost for gain, t in zip(gains, served, strict=True) if t.usual_cost
        ),
        "stranded": stranded,
        "stranded_pct": share(stranded, len(rode_out)),
        "total_gain": sum(gains),
        "worse_off_pct": share(sum(gain < -1e-9 for gain in gains), len(served)),
        "net_distance_saved": removed,
        "net_co2_saved": costs["co2_per_distance"] * removed,
        "from_car_pct": share(sum(trip.usual_mode == "car" for trip in riders), len(riders)),
        "rewards": sum(each.amount for each in payments if each.purpose == "reward"),
        "cost_saved": sum(trip.usual_cost - trip.cost for trip in served) - fleet_cost,
    }
    if vehicles:
        empty = sum(leg.distance for leg in legs if leg.fleet and not leg.riders)
        figures |= {
            "fleet_served": len(carried),
            "fleet_distance": by_fleet,
            "fleet_cost": fleet_cost,
            "fleet_cost_per_trip": fleet_cost / len(carried) if carried else None,
            "fleet_empty_distance": empty,
            "fleet_empty_pct": share(empty, by_fleet),
            "welfare": sum(trip.direct_distance for trip in carried) / fleet_cost if fleet_cost else None,
        }
    return figures | (membership(result, trips) if "people" in result.tables else {})


def membership(result, trips):
    people, last = result.people[result.people["left"].isna()], result.scenario["days"]
    members = set(people.loc[people["joined"].notna() & people["quit"].isna(), "person"])
    regulars = members & {trip.person for trip in trips if trip.served and trip.day > last - 5}
    return {
        "joined": people["joined"].count(),
        "quit": people["quit"].count(),
        "members": len(members),
        "members_pct": share(len(members), len(people)),
        "regulars": len(regulars),
        "regulars_pct": share(len(regulars), len(people)),
        "active": len({trip.person for trip in trips if trip.day == last}),
    }


def check_random_scenario(kind, seed):
    keys, rows = random_scenario(kind, seed)
    result = ridelab.run({}, set=keys)
    result.verify()
    figures = redone(result)
    assert {name: result.summary[name] for name in figures} == pytest.approx(figures, abs=1e-6)
    assert "adoption" in keys or figures["trips"] == 3 * rows  # the same people, whatever the mechanism
    for name, value in result.summary.items():
        low, high = possible_range(name, result.scenario)
        assert value is None or low <= value <= high, name
    return figures


@pytest.mark.parametrize("kind", list(filter(MECHANISMS.is_built_in, schemes())))
def test_the_summary_of_a_random_scenario_follows_from_its_tables(kind):
    assert sum(check_random_scenario(kind, seed)["served"] for seed in range(5)) > 0
