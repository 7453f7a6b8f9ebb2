"""How to read a trips file."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from ..settings import Settings, Source
from .demand import DemandSettings
from .file_columns import COLUMNS, COLUMNS_HELP, check_columns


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


class FileOptions(DemandSettings):
    """The keys that the reader takes. `FileSettings` makes them a kind of demand."""

    path: Source = Field(description="The table of trips, one to a row.")
    columns: dict[str, str] = Field({}, description=COLUMNS_HELP)
    drivers: Drivers | None = Field(None, description="Who drives, without a role column. Unset: all are riders.")
    time_unit: Literal["min", "s"] = Field("min", description="The unit of times that are written as bare numbers.")

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        return check_columns(columns, COLUMNS)
