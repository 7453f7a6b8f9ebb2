"""The conversation that every mechanism holds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, Literal, TypeVar

from ..environment.demand.trips import SPARE_SEATS, spare_seats
from ..environment.demand.values import ValueSettings
from ..runtime.arrays import Flags, Floats, Ints
from ..runtime.settings import Settings
from .bids import standard_draw, standard_worth
from .figures import Figures, Range
from .market import Market
from .messages import Message, Reply
from .terms import Terms


class MechanismSettings(Settings):
    """The `[mechanism]` table. A subclass gives `kind` a default, and its docstring says what the mechanism does."""

    kind: str


@dataclass(frozen=True, slots=True)
class Outcome:
    """What happened to each trip in a day, from the ledger, indexed by trip number."""

    announced: Flags
    """Whether the trip counts in the day's tables."""
    served: Flags
    """Whether it was made with the scheme."""
    drove: Flags
    """Whether the trip was served as a driver."""
    driver: Ints
    """The trip in whose car this one travelled (for a driver, itself); else `NOBODY`."""
    vehicle: Ints
    """The fleet vehicle that carried it; else `NOBODY`."""
    pickup: Floats
    """When a rider boarded, or a driver set off; NaN if unserved."""
    dropoff: Floats
    """When a rider got out, or a driver arrived."""
    travelled: Floats
    """The distance covered in the shared car or fleet vehicle."""
    walked: Floats
    """The distance walked to or from a meeting point."""
    driven_alone: Floats
    """The distance driven alone to or from a meeting point."""
    left: Floats
    """When the traveller left their origin: the pick-up, less any walk or drive to it."""
    arrived: Floats
    """When the traveller reached their destination."""
    at_wheel: Floats
    """The minutes for which a served traveller drove, as the driver or on their own way."""
    payment: Floats
    """What they paid, less what they received."""


Own = TypeVar("Own", bound=MechanismSettings)


class Mechanism(ABC, Generic[Own]):
    """The rules of one market for one day. It sees only messages, and is made anew each morning.

    In each round the centre sends what `propose` returns, collects the replies and sends what `settle` returns. If that
    asks further questions, `settle` is called again with their replies. A trip leaves the market with an `Itinerary`,
    a pick-up in someone's stops or a `Refusal`; the centre refuses those whose time runs out.
    """

    Settings: ClassVar[type[MechanismSettings]]
    """Its settings model, a subclass of `MechanismSettings`."""
    uses_fleet: ClassVar[bool] = False
    """A fleet mechanism needs vehicles, and can be a fallback. Its horizon is rolling, unless it can plan ahead."""
    takes_requests: ClassVar[bool] = True
    """False only where there is no scheme, so that nobody asks for a ride."""
    needs_hub: ClassVar[bool] = False
    """Whether it serves only trips from one hub, at which all its vehicles start."""
    promises_arrival: ClassVar[Literal["always", "stated", "arrive-by", "never"]] = "always"
    """When `latest_arrival` binds: always, where the demand states it, where it states no departure, or never."""
    supports: ClassVar[frozenset[str]] = frozenset()
    """The features that it honours, such as "refusals". A scenario that asks for another is refused before the run."""
    labels: ClassVar[Mapping[str, str]] = {}
    """Its own `figures` in words. One that is left out is labelled by its name."""
    ranges: ClassVar[Mapping[str, Range]] = {}
    """The least and the greatest value of its own `figures`, beyond which no interval is shown."""

    def __init__(self, settings: Own, terms: Terms) -> None:
        """Raise `InputError` here for terms that cannot work: it is tried once before the run starts."""
        self.settings, self.terms = settings, terms

    @abstractmethod
    def propose(self, market: Market) -> Iterable[Message]:
        """Return the first messages of a round: quotes, calls for bids, menus or provisional matches.

        Args:
            market: What the centre has been told so far.
        """

    @abstractmethod
    def settle(self, market: Market, replies: Sequence[Reply]) -> Iterable[Message]:
        """Return itineraries or dispatches, charges and refusals; or further questions.

        Args:
            market: What the centre has been told so far.
            replies: What people answered to the last questions.
        """

    @property
    def asks(self) -> tuple[str, ...]:
        """The subjects of its calls for bids, and "value" if it quotes. They are drawn where the demand gives none."""
        return ()

    @staticmethod
    def draw_values(subject: str, quantile: Floats, distance: Floats, settings: ValueSettings) -> Floats:
        """Return each trip's true `value` or `rate`, for use where the demand states none.

        Args:
            subject: "value" or "rate", whichever is in `asks`.
            quantile: A number from 0 to 1 for each trip, which its traveller keeps from day to day.
            distance: Each trip's direct distance.
            settings: The `[demand]` table, with `value_sd`, `rate_low` and `rate_high`.
        """
        return standard_draw(subject, quantile, distance, settings)

    def typical_price(self, distance: Floats, car_money: Floats) -> Floats:
        """Return what riders expect to pay when they decide whether to ask, under `[choice]`. A driver expects it too.

        Args:
            distance: Each trip's direct distance.
            car_money: What it would cost to drive that and to park. By default a rider expects to pay half.
        """
        return car_money / 2

    def ride_worth(self, bids: Mapping[str, float], direct: float, ridden: float) -> float | None:
        """Return the most that a rider would pay for a ride, as the audit needs it; None if their bids do not say.

        Args:
            bids: The rider's true figure for each subject that they were asked about.
            direct: The direct distance of their trip.
            ridden: The distance that they rode.
        """
        return standard_worth(bids, direct, ridden)

    @property
    def round_trips(self) -> Literal["together", "in-turn", "unlinked"]:
        """How a person's two trips are announced.

        together: both at once, linked by `other`. in-turn: the return on its own, once the way out is decided; it is
        unserved for a rider who got no ride out. unlinked: each trip for itself, and a person may have any number.
        """
        return "unlinked" if self.uses_fleet else "in-turn"

    @property
    def seats(self) -> int:
        """The most riding trips in one car."""
        return self.terms.fleet.seats if self.uses_fleet else 1

    def spare_seats(self, market: Market, drivers: Ints) -> Ints:
        """Return how many people each driver can carry: what they say, or else 3 for a pair and `seats` for a group.

        Args:
            market: What the centre has been told.
            drivers: The drivers' trips.
        """
        return spare_seats(market.seats[drivers], SPARE_SEATS if self.seats == 1 else self.seats)

    def last_chance(self, market: Market, trips: Ints) -> Floats:
        """Return the last time at which a round could still serve each trip.

        Args:
            market: What the centre has been told so far.
            trips: Trip numbers.
        """
        return market.latest_departure[trips]

    def next_round(self, market: Market) -> float:
        """Return the time from which it wants a round even if no trip is open; infinity for never.

        Args:
            market: The market, as the last round left it.
        """
        return math.inf

    def why_unserved(self, market: Market, trips: Ints) -> Sequence[str]:
        """Return a reason, in words and with no figures, for each trip whose time has run out.

        Args:
            market: What the centre has been told so far.
            trips: Trip numbers.
        """
        return ["no match was found in time"] * len(trips)

    def figures(self, market: Market, outcome: Outcome) -> Figures:
        """Return this mechanism's own figures for the day, from what happened and not from what it planned.

        Args:
            market: What the centre has been told so far.
            outcome: What became of each trip.
        """
        return {}
