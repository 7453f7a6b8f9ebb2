"""The `[choice]` table."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, field_validator

from ...runtime.errors import InputError, suggest
from ...runtime.limits import MOST_DAYS
from ...runtime.settings import Settings
from .modes import CAR, CARPOOL, SCHEME, USUAL_CARPOOL_SHARE, Car, Modes
from .prices import Prices, flattened


class ChoiceSettings(Settings):
    """Everybody picks a mode each day, and the scheme is one more option. Without this table, all are willing."""

    shares: dict[str, float] | None = Field(
        None,
        description="Each mode's observed share of all trips, such as {carpool = 0.1, bus = 0.2}; the rest go by car. "
        "Unset: 0.1 in carpools, and each mode's own share.",
    )
    stranger: float = Field(
        1.5,
        ge=-100,
        le=100,
        description="How much less people like the scheme than the mode that it is like, in units of utility. "
        "1 is assumed among colleagues.",
    )
    stranger_sd: float = Field(1.0, ge=0, le=100, description="How that dislike differs between people.")
    like: str = Field(
        CARPOOL, description="The mode that the scheme feels most like. A taxi or a bus may suit a fleet."
    )
    scale: float = Field(19.5, ge=0.01, le=10_000, description="The minutes that are worth one unit of utility.")
    persistence: float = Field(0.9, ge=0, le=1, description="How much of a taste for a mode lasts from day to day.")
    reconsider: float = Field(
        0.05, ge=0, le=1, description="The daily chance that a person takes note of today's prices and times."
    )
    habit: float = Field(0.5, ge=0, le=100, description="What daily use comes to be worth, in units of utility.")
    habit_days: float = Field(60.0, ge=1, le=MOST_DAYS, description="The days over which a habit forms or fades.")
    asking: float = Field(0.1, ge=0, le=100, description="The trouble of asking for a ride, in units of utility.")
    belief_weight: float = Field(
        0.2, ge=0, le=1, description="How much one day changes the belief that asking leads to a ride."
    )
    base: dict[str, Any] = Field(
        {},
        description="The prices at which the shares were observed, as dotted keys. Any other price is a policy. "
        "One that is left out is that of the scenario as written.",
    )

    @field_validator("shares", mode="before")
    @classmethod
    def _are_shares(cls, shares: Any) -> Any:
        for name, share in shares.items() if isinstance(shares, Mapping) else ():
            if isinstance(share, bool) or not isinstance(share, int | float) or not 0 <= share <= 1:
                raise ValueError(f"{name} = {share!r} should be a share from 0 to 1, such as 0.12 for 12%")
        return shares

    @field_validator("base", mode="before")
    @classmethod
    def _dotted(cls, base: Any) -> Any:
        return flattened(base) if isinstance(base, Mapping) else base

    def completed(self, prices: Prices) -> Self:
        """Return these settings with `base` in full, given a scenario's own prices. Refuse what does not fit them."""
        modes = prices.modes
        if not prices.costs.per_hour:
            raise InputError(
                "choice: costs.per_hour is 0, and choices are weighed in people's time; set it, such as to 8"
            )
        if clash := [name for name in modes if name.casefold() == SCHEME]:
            raise InputError(f"modes.{clash[0]}: with [choice], that is the name of the scheme itself; choose another")
        for key, name in [*(("shares", name) for name in self.shares or ()), ("like", self.like)]:
            if name not in modes:
                raise InputError(
                    f"choice.{key}: there is no mode {name!r}; {suggest(name, modes)}, or add [modes.{name}]"
                )
        self.observed_shares(modes)
        return self.model_copy(update={"base": prices.at_base(self.base).by_key()})

    def observed_shares(self, modes: Modes) -> dict[str, float]:
        """Return every mode's share, as the scenario states them."""
        if self.shares is None:
            given = {
                name: USUAL_CARPOOL_SHARE if mode.share is None else mode.share
                for name, mode in modes.items()
                if not isinstance(mode, Car)
            }
            key = " and ".join(f"modes.{name}.share" for name, share in given.items() if share)
        else:
            given, key = dict(self.shares), "choice.shares"
        if (total := sum(given.values())) > 1 + 1e-9:
            raise InputError(f"{key} add up to {total:g}, and shares cannot be more than 1 in all")
        if CAR in given and total < 1 - 1e-6:
            raise InputError(f"choice.shares add up to {total:g}; leave {CAR} out, and it takes the rest")
        return {name: given.get(name, max(round(1 - total, 9), 0.0) if name == CAR else 0.0) for name in modes}
