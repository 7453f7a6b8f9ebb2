"""A generated street network, for studies that must run with no map."""

from typing import Any

import numpy as np
import pandas as pd

_MISSING, _ONE_WAY = 0.15, 0.15
_JITTER = 0.3  # of a block


def generated_streets(area: float, block: float, rng: np.random.Generator) -> dict[str, Any]:
    """Return the `[city]` of a square of this area: a grid whose junctions are moved a little, with straight streets.

    Some streets are missing and some run one way, which is what makes real routes longer than a grid's.
    """
    side = round(area**0.5 / block)
    number = np.arange(side * side).reshape(side, side)
    x, y = (
        (np.indices((side, side)) + rng.uniform(-_JITTER, _JITTER, (2, side, side))).reshape(2, -1) * area**0.5 / side
    )
    streets = np.concatenate([np.column_stack([each[:-1].ravel(), each[1:].ravel()]) for each in (number, number.T)])
    streets = rng.permuted(streets[rng.random(len(streets)) >= _MISSING], axis=1)
    tail, head = np.concatenate([streets, streets[rng.random(len(streets)) >= _ONE_WAY, ::-1]]).T
    links = pd.DataFrame({"from": tail, "to": head, "length": np.hypot(x[head] - x[tail], y[head] - y[tail])})
    return {"kind": "roads", "network": links, "nodes": pd.DataFrame({"node": number.ravel(), "x": x, "y": y})}
