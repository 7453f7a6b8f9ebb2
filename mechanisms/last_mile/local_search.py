"""The solver for large batches (Nguyen 2013, section 3.2). It may miss the best routing, and truthfulness with it."""

import numpy as np

from ...runtime.arrays import TOLERANCE, Floats
from .batch import Batch, Choice, Routing
from .shuffle import Search, descend

MOST_SEATS = 30
"""Two taxis' riders and one more must fit into a bit mask."""
_RANDOM_STARTS, _RIDERS_STARTED = 8, 250
"""Large batches get fewer random starts: they take longer, and their local optima differ less."""
_BONUS_STEPS = 8


class LocalSearch:
    """Descends from random starts, and from the last routing found: a rule's next question is much like its last."""

    def __init__(self, batch: Batch, rng: np.random.Generator) -> None:
        self.batch, self._rng, self._kinds = batch, rng, batch.kinds
        self._last: Routing | None = None

    def cheapest(
        self, choice: Choice, rates: Floats, meter: float, known: Routing | None = None, any_better: bool = False
    ) -> Routing | None:
        starts = [start] if (start := known or self._last) else []
        if known is None:
            fresh = min(_RANDOM_STARTS, _RIDERS_STARTED // self.batch.riders)
            starts += [Routing.of(self.batch, [])] * max(fresh, 1 - len(starts))
        found = [self._descend(start, choice, rates, meter, np.zeros(len(rates))) for start in starts]
        allowed = [routing for routing in found if choice.admits(routing)]
        best = min(allowed, key=lambda routing: routing.loss(rates, meter), default=known)
        self._last = best or max(found, key=lambda routing: routing.served.sum())
        return best

    def may_break_even(self, choice: Choice, rates: Floats, meter: float) -> bool:
        return True  # a search cannot rule it out

    def farthest(self, known: Routing, rates: Floats, meter: float) -> Routing:
        """Rewards direct distance, and bisects for the greatest reward at which the routing still pays its way."""
        direct, best, low, high = self.batch.direct, known, 0.0, 1.0
        choice = Choice.any_of(np.ones(len(direct), np.bool_), int(known.served.sum()))
        for _ in range(_BONUS_STEPS):
            stress = (low + high) / 2
            found = self._descend(best, choice, rates, meter, (meter or 1.0) * stress / (1 - stress) * direct)
            if choice.admits(found) and found.loss(rates, meter) <= TOLERANCE:
                best, low = max(best, found, key=lambda routing: direct @ routing.served), stress
            else:
                high = stress
        return best

    def _descend(self, start: Routing, choice: Choice, rates: Floats, meter: float, bonus: Floats) -> Routing:
        batch = self.batch
        routes, sizes = np.zeros((batch.taxis, batch.seats), np.int64), np.zeros(batch.taxis, np.int64)
        room = choice.most
        for taxi, route in zip(start.taxis(self._kinds), start.routes, strict=True):
            kept = [rider for rider in route if choice.allowed[rider]][:room]
            routes[taxi, : len(kept)], sizes[taxi], room = kept, len(kept), room - len(kept)
        longest = batch.seats * batch.distance[np.isfinite(batch.distance)].max()
        penalty = 1.0 + 4 * (longest * (meter + batch.seats * np.abs(rates).max()) + batch.seats * bonus.max())
        seated = np.full(batch.riders, -1)
        search = Search(
            batch,
            choice,
            rates,
            meter,
            bonus + penalty * choice.required,
            penalty,
            routes,
            sizes,
            np.zeros(batch.taxis),
            seated,
        )
        descend(search, self._rng.permutation(np.flatnonzero(choice.allowed)))
        found = [route[:size].tolist() for route, size in zip(routes, sizes, strict=True)]
        return Routing.of(batch, found, self._kinds.tolist())
