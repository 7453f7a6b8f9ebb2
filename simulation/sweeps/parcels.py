"""Inputs and users' mechanisms on their way to workers.

Each is a worker plugin, so the scheduler hands it once to every worker, also to one that joins or restarts later.
"""

import hashlib
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import cloudpickle
from distributed import Scheduler, SchedulerPlugin, Worker, WorkerPlugin, get_worker

from ...environment.errors import InputError
from .identity import is_installed
from .jobs import Done, Job
from .tasks import Task


class Parcel(WorkerPlugin):
    def __init__(self, fingerprint: str, item: Any, by_value: bool) -> None:
        """`by_value` is for workers that cannot import the module of a user's class."""
        self._file = Path(item).name if isinstance(item, str) else None
        self._content = _read(item, fingerprint) if self._file else _pickled(item, by_value)
        self._item: Any = None

    def setup(self, worker: Worker) -> None:
        if self._file:
            path = Path(tempfile.mkdtemp(dir=worker.local_directory), self._file)
            path.write_bytes(self._content)
            self._item, self._content = str(path), b""

    def teardown(self, worker: Worker) -> None:
        if self._file and self._item:
            shutil.rmtree(Path(self._item).parent, ignore_errors=True)

    def open(self) -> Any:
        if self._item is None:
            self._item = cloudpickle.loads(self._content)
        return self._item


class Caretaker(SchedulerPlugin):
    """Clears a client's parcels from the cluster when the client goes, however it ends."""

    def __init__(self, client: str) -> None:
        self.name = client

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self.name:
            for name in [name for name in scheduler.worker_plugins if name.startswith(client)]:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, name)
            scheduler.loop.add_callback(scheduler.remove_plugin, client)


def with_parcels(task: Task, job: Job, client: str) -> Done:
    """Do a task on a worker."""
    plugins: dict[str, Any] = get_worker().plugins
    return task(job, {each: plugins[client + each].open() for each in (*job.inputs.values(), *job.mechanisms)})


def _read(path: str, fingerprint: str) -> bytes:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if hashlib.sha256(content).hexdigest() != fingerprint:
        raise InputError(f"{path} was changed while the sweep ran")
    return content


def _pickled(item: Any, by_value: bool) -> bytes:
    is_own = by_value and isinstance(item, type) and not is_installed(item.__module__)
    already = cloudpickle.list_registry_pickle_by_value()
    module = sys.modules.get(item.__module__) if is_own and item.__module__ not in already else None
    if module:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(item))
    except Exception as error:
        name = getattr(item, "__name__", "an input")
        raise InputError(f"{name} cannot be sent to workers ({error}); use one worker, which sends nothing") from None
    finally:
        if module:
            cloudpickle.unregister_pickle_by_value(module)
