"""No search is unbounded, and one that the clock ended says so."""

import re
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import LinearConstraint

import ridelab
from ridelab.mechanisms import solvers
from ridelab.mechanisms.carpool import exact
from ridelab.mechanisms.stable import program
from ridelab.tests.worked import run, run_trips


def tied(people):
    sites = np.arange(people) % 3
    trips = pd.DataFrame({"id": range(people), "role": "either", "origin_x": sites, "earliest": 420})
    return trips.assign(origin_y=0, destination_x=20, destination_y=0)


@pytest.mark.parametrize("seed", range(10))
def test_both_solvers_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    gain, matrix = rng.normal(size=9), (rng.random((5, 9)) < 0.4).astype(float)
    every = np.array(list(product((0, 1), repeat=9)))
    best = (every[(every @ matrix.T <= 1).all(axis=1)] @ gain).max()
    rows = LinearConstraint(matrix, -np.inf, 1)
    for search in (
        solvers.branch_and_bound(gain, [rows], 100, 60),
        solvers.clause_learning(gain, rows, np.zeros(9, bool), 1),
    ):
        assert search.is_optimal
        assert (gain @ search.chosen, search.bound) == pytest.approx((best, best), abs=1e-5)


@pytest.mark.filterwarnings("error::ridelab.InputWarning")
def test_a_market_of_ties_ends_by_work_and_is_stable(monkeypatch):
    monkeypatch.setattr(program, "_WORK_AMONG_TIES", 0.1)
    first, second = (
        run_trips(tied(30), mechanism__kind="stable", mechanism__objective="least-distance") for _ in range(2)
    )
    pd.testing.assert_frame_equal(first.trips, second.trips)
    assert (first.summary["blocking_pairs"], first.summary["served"]) == (0, 30)
    assert first.summary["gap_pct"] > 0


def test_a_stable_plan_that_the_clock_ended_says_so(monkeypatch):
    monkeypatch.setattr(program, "_MOST_SECONDS", 1e-6)
    with pytest.warns(ridelab.InputWarning, match="time limit"):
        assert run_trips(tied(21), mechanism__kind="stable").summary["blocking_pairs"] == 0


def test_a_carpool_that_meets_the_limit_names_the_other_solver(monkeypatch):
    monkeypatch.setattr(exact, "_MOST_SECONDS", 1e-9)
    with pytest.raises(ridelab.InputError, match='cover = "greedy"'):
        run("carpool", mechanism__cover="exact", days=1)


def test_every_integer_program_goes_through_the_limits():
    files = Path(solvers.__file__).parent.rglob("*.py")
    assert [path.name for path in files if re.search(r"\bmilp\(", path.read_text(encoding="utf-8"))] == ["solvers.py"]
