"""Every mechanism in every kind of city, with and without adoption and a fallback, and under each option.

A new option needs one row in OPTIONS.
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.environment.cities import CITIES
from ridelab.mechanisms.registry import MECHANISMS, schemes

pytestmark = pytest.mark.filterwarnings("ignore::ridelab.InputWarning")

PEOPLE, SIDE = 36, 6
ALL = schemes()
FLEETS = [kind for kind in ALL if MECHANISMS.find(kind).uses_fleet]
PRIVATE = [kind for kind in ALL if kind not in FLEETS]


class Option(NamedTuple):
    """Dotted keys that must change a run of each of `kinds`, beside a run with only those of `given`.

    The key `column.NAME` adds a column to the trips, whose values repeat down the rows.
    """

    name: str
    kinds: list[str]
    changes: dict
    given: dict = {}  # noqa: RUF012


_FULL_TAXIS = {"fleet.seats": 2, "demand.lead": 0}
_A_LOSER_LIES = {
    "column.role": ["rider", "rider", "driver"],
    "column.value": [3, 30, 30, 30, 30, 30],
    "demand.flexibility": 30,
    "misreport": {"person": "p0", "tighten": 25},
}

COMMUTERS = {"demand.kind": "commuters", "demand.people": PEOPLE, "demand.departure_sd": 15}
TIME_COSTS = pd.DataFrame({"time": ["7:00", "8:00", "12:00", "13:00"], "per_hour": [2, 3, 20, 21]})
VEHICLES = pd.DataFrame({"seats": [2, 4, 6], "shift_start": ["7:10", "6:00", "9:00"], "shift_end": "12:20"})
BUS = {"modes.bus": {"speed": 20, "wait": 10, "fare": 0.5, "share": 0.5}}
WEIGHING = {"behaviour.refuse_losses": True, "costs.per_hour": 3, "costs.hassle": 0.2}
INCENTIVES = {"incentives.rider": 1, "incentives.driver": 0.5, "incentives.commission": 0.1}
RUSH_HOUR = {"city.speed_by_time": {"7:10": 0.6, "7:30": 1.2}}
ADOPTING = {"days": 3, "adoption.innovation": 0.7, "adoption.goodwill": 1}
SOME = ["matching", "insertion"]  # for keys that no mechanism sees
OPTIONS = [
    Option("stops", ALL, {"city.stop_time": 1}),
    Option("parties", ALL, {"column.passengers": [1, 2, 1, 4, 3]}),
    Option("rush-hour", [kind for kind in ALL if kind != "carpool"], RUSH_HOUR),  # whose kernel is slow to compile
    Option("drivers-seats", PRIVATE, {"column.seats": [0, 1, 0]}),
    Option("arrive-by", FLEETS, {"column.earliest_arrival": [445]}),
    Option("shifts", FLEETS, {"fleet.path": VEHICLES}),
    Option("whole-fleet-cost", FLEETS, {"fleet.return_to_depot": True, "fleet.cost_per_day": 10}),
    Option("ride-limits", FLEETS, {"fleet.max_ride": 9, "fleet.detour_allowance": 1}),
    Option(
        "anticipate", ["insertion", "replan"], {"fleet.anticipate": True}, given={"days": 2, "fleet.rebalance": True}
    ),
    Option("refusals", ALL, {"behaviour.refuse_losses": True}, given={"costs.per_hour": 3, "costs.hassle": 1}),
    Option("usual-modes", SOME, BUS | {"modes.car.fare": 1}),
    Option("incentives", ALL, INCENTIVES),
    Option("budget", SOME, {"incentives.budget": 1}, given=INCENTIVES | {"days": 2}),
    Option("attendance", SOME, {"demand.attendance": 0.5}),
    Option("goodwill-by-gain", SOME, {"adoption.credit": "gain"}, given=ADOPTING | {"costs.hassle": 5}),
    Option("founders", SOME, {"adoption.founders": 0.5}, given=ADOPTING),
    Option("comeback", SOME, {"adoption.comeback": 1}, given=ADOPTING),
    Option(
        "all-of-these",
        ALL,
        {"city.stop_time": 0.5, "column.passengers": [1, 1, 2], "modes.car.fare": 2, "fleet.path": VEHICLES}
        | {"fleet.return_to_depot": True, "adoption.credit": "gain", "demand.attendance": 0.9}
        | (RUSH_HOUR | BUS | WEIGHING | INCENTIVES | ADOPTING),
    ),
    Option("no-second-choice", ["greedy"], {"mechanism.second_choice": False}),
    Option(
        "posteriori-returns",
        ["matching", "greedy", "stable", "menus"],
        {"centre.horizon": "posteriori"},
        given={"centre.horizon": "static", "column.announce": [400, 400, 400, 400, 470]},
    ),
    Option("free-seat-now", ["posted-price"], {"mechanism.free_seat": "now"}, given=_FULL_TAXIS),
    Option("free-seat-unbooked", ["posted-price"], {"mechanism.free_seat": "unbooked"}, given=_FULL_TAXIS),
    Option("best-round", ["posted-price"], {"mechanism.assignment": "best-round"}),
    Option(
        "best-round-refusals",
        ["posted-price"],
        {"mechanism.assignment": "best-round"},
        given={"behaviour.refuse_losses": True, "costs.per_hour": 0.1},
    ),
    Option(
        "discount-bids-flat",
        ["last-mile"],
        {"mechanism.discount_bids": True, "column.detour_discount": [0, 1, 9]},
        given={"mechanism.rule": "discount-flat"},
    ),
    Option(
        "discount-bids-proportional",
        ["last-mile"],
        {"mechanism.discount_bids": True},
        given={"mechanism.rule": "discount-proportional"},
    ),
    Option(
        "by-the-minute",
        ["posted-price", "matching"],
        {"demand.per_minute_spread": 0.1},
        given={"demand.kind": "uniform", "demand.people": PEOPLE, "demand.duration": 20},
    ),
    Option("en-route", ["auction"], {"mechanism.en_route": True}, given={"demand.lead": 0}),
    Option(
        "en-route-joint-refusals",
        ["auction"],
        {"mechanism.en_route": True},
        given={"demand.lead": 0, "mechanism.joint": True, "behaviour.refuse_losses": True},
    ),
    Option("riders-pick-friends", ["auction"], {"behaviour.friends_within": 1}),
    Option("riders-pick-by-stars", ["auction"], {"behaviour.least_stars": 4}, given={"days": 2}),
    Option("ask-again", ["auction"], {"behaviour.ask_again": True}, given=_A_LOSER_LIES),
    Option("ban", ["auction"], {"mechanism.ban": 60}, given=_A_LOSER_LIES | {"behaviour.ask_again": True}),
    Option("carpool-liking", ["carpool"], {"behaviour.friend_liking": 2}),
    Option("changed-requests", ["carpool"], {"demand.change_share": 0.3}, given={"mechanism.cars": "unlimited"}),
    Option(
        "changed-round-trips",
        ["carpool"],
        {"demand.change_share": 0.5, "demand.change_by": -5, "demand.change_notice": 0},
    ),
    Option("learned-costs", ["carpool", "matching", "insertion"], {"demand.time_costs": TIME_COSTS}),
    Option("leaving-early", ["matching", "carpool", "insertion"], {"demand.early": 30}, given=COMMUTERS),
    Option("one-workplace", ["carpool"], {"demand.workplaces": 1, "demand.mean_trip": 3}, given=COMMUTERS),
]


def trips_between(place_columns):
    """Half leave from place 0, which is the depot. A third come home again, and the roles are mixed."""
    rng = np.random.default_rng(0)
    start = np.where(np.arange(PEOPLE) % 2, 0, rng.integers(0, SIDE, PEOPLE))
    end = rng.integers(SIDE * 3, SIDE * SIDE, PEOPLE)
    out = pd.DataFrame({"person": [f"p{n}" for n in range(PEOPLE)], "earliest": 420 + rng.integers(0, 20, PEOPLE)})
    out["role"] = rng.choice(["driver", "rider", "either"], PEOPLE, p=[0.4, 0.45, 0.15])
    home = out.assign(
        earliest=out["earliest"] + 300, **place_columns("origin", end), **place_columns("destination", start)
    )
    out = out.assign(**place_columns("origin", start), **place_columns("destination", end))
    return pd.concat([out, home[::3]], ignore_index=True)


def by_xy(name, places):
    return {f"{name}_x": places % SIDE, f"{name}_y": places // SIDE}


def by_lonlat(name, places):
    return {f"{name}_lon": 11.5 + places % SIDE / 80, f"{name}_lat": 48.1 + places // SIDE / 110}


def by_name(name, places):
    return {name: [f"n{place}" for place in places]}


def links(every_pair):
    """A grid with uneven lengths and speeds. As zones it has a diagonal and no triangle inequality."""
    rng, rows = np.random.default_rng(1), []
    for a, b in itertools.product(range(SIDE * SIDE), repeat=2):
        blocks = abs(a % SIDE - b % SIDE) + abs(a // SIDE - b // SIDE)
        if every_pair or blocks == 1:
            length = (blocks + 0.2) * rng.uniform(0.7, 1.3)
            rows.append((f"n{a}", f"n{b}", length, length * rng.uniform(1, 2)))
    return pd.DataFrame(
        rows, columns=["origin", "destination", "distance", "time"] if every_pair else ["from", "to", "length", "time"]
    )


PLACES = {
    "grid": ({"kind": "grid", "width": SIDE, "height": SIDE}, by_xy, [0, 0]),
    "plane": ({"kind": "plane"}, by_xy, [0, 0]),
    "sphere": ({"kind": "plane"}, by_lonlat, [11.5, 48.1]),
    "zones": ({"kind": "zones", "matrix": links(every_pair=True)}, by_name, "n0"),
    "roads": ({"kind": "roads", "network": links(every_pair=False)}, by_name, "n0"),
}


def test_every_kind_of_city_is_tried():
    assert {city["kind"] for city, _, _ in PLACES.values()} == set(CITIES.kinds())


def scenario_in(place, kind, columns=()):
    city, place_columns, depot = PLACES[place]
    trips = trips_between(place_columns)
    trips = trips.assign(**{name: np.resize(values, len(trips)) for name, values in columns})
    return {
        "city": city,
        "demand": {"kind": "file", "path": trips, "lead": 10},
        "centre": {"interval": 4},
        "mechanism": {"kind": kind},
        "fleet": {"vehicles": 3, "depot": depot},
    }


def verified(place, kind, changes):
    columns = [(key.removeprefix("column."), values) for key, values in changes.items() if key.startswith("column.")]
    keys = {key: value for key, value in changes.items() if not key.startswith("column.")}
    result = ridelab.run(scenario_in(place, kind, columns), set=keys)
    result.verify()
    return result


@functools.cache
def plain(place, kind):
    return verified(place, kind, {})


def differ(one, other):
    """Whether anything happened otherwise. The columns that only repeat an input do not count."""
    outcome = ["pickup", "dropoff", "reason", "gain"]
    return not one.trips[outcome].equals(other.trips[outcome]) or not pd.Series(one.summary).equals(
        pd.Series(other.summary)
    )


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("kind", ALL)
def test_it_verifies_or_is_refused_up_front(kind, place):
    for adoption, fallback in itertools.product(
        [False, {"innovation": 0.7, "goodwill": 1}], [False, {"kind": "insertion"}]
    ):
        changes = {"adoption": adoption, "fallback": fallback, "days": 2 if adoption else 1}
        if fallback and kind in FLEETS:
            with pytest.raises(ridelab.InputError, match="already uses the fleet"):
                ridelab.RideModel(scenario_in(place, kind), **changes)
        else:
            result = verified(place, kind, changes) if adoption or fallback else plain(place, kind)
            assert result.summary["served"] > 0


@pytest.mark.parametrize("option", OPTIONS, ids=lambda option: option.name)
def test_an_option_verifies_in_every_city_and_has_an_effect_under_each_of_its_mechanisms(option):
    """The mechanisms take the cities in turn, each until the effect shows: all of their pairs would take minutes."""
    places, left = itertools.cycle(PLACES), set(PLACES)

    def has_effect(place, kind):
        left.discard(place)
        before = verified(place, kind, option.given) if option.given else plain(place, kind)
        return differ(before, verified(place, kind, option.given | option.changes))

    for kind in option.kinds:
        assert any(has_effect(next(places), kind) for _ in PLACES), f"no effect under {kind}"
    for place, kind in zip(sorted(left), itertools.cycle(option.kinds)):
        verified(place, kind, option.given | option.changes)
