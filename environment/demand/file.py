"""Trips from a user's table, one to a row."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from ..cities import City
from ..errors import suggest
from ..settings import Settings, Source
from ..streams import Streams
from .demand import Demand, DemandSettings
from .values import SUBJECTS

TIME_COLUMNS = ("announce", "earliest", "preferred", "latest_departure", "latest_arrival")
PLACE_COLUMNS = tuple(end + part for end in ("origin", "destination") for part in ("", "_x", "_y", "_lon", "_lat"))
COLUMNS = ("id", "person", "day", "role", *PLACE_COLUMNS, *TIME_COLUMNS, "return_earliest", *SUBJECTS)


def check_columns(columns: dict[str, str], known: tuple[str, ...]) -> dict[str, str]:
    for ours in columns:
        if ours not in known:
            raise ValueError(f"{ours!r} is not one of our columns, which go on the left; {suggest(ours, known)}")
    return columns


class Drivers(Settings):
    """Who drives, where a file has no role column. Everybody else rides."""

    column: str | None = Field(None, description="The column that tells drivers from riders.")
    below: float | None = Field(None, description="Drivers have a number below this in the column.")
    equals: str | None = Field(None, description="Drivers have this in the column, in any letter case.")
    share: float | None = Field(None, ge=0, le=1, description="With no column: the share of people, drawn at random.")

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        given = {key for key, value in self if value is not None}
        if given not in ({"column", "below"}, {"column", "equals"}, {"share"}):
            raise ValueError("give column and below, or column and equals, or share alone")
        return self


class FileSettings(DemandSettings):
    """Trips from a table: CSV or the like, xlsx or Parquet."""

    kind: Literal["file"] = "file"
    path: Source = Field(description="The table of trips, one to a row.")
    columns: dict[str, str] = Field({}, description="The table's own names for our columns, as ours = theirs.")
    drivers: Drivers | None = Field(None, description="Who drives, without a role column. Unset: all are riders.")
    time_unit: Literal["min", "s"] = Field("min", description="The unit of times that are written as bare numbers.")

    @field_validator("columns")
    @classmethod
    def _our_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        return check_columns(columns, COLUMNS)

    def build(self, city: City, streams: Streams) -> Demand:
        from .file_trips import read_trips

        return read_trips(self, city, streams)
