"""Pairs who would rather ride with each other than as they were matched (Wang, 2013, section 4.3).

A feasible pair *blocks* when its saving exceeds, by more than a tolerance, the saving of each one's own pair (0 for
the unmatched). The thesis has one-way trips only. On a round trip announced as one, a pair blocks only if the two can
leave without stranding themselves: the rider already rides the other way, and the driver does not.
"""

from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, distinct
from ..figures import NOT_NEGATIVE, Figures, Ratio, Total
from ..market import Market
from ..mechanism import Outcome
from ..messages import NOBODY, OUT
from ..terms import Terms
from .feasible import Pairs, no_pairs
from .round_trips import Candidates, candidates, no_twins, with_other_half

BLOCKING_RANGES = dict.fromkeys(
    ("blocking_pairs", "blocking_pct", "blocking_density", "blocking_round_trips", "tolerated_pairs"), NOT_NEGATIVE
)
BLOCKING_LABELS = {
    "blocking_pct": "Trips in blocking pairs, against those shared (B1)",
    "blocking_density": "Blocking pairs of each such trip (B2)",
    "blocking_round_trips": "Riders left out whom drivers want both ways",
}


@dataclass(frozen=True, slots=True)
class Matches:
    """What two people can agree on, one a row: a ride or, with the same partner both ways, two."""

    rows: Ints
    """The match's two rows of pairs, the way out first. A single ride is named twice."""
    trips: Ints
    """The driver and rider of the first row, and then of the second."""
    saving: Floats
    """The mean of its rides. A loss counts as 0, since the centre makes it good."""

    def take(self, matches: Ints | Flags) -> "Matches":
        return Matches(self.rows[matches], self.trips[matches], self.saving[matches])

    def best_first(self) -> "Matches":
        """In order of falling saving, with ties in the riders' and then the drivers' file order."""
        in_file = self.trips[:, 1] * (self.trips.max(initial=0) + 1) + self.trips[:, 0]
        return self.take(np.lexsort((in_file, -self.saving)))

    def total(self, amount: Floats) -> Floats:
        """An amount for each pair, added up over each match's rides."""
        first, second = self.rows.T
        return np.asarray(amount[first] + np.where(first == second, 0.0, amount[second]))

    def participants(self, market: Market) -> Ints:
        """`trips`, with one trip standing for both halves of a round trip whose halves always go together."""
        single = self.rows[:, 0] == self.rows[:, 1]
        if single.all():
            return self.trips[:, :2]
        apart = np.isin(np.arange(len(market)), self.trips[single], kind="table")
        other = market.other[self.trips]
        trips = np.where(apart[self.trips] | apart[other], self.trips, np.minimum(self.trips, other))
        return trips[:, :2] if (trips[:, :2] == trips[:, 2:]).all() else trips

    def pairs_of(self, chosen: Ints | Flags) -> Ints:
        return distinct(self.rows[chosen])


def matches_among(market: Market, pairs: Candidates) -> Matches:
    twin = pairs.twin
    first = np.flatnonzero((twin == NOBODY) | (market.way[pairs.rider] == OUT))
    second = np.where(twin[first] == NOBODY, first, twin[first])
    trips = np.column_stack([side[rows] for rows in (first, second) for side in (pairs.driver, pairs.rider)])
    saving = np.maximum(pairs.saving[first] + pairs.saving[second], 0.0) / 2
    saving = np.round(saving, 11)  # equal savings must tie
    return Matches(np.column_stack([first, second]), trips, saving)


def blocks(trips: Ints, saving: Floats, held: Floats, tolerance: float) -> Flags:
    """Which matches are better for all their trips than the saving that each has, `held` being by trip."""
    better = np.ones(len(saving), np.bool_)
    for side in trips.T:
        better &= saving > held[side] + (tolerance + TOLERANCE)
    return better


def strands_nobody(market: Market, driver: Ints, rider: Ints, riding: Flags) -> Flags:
    """Which pairs fit in with their own other trips, given the trips that are `riding`."""
    back, rides = market.other, np.append(riding, False)  # NOBODY is the last
    return np.asarray(((back[rider] == NOBODY) | rides[back[rider]]) & ~rides[back[driver]])


class BlockingWatch:
    """Keeps a day's feasible pairs for its blocking figures. Under a rolling horizon there are none to keep."""

    def __init__(self, terms: Terms, same_partner: bool = False) -> None:
        self._plans_ahead, self._same_partner = terms.centre.horizon != "rolling", same_partner
        self._pairs, self._refused = no_pairs(), no_pairs()

    def see(self, market: Market, pairs: Pairs) -> None:
        """Call this in every round with the feasible pairs of the open trips."""
        if self._plans_ahead:
            if len(self._pairs):
                fresh = np.isin(pairs.driver, market.new) | np.isin(pairs.rider, market.new)
                pairs = self._pairs.joined(pairs.take(fresh))
            self._pairs = pairs

    def leave_out(self, refused: Pairs) -> None:
        """Two people of whom one has refused the other do not block."""
        if self._plans_ahead:
            self._refused = self._refused.joined(refused)

    def figures(self, market: Market, outcome: Outcome, tolerance: float = 0.0) -> Figures:
        if not self._plans_ahead:
            return {}
        return blocking_figures(market, self._pairs.without(self._refused), outcome, tolerance, self._same_partner)


def blocking_figures(
    market: Market, pairs: Pairs, outcome: Outcome, tolerance: float = 0.0, same_partner: bool = False
) -> Figures:
    """How unstable the rides that took place were, among these feasible pairs. A ride by the fleet is no pair."""
    riding = (outcome.driver != NOBODY) & ~outcome.drove
    held = _savings(market, outcome, np.flatnonzero(riding), same_partner)
    if same_partner:
        choices = candidates(market, pairs, same_partner)
    else:  # of millions of pairs, few are as good as what both have
        tempting = np.maximum(pairs.saving, 0.0) >= np.maximum(held[pairs.driver], held[pairs.rider])
        pairs = pairs.take(tempting & with_other_half(market, pairs))
        choices = Candidates(*pairs._columns(), no_twins(pairs), market.other)
    matches = matches_among(market, choices)
    blocking = matches.trips[blocks(matches.trips, matches.saving, held, tolerance)]
    figures: Figures = {}
    if not same_partner and (market.other != NOBODY).any():
        figures["blocking_round_trips"] = Total(_tempted_both_ways(market, blocking, riding))
        blocking = blocking[strands_nobody(market, blocking[:, 0], blocking[:, 1], riding)]
    # Two people who could each drive the other are one pair.
    two = np.unique(np.sort(market.person[blocking[:, :2]] if same_partner else blocking[:, :2], axis=1), axis=0)
    tempted, matched = len(distinct(two)), np.flatnonzero(outcome.driver != NOBODY)
    return {
        "blocking_pairs": Total(len(two)),
        "blocking_pct": Ratio(100 * tempted, len(distinct(market.person[matched]) if same_partner else matched)),
        "blocking_density": Ratio(2 * len(two), tempted),
        **figures,
    }


def _savings(market: Market, outcome: Outcome, riders: Ints, same_partner: bool) -> Floats:
    drivers, held = outcome.driver[riders], np.zeros(len(market))
    held[riders] = market.distance[drivers] + market.distance[riders] - outcome.travelled[drivers]
    if same_partner:
        both = riders[market.other[riders] != NOBODY]
        held[both] = (held[both] + held[market.other[both]]) / 2
    held[drivers] = held[riders]
    return np.maximum(held, 0.0)


def _tempted_both_ways(market: Market, better: Ints, riding: Flags) -> int:
    """Riders left out of a round trip for whom some driver each way would gladly change."""
    rides, wanted = np.append(riding, False), np.zeros(len(market) + 1, np.bool_)
    wanted[better[~rides[market.other[better[:, 0]]], 1]] = True
    return int((wanted[:-1] & wanted[market.other] & ~riding & (market.way == OUT)).sum())
