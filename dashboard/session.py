"""One tab's scenarios and runs. It computes only in answer to a request, so a closed tab costs no time."""

import logging
import math
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from . import views as live
from .uploads import MOST_BYTES, Uploads
from .views import Bench, InputError, Playback

_PATIENCE = 0.25  # seconds of ticks before the page hears how far they got
_MOST_FEED_ROWS = 2000

Request = dict[str, Any]
Answer = dict[str, Any]


@dataclass(slots=True)
class _Showing:
    number: int
    bench: Bench
    playback: Playback
    lock: threading.Lock = field(default_factory=threading.Lock)
    fault: str | None = None
    """Why the run cannot go on."""


class Session:
    def __init__(self, scenario: live.ScenarioLike) -> None:
        is_named = isinstance(scenario, str | os.PathLike)
        name = Path(scenario).name if is_named else "your scenario"  # type: ignore[arg-type]
        self._first = self._wanted = Bench(name, (live.load_scenario(scenario),))
        self._showing: _Showing | None = None
        self._numbers, self._latest, self._lock = count(1), 0, threading.Lock()
        self._uploads = Uploads()
        self.is_closed = False

    def close(self) -> None:
        self.is_closed, self._showing = True, None
        self._uploads.close()

    def answer(self, request: Request, buffers: list[bytes]) -> Answer:
        """Do what the page asks. This may be called from several threads at once, and never raises."""
        try:
            match request["do"]:
                case "menu":
                    return self._menu()
                case "upload":
                    self._uploads.receive(request["name"], request["offset"], b"".join(buffers))
                    return {}
                case "start":
                    return self._start(request)
                case "scenario":
                    bench = self._showing.bench if self._showing else self._wanted
                    return {"file": live.scenario_file(bench.sides[request["side"]], self._uploads.folder)}
            return self._look(request)
        except (InputError, live.VerificationError) as error:
            return {"error": self._uploads.hidden(str(error))}
        except MemoryError:
            return {"error": "there is not enough memory for this; try fewer people"}
        except Exception as error:
            logging.getLogger(__name__).exception("the dashboard could not answer %r", request.get("do"))
            return {"error": self._uploads.hidden(f"something went wrong inside ridelab: {error!r}")}

    def _menu(self) -> Answer:
        scenarios = live.ready_scenarios()
        own = {} if self._first.name in scenarios else {self._first.name: "The scenario that you started with."}
        return {
            "scenarios": own | scenarios,
            "mechanisms": live.mechanisms(),
            "topics": list(live.TOPICS),
            "most_bytes": MOST_BYTES,
        }

    def _start(self, request: Request) -> Answer:
        """Begin again, with any change. The present run goes on until the new one is ready, and stays if that fails."""
        with self._lock:
            self._wanted = bench = self._edited(self._wanted, request)
            self._latest = number = next(self._numbers)
        try:
            showing = _Showing(number, bench, Playback(bench.sides))
        except BaseException:
            with self._lock:
                if number == self._latest and self._showing:
                    self._wanted = self._showing.bench
            raise
        with self._lock:
            if number != self._latest or self.is_closed:
                return {"stale": True}
            self._showing = showing
        sides: list[Answer] = [{"mechanism": side.mechanism.kind, "form": live.form(side)} for side in bench.sides]
        keys = [control["key"] for side in sides for group in side["form"] for control in group["controls"]]
        return showing.playback.describe() | {
            "run": number,
            "scenario": bench.name,
            "sides": sides,
            "shared": list(filter(live.is_shared, keys)),
            "upload": live.upload_form(bench.sides[0]),
            "notes": [self._uploads.hidden(note) for note in (*bench.notes, *showing.playback.notes)],
        }

    def _edited(self, bench: Bench, request: Request) -> Bench:
        if "scenario" in request:
            return self._first if request["scenario"] == self._first.name else Bench.ready(request["scenario"])
        if "changes" in request:
            return bench.changed(request["side"], request["changes"])
        if "compare" in request:
            return bench.compared(request["compare"])
        if "reading" in request:
            if self._uploads.latest is None:
                raise InputError("choose a trips file first")
            return bench.with_trips(self._uploads.latest, request["reading"], request["plane"])
        return bench.again()

    def _look(self, request: Request) -> Answer:
        looks: dict[str, Callable[[_Showing, Request], Answer]] = {
            "frame": _frame,
            "views": self._views,
            "results": self._results,
        }
        showing = self._showing
        if showing is None or request["run"] != showing.number:
            return {"stale": True}
        with showing.lock:
            return looks[request["do"]](showing, request)

    def _views(self, showing: _Showing, request: Request) -> Answer:
        answer = _views(showing, request)
        if "charts" in answer:
            for side, run in zip(answer["charts"]["sides"], showing.playback.runs, strict=True):
                side["notes"] = list(map(self._uploads.hidden, live.notes_so_far(run)))
        return answer

    def _results(self, showing: _Showing, request: Request) -> Answer:
        return {"file": live.result_archive(showing.playback.result(request["side"]), self._uploads.folder)}


def _frame(showing: _Showing, request: Request) -> Answer:
    """A window of a day, from `start`: a time, "dawn" or "dusk". If that is far off, where the run has got to."""
    playback, day, start, length = showing.playback, request["day"], request["start"], request["length"]
    if showing.fault:
        raise InputError(showing.fault)
    if day < playback.day:  # the page changed its mind while days were being run
        day, start = playback.day, "dawn"
    try:
        if start == "dawn" and playback.advance(day, -math.inf, _PATIENCE):
            start = playback.span()["dawn"]
        goal = -math.inf if start == "dawn" else math.inf if start == "dusk" else start + length
        reached = playback.advance(day, goal, _PATIENCE)
    except Exception as error:  # a tick that failed half way leaves a model that must not go on
        showing.fault = f"the run has stopped, and can only be reset: {error}"
        raise
    span = playback.span()
    if not reached:
        start, length = max(span["known"] - 0.01, span["dawn"]), 0.0
    elif isinstance(start, str):
        start = span[start]
    if span["over"]:
        start = min(start, span["dusk"])
    end = min(start + length, span["dusk"]) if span["over"] else start + length
    return span | {"reached": reached, "start": start, "end": end, "sides": playback.frame(start, end)}


def _views(showing: _Showing, request: Request) -> Answer:
    """What the panels show at the page's own time."""
    playback, time = showing.playback, request["time"]
    if request["day"] != playback.day:
        return {"stale": True}
    answer: Answer = {"charts": playback.charts(time)} if request.get("charts") else {}
    if who := request.get("who"):
        name = who["name"] if "name" in who else playback.name(who["side"], who["agent"])
        answer["inspections"] = playback.inspections(name, time)
    if feed := request.get("feed"):
        answer["feed"] = playback.feed(
            feed["side"], time, feed["topic"], feed["text"], min(feed["most"], _MOST_FEED_ROWS)
        )
    if request.get("adoptionView"):
        answer["adoptionView"] = playback.adoption_view()
    return answer
