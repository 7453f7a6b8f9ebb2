"""Who is matched, by the length and the hour of the trip (Wang, 2013, Figures 5 to 8)."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from ...experiments.sweeps.intervals import Estimate, estimate
from ...reports.parts import Comparison, HeatMap, Lines, Part, Table
from ...simulation.results.ranges import SHARE

RIDER_IS_SHORTER = 78.0
QUARTERS = ("shortest", "second", "third", "longest")
_MILES_A_CELL, _LAST_CELL = 4, 40
_FEWEST_IN_AN_HOUR = 20


def lengths_of_pairs(trips: pd.DataFrame) -> pd.DataFrame:
    """Return the direct distances of the `driver` and the `rider` of each of a day's pairs."""
    riders = trips[trips["served"] & (trips["role"] == "rider")]
    driver = trips.set_index("id")["direct_distance"].loc[riders["vehicle"]]
    return pd.DataFrame({"driver": driver.to_numpy(), "rider": riders["direct_distance"].to_numpy()})


def share_by_length(trips: pd.DataFrame, counted: "pd.Series[bool]", among: str | None = None) -> "pd.Series[float]":
    """Return the per cent `counted` in each quarter of all trips by length, or in its trips of the role `among`."""
    quarter = (4 * (trips["direct_distance"].rank(method="first") - 1) // len(trips)).astype(int)
    if among:
        counted = counted[trips["role"] == among]
    return (100 * counted.astype(float).groupby(quarter).mean()).rename(dict(enumerate(QUARTERS)))


def served_by_hour(trips: pd.DataFrame) -> "pd.Series[float]":
    """Return the per cent served by the hour of earliest departure, which is named by its middle, in minutes."""
    hours = trips["served"].groupby(trips["earliest"] // 60 * 60 + 30)
    return 100 * hours.mean()[hours.size() >= _FEWEST_IN_AN_HOUR]


def with_fixed_roles(days: Sequence[pd.DataFrame]) -> Iterator[Part]:
    """Yield Figures 5 to 7, from the trips of each replication."""
    pairs = list(map(lengths_of_pairs, days))
    shorter = estimate((100 * (each["rider"] < each["driver"]).mean() for each in pairs), SHARE)
    yield Comparison("Figure 5: pairs (%)", [("the rider's trip is the shorter", RIDER_IS_SHORTER, shorter)])
    by_length = {
        f"{role}s": _over_days(share_by_length(trips, trips["served"], role) for trips in days)
        for role in ("rider", "driver")
    }
    yield _by_quarter("Figure 6: trips served, by length (%)", by_length)

    cells = (pd.concat(pairs) // _MILES_A_CELL * _MILES_A_CELL).clip(upper=_LAST_CELL).astype(int)
    counts = Counter(zip(cells["driver"], cells["rider"], strict=True))
    yield HeatMap(
        "Figure 5: the two trips of a pair",
        "Driver's own trip (miles, from)",
        "Rider's own trip (miles, from)",
        "Pairs (%)",
        {cell: 100 * count / len(cells) for cell, count in counts.items()},
    )
    yield Lines("Figure 6: served, by length", "Quarter of trips", "Served (%)", by_length, from_zero=True)
    yield Lines(
        "Figure 7: served, by earliest departure",
        "Hour",
        "Served (%)",
        {"": _over_days(map(served_by_hour, days))},
        note=f"An hour with fewer than {_FEWEST_IN_AN_HOUR} trips is left out.",
        clock=True,
        from_zero=True,
    )


def with_flexible_roles(days: Sequence[pd.DataFrame]) -> Iterator[Part]:
    """Yield Figure 8, from the trips of each replication."""
    shares = {
        f"as {role}": _over_days(share_by_length(trips, trips["served"] & (trips["role"] == role)) for trips in days)
        for role in ("rider", "driver")
    }
    shares["not matched"] = _over_days(share_by_length(trips, ~trips["served"]) for trips in days)
    yield _by_quarter("Figure 8: flexible trips, by length (%)", shares)
    yield Lines("Figure 8: roles taken, by length", "Quarter of trips", "Trips (%)", shares, stacked=list(shares))


def _over_days(shares: Iterable["pd.Series[float]"]) -> dict[Any, Estimate]:
    return {at: estimate(row, SHARE) for at, row in pd.concat(list(shares), axis=1).iterrows()}


def _by_quarter(title: str, shares: dict[str, dict[Any, Estimate]]) -> Table:
    return Table(title, [{"trips": name} | each for name, each in shares.items()], digits=1)
