"""A finished run."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ...environment.errors import InputError
from .labels import counted
from .verification import verify


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    scenario: dict[str, Any]
    """Every key of the scenario that was run, as plain tables. `ridelab.run` accepts it."""
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    inputs: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each input file, by dotted key."""
    lonlat: bool = False
    """Whether the x and y columns hold longitude and latitude."""

    @property
    def trips(self) -> pd.DataFrame:
        return self._table("trips", "record.trips = true")

    @property
    def legs(self) -> pd.DataFrame:
        return self._table("legs", "record.trips = true")

    @property
    def payments(self) -> pd.DataFrame:
        return self._table("payments", "record.trips = true")

    @property
    def days(self) -> pd.DataFrame:
        return self.tables["days"]

    @property
    def messages(self) -> pd.DataFrame:
        return self._table("messages", "record.messages = true")

    @property
    def people(self) -> pd.DataFrame:
        return self._table("people", "an [adoption] table")

    def verify(self) -> None:
        """Check the tables against each other and the summary against them. Raises `VerificationError`."""
        verify(self.scenario, self.summary, self.trips, self.legs, self.payments, self.days)

    def save(
        self, path: str | os.PathLike[str], format: Literal["parquet", "csv"] = "parquet", overwrite: bool = False
    ) -> Path:
        """Write a folder that `ridelab.load` opens. It appears whole or not at all."""
        from .files import save_result

        return save_result(self, Path(path), format, overwrite)

    def __repr__(self) -> str:
        days = counted(len(self.days), "day")
        return f"<Result: {self.summary['served']:,} of {self.summary['trips']:,} trips served in {days}>"

    def _table(self, name: str, needs: str) -> pd.DataFrame:
        if name not in self.tables:
            raise InputError(f"this result has no {name} table; run the scenario with {needs}")
        return self.tables[name]
