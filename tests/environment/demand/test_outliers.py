import numpy as np
import pandas as pd
import pytest

from ridelab.environment.demand.file.outliers import placeholders
from ridelab.tests.worked import run

TOWN = [-73.99 + 40.75j, -73.97 + 40.76j, -73.98 + 40.74j, -73.96 + 40.77j]


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([*TOWN, 0, 40.75j], [4, 5]),
        ([*TOWN, -87.6 + 41.9j], []),  # Chicago is 1,150 km away
        ([TOWN[0], 0, 0, 0], [1, 2, 3]),
        ([*TOWN, -122.4 + 37.8j, -122.3 + 37.8j], []),  # two cities
        ([179.9 - 17j, -179.9 - 17j, 179.8 - 17j, -179.8 - 17j], []),
        ([0, 0.1, 0.1j], []),
        ([0, 0], [0, 1]),
    ],
)
def test_placeholders(points, expected):
    assert np.flatnonzero(placeholders(np.array(points, complex))).tolist() == expected


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
@pytest.mark.parametrize("depot", [None, "random"])
@pytest.mark.parametrize(("x", "y", "stray"), [("lon", "lat", 0j), ("lon", "lat", -80 + 41j), ("x", "y", 0j)])
def test_an_outlier_does_not_move_the_fleet(x, y, stray, depot):
    def legs(origin):
        end = origin + 0.02
        ends = {f"origin_{x}": origin.real, f"origin_{y}": origin.imag}
        ends |= {f"destination_{x}": np.where(origin == 0, 0, end.real), f"destination_{y}": end.imag}
        demand = {"kind": "file", "path": pd.DataFrame(ends | {"earliest": 480})}
        fleet = {"vehicles": 3} | ({"depot": depot} if depot else {})
        result = run({"city": {"kind": "plane"}, "demand": demand, "mechanism": {"kind": "insertion"}, "fleet": fleet})
        return result.summary["served"], result.summary["fleet_distance"]

    assert legs(np.array([*TOWN, stray])) == legs(np.array(TOWN))
    assert legs(np.array(TOWN))[0] == 4
