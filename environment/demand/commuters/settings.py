"""Commuters who keep their homes, jobs and habits from day to day (Wang, 2013, sections 3.4.1 and 3.5)."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from ....runtime.errors import warn
from ....runtime.limits import MOST_MINUTES, MOST_TRIPS
from ....runtime.settings import LATER_KEY, Source, UsedWith
from ....runtime.streams import Streams
from ...cities import City
from ..columns import COLUMNS_HELP, OD_COLUMNS, check_columns
from ..demand import WITH_CHOICE, Demand, DemandSettings, Setting, draw_roles
from ..leaving_early import EARLY_HELP, leaving_early
from ..trips import RIDER, People, Trips, numbered, timed_trips
from .gravity import gravity_commutes

_WITHOUT_OD = UsedWith(when=lambda demand: demand.od is None, otherwise="demand.od gives the homes and workplaces")


class CommutersSettings(DemandSettings):
    """People who drive or ride from home to work each day, and perhaps back."""

    kind: Literal["commuters"] = "commuters"
    people: int = Field(1000, ge=0, le=MOST_TRIPS // 2, description="How many people commute.")
    returns: bool = Field(False, description="Whether they also travel home.")
    driver_share: float = Field(0.5, ge=0, le=1, description="The share of those with a fixed role who drive.")
    either_share: float = Field(0.0, ge=0, le=1, description="The share who would drive or ride.")
    lead: float = Field(30.0, ge=0, le=MOST_MINUTES, description="Minutes from announcement to earliest departure.")
    early: float = Field(0.0, ge=0, le=MOST_MINUTES, description=EARLY_HELP)
    departure: float = Field(450.0, ge=0, le=1440, description="The mean latest departure from home (450 is 7:30).")
    departure_sd: float = Field(60.0, ge=0, le=1440, description="How people's usual departures spread, in minutes.")
    working_day: float = Field(540.0, ge=0, le=1440, description="Mean minutes from leaving home to leaving work.")
    working_day_sd: float = Field(30.0, ge=0, le=1440, description="How people's working days spread, in minutes.")
    daily_sd: float = Field(0.0, ge=0, le=1440, description="How one person's departure varies by day, in minutes.")
    od: Source = Field(None, description="A TNTP trips file, or a table of origin, destination and trips.")
    columns: dict[str, str] = Field({}, description=f"For od. {COLUMNS_HELP}")
    mode_columns: Annotated[dict[str, str | list[str]], WITH_CHOICE, LATER_KEY] = Field(
        {},
        description="For od, with [choice]: the columns that count each mode's people, in place of trips, such as "
        '{car = "driver", passenger = "passenger", bus = ["bus", "train"]}.',
    )
    zones: Annotated[int, _WITHOUT_OD] = Field(
        2024, ge=2, le=5000, description="Without od: how many sites the gravity model uses."
    )
    mean_trip: Annotated[float | None, _WITHOUT_OD] = Field(
        None, gt=0, description="Without od: the mean distance to work. Unset: a quarter of the city's radius."
    )
    workplaces: Annotated[int | None, _WITHOUT_OD] = Field(
        None,
        ge=1,
        description="Without od: everybody works at one of so many large employers. Unless mean_trip is set, "
        "their size draws people from the whole city.",
    )

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        return check_columns(columns, OD_COLUMNS)

    @model_validator(mode="after")
    def _modes_of_a_table(self) -> Self:
        if self.mode_columns and self.od is None:
            raise ValueError("mode_columns names columns of demand.od, which is not set")
        return self

    def build(self, city: City, streams: Streams) -> Demand:
        return self._build_beside(Setting(), city, streams)

    def _build_beside(self, setting: Setting, city: City, streams: Streams) -> Demand:
        count, mode = self.people, None
        if self.od is None:
            if self.columns:
                warn("demand.columns has no effect without demand.od")
            home, work = gravity_commutes(city, streams.of("homes"), count, self.zones, self.mean_trip, self.workplaces)
        elif self.mode_columns:
            from .od import od_commutes_by_mode

            home, work, mode = od_commutes_by_mode(
                self.od, city, streams.of("homes"), count, self.columns, self.mode_columns
            )
        else:
            from .od import od_commutes

            home, work = od_commutes(self.od, city, streams.of("homes"), count, self.columns)
        rng = streams.of("demand")
        role = draw_roles(rng, count, self.driver_share, self.either_share)
        usual = rng.normal(self.departure, self.departure_sd, count) - self.flexibility
        working_day = rng.normal(self.working_day, self.working_day_sd, count)
        names = numbered("p", count)

        # A person's trips stand together: out, then home.
        ways = 2 if self.returns else 1
        person, homeward = np.repeat(np.arange(count), ways), np.tile(np.arange(ways) == 1, count)
        ids = names[person] + np.where(homeward, "-home", "-out").astype(object) if self.returns else names
        origin = np.where(homeward, work[person], home[person])
        destination = np.where(homeward, home[person], work[person])
        direct = city.travel_many(origin, destination)
        # Nobody leaves work before they can have got there.
        arrived = self.flexibility + np.nan_to_num(direct[1][::ways], posinf=0.0)
        later = np.where(homeward, np.maximum(working_day, arrived)[person], 0.0)

        usual_mode = mode[person] if mode is not None and setting.modes else None
        stated = {name.casefold(): f"demand.mode_columns.{name}" for name in self.mode_columns if setting.modes}
        if "passenger" in stated:
            stated["carpool"] = stated.pop("passenger")

        def trips(day: int) -> Trips:
            leaving = usual + streams.of("demand", day).normal(0, self.daily_sd, count)
            timed = timed_trips(
                city,
                id=ids,
                person=person,
                role=role[person],
                origin=origin,
                destination=destination,
                earliest=leaving[person] + later,
                lead=self.lead,
                flexibility=self.flexibility,
                direct=direct,
            )
            return leaving_early(replace(timed, usual_mode=usual_mode), self.early, self.returns)

        return Demand(city, People(names, home, role != RIDER), trips, stated_modes=stated)
