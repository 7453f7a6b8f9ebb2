"""An experiment in a process of its own, so that the map stays live and a stop takes effect at once."""

import hashlib
import json
import os
import shlex
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import cloudpickle

from ..runtime.errors import InputError
from ..simulation.scenario.scenario import Scenario
from .experiment_process import JOB, LOG, OUT, STATUS, Job
from .uploads import Uploads, place
from .views.downloads import given_keys, uploaded_files
from .views.editing import is_ready, registered
from .views.questions import Question

MOST_SECONDS = 2 * 3600
_PLACES = threading.BoundedSemaphore(2)  # for all of a server's tabs


class Experiment:
    def __init__(self, name: str, scenario: Scenario, question: Question, uploads: Uploads) -> None:
        self._folder, self._uploads, self._began = uploads.new_folder(), uploads, time.monotonic()
        self._ending: dict[str, Any] | None = None
        self.file: bytes | None = None
        """The scenario file that the command names, unless it names a ready scenario."""
        if not is_ready(name, scenario):
            name, self.file = f"{Path(name).stem.lstrip('-')}.toml", given_keys(scenario, uploads.folder)
            for source in uploaded_files(scenario, uploads.folder):
                for each in source.parent.iterdir():  # with a shapefile's other parts
                    if each.name != name:
                        place(each, self._folder)
            (self._folder / name).write_bytes(self.file)
        self.scenario_name = name
        words = ["study", question.kind, "--scenario"] if question.kind == "critical-mass" else [question.kind]
        words = ["ridelab", *words, name, *question.flags]
        mark = hashlib.sha256(repr((words, self.file)).encode()).hexdigest()[:6]  # each has a folder of its own
        self.command = shlex.join([*words, "--out", f"results/{question.kind}-{mark}"])
        in_python = {key: source for key, source in scenario.sources() if not isinstance(source, str)}
        self.in_python = list(in_python)
        """The keys whose data no file holds."""
        job = Job(question.kind, question.arguments, name, in_python, registered(), os.getpid())
        (self._folder / JOB).write_bytes(cloudpickle.dumps(job))
        if not _PLACES.acquire(blocking=False):
            raise InputError("other tabs are running two experiments already; wait for one, or stop it")
        try:
            self._process = self._start()
        except BaseException:
            _PLACES.release()
            raise
        self._waiting = threading.Thread(target=self._wait, daemon=True)
        self._waiting.start()

    @property
    def is_running(self) -> bool:
        return self._ending is None

    def status(self) -> dict[str, Any]:
        """Return its `state`; its `stage` and `share` while it runs; and its `report` or `problem` at the end."""
        return self._ending or self._written() | {"state": "running", "seconds": time.monotonic() - self._began}

    def stop(self) -> None:
        self._ending = self._ending or {"state": "stopped"}
        self._process.kill()  # its workers follow it
        self._waiting.join()

    def _start(self) -> "subprocess.Popen[bytes]":
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        command = [sys.executable, "-P", "-m", Job.__module__]
        with (self._folder / LOG).open("wb") as log:
            return subprocess.Popen(
                command, cwd=self._folder, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

    def _wait(self) -> None:
        try:
            self._process.wait(MOST_SECONDS)
            ending = self._outcome()
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
            ending = _failed(f"it was stopped after {MOST_SECONDS / 3600:g} hours; its command has no such limit")
        finally:
            _PLACES.release()
        self._ending = self._ending or ending | {"seconds": time.monotonic() - self._began}

    def _outcome(self) -> dict[str, Any]:
        written, hidden = self._written(), self._uploads.hidden
        if "answer" not in written:
            ended = f"the experiment ended early (exit status {self._process.returncode}), perhaps for lack of memory"
            return _failed(hidden(written.get("problem", ended)))
        try:
            report = (self._folder / OUT / "report.html").read_text(encoding="utf-8")
        except OSError as error:
            return _failed(f"the report cannot be read ({error.strerror})")
        return {"state": "done", "answer": hidden(written["answer"]), "report": hidden(report)}

    def _written(self) -> dict[str, Any]:
        try:
            return dict(json.loads((self._folder / STATUS).read_bytes().splitlines()[-1]))
        except (OSError, IndexError, ValueError):
            return {}


def _failed(problem: str) -> dict[str, Any]:
    return {"state": "failed", "problem": problem}
