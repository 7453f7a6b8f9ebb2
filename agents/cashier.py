"""The charges by which the centre pays rewards and takes its commission, under any mechanism."""

from collections.abc import Iterator

from ..mechanisms.incentives import Incentives
from ..mechanisms.messages import CENTRE, NOBODY, Charge

REWARD, COMMISSION = "reward", "commission"


def rewards(incentives: Incentives, rider: int, driver: int, time: float) -> Iterator[Charge]:
    """Yield the rewards for a ride that has just ended. `driver` is `NOBODY` for a fleet."""
    if incentives.rider:
        yield Charge(CENTRE, rider, incentives.rider, time, REWARD)
    if incentives.driver and driver != NOBODY:
        yield Charge(CENTRE, driver, incentives.driver, time, REWARD)


def commissions(incentives: Incentives, charges: list[Charge], drivers: set[int]) -> Iterator[Charge]:
    """Yield the centre's share of those fares that go to a driver, whoever pays them."""
    for charge in charges:
        payee = charge.payee if charge.amount > 0 else charge.payer
        if charge.purpose == "fare" and charge.amount and payee in drivers:
            yield Charge(payee, CENTRE, incentives.commission * abs(charge.amount), charge.time, COMMISSION)
