"""What it costs to let riders choose from a menu of drivers (Wang, 2013, Tables 16 to 20)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ...experiments.sweeps.intervals import Estimate, estimate
from ...mechanisms.menus.options import Options as Market
from ...mechanisms.menus.options import expected_saving
from ...mechanisms.menus.random_markets import complete_market, heaviest
from ...mechanisms.menus.sure import can_head
from ...mechanisms.menus.unsure import Method, constructed, exchanged, optimal, sampled
from ...reports.parts import Comparison, Lines, Part, as_estimate
from ...runtime.arrays import Ints
from ...simulation.results.labels import counted
from ...simulation.results.ranges import SHARE
from ..agreement import what_agrees
from ..lab import Lab
from .thesis import side_by_side

# The thesis's savings, in per cent of the heaviest matching's. By market, for menus of 1, 2, ... options:
SURE = {
    3: (100, 97.9, 82.9),
    4: (100, 99.5, 96.0, 74.2),
    5: (100, 99.9, 99.6, 95.1, 77.9),
    6: (100, 100, 99.9, 98.2, 94.8, 74.5),
    7: (100, 100, 100, 99.9, 99.2, 92.2, 70.6),
    8: (100, 100, 100, 100, 99.5, 97.8, 90.9, 71.1),
    9: (100, 100, 100, 100, 99.8, 99.2, 97.7, 91.5, 71.5),
    10: (100, 100, 100, 100, 100, 99.9, 99.1, 97.4, 89.2, 69.8),
    11: (100, 100, 100, 100, 100, 99.9, 99.8, 99.4, 96.8, 90.0, 68.4),
    12: (100, 100, 100, 100, 100, 99.9, 99.8, 99.6, 99.2, 97.6, 89.5, 69.0),
}
# By the chance of picking the best:
OPTIMAL = {0.9: {3: 89.7, 4: 91.1, 5: 91.2, 6: 91.3, 7: 91.4}, 0.6: {3: 72.8, 4: 74.8, 5: 74.6, 6: 75.2, 7: 75.7}}
SAMPLED = {0.9: {5: 91.2, 15: 91.3, 25: 91.3}, 0.6: {5: 74.2, 15: 75.0, 25: 75.1}}
METHODS: tuple[Method, ...] = ("s1+s2", "s1+sclc", "s1+sclf")
CONSTRUCTED = {0.9: (80.3, 91.0, 91.0), 0.6: (74.5, 71.9, 71.9)}
EXCHANGED = {0.9: (90.5, 91.3, 91.3), 0.6: (75.0, 74.8, 74.8)}


def study(lab: Lab) -> Iterator[Part]:
    claims = {}
    for part in _parts(lab):
        if isinstance(part, Comparison):
            claims[part.title.partition(":")[0]] = [row[1:] for row in part.rows]
        elif isinstance(part, Lines):
            claims["Table 16's longest menus"] = [
                (as_estimate(paper[max(paper)]).mean, part.series[name][max(paper)])
                for name, paper in part.paper.items()
            ]
        yield part
    lab.opening.append(what_agrees(claims))


def _parts(lab: Lab) -> Iterator[Part]:
    seeds = lab.seeds(lab.reps(50, quick=5))
    markets = {size: [complete_market(size, np.random.default_rng([seed, size])) for seed in seeds] for size in SURE}
    yield (
        f"{counted(len(seeds), 'random market')} of each size, in which every rider fits every driver and saves "
        "from 1 to 100. Figures are the expected saving, in per cent of that of the heaviest matching."
    )
    yield from _sure_choice(lab, markets)

    def share(
        design: Callable[[Market, Ints], Ints], chance: float, size: int = 6, start: Method = "s1+sclc"
    ) -> Estimate:
        shares = []
        for market in markets[size]:
            s1 = heaviest(market)
            rank = design(market, constructed(market, s1, start))
            shares.append(100 * expected_saving(market, rank, chance) / market.saving[s1].sum())
        return estimate(shares, SHARE)

    yield Comparison(
        "Table 17: optimal menus of two, by the chance of picking the best",
        [
            (f"{chance}, {size} × {size}", paper, share(partial(optimal, choose_best=chance), chance, size))
            for chance, row in OPTIMAL.items()
            for size, paper in row.items()
        ],
    )
    sampling = partial(sampled, rng=np.random.default_rng(seeds[0]))
    yield Comparison(
        "Table 18: sample average approximation, 6 × 6",
        [
            (
                f"{chance}, samples of {count}",
                paper,
                share(partial(sampling, choose_best=chance, samples=count), chance),
            )
            for chance, row in SAMPLED.items()
            for count, paper in row.items()
        ],
    )

    def by_method(figures: dict[float, tuple[float, float, float]], design: Callable[..., Ints]) -> list[Any]:
        return [
            (f"{chance}, {method}", paper, share(partial(design, choose_best=chance), chance, start=method))
            for chance, row in figures.items()
            for method, paper in zip(METHODS, row, strict=True)
        ]

    yield Comparison("Table 19: constructions, 6 × 6", by_method(CONSTRUCTED, lambda _, rank, choose_best: rank))
    yield Comparison("Table 20: constructions and local search, 6 × 6", by_method(EXCHANGED, exchanged))


def _sure_choice(lab: Lab, markets: dict[int, list[Market]]) -> Iterator[Part]:
    def shares(market: Market, size: int) -> list[float]:
        saved = [market.saving[heaviest(market, can_head(market, menu))].sum() for menu in range(1, size + 1)]
        return [100 * each / saved[0] for each in saved]

    def by_menu(size: int) -> Iterator[tuple[float, ...]]:
        return zip(*(shares(market, size) for market in markets[size]), strict=True)

    ours = {size: {menu: estimate(each, SHARE) for menu, each in enumerate(by_menu(size), 1)} for size in SURE}
    paper = {size: dict(enumerate(row, 1)) for size, row in SURE.items()}
    yield Comparison(
        "Table 16: sure choice, 6 × 6", [(f"menus of {menu}", paper[6][menu], ours[6][menu]) for menu in paper[6]]
    )
    yield side_by_side(
        lab,
        "Table 16: sure choice with the longest menus, in every market",
        [
            {"market": f"{size} × {size}"}
            | {
                f"{name}, {source}": figures[size][size - fewer]
                for fewer, name in ((2, "all but two"), (1, "all but one"), (0, "all drivers"))
                for source, figures in (("thesis", paper), ("ours", ours))
            }
            for size in SURE
        ],
    )
    shown = {f"{size} × {size}": size for size in (3, 6, 9, 12)}
    yield Lines(
        "Sure choice",
        "Drivers on a menu",
        "Saving (% of the greatest)",
        {name: ours[size] for name, size in shown.items()},
        {name: paper[size] for name, size in shown.items()},
    )
