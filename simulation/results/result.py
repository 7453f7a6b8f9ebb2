"""A finished run."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ...runtime.errors import InputError
from ...runtime.storage.locks import locked
from .checks.town import check_town
from .checks.verification import verify
from .gains import gains_by_group
from .labels import counted
from .presenting import Presentable
from .saving.files import RUN, check_destination


@dataclass(frozen=True, eq=False, repr=False)
class Result(Presentable):
    scenario: dict[str, Any]
    """Every key of the scenario that was run, as plain tables. `ridelab.run` accepts it."""
    summary: dict[str, Any]
    """The figures of the whole run."""
    tables: dict[str, pd.DataFrame]
    """Every table, by name."""
    inputs: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each input file, by dotted key."""
    lonlat: bool = False
    """Whether the x and y columns hold longitude and latitude."""
    notes: list[str] = field(default_factory=list)
    """What the run warned of, such as a key that had no effect."""
    _causes: dict[str, str | None] = field(default_factory=dict)
    """Why each stated key had no effect, or None. A sweep weighs these over its runs; they are not saved."""

    @property
    def trips(self) -> pd.DataFrame:
        """A row for each trip on each day."""
        return self._table("trips", "record.trips = true")

    @property
    def legs(self) -> pd.DataFrame:
        """A row for each drive from one stop to the next."""
        return self._table("legs", "record.trips = true")

    @property
    def payments(self) -> pd.DataFrame:
        """A row for each payment."""
        return self._table("payments", "record.trips = true")

    @property
    def days(self) -> pd.DataFrame:
        """A row for each day, with its figures."""
        return self.tables["days"]

    @property
    def messages(self) -> pd.DataFrame:
        """A row for each message, with `record.messages`."""
        return self._table("messages", "record.messages = true")

    @property
    def gains(self) -> pd.DataFrame:
        """Who gains and who loses: a row for each `role` and `usual_mode` among the served `trips`."""
        if "gain" not in self.trips:
            raise InputError("this result was saved by a release that kept no gains; run it again")
        return gains_by_group(self.trips)

    @property
    def people(self) -> pd.DataFrame:
        """A row for each person, with `[adoption]` or `[choice]`."""
        return self._table("people", "an [adoption] table or a [choice] table")

    @property
    def choices(self) -> pd.DataFrame:
        """A row for everybody's trips on each day, with their `mode` and `base_mode`, with `record.choices`."""
        return self._table("choices", "a [choice] table, and record.choices = true")

    @property
    def vehicles(self) -> pd.DataFrame:
        """What each of the fleet's vehicles did on each day."""
        return self._table("vehicles", "a fleet, and record.trips = true")

    @property
    def skipped(self) -> pd.DataFrame:
        """The line, cause and faulty value of each row of the trips file that was left out."""
        return self._table("skipped", 'demand.bad_rows = "skip"')

    def verify(self) -> None:
        """Check the tables against each other and the summary against them. Raises `VerificationError`."""
        verify(
            self.scenario, self.summary, self.trips, self.legs, self.payments, self.days, self.tables.get("vehicles")
        )
        if "all_trips" in self.summary:
            check_town(self.summary, self.days, self.trips, self.tables.get("people"), self.tables.get("choices"))

    def save(
        self, path: str | os.PathLike[str], format: Literal["parquet", "csv"] = "parquet", overwrite: bool = False
    ) -> Path:
        """Write a folder that `ridelab.load` opens. The result appears whole or not at all.

        Args:
            path: A new or empty folder.
            format: The format of the tables.
            overwrite: Whether to replace a result that the folder holds. Other files are never replaced.

        Returns:
            The folder.
        """
        with locked(folder := Path(path)):
            check_destination(folder, overwrite)
            write_result(self, folder, format)
        return folder

    def save_geojson(
        self,
        path: str | os.PathLike[str],
        *,
        zones: str | os.PathLike[str] | None = None,
        zone_field: str | None = None,
        changes: Mapping[str, Any] | None = None,
        overwrite: bool = False,
    ) -> list[Path]:
        """Write `trips.geojson`, `flows.geojson` and, under adoption, `adoption.geojson`, for a GIS.

        The city's files are read again, for its routes and polygons, and must be those of the run.

        Args:
            path: The folder to write in.
            zones: A GIS file of polygons to count adoption in. Unset: the city's zones, or else each place of living.
            zone_field: The field that names those polygons.
            changes: By dotted key, a city's file that has moved or a graph that was given in Python; or `city.crs`.
            overwrite: Whether to replace files of the same names.

        Returns:
            The files written.
        """
        from .gis.exporting import export

        return export(
            self.scenario["city"],
            self.inputs,
            self.tables,
            self.lonlat,
            Path(path),
            zones=None if zones is None else os.fspath(zones),
            zone_field=zone_field,
            changes=changes or {},
            overwrite=overwrite,
        )

    def __repr__(self) -> str:
        days = counted(len(self.days), "day")
        return f"<Result: {self.summary['served']:,} of {self.summary['trips']:,} trips served in {days}>"

    def _table(self, name: str, needs: str) -> pd.DataFrame:
        if name not in self.tables:
            raise InputError(f"this result has no {name} table; run the scenario with {needs}")
        return self.tables[name]


def write_result(result: Result, folder: Path, format: str) -> None:
    """Write a result in a folder that is locked and checked."""
    if format not in ("parquet", "csv"):
        raise InputError(f"format {format!r} is neither parquet nor csv")
    facts = {"scenario": result.scenario, "inputs": result.inputs, "lonlat": result.lonlat, "summary": result.summary}
    RUN.save(folder, facts | {"notes": result.notes}, result.tables, format)


def load_result(folder: Path) -> Result:
    with RUN.loading(folder) as (manifest, tables):
        notes = list(map(str, manifest.get("notes", ())))  # release 0.1.0 kept none
        return Result(manifest["scenario"], manifest["summary"], tables, manifest["inputs"], manifest["lonlat"], notes)
