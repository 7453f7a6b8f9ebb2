"""Commutes found in GPS traces (Kamar and Horvitz, 2009, section 5)."""

from typing import Literal

import numpy as np
from pydantic import Field, field_validator

from ....runtime.errors import InputError
from ....runtime.limits import MOST_MINUTES
from ....runtime.settings import Source
from ....runtime.streams import Streams
from ...cities import City
from ...cities.city import PlaceError
from ...units import rough_kilometres
from ..columns import COLUMNS_HELP, GPS_COLUMNS, check_columns
from ..demand import Demand, DemandSettings, draw_roles
from ..file.options import check_timezone
from ..leaving_early import EARLY_HELP, leaving_early
from ..trips import RIDER, People, timed_trips


class GpsSettings(DemandSettings):
    """Each person's usual morning and evening trip, found in GPS traces."""

    kind: Literal["gps"] = "gps"
    path: Source = Field(description="A table of person, time, lon and lat; a GPX file; or a folder of GPX files.")
    columns: dict[str, str] = Field({}, description=COLUMNS_HELP)
    timezone: str | None = Field(
        None, description="Where the commuters live, such as Europe/Berlin. Unset: clocks are read as written."
    )
    source_timezone: str | None = Field(None, description="The zone of times with no offset. Unset: they are local.")
    date_order: Literal["dmy", "mdy"] | None = Field(
        None, description="Whether 02/03/2026 has the day or the month first. Unset: the other dates must show it."
    )
    returns: bool = Field(True, description="Whether people also travel home.")
    either_share: float = Field(1.0, ge=0, le=1, description="The share who would drive or ride.")
    driver_share: float = Field(0.5, ge=0, le=1, description="The share of those with a fixed role who drive.")
    lead: float = Field(30.0, ge=0, le=MOST_MINUTES, description="Minutes from announcement to earliest departure.")
    early: float = Field(0.0, ge=0, le=MOST_MINUTES, description=EARLY_HELP)
    workplaces: int | None = Field(
        None, ge=1, description="If set, the ends of people's trips to work are merged into so many shared places."
    )
    shortest_trip: float = Field(1.0, gt=0, description="Trips whose ends are nearer than this are passed over.")

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        return check_columns(columns, GPS_COLUMNS)

    @field_validator("timezone", "source_timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        return check_timezone(name)

    def build(self, city: City, streams: Streams) -> Demand:
        from ..file.places import snap
        from .commutes import find_commutes, with_shared_workplaces
        from .traces import ClockOptions, read_traces

        traces = read_traces(
            self.path, self.columns, ClockOptions(self.timezone, self.source_timezone, self.date_order)
        )
        names, commutes = find_commutes(traces, self.shortest_trip * rough_kilometres(city.unit))
        if self.workplaces is not None:
            commutes = with_shared_workplaces(commutes, self.workplaces, streams.of("workplaces"))
        ways = 2 if self.returns else 1
        person, way = np.divmod(np.arange(len(names) * ways), ways)
        start, end, leaves = commutes.take((person, way))
        try:
            city = city.using_lonlat()
            origin, destination = (snap(city, points, True, traces.name) for points in (start, end))
        except PlaceError as error:
            raise InputError(f"{traces.name}: {error}") from None
        role = draw_roles(streams.of("demand"), len(names), self.driver_share, self.either_share)
        trips = timed_trips(
            city,
            id=(names[:, None] + np.array(["-out", "-home"], object)).ravel() if self.returns else names,
            person=person,
            role=role[person],
            origin=origin,
            destination=destination,
            earliest=leaves,
            lead=self.lead,
            flexibility=self.flexibility,
        )
        trips = leaving_early(trips, self.early, self.returns)
        return Demand(city, People(names, origin[::ways], role != RIDER), lambda _: trips)
