"""An operator's account, and the charges by which it pays rewards and takes its commission under any mechanism."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...mechanisms.incentives import Incentives
from ...mechanisms.messages import CENTRE, NOBODY, Charge

REWARD, COMMISSION = "reward", "commission"


@dataclass(slots=True)
class Account:
    """What an operator keeps from day to day."""

    rewards_paid: float = 0.0
    """On the days that are over, by the ledger."""
    memories: dict[str, dict[str, Any]] = field(default_factory=dict)
    """What its mechanisms remember, by kind."""


def rewards(incentives: Incentives, rider: int, driver: int, time: float) -> Iterator[Charge]:
    """Yield the rewards for a ride that has just ended. `driver` is `NOBODY` for a fleet."""
    if incentives.rider:
        yield Charge(CENTRE, rider, incentives.rider, time, REWARD)
    if incentives.driver and driver != NOBODY:
        yield Charge(CENTRE, driver, incentives.driver, time, REWARD)


def commissions(incentives: Incentives, charges: list[Charge], drivers: set[int]) -> Iterator[Charge]:
    """Yield the operator's share of those fares that go to a driver, whoever pays them."""
    for charge in charges:
        payee = charge.payee if charge.amount > 0 else charge.payer
        if charge.purpose == "fare" and charge.amount and payee in drivers:
            yield Charge(payee, CENTRE, incentives.commission * abs(charge.amount), charge.time, COMMISSION)
