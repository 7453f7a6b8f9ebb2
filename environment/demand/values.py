"""Private figures that a mechanism may ask people for, drawn wherever the demand does not give them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import ndtri

from ...runtime.arrays import Floats
from ...runtime.limits import MOST_MINUTES
from ...runtime.settings import Settings, Source, UsedWith
from ...runtime.streams import Streams
from ..costs import Costs
from ..traffic.timing import Timing
from ..trip_cost import COST_SUBJECTS
from .trips import Trips

SUBJECTS = (
    "value",  # the most a rider would pay for the trip
    "rate",  # the most a rider would pay for a unit of distance
    "per_hour",  # the cost of an hour of travel
    "delay_per_hour",  # the cost of leaving an hour off the preferred time
    "driving_per_hour",  # the cognitive cost of an hour at the wheel
    "missed_per_hour",  # the cost of missing an hour of an appointment
    "busy_until",  # the end of an appointment before the trip
    "busy_from",  # the start of an appointment after it
    "hassle",  # the bother of one trip with the scheme
    "detour_discount",  # the least discount that a rider wants for a unit of extra distance
)
"""Each is also an optional column of a trips file."""
CAR_DISTANCE = "car_distance"
"""A further subject, which follows from the usual mode: the car distance that a trip would otherwise cause."""
TIME_SUBJECTS = ("busy_until", "busy_from")

WILLINGNESS = ("value", "rate")
_WITH_COSTS = UsedWith(
    *(f"own {name}" for name in ("per_hour", "delay_per_hour", "driving_per_hour", "missed_per_hour", "hassle")),
    "asked detour_discount",
    otherwise="nobody has a cost of time or hassle; set one, such as costs.per_hour",
)
_WITH_APPOINTMENTS = UsedWith(
    "own busy_until", "own busy_from", otherwise="nobody has an appointment; set demand.appointment_share"
)
_WITH_MISSING = UsedWith(
    "own missed_per_hour",
    *(f"asked {name}" for name in TIME_SUBJECTS),
    when=lambda demand: demand.time_costs is not None,
    otherwise="it costs nothing to miss an appointment; set demand.missed_per_hour",
)
_WITH_VALUES = UsedWith("drawn value", otherwise="nobody's value for a ride was drawn")
_WITH_RATES = UsedWith("drawn rate", otherwise="nobody's rate for a ride was drawn")
_WITH_DISCOUNT_BIDS = UsedWith("asked detour_discount", otherwise="nobody was asked to bid a discount")
_IF_DRAWN = UsedWith(when=lambda demand: demand.appointment_share, otherwise="no appointment is drawn")


class ValueSettings(Settings):
    value_sd: Annotated[float, _WITH_VALUES] = Field(
        1.0, ge=0, description="For auctions: the spread of riders' values for a unit of distance, from 0.30 to 3.10."
    )
    rate_low: Annotated[float, _WITH_RATES] = Field(
        0.5, ge=0, description="For the last mile: the lowest rate that a rider would pay."
    )
    rate_high: Annotated[float, _WITH_RATES] = Field(
        1.0, ge=0, description="For the last mile: the highest rate that a rider would pay."
    )
    detour_discount: Annotated[float, _WITH_DISCOUNT_BIDS] = Field(
        1.0, ge=0, le=1e9, description="For discount bids: the mean discount wanted for a unit of extra distance."
    )
    cost_spread: Annotated[float, _WITH_COSTS] = Field(
        0.0,
        ge=0,
        le=10,
        description="How people's hourly costs, hassle and detour_discount differ: standard deviation over mean.",
    )
    driving_per_hour: float = Field(0.0, ge=0, description="The mean cognitive cost of an hour at the wheel.")
    missed_per_hour: Annotated[float, _WITH_APPOINTMENTS] = Field(
        0.0, ge=0, description="The mean cost of missing an hour of an appointment."
    )
    appointment_share: Annotated[float, _WITH_MISSING] = Field(
        0.0, ge=0, le=1, description="The chance of an appointment just before a trip, and again of one just after it."
    )
    appointment_margin: Annotated[float, _WITH_APPOINTMENTS, _IF_DRAWN] = Field(
        10.0, ge=0, le=MOST_MINUTES, description="The most minutes between an appointment and the trip made alone."
    )
    time_costs: Source = Field(
        None,
        description="Examples from which hourly costs are learned: a table of time and any of per_hour, delay_per_hour "
        "and missed_per_hour, and perhaps appointment and person.",
    )

    @model_validator(mode="after")
    def _rates_in_order(self) -> Self:
        if self.rate_low > self.rate_high:
            raise ValueError("rate_low is above rate_high")
        return self


Draw = Callable[[str, Floats, Floats, ValueSettings], Floats]
"""How a mechanism draws a `value` or `rate`, from the subject, each trip's quantile and its distance."""


def with_values(
    trips: Trips,
    asked: Mapping[str, Draw],
    settings: ValueSettings,
    costs: Costs,
    streams: Streams,
    people: int,
    timing: Timing | None = None,
    learned: Mapping[str, Callable[[Trips], Floats]] | None = None,
) -> Trips:
    """Return the trips with every gap in the subjects `asked` filled. A person keeps their tastes from day to day.

    `learned` gives the mean of some costs for each trip, in place of the scenario's.
    """
    values, subjects, learned = dict(trips.values), set(asked), learned or {}
    if settings.cost_spread and costs.hassle:
        subjects.add("hassle")
    own = settings.cost_spread or settings.driving_per_hour or settings.missed_per_hour or settings.appointment_share
    if own or learned:
        subjects = subjects | set(COST_SUBJECTS)  # people bear these costs whether or not the mechanism asks
    for subject in sorted(subjects, key=lambda each: (each in learned, each)):  # learning looks at the appointments
        quantile = streams.of(f"values of {subject}").random(people)[trips.person]
        if subject in WILLINGNESS:
            drawn = asked[subject](subject, quantile, trips.distance, settings)
        elif subject in learned:
            drawn = _spread(learned[subject](replace(trips, values=values)), quantile, settings.cost_spread)
        else:
            drawn = _draw(subject, quantile, trips, settings, costs, timing or Timing())
        values[subject] = np.where(np.isnan(values[subject]), drawn, values[subject]) if subject in values else drawn
    return replace(trips, values=values)


def _draw(
    subject: str, quantile: Floats, trips: Trips, settings: ValueSettings, costs: Costs, timing: Timing
) -> Floats:
    if subject in TIME_SUBJECTS:
        share = settings.appointment_share
        margin = np.where(quantile < share, settings.appointment_margin * quantile / (share or 1.0), np.inf)
        if subject == "busy_until":
            return trips.preferred - margin
        return timing.arrive_many(trips.preferred, trips.duration) + margin
    mean: float = getattr(settings, subject, common_value(subject, costs))
    return _spread(np.full(len(trips), mean), quantile, settings.cost_spread)


def _spread(mean: Floats, quantile: Floats, spread: float) -> Floats:
    if not spread or not mean.any():
        return mean
    sigma = np.sqrt(np.log1p(spread**2))
    return np.asarray(mean * np.exp(sigma * ndtri(quantile) - sigma**2 / 2))  # log-normal, with that mean


def common_value(subject: str, costs: Costs) -> float:
    """A personal cost, or the edge of an appointment, for someone who has none of their own."""
    common = {"busy_until": -np.inf, "busy_from": np.inf, **costs.model_dump()}
    return float(common.get(subject, 0.0))
