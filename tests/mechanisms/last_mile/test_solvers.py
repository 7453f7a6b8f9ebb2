import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import LinearConstraint, milp

from ridelab.mechanisms.last_mile import partition
from ridelab.mechanisms.last_mile.batch import Choice
from ridelab.mechanisms.last_mile.exact import Exact, largest_batch
from ridelab.mechanisms.last_mile.least_rate import least_rate
from ridelab.mechanisms.last_mile.local_search import LocalSearch
from ridelab.mechanisms.last_mile.rules import RULES, optimal
from ridelab.tests.mechanisms.last_mile.batches import (
    all_routes,
    all_routings,
    around_hub,
    assert_drivable,
    random_batch,
    seeds,
)

both_variants = pytest.mark.parametrize("repaired", [True, False])


def random_choice(batch, seed):
    rng = np.random.default_rng([seed, 1])
    allowed = rng.random(batch.riders) < 0.9
    required = allowed & (rng.random(batch.riders) < 0.3)
    fewest = int(rng.integers(1, min(batch.riders, batch.capacity) + 1))
    return Choice(allowed, required, fewest, fewest + int(rng.integers(3)))


def admitted(batch, choice):
    lengths, weights = all_routings(batch)
    served = ~np.isnan(weights)
    fits = served[:, choice.required].all(axis=1) & ~served[:, ~choice.allowed].any(axis=1)
    fits &= (choice.fewest <= served.sum(axis=1)) & (served.sum(axis=1) <= choice.most)
    return lengths[fits], np.nan_to_num(weights[fits])


@both_variants
@settings(max_examples=80)
@given(seeds)
def test_the_cheapest_routing_is_that_of_brute_force(repaired, seed):
    batch, rates = random_batch(seed, repaired)
    choice = random_choice(batch, seed)
    lengths, weights = admitted(batch, choice)
    routing = Exact(batch).cheapest(choice, rates, 1.0)
    assert (routing is None) == (len(lengths) == 0)
    if routing:
        assert_drivable(batch, routing)
        assert choice.admits(routing)
        assert routing.loss(rates, 1.0) == pytest.approx((lengths - weights @ rates).min())


@both_variants
@settings(max_examples=80)
@given(seeds)
def test_the_least_rate_is_that_of_brute_force(repaired, seed):
    """The required riders keep a rate of their own, as under raising-cost."""
    batch, rates = random_batch(seed, repaired)
    choice = random_choice(batch, seed)
    choice = choice._replace(fewest=max(choice.fewest, int(choice.required.sum()) + 1))
    lengths, weights = admitted(batch, choice)
    owed, weight = lengths - weights @ (rates * choice.required), weights[:, ~choice.required].sum(axis=1)
    shares = np.where(owed < 0, 0.0, np.where(weight > 1e-9, owed / np.maximum(weight, 1e-9), np.inf))
    priced = least_rate(Exact(batch), choice, np.where(choice.required, rates, np.nan), guess=0.0)
    assert (max(priced.share, 0.0) if priced else np.inf) == pytest.approx(shares.min(initial=np.inf))


@both_variants
@given(seeds)
def test_optimal_serves_the_most_riders_and_then_the_most_distance(repaired, seed):
    batch, bids = random_batch(seed, repaired, riders=(3, 6))
    lengths, weights = all_routings(batch)
    served = ~np.isnan(weights[np.nan_to_num(weights) @ bids >= lengths - 1e-9])
    award = optimal(Exact(batch), bids, 1.0, repaired)
    found = award.routing.served
    assert (found.sum(), batch.direct @ found) == pytest.approx(
        max(zip(served.sum(axis=1), served @ batch.direct, strict=True))
    )
    assert award.fares.sum() >= award.routing.length - 1e-9


@settings(max_examples=25)
@given(seeds)
def test_leaving_out_routes_by_their_prices_loses_nothing(seed):
    """Against one program over every route, with so few columns at a time that every stage of the search is needed."""
    batch, rates = random_batch(seed, riders=(9, 11))
    count, routes = min(batch.riders, batch.capacity), all_routes(batch)
    carries = np.array([[rider in weights for _, weights in routes] for rider in range(batch.riders)], float)
    limits = [(carries, 0, 1), (carries.sum(axis=0), count, count), (np.ones(len(routes)), 0, batch.taxis)]
    losses = [length - sum(rates[rider] * weight for rider, weight in weights.items()) for length, weights in routes]
    plain = milp(
        losses, integrality=1, constraints=[LinearConstraint(*limit) for limit in limits], options={"mip_rel_gap": 0}
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(partition, "_ENTERING", 5)
        patch.setattr(partition, "_FIRST_TRIED", 1)
        routing = Exact(batch).cheapest(Choice.any_of(np.ones(batch.riders, bool), count), rates, 1.0)
    assert (routing and routing.loss(rates, 1.0)) == pytest.approx(plain.fun)


def test_the_largest_batch_shrinks_as_taxis_grow():
    assert [largest_batch(seats) for seats in (1, 3, 4, 5, 6, 8, 100)] == [100, 100, 50, 24, 15, 10, 9]


@both_variants
@given(seeds)
def test_the_local_search_finds_only_routings_that_are_allowed(repaired, seed):
    batch, rates = random_batch(seed, repaired, riders=(1, 10))
    choice = random_choice(batch, seed)
    if routing := LocalSearch(batch, np.random.default_rng(0)).cheapest(choice, rates, 1.0):
        assert_drivable(batch, routing)
        assert choice.admits(routing)
        assert routing.loss(rates, 1.0) >= Exact(batch).cheapest(choice, rates, 1.0).loss(rates, 1.0) - 1e-6


def test_the_local_search_comes_within_two_percent_of_the_least_rate():
    excess = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        batch = around_hub(rng.uniform(-7, 7, 18) + 1j * rng.uniform(-7, 7, 18), taxis=3)
        choice = Choice.any_of(np.ones(18, bool), 12)
        excess.append(least_rate(LocalSearch(batch, rng), choice).share / least_rate(Exact(batch), choice).share - 1)
    assert min(excess) > -1e-9
    assert np.mean(excess) < 0.02


@pytest.mark.parametrize("rule", RULES)
def test_the_local_search_fills_minibuses(rule):
    """Two villages on opposite sides of the hub, with twelve riders each."""
    rng = np.random.default_rng(0)
    batch = around_hub(np.repeat([10, -10], 12) + rng.random(24) + 1j * rng.random(24), taxis=2, seats=12)
    award = RULES[rule](LocalSearch(batch, rng), np.ones(24), 1.0, True)
    assert [sorted(route) for route in award.routing.routes] == [list(range(12)), list(range(12, 24))]
