from contextlib import nullcontext
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.tests.worked import run


@cache
def honest():
    return run({"demand": {"people": 80, "duration": 30}, "fallback": {}, "fleet": {"vehicles": 3}, "days": 2})


def with_table(name, table):
    return replace(honest(), tables=honest().tables | {name: table})


def changed(name, rows, column, change, pick):
    table = honest().tables[name].copy()
    candidates = table.query(rows).index
    row = candidates[pick % len(candidates)]
    table.loc[row, column] = change(table.loc[row, column])
    return with_table(name, table)


RIDER, DRIVER = "served and role == 'rider'", "served and role == 'driver'"
TAMPERINGS = {
    "early pick-up": ("trips", "served", "earliest", lambda time: time + 100),
    "late pick-up": ("trips", "served", "latest_departure", lambda time: time - 100),
    "late arrival": ("trips", "served and not fleet", "latest_arrival", lambda time: time - 100),
    "ride before announcement": ("trips", "served", "announce", lambda time: time + 100),
    "other pick-up time": ("trips", "served", "pickup", lambda time: time - 0.5),
    "other car": ("trips", RIDER, "vehicle", lambda _: "p0"),
    "other origin": ("trips", "served", "origin_x", lambda x: x + 1),
    "other destination": ("trips", "served", "destination_y", lambda y: y + 1),
    "invented ride": ("trips", "not served", "served", lambda _: True),
    "forgotten ride": ("trips", "served", "served", lambda _: False),
    "no reason": ("trips", "not served", "reason", lambda _: None),
    "driver as rider": ("trips", DRIVER, "role", lambda _: "rider"),
    "other payment": ("trips", "day > 0", "payment", lambda amount: amount + 0.01),
    "longer direct trip": ("trips", "day > 0", "direct_distance", lambda distance: distance + 1),
    "shorter leg": ("legs", "distance > 0", "distance", lambda distance: distance / 2),
    "teleport": ("legs", "day > 0", "to_x", lambda x: x + 1),
    "stowaway": ("legs", "day > 0", "riders", lambda riders: riders + 1),
    "too few seats": ("legs", "riders > 0", "seats", lambda _: 0),
    "time travel": ("legs", "day > 0", "end", lambda time: time - 500),
    "skimmed payment": ("payments", "day > 0", "amount", lambda amount: amount * 0.99),
    "payment to nobody": ("payments", "day > 0", "payee", lambda _: "nobody"),
    "other day's count": ("days", "day > 0", "served", lambda served: served + 1),
    "other day's share": ("days", "day > 0", "success_pct", lambda share: share + 1),
    "other day's wait": ("days", "day > 0", "mean_wait", lambda wait: wait + 1),
    "other day's fleet": ("days", "day > 0", "fleet_distance", lambda distance: distance + 1),
}


@pytest.mark.parametrize("tampering", TAMPERINGS)
@settings(max_examples=4)
@given(pick=st.integers(0, 1000))
def test_a_changed_cell_is_caught(tampering, pick):
    with pytest.raises(ridelab.VerificationError):
        changed(*TAMPERINGS[tampering], pick).verify()


@pytest.mark.parametrize("name", ["trips", "legs", "payments", "days"])
@settings(max_examples=6)
@given(pick=st.integers(0, 1000), twice=st.booleans())
def test_a_row_lost_or_repeated_is_caught(name, pick, twice):
    table = honest().tables[name]
    row, rows = pick % len(table), list(range(len(table)))
    rows[row : row + 1] = [row, row] if twice else []
    with pytest.raises(ridelab.VerificationError):
        with_table(name, table.iloc[rows].reset_index(drop=True)).verify()


@pytest.mark.parametrize("figure", ["served", "distance_saved_pct", "centre_balance", "fleet_cost", "mean_wait"])
def test_a_changed_summary_is_caught(figure):
    with pytest.raises(ridelab.VerificationError, match=figure):
        replace(honest(), summary=honest().summary | {figure: honest().summary[figure] + 0.1}).verify()


def test_one_person_in_two_cars_is_caught():
    trips = honest().trips.copy()
    trips.loc[trips.query("served and not fleet and day == 1").index, "person"] = "everywhere"
    with pytest.raises(ridelab.VerificationError, match="two cars"):
        with_table("trips", trips).verify()


def test_savings_moved_to_another_day_are_caught():
    days = honest().days
    with pytest.raises(ridelab.VerificationError, match="day 1 has distance_saved"):
        with_table("days", days.assign(distance_saved=days["distance_saved"].add([1, -1]))).verify()


@pytest.mark.parametrize(
    ("usual", "policy", "faulty_day"),
    [
        (0, {"set": {"fleet.seats": 4}}, 1),
        (0, {"to_day": 1, "set": {"fleet.max_detour": 99}}, 2),
        (None, {"from_day": 2, "set": {"fleet": {"max_detour": 0}}}, 2),
        (0, {"set": {"fleet.max_detour": None}}, None),
    ],
)
def test_each_day_is_held_to_the_longest_detour_then_in_force(usual, policy, faulty_day):
    stated = ridelab.Scenario(**honest().scenario).with_settings({"fleet.max_detour": usual, "launch": [policy]})
    result = replace(
        honest(), scenario=honest().scenario | {key: stated.tables(True)[key] for key in ("fleet", "launch")}
    )
    with (
        pytest.raises(ridelab.VerificationError, match=f"day {faulty_day}.*max_detour") if faulty_day else nullcontext()
    ):
        result.verify()
