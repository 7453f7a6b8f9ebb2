"""A tab's uploads, in a temporary folder of the server's choosing."""

import re
import tempfile
from pathlib import Path

from .views import InputError

MOST_BYTES = 256 * 1024**2


class Uploads:
    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self.latest: Path | None = None

    @property
    def folder(self) -> Path | None:
        return Path(self._folder.name) if self._folder else None

    def receive(self, name: str, offset: int, chunk: bytes) -> None:
        """Store one piece of a file. The first begins a new file, so one that is in use is never overwritten."""
        if offset + len(chunk) > MOST_BYTES:
            raise InputError(f"{name} is over {MOST_BYTES // 1024**2} MB; name it in a scenario file instead")
        if offset == 0:
            self._folder = self._folder or tempfile.TemporaryDirectory(prefix="ridelab-", ignore_cleanup_errors=True)
            plain = re.sub(r"[^\w .()-]", "_", re.split(r"[/\\]", name)[-1])[-60:].strip(". ") or "trips"
            self.latest = Path(tempfile.mkdtemp(dir=self._folder.name), plain)
        elif self.latest is None or self.latest.stat().st_size != offset:
            raise InputError(f"part of {name} was lost on the way; upload it again")
        with self.latest.open("ab") as file:
            file.write(chunk)

    def hidden(self, message: str) -> str:
        """A message with each upload called by the user's own name for it."""
        return re.sub(rf"{re.escape(str(self.folder))}[/\\]\w+[/\\]", "", message) if self.folder else message

    def close(self) -> None:
        if self._folder:
            self._folder.cleanup()
