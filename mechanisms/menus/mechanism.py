"""The three stages of Wang, 2013, section 5.2: the centre sends menus, riders pick, and the best picks stand."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ...environment.demand.trips import DRIVER, RIDER
from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.errors import InputError
from ...runtime.settings import UsedWith
from ..market import Market
from ..messages import NOBODY, Accept, Menu, Option, Ride
from ..negotiation import Talk
from ..pairs.blocking import Matches, matches_among
from ..pairs.feasible import Pairs
from ..pairs.mechanism import WITH_PAIRS, PairMechanism, PairSettings, SplitKey
from ..pairs.rides import falls_due
from ..pairs.round_trips import Candidates, with_other_half
from ..terms import Terms
from .options import ABSENT, SPARE, listed
from .sure import can_head, headed_by
from .unsure import Method, constructed, exchanged, optimal, sampled

_IF_UNSURE = UsedWith("unsure riders", otherwise="no menu was made for riders who may not pick the best")
_WITH_SAA = UsedWith(when=lambda menus: menus.method == "saa", otherwise='the method is not "saa"')


class MenusSettings(PairSettings):
    """The centre shows each rider a few drivers. Riders pick, and a driver picked by several takes the best."""

    kind: Literal["menus"] = "menus"
    split: SplitKey = Field("equal", description=PairSettings.model_fields["split"].description)
    size: Annotated[int, WITH_PAIRS] = Field(2, ge=1, le=1000, description="How many drivers each rider is shown.")
    method: Annotated[Method, _IF_UNSURE] = Field(
        "s1+sclc",
        description="How menus are made when behaviour.choose_best is below 1. s1+sclc, s1+sclf, s1+s2: the heaviest "
        "matching and a second option. saa: sample average approximation. optimal: exact, for small markets.",
    )
    local_search: Annotated[bool, _IF_UNSURE] = Field(
        False, description="Whether the method's menus are improved one option at a time."
    )
    samples: Annotated[int, _IF_UNSURE, _WITH_SAA] = Field(
        15, ge=1, le=1000, description="For saa: the scenarios in each of its 20 samples."
    )


class Menus(PairMechanism[MenusSettings]):
    Settings = MenusSettings
    optimises = True

    def __init__(self, settings: MenusSettings, terms: Terms) -> None:
        super().__init__(settings, terms)
        self._choose_best: float = terms.known.get("choose_best", 1.0)
        self._sure = self._choose_best == 1 or settings.size == 1
        if not self._sure and settings.size > 2:
            raise InputError(
                f"mechanism.size = {settings.size}: menus for unsure riders have two options; "
                "set mechanism.size = 2 or behaviour.choose_best = 1"
            )

    def plan(self, market: Market, pairs: Candidates) -> Ints:
        """The pairs that stand among those picked. With fixed roles and one-way trips, each driver's best."""
        return self.heaviest(market, pairs, pairs.saving + self.settings.subsidy)

    def offer_plan(self, market: Market) -> Talk[None]:
        choices = self._choices(market)
        matches = self._design(market, choices)
        provisional = choices.take(matches.rows[:0, 0])
        if self.terms.centre.horizon == "rolling":
            matches, provisional = self._due_menus(market, choices, matches)
        pick = np.full(len(market), NOBODY)
        if len(matches.rows):
            shown = choices.take(matches.rows[:, 0])
            replies = yield self._menus(market, shown, matches.total(choices.saving))
            for reply in replies:
                if isinstance(reply, Accept):
                    pick[reply.trip] = reply.choice
            refused = self.answers(market, replies)[1]
            self.strike(shown.take(refused[shown.rider]), np.flatnonzero(refused), shown.driver[refused[shown.rider]])
        picked = (pick[matches.trips[:, 1]] == matches.trips[:, 0]) & market.is_open[matches.trips].all(axis=1)
        final = self._best_of(market, choices, matches.pairs_of(picked))
        taken = _trips_in(market, final)
        stays = ~taken[provisional.driver] & ~taken[provisional.rider]
        plan = final.joined(provisional.take(stays & with_other_half(market, provisional, stays)))
        yield from self._put_forward(market, plan, np.arange(len(plan)) < len(final))

    def passed_over(self, role: int) -> str:
        if role == DRIVER:
            return "no rider who could be carried picked this driver"
        return "the driver picked, or every one who fits, went to someone else" if role == RIDER else "no pick stood"

    def _menus(self, market: Market, shown: Pairs, worth: Floats) -> list[Menu]:
        """Half of a round trip states no terms, since it can be judged only with the other half."""
        stated: list[Ride | None] = [None] * len(shown)
        if self.terms.offers_can_be_refused:
            rides = self.riders_rides(market, shown, self.fares(market, shown))
            stated = [ride if ride.together == NOBODY else None for ride in rides]
        menus: dict[int, list[Option]] = {}
        options = map(Option, shown.driver.tolist(), worth.tolist(), stated)
        for rider, option in zip(shown.rider.tolist(), options, strict=True):
            menus.setdefault(rider, []).append(option)
        return [Menu(rider, tuple(options)) for rider, options in menus.items()]

    def _design(self, market: Market, choices: Candidates) -> Matches:
        """Every menu's lines, by rider and with the best first."""
        matches = matches_among(market, choices)
        if not len(matches.rows):
            return matches
        worth = np.round(matches.total(choices.saving + self.settings.subsidy), 11).clip(1e-11)
        order = np.lexsort((matches.trips[:, 0], -worth, matches.trips[:, 1]))
        design = self._for_sure_riders if self._sure else self._for_unsure_riders
        lines = design(market, choices, matches.take(order), worth[order])
        if self.settings.round_trips == "joint":
            lines = lines.take(with_other_half(market, choices.take(lines.rows[:, 0])))
        return lines

    def _for_sure_riders(self, market: Market, choices: Candidates, matches: Matches, worth: Floats) -> Matches:
        options = listed(matches.trips[:, 1], matches.trips[:, 0], worth)
        plan = self._planned(market, choices, matches, can_head(options, self.settings.size))
        lines = matches.take(headed_by(options, plan, self.settings.size))
        return lines.take(~np.isin(lines.trips[:, 1], matches.trips[plan, ::2], kind="table"))

    def _for_unsure_riders(self, market: Market, choices: Candidates, matches: Matches, worth: Floats) -> Matches:
        self.terms.events.add("unsure riders")
        settings, choose_best = self.settings, self._choose_best
        s1 = self._planned(market, choices, matches, np.ones(len(worth), np.bool_))
        # The heaviest matching settles who rides where there is a choice: for flexible roles and for round trips.
        rides = (market.role == RIDER) & (market.other == NOBODY)
        rides[matches.trips[s1, 1::2]] = True
        rows = np.flatnonzero(rides[matches.trips[:, 1]] & ~rides[matches.trips[:, 0]])
        if not len(rows):
            return matches.take(rows)
        rows = rows[np.lexsort((~s1[rows], -worth[rows], matches.trips[rows, 1]))]
        options = listed(matches.trips[rows, 1], matches.trips[rows, 0], worth[rows])
        rank = constructed(options, s1[rows], settings.method)
        if settings.method == "optimal":
            rank = optimal(options, rank, choose_best)
        elif settings.method == "saa":
            rank = sampled(options, rank, choose_best, settings.samples, self.terms.rng)
        if settings.local_search:
            rank = exchanged(options, rank, choose_best)
        shown = np.flatnonzero(rank != ABSENT)
        return matches.take(rows[shown[np.lexsort((rank[shown] == SPARE, options.rider[shown]))]])

    def _due_menus(self, market: Market, choices: Candidates, matches: Matches) -> tuple[Matches, Pairs]:
        """The menus to send now, and the pairs that can wait, going by what would stand if all picked the first."""
        heads = matches.take(np.flatnonzero(np.diff(matches.trips[:, 1], prepend=NOBODY)))
        rows = heads.pairs_of(np.arange(len(heads.rows)))
        firsts, likely = choices.take(rows), self._best_of(market, choices, rows)
        due = self._due(market, likely)
        waiting, leaving = _trips_in(market, likely.take(~due)), _trips_in(market, likely.take(due))
        unclaimed = ~waiting[firsts.driver] & ~waiting[firsts.rider]
        urgent = leaving[firsts.driver] | falls_due(firsts, market, self.terms)
        is_due = unclaimed & with_other_half(market, firsts, unclaimed)
        is_due &= urgent | ((market.other[firsts.rider] != NOBODY) & with_other_half(market, firsts, urgent))
        return matches.take(np.isin(matches.trips[:, 1], firsts.rider[is_due], kind="table")), likely.take(~due)

    def _planned(self, market: Market, choices: Candidates, matches: Matches, among: Flags) -> Flags:
        """Which matches are in the heaviest plan among these."""
        plan = self._best_of(market, choices, matches.pairs_of(among))
        driver_of = np.full(len(market), NOBODY)
        driver_of[plan.rider] = plan.driver
        return np.asarray(driver_of[matches.trips[:, 1]] == matches.trips[:, 0])

    def _best_of(self, market: Market, choices: Candidates, rows: Ints) -> Pairs:
        return self._chosen(market, self._whole(market, choices.take(rows)))


def _trips_in(market: Market, pairs: Pairs) -> Flags:
    return np.isin(np.arange(len(market)), np.concatenate([pairs.driver, pairs.rider]), kind="table")
