"""The stable and nearly stable matchings of Wang, 2013, section 4.3."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...runtime.arrays import Flags, Ints
from ..figures import Figures, Total
from ..market import Market
from ..mechanism import Outcome
from ..messages import NOBODY
from ..pairs.blocking import matches_among, strands_nobody
from ..pairs.mechanism import WITH_PAIRS, PairMechanism, PairSettings, SplitKey
from ..pairs.round_trips import Candidates
from .problem import StableProblem
from .search import heaviest_stable, least_unstable


class StableSettings(PairSettings):
    """The centre pairs people so that no two of them would rather ride with each other."""

    kind: Literal["stable"] = "stable"
    split: SplitKey = Field("equal", description=PairSettings.model_fields["split"].description)
    tolerance: float = Field(
        0.0, ge=0, description="A pair blocks only if it saves more than this distance beyond each one's own pair."
    )
    keep: Annotated[float | None, WITH_PAIRS] = Field(
        None, ge=0, le=1, description="Keep this share of the greatest saving, with as few blocking pairs as possible."
    )
    objective: Annotated[Literal["distance", "least-distance"], WITH_PAIRS] = Field(
        "distance",
        description="distance: the stable matching that saves most. least-distance: the one that saves least.",
    )

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        if self.keep is not None and self.objective == "least-distance":
            raise ValueError('keep asks for a high saving, so it does not go with objective = "least-distance"')
        return self


class Stable(PairMechanism[StableSettings]):
    Settings = StableSettings
    optimises = True

    def plan(self, market: Market, pairs: Candidates) -> Ints:
        settings, matches = self.settings, matches_among(market, pairs).best_first()
        weight = pairs.saving + settings.subsidy
        every, nobody = np.ones(len(matches.saving), np.bool_), np.zeros(len(market), np.bool_)
        trips = matches.participants(market)
        problem = StableProblem(trips, matches.saving, matches.total(weight), settings.tolerance, every, every, nobody)
        other = market.other if settings.round_trips == "joint" else None

        def among_riders(riding: Flags) -> StableProblem:
            """Who rides on a round trip is settled first, and they must all keep both rides."""
            if other is None:
                return problem
            fits = strands_nobody(market, trips[:, 0], trips[:, 1], riding)
            return replace(problem, allowed=fits, may_block=fits, must_match=riding & (other != NOBODY))

        optimum = ~every
        if settings.keep or (settings.tolerance and settings.objective == "distance"):
            optimum = np.isin(matches.rows[:, 0], self.heaviest(market, pairs, weight), kind="table")
        plan, riding = problem.settled(optimum, other)
        least = (settings.keep or 0.0) * float(problem.weight[optimum].sum())
        if problem.weight[plan].sum() < least:
            problem = among_riders(np.isin(np.arange(len(market)), trips[optimum, 1], kind="table"))
            plan, shortfall = least_unstable(problem, optimum, plan, least)
            self.note_gap(shortfall, problem.blocking(plan).sum() - shortfall)
        elif (plan != optimum).any():
            sign = -1 if settings.objective == "least-distance" else 1
            plan, shortfall = heaviest_stable(
                replace(among_riders(riding), weight=sign * problem.weight), plan, optimum
            )
            self.note_gap(shortfall, problem.weight[plan].sum() - shortfall * (sign < 0))
        return matches.pairs_of(plan)

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        strict = super().figures(market, outcome)
        if not self.settings.tolerance or "blocking_pairs" not in strict:
            return strict
        figures = self.blocking_figures(market, outcome, self.settings.tolerance)
        tolerated = (strict["blocking_pairs"].value or 0) - (figures["blocking_pairs"].value or 0)
        return figures | {"tolerated_pairs": Total(tolerated), "gap_pct": strict["gap_pct"]}
