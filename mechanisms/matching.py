"""The maximum-weight matching of drivers and riders (Wang, 2013, sections 3.2 to 3.4)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ..environment.demand.values import CAR_DISTANCE
from ..runtime.arrays import Ints
from .market import Market
from .pairs.mechanism import WITH_PAIRS, PairMechanism, PairSettings
from .pairs.round_trips import Candidates


class MatchingSettings(PairSettings):
    """The centre pairs drivers with riders so that the most distance is saved."""

    kind: Literal["matching"] = "matching"
    objective: Annotated[Literal["distance", "matches", "net-distance"], WITH_PAIRS] = Field(
        "distance",
        description="distance: the greatest saving. matches: the most pairs, and then the greatest saving. "
        "net-distance: the most car distance removed, given how people would otherwise travel.",
    )
    time_limit: Annotated[float, WITH_PAIRS] = Field(
        20.0,
        gt=0,
        description="Seconds for one exact search, which only flexible roles and shift work need. The summary's "
        "gap_pct says how far from the optimum that can leave a plan.",
    )


class Matching(PairMechanism[MatchingSettings]):
    Settings = MatchingSettings
    optimises = True

    @property
    def asks(self) -> tuple[str, ...]:
        return (CAR_DISTANCE,) if self.settings.objective == "net-distance" else ()

    def plan(self, market: Market, pairs: Candidates) -> Ints:
        saving, subsidy = pairs.saving, self.settings.subsidy
        weight = saving + subsidy if subsidy else saving  # a metropolis has no memory to spare for a copy
        if self.settings.objective == "matches":
            # One more pair outweighs any saving.
            weight = weight + weight.max() * min(len(weight), len(market.open) // 2)
        elif self.asks:
            not_driven = np.nan_to_num(market.distance - self.bids(CAR_DISTANCE), neginf=0.0)
            weight = (weight - not_driven[pairs.driver] - not_driven[pairs.rider]).round(9)
        return self.heaviest(market, pairs, weight, self.settings.time_limit)
