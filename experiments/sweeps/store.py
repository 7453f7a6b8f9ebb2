"""Finished runs on disk, each under its hash. Files appear whole, so a sweep can be killed at any time."""

import json
from pathlib import Path
from typing import Any

from ...runtime.storage.folders import whole_folder, write_json
from ...simulation.results.saving.files import RUN
from .jobs import Done, Job

STORE = "store"


class Store:
    def __init__(self, folder: Path) -> None:
        self.home = folder.absolute()
        self._folder = folder / STORE

    def has(self, job: Job) -> bool:
        """Whether the run finished well, and all that this job asks for was kept."""
        record = self.get(job.key)
        return (
            "summary" in record
            and (not job.sketch or "sketch" in record)
            and (not job.keep_tables or RUN.is_in(self.tables(job.key)))
        )

    def get(self, key: str) -> dict[str, Any]:
        """A run's record. One that is missing, or that a power cut has left short, is empty."""
        try:
            record = json.loads((self._folder / f"{key}.json").read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return {}
        return (
            record if isinstance(record, dict) and ("error" in record or {"summary", "days"} <= record.keys()) else {}
        )

    def put(self, job: Job, done: Done) -> None:
        if done.result is not None:
            with whole_folder(self.tables(job.key)) as draft:
                done.result.save(draft)
        write_json(self._folder / f"{job.key}.json", done.record)

    def tables(self, key: str) -> Path:
        """The folder of a run's full result."""
        return self._folder / key
