"""Where jobs are done: in this process, on local Dask workers, or on a cluster."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ...runtime.errors import InputError
from .jobs import Cargo, Done, Job
from .tasks import Task

if TYPE_CHECKING:
    from .cluster import Cluster


class Workers(ExitStack):
    """A context manager. Nothing is started until there is work to do."""

    def __init__(self, count: int | None = None, scheduler: str | None = None) -> None:
        super().__init__()
        if count is not None and scheduler is not None:
            raise InputError("give a number of workers or a scheduler's address, and not both")
        if count is not None and (isinstance(count, bool) or not hasattr(count, "__index__") or count < 1):
            raise InputError(f"workers = {count!r}: should be a whole number, 1 or more")
        self._count, self._scheduler = count or _cores(), scheduler
        self._cluster: Cluster | None = None

    def do(self, task: Task, jobs: Iterable[Job], cargo: Cargo, expected: int) -> Iterator[tuple[Job, Done]]:
        """Each job with its outcome, as they finish. No more than `expected` local workers are started."""
        if not expected:
            return iter(())
        if self._scheduler is None and self._count == 1:
            return ((job, task(job, cargo)) for job in jobs)
        if self._cluster is None:
            from .cluster import Cluster

            self._cluster = self.enter_context(Cluster(self._scheduler))
        return self._cluster.do(task, jobs, cargo, min(self._count, expected))


def _cores() -> int:
    from dask.system import CPU_COUNT  # heeds a container's limit

    return int(CPU_COUNT)
