"""Doing jobs on Dask, a few at a time, so that memory does not grow with their number."""

import asyncio
import logging
import queue
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import ExitStack
from functools import partial
from typing import Any, Self

import dask
from distributed import Client, Future, KilledWorker

from ...runtime.errors import InputError, warn
from .jobs import Cargo, Done, Job
from .local import LocalCluster
from .tasks import Task
from .worker_plugins import CargoPlugin, CleanUpPlugin, with_cargo

_PATIENCE = 10.0  # seconds
_BETWEEN_LOOKS = 0.5  # seconds
_TRIES_TO_SEND = 3
_QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.admin.low-level-log-length": 100,
}
_DIED = "its worker died each time that it was tried, perhaps for lack of memory"


class Cluster(ExitStack):
    def __init__(self, scheduler: str | None) -> None:
        super().__init__()
        self._scheduler, self._sent = scheduler, set[str]()
        self._local: LocalCluster | None = None
        self._threads, self._counted, self._began, self._warned = 0, 0.0, time.monotonic(), False

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            # What Dask logs when a worker dies, the sweep deals with.
            logger = logging.getLogger("distributed")
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
            if self._scheduler is None:
                stack.enter_context(dask.config.set(_QUIET))
                self._local = stack.enter_context(LocalCluster())
            self._address = self._local.address if self._local else self._scheduler
            try:
                self._client = Client(self._address, timeout=60 if self._local else _PATIENCE, set_as_default=False)
            except (OSError, ValueError, TypeError) as error:
                raise InputError(f"no Dask scheduler answers at {self._address}: {error}") from None
            stack.callback(self._client.close)
            self.push(stack.pop_all())
        return self

    def do(self, task: Task, jobs: Iterable[Job], cargo: Cargo, workers: int) -> Iterator[tuple[Job, Done]]:
        """Each job with its outcome. `workers` is how many to keep alive, if the cluster is local."""
        try:
            self._send(cargo)
            suspects = []
            for job, done in self._stream(task, iter(jobs), workers, alone=False):
                if done is None:
                    suspects.append(job)
                else:
                    yield job, done
            # Dask blames all the jobs that a dead worker held, so each gets a hearing of its own.
            for job, done in self._stream(task, iter(suspects), workers, alone=True):
                yield job, done or Done({"error": _DIED})
        except (OSError, CancelledError):
            raise self._lost() from None

    def _send(self, cargo: Cargo) -> None:
        if cargo and not self._sent and not self._local:
            try:
                self._client.register_plugin(CleanUpPlugin(self._client.id))
            except ImportError:
                raise InputError(f"the scheduler at {self._address} needs this version of ridelab installed") from None
        for key in cargo.keys() - self._sent:
            self._deliver(CargoPlugin(cargo[key]), self._client.id + key)
            self._sent.add(key)

    def _deliver(self, plugin: CargoPlugin, name: str) -> None:
        for tries in range(1, _TRIES_TO_SEND + 1):
            try:
                self._client.register_plugin(plugin, name=name)
                return
            except OSError:  # also what a worker's death on the way looks like
                if tries == _TRIES_TO_SEND or self._client.status != "running":
                    raise

    def _stream(self, task: Task, jobs: Iterator[Job], workers: int, alone: bool) -> Iterator[tuple[Job, Done | None]]:
        running: dict[str, tuple[Job, Future]] = {}  # type: ignore[type-arg]
        finished: queue.SimpleQueue[str] = queue.SimpleQueue()
        loop: Any = self._client.loop
        while True:
            self._look_after(workers)
            while len(running) < (1 if alone else 2 * self._threads + 1) and (job := next(jobs, None)):
                future = self._client.submit(partial(with_cargo, task, job, self._client.id), pure=False)
                running[str(future.key)] = job, future
                future.add_done_callback(lambda future: finished.put(str(future.key)))
            if not running:
                return
            try:
                job, future = running.pop(finished.get(timeout=_BETWEEN_LOOKS))
            except queue.Empty:
                continue
            if self._local:
                self._local.deaths = 0
            # A result dies with its worker and is then worked out anew, so fetching it can take a new worker.
            fetching = asyncio.run_coroutine_threadsafe(_outcome(future), loop.asyncio_loop)
            while not wait([fetching], timeout=_BETWEEN_LOOKS).done:
                self._look_after(workers)
            yield job, fetching.result()

    def _look_after(self, workers: int) -> None:
        """Replace dead local workers, or count a cluster's. Every wait for a job calls this."""
        if self._client.status != "running":
            raise self._lost()
        if self._local:
            self._local.keep(workers)
            self._threads = workers
        elif (now := time.monotonic()) - self._counted > 1:
            self._threads, self._counted = sum(self._client.nthreads().values()), now
            if not self._threads and not self._warned and now - self._began > _PATIENCE:
                self._warned = True
                warn(f"the scheduler at {self._address} has no workers; waiting for one")

    def _lost(self) -> InputError:
        return InputError(f"the scheduler at {self._address} has gone; the same command goes on from the finished runs")


async def _outcome(future: Future) -> Done | None:  # type: ignore[type-arg]
    try:
        done: Done = await future
    except KilledWorker:
        return None
    except (OSError, CancelledError):
        raise
    except Exception as error:  # a task records its own faults, so the worker could not start it
        return Done({"error": f"a worker could not start the run: {type(error).__name__}: {error}", "bad_input": True})
    finally:
        future.release()
    return done
