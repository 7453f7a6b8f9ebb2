"""How soon the command line answers."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial

from .workload import Baseline, Workload

COMMAND = sys.executable, "-P", "-c", "from ridelab.cli import main; main()"
"""`ridelab`, in this environment."""


def _answer(command: tuple[str, ...], scale: float) -> Callable[[], str]:
    def work() -> str:
        return f"{len(subprocess.run(command, check=True, capture_output=True).stdout.splitlines())} lines printed"

    work()  # reads the files from disk
    return work


WORKLOADS = [
    Workload(
        "help",
        lambda scale: "one answer",
        "0.5 s",
        partial(_answer, (*COMMAND, "--help")),
        [Baseline("importing Mesa", partial(_answer, (sys.executable, "-c", "import mesa")))],
        scales=(1.0,),
    )
]
