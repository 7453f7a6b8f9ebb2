"""How much traffic a run put on each street."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from ....environment.cities import City
from ....environment.cities.grid import Grid
from ....environment.cities.roads.roads import Roads
from ....environment.cities.roads.shapes import polyline
from ....runtime.arrays import Points

COUNTS = ["vehicles", "empty_vehicles", "riders", "all_trips", "unserved_trips"]
_ENDS = ["from", "from_x", "from_y", "to", "to_x", "to_y"]


def flows(trips: pd.DataFrame, legs: pd.DataFrame, city: City | None) -> tuple[pd.DataFrame, list[Points]]:
    """Return the counts on each link or block that was used, and its line. Without streets, on each pair of places."""
    pairs = _by_pair(trips, legs)
    if isinstance(city, Roads):
        return _by_link(pairs, city)
    pairs = pairs.dropna(subset=["from_x", "to_x"])
    starts, ends = (pairs[f"{end}_x"].to_numpy() + 1j * pairs[f"{end}_y"].to_numpy() for end in ("from", "to"))
    if isinstance(city, Grid):
        return _by_block(starts, ends, pairs[COUNTS].to_numpy())
    moves = starts != ends
    return pairs.loc[moves, ["from", "to", *COUNTS]], list(np.column_stack([starts, ends])[moves])


def _by_pair(trips: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    driven = legs[_ENDS].assign(vehicles=1, empty_vehicles=legs["fleet"] & (legs["riders"] == 0), riders=legs["riders"])
    trips = trips[trips["direct_distance"].notna()]
    direct = trips[[end + axis for end in ("origin", "destination") for axis in ("", "_x", "_y")]].set_axis(
        _ENDS, axis=1
    )
    direct = direct.assign(all_trips=1, unserved_trips=~trips["served"])
    parts = [
        part.reindex(columns=_ENDS + COUNTS, fill_value=0).astype(dict.fromkeys(COUNTS, int))
        for part in (driven, direct)
    ]
    return pd.concat(parts).groupby(_ENDS, dropna=False).sum().reset_index()


def _by_link(pairs: pd.DataFrame, city: Roads) -> tuple[pd.DataFrame, list[Points]]:
    network = city.network
    starts, ends = (city.named(pairs[end].to_numpy(object)) for end in ("from", "to"))
    totals = np.zeros((len(network.tail), len(COUNTS)), np.int64)
    for start, end, counts in zip(starts.tolist(), ends.tolist(), pairs[COUNTS].to_numpy(np.int64), strict=True):
        totals[city.route(start, end)] += counts
    used = np.flatnonzero(totals.any(axis=1))
    links = {"from": network.names[network.tail], "to": network.names[network.head], "length": network.length}
    table = pd.DataFrame(
        {name: column[used] for name, column in (links | dict(zip(COUNTS, totals.T, strict=True))).items()}
    )
    return table, [polyline(network, link) for link in used.tolist()]


def _by_block(starts: Points, ends: Points, counts: Any) -> tuple[pd.DataFrame, list[Points]]:
    totals: dict[tuple[complex, complex], Any] = defaultdict(int)
    for here, end, count in zip(starts.tolist(), ends.tolist(), counts, strict=True):
        for _ in range(round(abs(end.real - here.real) + abs(end.imag - here.imag))):
            step = complex(np.sign(end.real - here.real)) or 1j * np.sign(end.imag - here.imag)
            totals[here, here + step] += count
            here += step
    return pd.DataFrame(list(totals.values()), columns=COUNTS).assign(length=1.0), [np.array(block) for block in totals]
