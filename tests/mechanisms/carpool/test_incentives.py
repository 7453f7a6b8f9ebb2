"""No report of costs beats the truth under exact VCG, and the other rules keep their own promises."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.environment.trip_cost import COST_SUBJECTS
from ridelab.tests.worked import run, run_trips, table, trip

EXACT_VCG = {"mechanism__kind": "carpool", "mechanism__cover": "exact", "mechanism__payments": "vcg"}


def commuters(seed, returns):
    rng, rows = (
        np.random.default_rng(seed),
        ["id person role ox oy dx dy earliest preferred " + " ".join(COST_SUBJECTS)],
    )
    for person in range(5):
        home, work = rng.integers(5, size=2), rng.integers(4, size=2) + np.array([12, 0])
        role, hourly = rng.choice(["either", "either", "driver", "rider"]), rng.integers(40, size=4)
        for way, (start, end) in enumerate([(home, work), (work, home)][: 1 + returns]):
            earliest = 420 + 500 * way + rng.integers(8)
            preferred = earliest + rng.integers(15)
            fields = (*start, *end, earliest, preferred, *hourly, preferred - 3, preferred + 20)
            rows.append(f"p{person}-{way} p{person} {role} " + " ".join(map(str, fields)))
    return table("\n".join(rows))


def utility(result, person):
    own = result.trips[result.trips["person"] == person]
    return (own["cost_alone"] - own["cost"] - own["payment"]).sum()


lies = st.dictionaries(st.sampled_from(COST_SUBJECTS[:4]), st.sampled_from([0, 3, 15, 60, 400]), min_size=1)
calendars = st.dictionaries(st.sampled_from(COST_SUBJECTS[4:]), st.integers(415, 460))


@settings(max_examples=16)
@given(st.integers(0, 10_000), st.booleans(), st.sampled_from([0, 1]), lies, calendars)
def test_no_cost_report_pays_under_exact_vcg(seed, returns, walk, costs, calendar):
    trips, changes = commuters(seed, returns), EXACT_VCG | {"mechanism__walk_radius": walk, "mechanism__walk_speed": 30}
    truthful = run_trips(trips, **changes)
    lying = run_trips(trips, **changes, misreport={"person": "p0", "bids": costs | calendar})
    assert utility(lying, "p0") <= utility(truthful, "p0") + 1e-6
    assert truthful.summary["not_worse_off_pct"] in (100, None)
    assert truthful.summary["total_value"] == pytest.approx(truthful.summary["cost_saved"])


DETOUR = """
    id role   ox oy dx dy earliest per_hour
    d  driver 0  0  10 0  420      0
    r  rider  0  1  10 1  421      0
"""


@pytest.mark.parametrize(("rule", "gain"), [("threshold", 2), ("vcg", 0)])
def test_a_driver_who_overstates_their_time_gains_only_without_vcg(rule, gain):
    changes = EXACT_VCG | {"mechanism__payments": rule}
    lying = run_trips(DETOUR, **changes, misreport={"person": "d", "bids": {"per_hour": 120}})
    assert utility(lying, "d") - utility(run_trips(DETOUR, **changes), "d") == pytest.approx(gain)


def test_exact_vcg_accepts_a_loss_home_for_a_gain_out():
    # Out saves 10. Home, the two would leave 12 minutes apart at 1 a minute, so it loses 2.
    trips = """
        id person role   ox oy dx dy earliest
        d1 d      driver 0  0  10 0  420
        r1 r      rider  0  0  10 0  420
        d2 d      driver 10 0  0  0  900
        r2 r      rider  10 0  0  0  912
    """
    result = run_trips(trips, **EXACT_VCG, costs__delay_per_hour=60)
    assert result.summary["total_value"] == pytest.approx(8)
    assert utility(result, "r") == utility(result, "d") == pytest.approx(8)
    assert not trip(run_trips(trips, mechanism__kind="carpool", costs__delay_per_hour=60), "r1")["served"]


@pytest.mark.parametrize("horizon", ["static", "rolling"])
def test_the_threshold_rule_leaves_no_deficit_and_nobody_worse_off(horizon):
    result = run("carpool", demand__people=90, centre__horizon=horizon)
    assert result.summary["served"] > 20
    assert result.summary["centre_balance"] >= -1e-6
    assert (result.trips["cost_alone"] - result.trips["cost"] - result.trips["payment"]).min() >= -1e-6
