"""A server and a Chromium to look at it, for the dashboard's benchmark and its tests."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

WINDOW = {"width": 1280, "height": 720}
NO_CHROMIUM = "there is no Chromium on PATH; install one, or set RIDELAB_CHROMIUM to its path"
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_STATE = "document.querySelector('.rl-app')?.state?.()"


def find_chromium() -> str | None:
    names = [os.environ["RIDELAB_CHROMIUM"]] if os.environ.get("RIDELAB_CHROMIUM") else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


def when(condition: str) -> str:
    """A script that gives the page's `state` once this is true of it."""
    return f"() => {{ const state = {_STATE}; return state && ({condition}) && state; }}"


@contextmanager
def served(
    *command: str, folder: Path | None = None, variables: Mapping[str, str] | None = None
) -> Iterator[tuple[str, "subprocess.Popen[str]"]]:
    """Run one of this environment's commands, and return the address that it prints and its process."""
    program = shutil.which(command[0], path=Path(sys.executable).parent) or command[0]
    environment = os.environ | {"PYTHONUNBUFFERED": "1"} | dict(variables or {})
    with subprocess.Popen(
        [program, *command[1:]], stdout=subprocess.PIPE, text=True, cwd=folder, env=environment
    ) as run:
        try:
            address = next(filter(None, (re.search(r"http://\S+", line) for line in run.stdout or ())), None)
            if address is None:
                raise RuntimeError(f"{' '.join(command)} stopped before it served anything")
            yield address[0], run
        finally:
            run.terminate()
            try:
                run.wait(20)
            except subprocess.TimeoutExpired:
                run.kill()
