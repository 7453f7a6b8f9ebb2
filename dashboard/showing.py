"""The run that a tab shows, and its answers on what moves and what the panels say."""

import math
import threading
from dataclasses import dataclass, field
from typing import Any

from ..runtime.errors import InputError
from .views.editing import Bench
from .views.playback import Playback

_PATIENCE = 0.25  # seconds of ticks before the page hears how far they got
_MOST_FEED_ROWS = 2000

Request = dict[str, Any]
Answer = dict[str, Any]


@dataclass(slots=True)
class Showing:
    number: int
    bench: Bench
    playback: Playback
    lock: threading.Lock = field(default_factory=threading.Lock)
    """Held by whoever ticks or reads the models."""
    fault: str | None = None
    """Why the run cannot go on."""

    def frame(self, request: Request) -> Answer:
        """Return a window of a day from `start`; if that is far off, where the run has got to.

        `start` is a time, "dawn", "dusk", or "opening" for when the day comes alive.
        """
        playback, day, start, length = self.playback, request["day"], request["start"], request["length"]
        if self.fault:
            raise InputError(self.fault)
        if day < playback.furthest_day:  # the page changed its mind while days were being run
            day, start = playback.furthest_day, "dawn"
        try:
            if start in ("dawn", "opening") and playback.advance(day, -math.inf, _PATIENCE):
                start = playback.span()["dawn"] if start == "dawn" else playback.opening(_PATIENCE)
                start = "opening" if start is None else start
            goal = math.inf if start == "dusk" else -math.inf if isinstance(start, str) else start + length
            reached = playback.advance(day, goal, _PATIENCE) and start not in ("dawn", "opening")
        except Exception as error:  # a tick that failed half way leaves a model that must not go on
            self.fault = f"the run has stopped, and can only be reset: {error}"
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

    def views(self, request: Request) -> Answer:
        """Return what the panels show at the page's own time."""
        playback, time = self.playback, request["time"]
        if not request["day"] == playback.day == playback.furthest_day:
            return {"stale": True}
        answer: Answer = {"charts": playback.charts(time)} if request.get("charts") else {}
        if who := request.get("who"):
            name = who["name"] if "name" in who else playback.name(who["side"], who["agent"])
            answer["inspections"] = playback.inspections(name, time)
        if feed := request.get("feed"):
            most = min(feed["most"], _MOST_FEED_ROWS)
            answer["feed"] = playback.feed(feed["side"], time, feed["topic"], feed["text"], most)
        if request.get("adoptionView"):
            answer["adoptionView"] = playback.adoption_view()
        return answer
