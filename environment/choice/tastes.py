"""People's tastes for modes: Gumbel on any one day, so that choices are a logit, and much alike from day to day."""

from collections.abc import Sequence

import numpy as np
from scipy.special import logsumexp, ndtr, ndtri

from ...runtime.arrays import Floats, Ints
from ...runtime.streams import Streams

_FURTHEST = 8.0  # standard deviations; beyond this the normal distribution rounds to 1


class Tastes:
    """Arrays by mode and person, in units of utility. Each mode has its own streams, so a new one changes no other."""

    def __init__(self, modes: Sequence[str], people: int, persistence: float, streams: Streams) -> None:
        self._modes, self._people, self._streams = modes, people, streams
        self._lasts, self._varies = np.sqrt(persistence), np.sqrt(1 - persistence)
        self._lasting = self._normal(0)
        self._settled: dict[int, tuple[Ints, Floats]] = {}
        """By day: some people, and their tastes on it."""

    def on(self, day: int) -> Floats:
        draws = self._normal(day)
        draws *= self._varies
        draws += self._lasts * self._lasting
        ndtr(draws.clip(-_FURTHEST, _FURTHEST, out=draws), out=draws)
        for _ in range(2):
            np.negative(np.log(draws, out=draws), out=draws)
        if day in self._settled:
            people, theirs = self._settled[day]
            draws[:, people] = theirs
        return draws

    def settle(self, day: int, people: Ints, utility: Floats, chosen: Ints) -> None:
        """Draw these people's tastes again, given that they made the `chosen` mode their best on this day.

        The best utility is Gumbel about the logsum whichever mode has it, and the others are Gumbel below it. The
        lasting part then follows from the day's draw by the usual rule for two normal variables.
        """
        rng, columns = self._streams.of("stated modes", day), np.arange(len(people))
        best = logsumexp(utility, axis=0) + rng.gumbel(size=len(people))
        # For a Gumbel taste e, exp(-e) is exponential, so to bound the one is to shift the other.
        tastes = -np.logaddexp(utility - best, -rng.gumbel(size=utility.shape))
        tastes[chosen, columns] = best - utility[chosen, columns]
        self._settled[day] = people, tastes
        draws = -ndtri(-np.expm1(-np.exp(-tastes))).clip(-_FURTHEST, _FURTHEST)
        self._lasting[:, people] = self._lasts * draws + self._varies * self._lasting[:, people]

    def _normal(self, day: int) -> Floats:
        draws = np.empty((len(self._modes), self._people))
        for row, mode in zip(draws, self._modes, strict=True):
            self._streams.of(f"taste for {mode}", day).standard_normal(out=row)
        return draws
