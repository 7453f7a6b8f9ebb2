"""Rewards and commission, which the centre adds to any mechanism's prices."""

from typing import Annotated

from pydantic import Field

from ..runtime.settings import Settings, UsedWith

_IF_CARRIED = UsedWith("carried", "choice", otherwise="no driver carried anybody")
_WITH_DRIVERS = UsedWith("drivers", otherwise="a fleet has no drivers")
_WITH_REWARDS = UsedWith(when=lambda table: table.rider or table.driver, otherwise="no reward is paid")


class Incentives(Settings):
    """What the centre pays people for taking part, and what it keeps of drivers' fares."""

    rider: float = Field(0.0, ge=0, description="The reward that a rider is paid for a ride.")
    driver: Annotated[float, _WITH_DRIVERS, _IF_CARRIED] = Field(
        0.0, ge=0, description="The reward that a driver is paid for each riding trip carried."
    )
    commission: Annotated[float, _WITH_DRIVERS, _IF_CARRIED] = Field(
        0.0, ge=0, le=1, description="The share of a driver's fares that the centre keeps."
    )
    budget: Annotated[float | None, _WITH_REWARDS] = Field(
        None, ge=0, description="Once rewards have cost this much in all, they stop from the next day."
    )
