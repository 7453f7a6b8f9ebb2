"""The adoption view: who has joined and quit, and where."""

import math
from typing import Any

import numpy as np

from .districts import districts
from .watched import Watched

_MOST_BARS = 16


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
        **districts(run.projection, model.population.demand.people.home, members),
    }


def _histogram(goodwill: list[float]) -> dict[str, Any]:
    """Counts of members whose goodwill is above one multiple of `width` and at most the next."""
    width = max(math.ceil(max(goodwill, default=1.0) / _MOST_BARS), 1)
    width += width % 2 if width > 1 else 0  # round trips move goodwill in twos; odd widths would show teeth
    bars = np.maximum(np.ceil(np.array(goodwill) / width).astype(np.int64) - 1, 0)
    return {"width": width, "counts": np.bincount(bars, minlength=8).tolist()}
