import numpy as np

from ridelab.studies.agreement import what_agrees


def test_claims_are_sorted_by_whether_they_hold():
    agrees, does_not = what_agrees({"up": np.True_, "down": False}).split("Does not agree")
    assert ("up" in agrees, "down" in agrees, "up" in does_not, "down" in does_not) == (True, False, False, True)
    assert what_agrees({}) == ""


def test_figures_agree_by_their_mean_gap():
    claims = {"near": [(100, 98), (50, 53)], "far": [(20, 25), (None, 1), (10, None)], "unknown": [(None, 3)]}
    agrees, does_not = what_agrees(claims).split("Does not agree")
    assert "near (gap 4.0%)" in agrees
    assert "far (gap 25.0%)" in does_not
    assert "unknown" not in agrees + does_not
    assert "Does not agree" not in what_agrees(claims, within=25)
    assert "near" in what_agrees(claims, within=3).split("Does not agree")[1]
