"""How to read a trips file."""

import datetime
import re
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator, model_validator

from ....runtime.settings import Settings, Source
from ..columns import COLUMNS, COLUMNS_HELP, check_columns
from ..demand import DemandSettings


def check_timezone(name: str | None) -> str | None:
    try:
        return name if name is None else ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise ValueError("there is no such time zone; write a name such as Europe/Berlin") from None


class Drivers(Settings):
    """Who drives, where a file has no role column. Everybody else rides."""

    column: str | None = Field(None, description="The column that tells drivers from riders.")
    below: float | None = Field(None, description="Drivers have a number below this in the column.")
    equals: str | None = Field(None, description="Drivers have this in the column, in any letter case.")
    share: float | None = Field(None, ge=0, le=1, description="With no column: the share of people, drawn at random.")
    may_ride: bool = Field(False, description="Whether these drivers would also ride, which is the role either.")

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        given = {key for key, value in self if value is not None} - {"may_ride"}
        if given not in ({"column", "below"}, {"column", "equals"}, {"share"}):
            raise ValueError("give column and below, or column and equals, or share alone")
        return self


class FileOptions(DemandSettings):
    """The keys that the reader takes. `FileSettings` makes them a kind of demand."""

    path: Source = Field(description="The table of trips, one to a row.")
    columns: dict[str, str] = Field({}, description=COLUMNS_HELP)
    ignore: tuple[str, ...] = Field((), description="Headers that are not read, since they mean something else here.")
    drivers: Drivers | None = Field(None, description="Who drives, without a role column. Unset: all are riders.")
    bad_rows: Literal["stop", "skip"] = Field(
        "stop", description="Whether rows that cannot be understood stop the run, or are skipped and counted."
    )
    time_unit: Literal["min", "s", "h", "hhmm"] = Field(
        "min", description="The unit of times written as bare numbers: min, s, h, or hhmm if 730 is 7:30."
    )
    timezone: str | None = Field(
        None, description="Where people travel, such as Europe/Berlin. Unix times and times with an offset move to it."
    )
    source_timezone: str | None = Field(None, description="The zone of times with no offset. Unset: they are local.")
    date_order: Literal["dmy", "mdy"] | None = Field(
        None, description="Whether 02/03/2026 has the day or the month first. Unset: the other dates must show it."
    )
    day_starts: str | None = Field(
        None,
        description='When dated trips pass to the next day, such as "4:00"; or "never". '
        "Unset: midnight, or the quietest hour of the night if trips run across it.",
    )
    dates: tuple[str, str] | None = Field(
        None, description='The first and last date to run, such as ["2026-03-02", "2026-03-06"]. Unset: all.'
    )
    one_day: bool = Field(
        False,
        description="Lay the trips of all days on one, by their clock times. It suits a thin sample of a long period.",
    )

    @property
    def day_start(self) -> float | None:
        """Return `day_starts` in minutes, if it is a time."""
        if self.day_starts is None or self.day_starts == "never":
            return None
        hour, minute = self.day_starts.split(":")
        return 60.0 * int(hour) + int(minute)

    @field_validator("timezone", "source_timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        return check_timezone(name)

    @field_validator("day_starts", mode="before")
    @classmethod
    def _clock_time(cls, value: Any) -> Any:
        if value is None or value == "never":
            return value
        if type(value) in (int, float) and (value == 0 or 24 < value < 1440):  # 4 could be an hour or a minute
            value = f"{int(value) // 60}:{int(value) % 60:02}"
        if not (clock := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::00)?", str(value).strip(), re.ASCII)):
            raise ValueError('write a time of day such as "4:00", or "never"')
        return f"{int(clock[1])}:{clock[2]}"

    @field_validator("dates", mode="before")
    @classmethod
    def _two_dates(cls, value: Any) -> Any:
        if value is None:
            return None
        try:
            first, last = (datetime.date.fromisoformat(str(date).removesuffix(" 00:00:00")) for date in value)
        except (TypeError, ValueError):
            raise ValueError('write the first and the last date, such as ["2026-03-02", "2026-03-06"]') from None
        if first > last:
            raise ValueError("the first date is after the last")
        return first.isoformat(), last.isoformat()

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.source_timezone is not None and self.timezone is None:
            raise ValueError("source_timezone needs timezone, the zone to convert to")
        if self.one_day and self.day_starts == "never":
            raise ValueError('one_day and day_starts = "never" exclude each other')
        return self

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        return check_columns(columns, COLUMNS)
