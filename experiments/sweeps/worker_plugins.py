"""Inputs and users' classes on their way to workers.

Each is a worker plugin, so the scheduler hands it once to every worker, also to one that joins or restarts later.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import cloudpickle
from distributed import Scheduler, SchedulerPlugin, Worker, WorkerPlugin, get_worker

from ...runtime.errors import InputError
from ...simulation.scenario.identity import is_installed
from .jobs import Done, Job
from .tasks import Task


class CargoPlugin(WorkerPlugin):
    def __init__(self, item: Any) -> None:
        self._name = Path(item).name if isinstance(item, str) else None
        self._files = _read(Path(item)) if self._name else {}
        self._pickle = b"" if self._name else _pickled(item)
        self._item: Any = None

    def setup(self, worker: Worker) -> None:
        if self._name:
            folder = Path(tempfile.mkdtemp(dir=worker.local_directory))
            for name, content in self._files.items():
                (folder / name).parent.mkdir(exist_ok=True)
                (folder / name).write_bytes(content)
            if not self._files:
                (folder / self._name).mkdir()
            self._item, self._files = str(folder / self._name), {}

    def teardown(self, worker: Worker) -> None:
        if self._name and self._item:
            shutil.rmtree(Path(self._item).parent, ignore_errors=True)

    def open(self) -> Any:
        if self._item is None:
            self._item = cloudpickle.loads(self._pickle)
        return self._item


class CleanUpPlugin(SchedulerPlugin):
    """Clears a client's plugins from the cluster when the client goes, however it ends."""

    def __init__(self, client: str) -> None:
        self.name = client

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self.name:
            for name in [name for name in scheduler.worker_plugins if name.startswith(client)]:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, name)
            scheduler.loop.add_callback(scheduler.remove_plugin, client)


def with_cargo(task: Task, job: Job, client: str) -> Done:
    """Do a task on a worker."""
    plugins: dict[str, Any] = get_worker().plugins
    return task(job, {key: plugins[client + key].open() for key in job.needs})


def _read(path: Path) -> dict[str, bytes]:
    """Return a file and those that are read with it, or the traces in a folder, by their paths from its parent."""
    from ...environment.cities.formats import companions

    try:
        files = [file for file in path.iterdir() if file.suffix.lower() == ".gpx"] if path.is_dir() else [path]
        files += companions(str(path)).values()
        return {file.relative_to(path.parent).as_posix(): file.read_bytes() for file in files if not file.is_dir()}
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _pickled(item: Any) -> bytes:
    """A user's class travels with its code, since a worker may be unable to import it, or find it edited."""
    is_own = isinstance(item, type) and not is_installed(item.__module__)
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
