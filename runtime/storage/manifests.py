"""A saved folder: a JSON manifest, and a file for each table that it lists.

The folder itself is never replaced, since it may be a mount point or somebody's working folder. New contents are
written in a draft inside it, and count from the moment that the draft is renamed. Its files are then moved into place.
If that is cut short, a reader looks in both places and the next writer finishes it.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError
from .folders import write_json, writing
from .locks import contents
from .spreadsheets import read_csv, write_csv

FORMAT = 1
REPORT = frozenset({"report.html", "figures"})
_DRAFT, _INCOMING = ".draft", "incoming"

Manifest = dict[str, Any]


@dataclass(frozen=True)
class FolderKind:
    """One kind of saved folder. A writer locks the folder, and then calls `check`, perhaps `begin`, and `save`."""

    manifest: str
    """The file's name."""
    noun: str
    """What a stranger's file is said to be no part of."""
    files: Iterable[str] = ()
    """All that a save may write beside the manifest."""
    kept: Iterable[str] = ()
    """What else belongs in the folder, and outlasts a save."""
    work: str = "the work"
    """What is said not to have finished, between `begin` and `save`. Empty for a kind that is saved in one step."""

    def is_in(self, folder: Path) -> bool:
        return os.path.exists(folder / self.manifest) or os.path.exists(folder / _INCOMING / self.manifest)

    def check(self, folder: Path) -> bool:
        """Refuse a folder that holds anything of another kind, and return whether it has a manifest already."""
        self._move_in(folder)
        if foreign := sorted(contents(folder) - self._own(folder)):
            raise InputError(
                f"{folder} holds {foreign[0]}, which is no part of {self.noun}; choose a new or empty folder"
            )
        return self.is_in(folder)

    def begin(self, folder: Path, facts: Mapping[str, Any], replace: bool = False) -> None:
        """Mark the folder before long work. An earlier manifest stays, with its tables, unless `replace` is set."""
        if replace or not self.is_in(folder):
            write_json(folder / self.manifest, _headed(facts), indent=2)

    def save(
        self,
        folder: Path,
        facts: Mapping[str, Any],
        tables: Mapping[str, pd.DataFrame],
        format: str = "csv",
        texts: Mapping[str, str] | None = None,
        keep_report: bool = False,
    ) -> None:
        """Replace what was saved, wholly or not at all. `facts` go into the manifest, and `texts` into files.

        A report of the earlier contents is removed, unless `keep_report` is set and the manifest is unchanged.
        """
        self._move_in(folder)
        remove(folder, [_DRAFT])
        draft = folder / _DRAFT
        try:
            with writing(folder):
                draft.mkdir()
                entries = {name: self._write_table(table, draft / f"{name}.{format}") for name, table in tables.items()}
                for name, text in (texts or {}).items():
                    (draft / name).write_text(text, encoding="utf-8")
                manifest = _headed(facts) | {"tables": entries}
                text = json.dumps(manifest, indent=2, allow_nan=False) + "\n"
                (draft / self.manifest).write_text(text, encoding="utf-8")
                unused = set(self.files) - set(os.listdir(draft))
                draft.rename(folder / _INCOMING)
                self._move_in(folder, keep_report and manifest == self._read_if_sound(folder))
                remove(folder, unused)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def read(self, folder: Path) -> Manifest:
        """Return the manifest, unless it is of a later format."""
        path = folder / self.manifest
        try:
            manifest: Manifest = json.loads(path.read_text(encoding="utf-8-sig"))
            is_later = manifest["format"] > FORMAT
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{folder} is not a result: it has no {self.manifest}") from None
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} cannot be read: {error}") from None
        if is_later:
            later = self._later(manifest["format"])
            raise InputError(f"{folder} was saved by ridelab {manifest.get('version')} in {later}; upgrade ridelab")
        return manifest

    @contextmanager
    def loading(self, folder: Path) -> Iterator[tuple[Manifest, dict[str, pd.DataFrame]]]:
        """Yield the manifest and the tables. A key that the block misses in them is reported as damage."""
        places = [folder / _INCOMING, folder] if os.path.exists(folder / _INCOMING / self.manifest) else [folder]
        manifest = self.read(places[0])
        if self.work and "tables" not in manifest:
            raise InputError(
                f"{self.work} in {folder} has not finished; the command that began it will go on from there"
            )
        try:
            yield manifest, {name: self._read_table(places, name, entry) for name, entry in manifest["tables"].items()}
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{folder / self.manifest} is damaged: {error} is missing or of the wrong kind") from None

    def listed(self, folder: Path) -> set[str]:
        """Return the names of the manifest and of its tables' files, or none if it cannot be read."""
        with suppress(KeyError, TypeError, AttributeError):
            return {self.manifest, *(_file(*each) for each in self._read_if_sound(folder)["tables"].items())}
        return set()

    def _read_if_sound(self, folder: Path) -> Manifest:
        with suppress(InputError):
            return self.read(folder)
        return {}

    def _own(self, folder: Path) -> set[str]:
        return {self.manifest, *self.files, *self.kept, *REPORT} if self.is_in(folder) else set()

    def _move_in(self, folder: Path, keep_report: bool = False) -> None:
        incoming = folder / _INCOMING
        with writing(folder):
            if new := self.listed(incoming):
                self._clear(folder, (self.listed(folder) - new).union(() if keep_report else REPORT))
                for name in sorted(os.listdir(incoming), key=self.manifest.__eq__):
                    os.replace(incoming / name, folder / name)
            if incoming.is_dir() and not os.listdir(incoming) and self.is_in(folder):
                incoming.rmdir()

    def _clear(self, folder: Path, outdated: set[str]) -> None:
        remove(folder, outdated & self._own(folder))

    def _write_table(self, table: pd.DataFrame, path: Path) -> dict[str, Any]:
        if path.suffix == ".csv":
            types = {column: str(kind) for column, kind in table.dtypes.items()}
            return {"rows": len(table), "types": types, "literal": write_csv(table, path)}
        with path.open("wb") as file:  # Arrow would take some paths for addresses, and refuses any that is not UTF-8
            table.to_parquet(file, index=False)
        return {"rows": len(table)}

    def _read_table(self, places: list[Path], name: str, entry: dict[str, Any]) -> pd.DataFrame:
        paths = [place / _file(name, entry) for place in places]
        path = next(filter(os.path.exists, paths), paths[-1])
        try:
            table = read_csv(path, entry["types"], entry["literal"]) if path.suffix == ".csv" else pd.read_parquet(path)
        except (OSError, ValueError) as error:
            raise InputError(f"{path} cannot be read: {error}") from None
        self._check_table(path, table, entry)
        return table

    def _check_table(self, path: Path, table: pd.DataFrame, entry: dict[str, Any]) -> None:
        if len(table) != entry["rows"] or list(table) != list(entry["types"]):
            raise InputError(f"{path} is not as it was saved; the command that wrote it will write it again")

    def _later(self, format: int) -> str:
        return "a later format"


def remove(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if name in ("figures", _DRAFT):  # no other name may take a whole folder with it
            shutil.rmtree(folder / name, ignore_errors=True)
        else:
            (folder / name).unlink(missing_ok=True)


def _headed(facts: Mapping[str, Any]) -> Manifest:
    return {"format": FORMAT, "version": version("ridelab"), **facts}


def _file(name: str, entry: dict[str, Any]) -> str:
    return Path(entry.get("file", f"{name}.csv")).name
