from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings

from ridelab.mechanisms.last_mile.batch import Choice
from ridelab.mechanisms.last_mile.discounts import DISCOUNTS, flat
from ridelab.mechanisms.last_mile.exact import Exact
from ridelab.mechanisms.last_mile.local_search import LocalSearch
from ridelab.mechanisms.last_mile.rules import RULES, TRUTHFUL, bottom_up, optimal, top_down
from ridelab.tests.mechanisms.last_mile.batches import all_routings, around_hub, assert_drivable, random_batch, seeds

STOPS_EARLY = [-6 + 6j, 5 - 5j, -6 + 2j, -7 + 6j], [0.90, 0.73, 0.96, 0.70]
FLOOR_FALLS = [-6 + 1j, -5 - 2j, -4, 1 + 1j, -3 + 1j], [0.71, 0.70, 0.81, 0.57, 0.92]


class Remembering(Exact):
    """Answers a repeated question from memory, since a liar's run asks much the same as the truthful one."""

    def __init__(self, batch):
        super().__init__(batch)
        self._answer, self._verdicts = cache(self._answer), {}

    def may_break_even(self, choice, rates, meter):
        key = tuple(choice.allowed), tuple(choice.required), tuple(rates)
        if key not in self._verdicts:
            self._verdicts[key] = super().may_break_even(choice, rates, meter)
        return self._verdicts[key]

    def cheapest(self, choice, rates, meter, known=None, any_better=False):
        self._known = known
        riders = tuple(choice.allowed), tuple(choice.required)
        return self._answer(riders, choice[2:], tuple(rates), meter, known and known.routes, any_better)

    def _answer(self, riders, counts, rates, meter, _routes, any_better):
        choice = Choice(*map(np.array, riders), *counts)
        return super().cheapest(choice, np.array(rates), meter, self._known, any_better)


def gain(rule, solver, values, rider, bid, repaired):
    def utility(bids):
        award = rule(solver, bids, 1.0, repaired)
        return values[rider] * award.routing.weight[rider] - award.fares[rider]

    return utility(np.where(np.arange(len(values)) == rider, bid, values)) - utility(np.array(values))


@pytest.mark.parametrize("search", [False, True], ids=["exact", "local-search"])
@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=30)
@given(seeds)
def test_repaired_fares_are_positive_within_bids_and_cover_the_cost(rule, search, seed):
    batch, bids = random_batch(seed, riders=(1, 9))
    meter = (0.3, 1.0)[seed % 2]
    award = RULES[rule](LocalSearch(batch, np.random.default_rng(0)) if search else Exact(batch), bids, meter, True)
    routing = award.routing
    assert_drivable(batch, routing)
    assert ((award.fares > 0) == routing.served).all()
    assert (award.fares <= bids * routing.weight).all()
    assert award.fares.sum() >= meter * routing.length - 1e-7
    assert not (award.outbid & routing.served).any()


@pytest.mark.parametrize("rule", TRUTHFUL)
@settings(max_examples=15)
@given(seeds)
def test_no_false_bid_pays_under_the_repaired_rules(rule, seed):
    batch, values = random_batch(seed, riders=(2, 6))
    solver = Remembering(batch)
    lies = np.unique([0.0, 5.0, *np.arange(0.3, 1.2, 0.2), *values, *values - 1e-3, *values + 1e-3])
    for rider in range(batch.riders):
        assert max(gain(RULES[rule], solver, values, rider, bid, True) for bid in lies) <= 1e-7


@pytest.mark.parametrize(
    ("rule", "example", "taxis", "rider", "bid", "published"),
    [
        (top_down, STOPS_EARLY, 2, 0, 0.755, 0.788),  # the fare falls from 5.290 to 4.502
        (bottom_up, FLOOR_FALLS, 1, 1, 0.711, 0.213),  # a ride worth 2.770, for 2.557
    ],
)
def test_a_false_bid_pays_as_published_and_not_when_repaired(rule, example, taxis, rider, bid, published):
    homes, values = example
    gains = [
        gain(rule, Exact(around_hub(homes, taxis, repaired=repaired)), values, rider, bid, repaired)
        for repaired in (False, True)
    ]
    assert gains[0] == pytest.approx(published, abs=1e-3)
    assert gains[1] <= 0


@given(seeds)
def test_raising_cost_loses_nobody_by_stopping_once_no_bid_can_cover_a_newcomer(seed):
    batch, bids = random_batch(seed, riders=(3, 8))
    early, in_full = (RULES["raising-cost"](Exact(batch), bids, 1.0, stops) for stops in (True, False))
    assert early.fares == pytest.approx(in_full.fares)


def test_optimal_rewards_a_low_bid():
    assert gain(optimal, Exact(around_hub([5, 6], 1)), [0.9, 0.9], 0, 0.3, True) == pytest.approx(0.6 * 5)


@pytest.mark.parametrize("repaired", [True, False])
@pytest.mark.parametrize("rule", DISCOUNTS)
@settings(max_examples=25)
@given(seeds)
def test_discount_fares_cover_the_shortest_routing(rule, repaired, seed):
    batch, _ = random_batch(seed, repaired)
    award = DISCOUNTS[rule](Exact(batch), seed % 4, 0.5)
    lengths, weights = all_routings(batch)
    counts, routing = (~np.isnan(weights)).sum(axis=1), award.routing
    assert routing.length == pytest.approx(lengths[counts == routing.served.sum()].min())
    assert award.fares.sum() >= 0.5 * routing.length - 1e-9
    if rule == "discount-proportional":
        assert award.fares.sum() == pytest.approx(0.5 * routing.length)
        assert routing.served.sum() == counts.max()


def test_flat_fares_leave_out_a_rider_whom_the_full_meter_would_not_cover():
    # Both together take 1 + 6 units, and their direct distances come to 6.
    assert flat(Exact(around_hub([-1, 5], 1)), 0.0, 1.0).fares.tolist() == [1.0, 0.0]
