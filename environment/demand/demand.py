"""What every kind of demand gives: people, and their trips for any day."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from ...runtime.arrays import Ints, Place, Texts
from ...runtime.limits import MOST_MINUTES
from ...runtime.settings import LATER_KEY, UsedWith
from ...runtime.streams import Streams
from ..cities import City
from .trips import DRIVER, EITHER, RIDER, People, Trips
from .values import ValueSettings

WITH_CHOICE = UsedWith("choice", otherwise="there is no [choice] table")
_WITH_CHANGES = UsedWith(
    "changed plans", otherwise='nobody changed their plans, which takes demand.change_share and a "rolling" horizon'
)


class SkippedRows(NamedTuple):
    """The rows of a file that could not be understood."""

    line: Ints
    cause: Texts
    value: Texts


@dataclass(frozen=True, slots=True)
class Demand:
    """People and their trips."""

    city: City
    """The city as the trips use it: a plane becomes a sphere for longitude and latitude."""
    people: People
    """Everybody who ever travels."""
    trips: Callable[[int], Trips]
    """The trips of a day, counted from 1. The same day always gives the same trips."""
    days: int = 1
    """How many days to run when the scenario does not say."""
    outside_pool: frozenset[str] = frozenset()
    """The names of those whom `demand.pool` has left out."""
    stated_modes: Mapping[str, str] = field(default_factory=dict)
    """Each `usual_mode` that its trips state, with where it first stands, for a message."""
    skipped: SkippedRows | None = None
    """What was left out, if the scenario asks to skip bad rows."""
    placeholders: int = 0
    """How many trips have an end that stands for an unknown place. The reader has told of them."""
    notes: tuple[str, ...] = ()
    """What building it warned of."""


class Setting(NamedTuple):
    """What some kinds of demand must know of the rest of a scenario."""

    depot: Callable[[], Place | None] = lambda: None
    modes: tuple[str, ...] = ()
    """Those that people choose among; none without `[choice]`."""


class DemandSettings(ValueSettings):
    """The `[demand]` table. A subclass gives `kind` a default, writes `build`, and says who travels."""

    kind: str
    lead: float = Field(0.0, ge=0, le=MOST_MINUTES, description="Minutes from announcement to earliest departure.")
    flexibility: float = Field(20.0, ge=0, le=MOST_MINUTES, description="Minutes from earliest to latest departure.")
    pool: int | None = Field(None, ge=1, description="If set, only this many of the people travel, drawn at random.")
    attendance: float = Field(1.0, ge=0, le=1, description="The chance that a person travels on a given day.")
    carless_share: Annotated[float, WITH_CHOICE, LATER_KEY] = Field(
        0.0, ge=0, le=1, description="With [choice]: the share of people who have no car, where the data do not say."
    )
    change_share: Annotated[float, _WITH_CHANGES] = Field(
        0.0, ge=0, le=1, description="The chance that a trip is moved to another time during the day."
    )
    change_by: Annotated[float, _WITH_CHANGES] = Field(
        30.0, ge=-1440, le=1440, description="Minutes by which such a trip is put off; negative to bring it forward."
    )
    change_notice: Annotated[float, _WITH_CHANGES] = Field(
        15.0,
        ge=0,
        le=MOST_MINUTES,
        description="Minutes from the change to the earliest departure, old or new, whichever is sooner.",
    )

    def build(self, city: City, streams: Streams) -> Demand:
        """Return the people, and a way to get their trips on any day.

        Args:
            city: The city in which they travel.
            streams: The only source of randomness: `streams.of("demand")` for what lasts, and `streams.of("demand",
                day)` for what changes.
        """
        raise NotImplementedError

    def _build_beside(self, setting: Setting, city: City, streams: Streams) -> Demand:
        """As `build`, for a kind whose trips depend on other tables of the scenario."""
        return self.build(city, streams)


def draw_roles(rng: np.random.Generator, count: int, driver_share: float, either_share: float = 0.0) -> Ints:
    """Roles in exact proportion and random order. `driver_share` is of those whose role is fixed."""
    flexible = round(count * either_share)
    drivers = round((count - flexible) * driver_share)
    return rng.permutation(np.repeat([EITHER, DRIVER, RIDER], [flexible, drivers, count - flexible - drivers]))
