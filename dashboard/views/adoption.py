"""The adoption view: who has joined and quit, and where."""

import math
from typing import Any

import numpy as np

from ...environment.arrays import Flags
from .watched import Watched

_MOST_BARS = 16
_PEOPLE_A_CELL = 5
_MOST_CELLS_ACROSS = 30


def adoption_view(run: Watched) -> dict[str, Any] | None:
    model = run.model
    if (adoption := model.adoption) is None:
        return None
    people, members = model.population.people, adoption.members
    return {
        "people": len(people),
        "bass": [share * len(people) for share in adoption.rule.expected_joined(model.last_day)],
        **{
            key: [day[key] for day in model.accounts.days]
            for key in ("joined", "members", "regulars", "quit", "active")
        },
        "goodwill": _histogram([people[each].goodwill or 0.0 for each in np.flatnonzero(members).tolist()]),
        **_homes(run, members),
    }


def _histogram(goodwill: list[float]) -> dict[str, Any]:
    """Counts of members whose goodwill is above one multiple of `width` and at most the next."""
    width = max(math.ceil(max(goodwill, default=1.0) / _MOST_BARS), 1)
    width += width % 2 if width > 1 else 0  # round trips move goodwill in twos; odd widths would show teeth
    bars = np.maximum(np.ceil(np.array(goodwill) / width).astype(np.int64) - 1, 0)
    return {"width": width, "counts": np.bincount(bars, minlength=8).tolist()}


def _homes(run: Watched, members: Flags) -> dict[str, Any]:
    """Square cells, each with its middle and its numbers of residents and members."""
    size, homes = run.projection.size, run.projection.points(run.model.population.demand.people.home)
    known = ~np.isnan(homes)
    across = min(max(round(math.sqrt(known.sum() / _PEOPLE_A_CELL)), 3), _MOST_CELLS_ACROSS)
    side = max(size.real, size.imag) / across * (1 + 1e-6)
    corner = -complex(math.floor(size.real / side) + 1, math.floor(size.imag / side) + 1) * side / 2
    offset = (homes[known] - corner) / side
    cells, cell = np.unique(np.floor(offset.real) + 1j * np.floor(offset.imag), return_inverse=True)
    middles = corner + (cells + 0.5 + 0.5j) * side
    counts = [np.bincount(cell, weights, len(cells)) for weights in (None, members[known])]
    return {"side": side, "cells": np.column_stack([middles.real, middles.imag, *counts]).astype(np.float32)}
