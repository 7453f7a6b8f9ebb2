"""Plans and covers against brute force."""

import numpy as np
import pytest

from ridelab.mechanisms.carpool import exact
from ridelab.mechanisms.carpool.clearing import Clearing
from ridelab.mechanisms.carpool.groups import every_group, grown_groups, padded
from ridelab.mechanisms.carpool.payments import threshold
from ridelab.mechanisms.carpool.settings import CarpoolSettings
from ridelab.tests.mechanisms.carpool.brute_force import (
    all_groups,
    best_cover,
    best_value,
    city_of,
    people_of,
    planner_of,
    with_operations,
)

CITIES = ["grid", "zones"]
MODES = [None, "stops and parties", "a rush hour too"]


def instance(kind, seed, count, round_trips=False, **settings):
    rng = np.random.default_rng(seed)
    city, settings = city_of(kind, rng), CarpoolSettings(**settings)
    return planner_of(city, settings), people_of(city, rng, count, round_trips), settings


def values_of(planner, people, size):
    groups = list(all_groups(people, size))
    values = planner.values(people, padded(groups, size))
    return {group: value for group, value in zip(groups, values, strict=True) if value > -np.inf}


@pytest.mark.parametrize("kind", CITIES)
@pytest.mark.parametrize(
    ("size", "meeting", "operations"),
    [
        (2, False, None),
        (3, True, None),
        *((*each, mode) for each in [(3, False), (4, False), (2, True)] for mode in MODES),
    ],
)
def test_the_search_finds_the_best_plan(kind, size, meeting, operations):
    lots = {"grid": [[1, 1], [3, 4], [6, 2]], "zones": ["a", "d"]}[kind]
    extra = {"walk_radius": 2, "walk_speed": 30, "lots": lots} if meeting else {}
    feasible = 0
    for seed in range(20 if meeting and size == 3 else 50):
        planner, people, _ = instance(kind, seed, size, **extra)
        if operations:
            with_operations(planner.city, people, np.random.default_rng(seed), rush=operations == MODES[2])
        group = np.arange(size)[None]
        expected = best_value(planner, people, range(size))
        assert planner.values(people, group)[0] == pytest.approx(expected)
        if expected > -np.inf:
            feasible += 1
            assert planner.plans(people, group)[0].values.sum() == pytest.approx(expected)
    assert feasible >= 5


@pytest.mark.parametrize("kind", CITIES)
@pytest.mark.parametrize("operations", [False, True])
def test_pruning_loses_no_group(kind, operations):
    for seed in range(25):
        planner, people, _ = instance(kind, seed, 8)
        if operations:
            with_operations(planner.city, people, np.random.default_rng(seed), rush=True)
        assert set(every_group(planner, people, 4).listed()) == set(values_of(planner, people, 4))


@pytest.mark.parametrize("kind", CITIES)
@pytest.mark.parametrize(("round_trips", "cars"), [(False, "own"), (True, "own"), (True, "limited")])
def test_exact_is_the_best_cover_and_greedy_is_a_cover(kind, round_trips, cars):
    for seed in range(15):
        planner, people, settings = instance(kind, seed, 10 if round_trips else 7, round_trips, cars=cars)
        values = {group: value for group, value in values_of(planner, people, 4).items() if value > 1e-9}
        best = best_cover(values, people, cars)
        assert Clearing(planner, people, settings.model_copy(update={"cover": "exact"})).value == pytest.approx(best)
        chosen = {tuple(plan.members): plan.values.sum() for plan in Clearing(planner, people, settings).plans}
        assert best_cover(chosen, people, cars) == pytest.approx(sum(chosen.values()))


@pytest.mark.parametrize("kind", CITIES)
def test_greedy_takes_the_most_value_per_member_first(kind):
    for seed in range(20):
        planner, people, settings = instance(kind, seed, 9)
        values = values_of(planner, people, 4)
        for plan in Clearing(planner, people, settings).plans:
            best = max(value / len(group) for group, value in values.items())
            assert plan.values.mean() == pytest.approx(best)
            values = {group: value for group, value in values.items() if not set(group) & set(plan.members)}
        assert max(values.values(), default=0) <= 1e-9


def test_growing_from_pairs_finds_the_best_groups_of_a_crowd():
    planner, people, _ = instance("grid", 1, 40)
    every, grown = every_group(planner, people, 4), grown_groups(planner, people, 4, np.ones(40, bool))
    true = dict(zip(every.listed(), every.value, strict=True))
    assert [true[group] for group in grown.listed()] == pytest.approx(grown.value)
    assert set(every.take(np.argsort(-every.value / every.sizes)[:10]).listed()) <= set(grown.listed())


def test_a_limit_on_the_exact_cover_reports_a_gap_that_holds(monkeypatch):
    cut_short = 0
    for seed in range(6):
        planner, people, settings = instance("grid", seed, 20, cover="exact")
        best = Clearing(planner, people, settings)
        with monkeypatch.context() as patch:
            patch.setattr(exact, "_COLUMNS", (4,))
            limited = Clearing(planner, people, settings)
        assert best.gap == 0
        assert limited.value / (1 - limited.gap) >= best.value - 1e-6
        cut_short += limited.value < best.value - 1e-6
    assert cut_short


@pytest.mark.parametrize(
    ("discounts", "value", "expected"),
    [([10, 10], 10, [5, 5]), ([9, 8, 1], 9, [5, 4, 0]), ([3, -1, 2], 9, [3, 0, 2]), ([], 0, [])],
)
def test_the_threshold_is_the_least_that_ends_the_deficit(discounts, value, expected):
    assert threshold(np.array(discounts, float), value) == pytest.approx(expected)
