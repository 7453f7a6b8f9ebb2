"""Each method on a function whose answer is known, with no simulator."""

import numpy as np
import pytest

from ridelab.experiments.decisions.bands import bands, misfit
from ridelab.experiments.decisions.finalists import best_points
from ridelab.experiments.decisions.observed import Observations
from ridelab.experiments.decisions.posterior import posterior
from ridelab.experiments.decisions.sobol import indices, saltelli_design

PEOPLE, DAYS = 240, 15


def bass(units, rng):
    """How many have joined by each day, with p up to 0.2 and q up to 0.6. Further keys have no effect."""
    joined = [np.zeros(len(units), int)]
    for _ in range(DAYS):
        chance = 0.2 * units[:, 0] + 0.6 * units[:, 1] * joined[-1] / PEOPLE
        joined.append(joined[-1] + rng.binomial(PEOPLE - joined[-1], chance))
    return np.array(joined[1:], float).T


def exact_intervals(pilot):
    """The binomial likelihood on a grid gives the true posterior."""
    grid, log = (np.arange(100) + 0.5) / 100, 0
    for before, after in zip([0, *pilot], pilot, strict=False):
        chance = 0.2 * grid[:, None] + 0.6 * grid * before / PEOPLE
        log = log + (after - before) * np.log(chance) + (PEOPLE - after) * np.log1p(-chance)
    weight = np.exp(log - log.max())
    return np.array([np.interp([0.025, 0.975], weight.sum(at).cumsum() / weight.sum(), grid) for at in (1, 0)]).T


def test_intervals_cover_as_often_as_they_claim_and_are_nearly_as_narrow_as_the_exact_ones():
    rng, covered, widths, exact = np.random.default_rng(0), [], [], []
    for truth in rng.random((120, 3)):
        pilot = bass(truth[None], rng)[0]
        sample = posterior(lambda at: (bass(at, rng), np.ones(len(at), bool)), pilot, np.zeros(DAYS, int), 3, 160, rng)
        low, high = np.quantile(sample, [0.025, 0.975], axis=0, method="weibull")
        covered.append((low <= truth) & (truth <= high))
        widths.append(high - low)
        exact.append(np.diff(exact_intervals(pilot), axis=0)[0])
    assert 0.92 <= np.mean(covered) <= 0.98
    assert np.mean(covered, axis=0).min() >= 0.9
    assert np.mean(widths, axis=0)[:2] == pytest.approx(np.mean(exact, axis=0), rel=0.25)
    assert np.mean(widths, axis=0)[2] > 0.9


@pytest.mark.parametrize("count", [15, 40])
def test_a_forecast_starts_from_the_pilot_and_covers_its_future(count):
    """A level of spread 10 lasts, and each day adds noise of spread 1."""
    rng, covered, widths, alarms = np.random.default_rng(0), [], [], 0
    for _ in range(200):
        own, *runs = 100 + rng.normal(0, 10, (count + 1, 1)) + rng.normal(0, 1, (count + 1, 5))
        pilot = Observations(["level"], np.zeros(4, int), np.arange(1, 5), own[:4])
        low, high = bands({"level": np.array(runs)}, pilot)[["low", "high"]].to_numpy()[-1]
        covered.append(low <= own[-1] <= high)
        widths.append(high - low)
        alarms += misfit({"level": np.array(runs)}, pilot) is not None
    assert 0.91 <= np.mean(covered) <= 0.98
    assert np.mean(widths) == pytest.approx(2 * 1.96 * 2**0.5, rel=0.2)
    assert alarms <= 1


def test_sobol_indices_of_ishigamis_function_with_noise():
    units, seeds = saltelli_design(4, 2048, seed=1)
    x, y, z, _ = (2 * np.pi * units - np.pi).T
    luck = np.random.default_rng(0).normal(0, 2, seeds.max() + 1)[seeds]
    found = indices((np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x) + luck).reshape(2048, -1), seed=1)
    of_x, of_y, of_both = (1 + np.pi**4 / 50) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)
    variance = of_x + of_y + of_both + 4
    truths = np.array([of_x, of_y, 0, 0, of_x + of_both, of_y, of_both, 0, 4]) / variance
    for index, truth in zip([*found.first, *found.total, found.chance], truths, strict=True):
        assert index.mean == pytest.approx(truth, abs=0.03)
        assert 0 <= index.low <= truth <= index.high < truth + 0.08


def test_rough_indices_are_still_possible_together():
    for seed in range(10):
        units, seeds = saltelli_design(2, 8, seed)
        found = indices((units.sum(axis=1) + np.random.default_rng(seed).random(16)[seeds]).reshape(8, -1), seed)
        assert sum(each.mean for each in found.first) + found.chance.mean <= 1 + 1e-9
        assert all(0 <= each.low <= each.mean <= each.high <= 1 for each in (*found.first, *found.total))


def optimised(scores, counts, runs, seed, noise):
    """Return the finalists, and each (stage, seed) that was used. Luck is mostly shared by all points on a seed."""
    used = []

    def luck(unit, number):
        own = np.random.default_rng([seed, number, *(1e4 * unit).astype(int)]).normal()
        return noise * (np.random.default_rng([seed, number]).normal() + own / 2)

    def measure(units, numbers, stage):
        used.extend((stage, number) for _ in units for number in numbers)
        return np.stack([scores(units, np.array([luck(unit, number) for unit in units])) for number in numbers], 1)

    return best_points(measure, counts, [True] * len(counts), runs, np.random.default_rng(seed)).finalists, used


def launch(units, luck):
    """The cost of a reward for some days, and by how much it misses a share of 45."""
    reward, days = 3 * units[:, 0], np.floor(30 * units[:, 1]) + 1
    share = 70 / (1 + np.exp(3.3 - 0.7 * np.sqrt(reward * days) - 0.03 * days))
    return np.stack([500 + 100 * reward * days + 300 * reward + 20 * days, 45 - share - luck], axis=-1)


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_a_constraints_edge_with_a_fifth_of_a_grids_runs(seed):
    grid = np.stack(np.meshgrid(np.linspace(0, 1, 31), (np.arange(30) + 0.5) / 30), axis=-1).reshape(-1, 2)
    truth = launch(grid, 0)
    (best, *_), used = optimised(launch, [None, 30], len(grid) // 5, seed, noise=0.3)
    cost, miss = launch(best[None], 0)[0]
    assert cost <= 1.02 * truth[truth[:, 1] <= 0, 0].min()
    assert miss < 0.3
    assert len(used) <= len(grid) // 5
    assert not {n for stage, n in used if stage == "fresh"} & {n for stage, n in used if stage == "search"}


def test_points_whose_runs_fail_are_never_chosen():
    def scores(units, luck):
        return np.where(units > 0.6, np.nan, -units)

    finalists, _ = optimised(scores, [None], 80, seed=0, noise=0)
    assert 0.55 < finalists[0][0] <= 0.6
    assert not optimised(lambda units, luck: np.nan * units, [None], 30, seed=0, noise=0)[0]
