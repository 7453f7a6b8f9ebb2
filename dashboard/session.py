"""One tab's scenarios, run and experiment. The run computes only in answer to a request."""

import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..runtime.errors import InputError, VerificationError
from ..simulation.results.result import Result
from ..simulation.scenario.files import ScenarioLike, load_scenario
from .experiment import Experiment
from .showing import Answer, Request, Showing
from .uploads import MOST_BYTES, Uploads
from .views.address import address_of, restored
from .views.conversation import TOPICS
from .views.downloads import report_file, result_archive, scenario_file
from .views.editing import Bench, is_shared, ready_scenarios
from .views.form import form, mechanisms
from .views.importing import from_scenario_file, from_trips
from .views.playback import Playback
from .views.questions import choices, question

_WAIT_FOR_A_TICK = 2.0  # seconds


class Session:
    def __init__(self, scenario: ScenarioLike) -> None:
        is_named = isinstance(scenario, str | os.PathLike)
        name = Path(scenario).name if is_named else "your scenario"  # type: ignore[arg-type]
        self._first = self._wanted = Bench(name, (load_scenario(scenario),))
        self._own = {name: self._first}
        """The scenarios that are not ready ones, as they were started or imported."""
        self._previewed: Bench | None = None
        self._showing: Showing | None = None
        self._experiment: Experiment | None = None
        self._latest = 0
        self._lock, self._importing, self._experimenting = threading.Lock(), threading.Lock(), threading.Lock()
        self._uploads = Uploads()
        self.is_closed = False

    def close(self) -> None:
        self.is_closed, self._showing = True, None
        self._stop()
        self._uploads.close()

    def result(self) -> Result:
        """Return side A's days that are over."""
        if (showing := self._showing) is None:
            raise InputError("there is no result before the dashboard has been shown and a day is over")
        with showing.lock:
            return showing.playback.result(0)

    def answer(self, request: Request, buffers: list[bytes]) -> Answer:
        """Do what the page asks. This may be called from several threads at once, and never raises."""
        try:
            match request["do"]:
                case "menu":
                    return self._menu()
                case "upload":
                    self._uploads.receive(request["name"], request["offset"], b"".join(buffers))
                    return {}
                case "preview":
                    return self._preview(request)
                case "start":
                    return self._start(request)
                case "scenario":
                    return {"file": scenario_file(self._bench.sides[request["side"]], self._uploads.folder)}
                case "experiment":
                    return self._begin(request["form"])
                case "progress":
                    return self._experiment.status() if self._experiment else {"state": "stopped"}
                case "stop":
                    self._stop()
                    return {}
            return self._look(request)
        except (InputError, VerificationError) as error:
            return {"error": self._uploads.hidden(str(error))}
        except MemoryError:
            return {"error": "there is not enough memory for this; try fewer people"}
        except Exception as error:
            logging.getLogger(__name__).exception("the dashboard could not answer %r", request.get("do"))
            return {"error": self._uploads.hidden(f"something went wrong inside ridelab: {error!r}")}

    @property
    def _bench(self) -> Bench:
        return showing.bench if (showing := self._showing) else self._wanted

    def _menu(self) -> Answer:
        scenarios = ready_scenarios()
        own = dict.fromkeys(self._own, "From the files that you imported.")
        own[self._first.name] = "The scenario that you started with."
        return {
            "scenarios": own | scenarios,
            "mechanisms": mechanisms(),
            "topics": list(TOPICS),
            "most_bytes": MOST_BYTES,
        }

    def _preview(self, request: Request) -> Answer:
        """Read uploads, each of which has a role: "trips", "city", "scenario" or another."""
        with self._importing:
            self._previewed, files = None, self._uploads.together(request["files"])
            by_role = {role: files[name] for name, role in request["files"].items()}
            if main := by_role.get("scenario"):
                scenario, preview = from_scenario_file(main, files)
            elif main := by_role.get("trips"):
                scenario, preview = from_trips(main, by_role.get("city"), request.get("reading", {}))
            else:
                raise InputError("add a file of trips, or a scenario file")
            is_taken = main.name in (self._first.name, *ready_scenarios())
            name = f"imported {main.name}" if is_taken else main.name
            self._previewed = Bench(name, (scenario,)) if scenario else None
        return dict(self._without_paths(preview), name=name, is_complete=scenario is not None)

    def _start(self, request: Request) -> Answer:
        """Begin again, with any change. The present run goes on until the new one is ready, and stays if that fails."""
        with self._lock:
            self._wanted = bench = self._edited(self._wanted, request)
            self._latest = number = self._latest + 1
        with self._keepable(bench, request) as kept:
            try:
                showing = Showing(number, bench, Playback(bench.sides, kept))
                described = showing.playback.describe()
            except BaseException:
                with self._lock:
                    if number == self._latest and self._showing:
                        self._wanted = self._showing.bench
                raise
            with self._lock:
                if number != self._latest or self.is_closed:
                    return {"stale": True}
                self._showing = showing
                if request.get("imported") and self._previewed and self._previewed.name == bench.name:
                    self._own[bench.name] = self._previewed
        sides: list[Answer] = [{"mechanism": side.mechanism.kind, "form": form(side)} for side in bench.sides]
        keys = [control["key"] for side in sides for group in side["form"] for control in group["controls"]]
        return described | {
            "run": number,
            "scenario": bench.name,
            "title": bench.sides[0].title,
            "is_kept": kept is not None,
            "address": address_of(bench, self._base(bench.name)),
            "sides": sides,
            "shared": list(filter(is_shared, keys)),
            "choices": choices(bench.sides[0]),
            "notes": self._without_paths([*bench.notes, *showing.playback.notes]),
        }

    @contextmanager
    def _keepable(self, bench: Bench, request: Request) -> Iterator[Playback | None]:
        """Yield the present playback, held still, if the request leaves its side A as it is."""
        former = self._showing
        concerns_b = "compare" in request or request.get("side") == 1
        is_same = former is not None and former.bench.sides[0] is bench.sides[0]
        if former and concerns_b and is_same and former.lock.acquire(timeout=_WAIT_FOR_A_TICK):
            try:
                yield former.playback if former is self._showing and not former.fault else None
            finally:
                former.lock.release()
        else:
            yield None

    def _base(self, name: str) -> Bench:
        return self._own.get(name) or Bench.ready(name)

    def _edited(self, bench: Bench, request: Request) -> Bench:
        if request.get("imported"):
            if self._previewed is None:
                raise InputError("choose a trips file first")
            return restored(self._previewed, request.get("address", {}))
        if "scenario" in request:
            return restored(self._base(request["scenario"]), request.get("address", {}))
        if "changes" in request:
            return bench.changed(request["side"], request["changes"])
        if "compare" in request:
            return bench.compared(request["compare"])
        return bench.again()

    def _begin(self, typed: Request) -> Answer:
        bench = self._bench
        asked = question(bench.sides[0], typed)
        with self._experimenting:
            if self.is_closed or (self._experiment and self._experiment.is_running):
                raise InputError("an experiment is running already; wait for it, or stop it")
            self._experiment = begun = Experiment(bench.name, bench.sides[0], asked, self._uploads)
        return {
            "command": begun.command,
            "file": begun.file,
            "file_name": begun.scenario_name,
            "in_python": begun.in_python,
        }

    def _stop(self) -> None:
        with self._experimenting:
            if self._experiment:
                self._experiment.stop()

    def _look(self, request: Request) -> Answer:
        looks: dict[str, Callable[[Showing, Request], Answer]] = {
            "frame": Showing.frame,
            "views": self._views,
            "results": self._results,
            "report": self._report,
        }
        showing = self._showing
        if showing is None or request["run"] != showing.number:
            return {"stale": True}
        with showing.lock:
            # Its side A may have passed to a newer showing meanwhile.
            return looks[request["do"]](showing, request) if showing is self._showing else {"stale": True}

    def _views(self, showing: Showing, request: Request) -> Answer:
        answer = showing.views(request)
        if "charts" in answer:
            for side, run in zip(answer["charts"]["sides"], showing.playback.runs, strict=True):
                side["notes"] = self._without_paths(run.notes_so_far())
        return answer

    def _results(self, showing: Showing, request: Request) -> Answer:
        return {"file": result_archive(showing.playback.result(request["side"]), self._uploads.folder)}

    def _report(self, showing: Showing, request: Request) -> Answer:
        result = showing.playback.result(request["side"])
        return {"file": report_file(result, self._uploads.folder)}

    def _without_paths(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self._without_paths(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return list(map(self._without_paths, value))
        return self._uploads.hidden(value) if isinstance(value, str) else value
