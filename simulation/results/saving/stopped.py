"""The finished days of a run that has not ended, on disk.

Tables are added a few days at a time, as Parquet files. `days.json` lists them and is replaced whole, so the run can be
killed at any moment.
"""

import io
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ....runtime.errors import InputError
from ....runtime.storage.checksums import checksum, read_checked, write_checked
from ....runtime.storage.folders import whole_file, writing

STOPPED = "unfinished"
"""The folder, inside the run's own."""
_MANIFEST = "days.json"
_OWN = re.compile(r"\..*|\w+-\d+-[0-9a-f]{16}\.parquet|days\.json")


class Part(NamedTuple):
    """Some days of one table."""

    table: str
    last_day: int
    checksum: str

    @property
    def file(self) -> str:
        return Path(f"{self.table}-{self.last_day}-{self.checksum}.parquet").name


class Stopped(NamedTuple):
    facts: dict[str, Any]
    """The fields of these days' `Result`, but for its tables."""
    days: dict[str, list[float]]
    """The columns of the days table."""
    parts: list[Part]
    last_day: int
    """Of the whole run."""
    asked: str
    """A hash of the scenario."""
    made_by: str
    """A hash of the code and the inputs."""
    state_day: int
    """The day at whose end `state` was taken; 0 if there is none."""
    state: Any

    @property
    def days_kept(self) -> int:
        return len(self.days["day"])


def holds_stopped(folder: Path) -> bool:
    return os.path.isfile(folder / STOPPED / _MANIFEST)


def is_ours(folder: Path) -> bool:
    """Return whether the folder has a place for a stopped run with nothing else in it."""
    try:
        return all(map(_OWN.fullmatch, os.listdir(folder / STOPPED)))
    except OSError:
        return False


def remove_stopped(folder: Path) -> None:
    if is_ours(folder):
        with suppress(OSError):
            (folder / STOPPED / _MANIFEST).unlink()
        shutil.rmtree(folder / STOPPED, ignore_errors=True)


def write_parts(folder: Path, tables: Mapping[str, pd.DataFrame], last_day: int) -> list[Part]:
    parts = []
    for name, table in tables.items():
        with writing(folder):
            content = table.to_parquet(index=False)
        parts.append(Part(name, last_day, checksum(content)))
        with whole_file(folder / STOPPED / parts[-1].file) as draft:
            draft.write_bytes(content)
    return parts


def write_stopped(folder: Path, stopped: Stopped) -> None:
    write_checked(folder / STOPPED / _MANIFEST, stopped._asdict())


def remove_other_parts(folder: Path, parts: list[Part]) -> None:
    with writing(folder):
        for name in set(os.listdir(folder / STOPPED)) - {_MANIFEST, *(part.file for part in parts)}:
            if _OWN.fullmatch(name):
                (folder / STOPPED / name).unlink()


def read_stopped(folder: Path) -> Stopped:
    path = folder / STOPPED / _MANIFEST
    try:
        stopped = Stopped(**read_checked(path))
        return stopped._replace(parts=[Part(*part) for part in stopped.parts])
    except TypeError:
        raise InputError(f"{path} is not as it was saved") from None


def read_parts(folder: Path, parts: list[Part]) -> dict[str, pd.DataFrame]:
    found: dict[str, list[pd.DataFrame]] = {}
    for part in parts:
        path = folder / STOPPED / part.file
        try:
            if checksum(content := path.read_bytes()) != part.checksum:
                raise ValueError("it is not as it was saved")
            found.setdefault(part.table, []).append(pd.read_parquet(io.BytesIO(content)))
        except (OSError, ValueError) as error:
            raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}") from None
    return {name: pd.concat(tables, ignore_index=True) for name, tables in found.items()}
