"""A tab's uploads, in a temporary folder of the server's choosing."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from ..runtime.errors import InputError

MOST_BYTES = 256 * 1024**2
_MOST_IN_ALL, _MOST_FILES = 4 * MOST_BYTES, 200


def plain_name(name: str) -> str:
    """Return the name under which a file is stored: with no folder, and no sign that a file system minds."""
    return re.sub(r"[^\w .()-]", "_", re.split(r"[/\\]", name)[-1])[-100:].strip(". ") or "trips"


class Uploads:
    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._files: dict[str, Path] = {}
        self._bytes = self._count = 0

    @property
    def folder(self) -> Path | None:
        return Path(self._folder.name) if self._folder else None

    def new_folder(self) -> Path:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="ridelab-", ignore_cleanup_errors=True)
        return Path(tempfile.mkdtemp(dir=self._folder.name))

    def receive(self, name: str, offset: int, chunk: bytes) -> None:
        """Store one piece of a file. The first begins a new file, so one that is in use is never overwritten."""
        if offset + len(chunk) > MOST_BYTES:
            raise InputError(f"{name} is over {MOST_BYTES // 1024**2} MB; name it in a scenario file instead")
        if self._bytes + len(chunk) > _MOST_IN_ALL or self._count + (offset == 0) > _MOST_FILES:
            raise InputError("this tab has uploaded as much as it may; open a new one")
        plain = plain_name(name)
        if offset == 0:
            self._files[plain], self._count = self.new_folder() / plain, self._count + 1
        elif plain not in self._files or self._files[plain].stat().st_size != offset:
            raise InputError(f"part of {name} was lost on the way; upload it again")
        with self._files[plain].open("ab") as file:
            self._bytes += file.write(chunk)

    def together(self, names: Iterable[str]) -> dict[str, Path]:
        """Return these uploads side by side in a new folder, as a shapefile's parts must be."""
        folder, files = self.new_folder(), dict[str, Path]()
        for name in names:
            if (plain := plain_name(name)) not in self._files:
                raise InputError(f"{name} has not been uploaded")
            files[name] = place(self._files[plain], folder)
        return files

    def hidden(self, message: str) -> str:
        """Return a message with each upload called by the user's own name for it."""
        return re.sub(rf"{re.escape(str(self.folder))}[/\\]\w+[/\\]", "", message) if self.folder else message

    def close(self) -> None:
        if self._folder:
            self._folder.cleanup()


def place(file: Path, folder: Path) -> Path:
    """Put a file in another folder as well, with no copy if the file system allows."""
    if not (target := folder / file.name).exists():
        try:
            os.link(file, target)
        except OSError:
            shutil.copyfile(file, target)
    return target
