"""What a mechanism is told before the day begins: everything that is common knowledge."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, field_validator

from ..environment.cities import City
from ..environment.costs import Costs
from ..environment.vehicles import MOST_SEATS, NO_VEHICLES, Vehicles
from ..runtime.limits import MOST_MINUTES, MOST_VEHICLES
from ..runtime.settings import Settings, Source, UsedWith
from .incentives import Incentives

_NO_FLEET = "no mechanism used a fleet; choose a fleet mechanism, or add a [fallback]"
_WITH_FLEET = UsedWith("fleet", otherwise=_NO_FLEET)
_WITH_FALLBACK = UsedWith("fallback", otherwise="there is no [fallback]")
_ONE_PLAN = "there is only one plan"
_WITH_CARS = UsedWith("cars", otherwise="nobody offered to drive")
_AT_CLEARINGS = UsedWith("rolling", otherwise=_ONE_PLAN)
_WITH_DRIVERS = UsedWith("drivers", otherwise="a fleet books each ride at once")
_PLANS_AGAIN = UsedWith("drivers", "hub fleet", otherwise="this fleet makes each rider one offer")
_FLEET_OR_HUB = UsedWith("fleet", "hub demand", otherwise=_NO_FLEET)
_WITH_DEPOT = UsedWith("depot", otherwise="fleet.path gives every start")
_WITH_COST = UsedWith("fleet's cost", otherwise="fleet.path gives every cost")
_ROAMING = UsedWith("roaming fleet", otherwise="the vehicles wait at their hub")
_WITH_REBALANCING = UsedWith(when=lambda fleet: fleet.rebalance, otherwise="fleet.rebalance is off")
_WHILE_ROLLING = UsedWith("rolling fleet", otherwise=_ONE_PLAN)


class CentreSettings(Settings):
    """When the information centre plans, and when its plans become final."""

    horizon: Literal["rolling", "posteriori", "static"] = Field(
        "rolling",
        description="rolling: plan again at each clearing. posteriori: one plan, in which no trip starts before it "
        "is announced. static: one plan, with everything known in advance.",
    )
    interval: float | None = Field(
        None, ge=0.01, le=1440, description="Minutes between clearings. Unset: 10, or 1 for a fleet."
    )
    commit: Annotated[Literal["latest", "immediate"], _AT_CLEARINGS, _WITH_DRIVERS, _WITH_CARS] = Field(
        "latest", description="latest: a plan becomes final at the last clearing that allows it. immediate: at once."
    )
    fallback_interval: Annotated[float, _WITH_FALLBACK] = Field(
        1.0, ge=0.01, le=1440, description="Minutes between the fallback's clearings."
    )
    fallback_notice: Annotated[float, _WITH_FALLBACK] = Field(
        10.0,
        ge=0,
        le=1440,
        description="The fallback is asked for a rider with no partner in view this long before they must leave.",
    )
    tries: Annotated[int, UsedWith("refusals", otherwise="nobody refused an offer"), _PLANS_AGAIN] = Field(
        3, ge=1, le=100, description="Where offers can be refused: the most plans in one clearing."
    )


class FleetSettings(Settings):
    """The autonomous vehicles, for mechanisms that use a fleet."""

    __used_with__ = (_WITH_FLEET,)

    vehicles: int = Field(0, ge=0, le=MOST_VEHICLES, description="How many vehicles there are.")
    seats: int = Field(4, ge=1, le=MOST_SEATS, description="People that a vehicle can carry at once.")
    depot: Annotated[tuple[float, float] | str | None, _FLEET_OR_HUB, _WITH_DEPOT] = Field(
        None,
        description='Where vehicles start each day: [x, y], a place\'s name, or "random" for origins drawn from the '
        "demand. Unset: the centre of the demand.",
    )
    max_detour: float | None = Field(
        None, ge=0, description="The most that a ride may exceed its direct time, as a share of that time."
    )
    rebalance: Annotated[bool, _WITH_FLEET, _ROAMING] = Field(
        False, description="Whether idle vehicles drive towards recent unserved demand."
    )
    anticipate: Annotated[bool, _WITH_FLEET, _ROAMING, _WITH_REBALANCING, _WHILE_ROLLING] = Field(
        False,
        description="With rebalance: whether idle vehicles also go where this hour had demand on earlier days.",
    )
    cost_per_day: Annotated[float, _WITH_FLEET, _WITH_COST] = Field(
        0.0, ge=0, le=1e12, description="What having one vehicle costs for a day."
    )
    return_to_depot: bool = Field(
        False, description="Whether each vehicle drives back to its start when the day's work or its shift ends."
    )
    detour_allowance: float = Field(
        0.0, ge=0, le=MOST_MINUTES, description="Minutes that a ride may last beyond what max_detour allows."
    )
    max_ride: float | None = Field(None, gt=0, le=MOST_MINUTES, description="The most minutes that a ride may last.")
    max_hold: float = Field(
        15.0,
        ge=0,
        le=MOST_MINUTES,
        description="The most minutes to wait at one stop with anybody on board.",
    )
    path: Source = Field(
        None,
        description="A table of vehicles, with any of the columns id, seats, start, shift_start, shift_end and "
        "cost_per_day. If vehicles is set too, so many rows are taken, starting over where there are too few.",
    )

    @property
    def stretch(self) -> float:
        """The longest ride as a multiple of its direct time, before `detour_allowance`; infinite if there is none."""
        if self.max_detour is None:
            return 1.0 if self.detour_allowance else math.inf
        return 1 + self.max_detour

    @field_validator("depot", mode="before")
    @classmethod
    def _point_or_name(cls, depot: Any) -> Any:
        is_list = isinstance(depot, list | tuple)
        if is_list and (len(depot) != 2 or not all(isinstance(part, int | float) for part in depot)):
            raise ValueError('should be [x, y], a place\'s name or "random"')
        return depot


@dataclass(frozen=True, slots=True)
class Terms:
    city: City
    costs: Costs
    centre: CentreSettings
    fleet: FleetSettings
    rng: np.random.Generator
    """The mechanism's own random stream for the day."""
    known: Mapping[str, Any] = field(default_factory=dict)
    """What everybody knows of how people decide, as their behaviours state it. Ask with `get` and a default."""
    incentives: Incentives = field(default_factory=Incentives)
    """Today's rewards and commission. The centre pays and collects them; a mechanism only states them in offers."""
    memory: dict[str, Any] = field(default_factory=dict)
    """The mechanism's own, from day to day. Keep plain data in it: numbers, text, lists, dicts and NumPy arrays."""
    vehicles: Vehicles = field(default_factory=lambda: NO_VEHICLES)
    """The fleet's vehicles by number: `name`, `seats`, `start`, `shift_start`, `shift_end` and `cost_per_day`."""
    parking: float = 0.0
    """What a driver pays to park, unless they announce another figure."""
    people_choose: bool = False
    """Whether the scenario has a `[choice]` table."""
    plans_are_heard: bool = True
    """False if nobody would take notice of a proposal that is not final, so that none need be sent."""
    events: set[str] = field(default_factory=set)
    """A mechanism adds to it what has happened today that one of its keys names in `UsedWith`."""

    @property
    def offers_can_be_refused(self) -> bool:
        """Whether people weigh offers, so that each final one must state its `Ride`."""
        return bool(self.known.get("refuse_losses", False))
