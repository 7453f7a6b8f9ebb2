"""The rule of thumb that optimisation is measured against (Wang, 2013, sections 3.3.2.3 and 4.3.3)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ..environment.demand.trips import RIDER
from ..runtime.arrays import Ints
from .market import Market
from .messages import HOME, NOBODY
from .pairs.mechanism import WITH_PAIRS, PairMechanism, PairSettings
from .pairs.round_trips import Candidates


class GreedySettings(PairSettings):
    """Riders take turns, and each takes the free driver who saves most."""

    kind: Literal["greedy"] = "greedy"
    order: Annotated[Literal["announcement", "saving"], WITH_PAIRS] = Field(
        "announcement", description="announcement: riders choose in turn. saving: the best pair left is fixed first."
    )
    second_choice: Annotated[bool, WITH_PAIRS] = Field(
        True,
        description="Whether a rider whose best driver is taken tries the next best. false: they get nobody in that "
        "plan, which is the literal reading of Wang (2013, section 3.3.2.3).",
    )


class Greedy(PairMechanism[GreedySettings]):
    Settings = GreedySettings

    def plan(self, market: Market, pairs: Candidates) -> Ints:
        driver, rider, twin, saving = pairs.driver, pairs.rider, pairs.twin, pairs.saving
        saving = np.where(twin == NOBODY, saving, (saving + saving[twin]) / 2).round(9)  # equal savings must tie
        if self.settings.order == "saving":
            order = np.lexsort((driver, rider, -saving))
        else:  # a rider's turn is that of their way out
            is_return = (market.way[rider] == HOME) & (market.other[rider] != NOBODY)
            order = np.lexsort((driver, -saving, rider, market.announce[rider], is_return))
        if not self.settings.second_choice:
            # With the same partner both ways, a rider's two trips must break a tie alike.
            rows = np.lexsort((np.where(twin == NOBODY, driver, np.minimum(driver, driver[twin])), -saving, rider))
            order = order[np.isin(order, rows[np.diff(rider[rows], prepend=NOBODY) != 0], kind="table")]
        return self.in_order(pairs, order)

    def passed_over(self, role: int) -> str:
        if self.settings.second_choice:
            return super().passed_over(role)
        if role == RIDER:
            return "a driver of first choice was taken"
        return "no first choice led to a ride"
