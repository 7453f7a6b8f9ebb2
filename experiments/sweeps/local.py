"""A Dask cluster on this machine, which listens on loopback alone and serves no web page.

Workers are plain subprocesses. Dask's own `LocalCluster` opens HTTP ports even with no dashboard, and its workers
run the caller's script again unless that has a `__main__` guard.
"""

import asyncio
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import psutil
from distributed import Scheduler, SpecCluster, Worker

from ...runtime.compile_notice import NOTICE
from ...runtime.errors import InputError

_LOOPBACK = "127.0.0.1"
_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR", "RAYON")
_WORKER_ENVIRONMENT = {
    **{f"{pool}_NUM_THREADS": "1" for pool in _THREAD_POOLS},
    "VECLIB_MAXIMUM_THREADS": "1",
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__INTERVAL": "10s",
}
_BETWEEN_LOOKS = 0.25  # seconds
_MOST_DEATHS = 20  # in a row, with no job done between them


class _NoPages:
    def start_http_server(self, *arguments: Any, **options: Any) -> None:
        pass


class _Scheduler(_NoPages, Scheduler):
    pass


class _Worker(_NoPages, Worker):
    pass


class LocalCluster(ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self._processes: list[subprocess.Popen[bytes]] = []
        self.deaths = 0
        self._folder = self.enter_context(tempfile.TemporaryDirectory(prefix="ridelab-", ignore_cleanup_errors=True))
        # A solver can keep its worker silent for any length of time, and a dead one is noticed by its closed socket.
        options = {"host": _LOOPBACK, "port": 0, "dashboard": False, "worker_ttl": "30 days", "allowed_failures": 1}
        cluster = SpecCluster(scheduler={"cls": _Scheduler, "options": options}, silence_logs=logging.CRITICAL)
        self.callback(cluster.close)
        self.callback(self._stop)
        self.address: str = cluster.scheduler_address

    def keep(self, count: int) -> None:
        """Start workers until there are this many, in place of any that have died."""
        for process in [process for process in self._processes if process.poll() is not None]:
            self._processes.remove(process)
            self.deaths += 1
            if self.deaths > _MOST_DEATHS + count:
                raise InputError(f"workers keep dying (exit status {process.returncode}); try one worker to see why")
        while len(self._processes) < count:
            environment = (
                os.environ | _WORKER_ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
            )
            command = [sys.executable, "-P", "-m", __name__, self.address, self._folder, str(os.getpid())]
            # In a session of its own, a worker does not hear Ctrl-C.
            flags = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # the same on Windows
            self._processes.append(
                subprocess.Popen(
                    command, stdin=subprocess.DEVNULL, env=environment, start_new_session=True, creationflags=flags
                )
            )

    def _stop(self) -> None:
        while self._processes:
            process = self._processes.pop()
            process.kill()
            process.wait()


def _die_with_the_sweep(sweep: psutil.Process, folder: str) -> None:
    """Watch the sweep's process, which may end by `kill -9`.

    Waiting for a pipe on standard input to close would deadlock the import of SciPy on Windows (NumPy issue 24290).
    """
    with suppress(psutil.NoSuchProcess):
        while sweep.is_running() and sweep.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_BETWEEN_LOOKS)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


async def _work(address: str, folder: str) -> None:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    async with _Worker(
        address, host=_LOOPBACK, nthreads=1, memory_limit=0, local_directory=folder, dashboard=False
    ) as worker:
        await worker.finished()


def _main(address: str, folder: str, sweep: str) -> None:
    NOTICE.marker = Path(folder, "compiling")
    try:
        watched = psutil.Process(int(sweep))
    except psutil.NoSuchProcess:
        shutil.rmtree(folder, ignore_errors=True)
        return
    threading.Thread(target=_die_with_the_sweep, args=(watched, folder), daemon=True).start()
    asyncio.run(_work(address, folder))


if __name__ == "__main__":
    _main(*sys.argv[1:])
