"""Real announcements (Najmi et al., 2017). RIDELAB_DATA names a folder that holds them; without it this skips."""

import os
from pathlib import Path

import pytest

from ridelab.tests.worked import run

SCENARIO = Path(os.environ.get("RIDELAB_DATA", "data"), "melbourne/scenario.toml")
pytestmark = pytest.mark.skipif(not SCENARIO.exists(), reason="RIDELAB_DATA does not hold melbourne")


def test_the_static_optimum():
    summary = run(SCENARIO, centre__horizon="static").summary
    assert (summary["distance_saved"], summary["distance_alone"]) == pytest.approx((12_206.324, 289_985.088), abs=1e-3)


@pytest.mark.parametrize(("commit", "saved"), [("immediate", 2.74), ("latest", 3.43)])
def test_a_rolling_day(commit, saved):
    summary = run(SCENARIO, centre__commit=commit).summary
    assert summary["success_pct"] == pytest.approx(13.4, abs=0.1)
    assert summary["distance_saved_pct"] == pytest.approx(saved, abs=0.02)
