"""Today's messages, indexed by time, kind and correspondents."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...agents.day import Day
from ...mechanisms import messages as m
from ...runtime.clock import clock
from ...simulation.results.tables.messages import correspondents
from .projection import Projection
from .sentences import Phrasebook

TOPICS = {
    "announcements": (m.Announcement,),
    "questions": (m.CallForBids, m.Quote, m.Proposal, m.Menu),
    "replies": (m.Bid, m.Accept, m.Reject),
    "private offers": (m.Offer,),
    "bookings": (m.Itinerary, m.Directions, m.Dispatch, m.Confirmation),
    "refusals": (m.Refusal, m.Withdrawal),
    "payments": (m.Charge,),
    "fleet reports": (m.Status,),
}
"""The feed's filters, numbered as in the canvas's `flights.js`."""

_TOPIC_OF = {kind: topic for topic, kinds in enumerate(TOPICS.values()) for kind in kinds}
_ROW = np.dtype([("time", np.float64), *((key, np.int64) for key in ("topic", "sender", "receiver", "also"))])
_MOST_FLIGHTS = 160


class Conversation:
    def __init__(self, day: Day, projection: Projection) -> None:
        self._said, self._trips = day.ledger.messages, len(day.trips)
        self.words = Phrasebook(day, projection)
        self._rows: NDArray[Any] = np.empty(0, _ROW)
        self._lines: dict[int, str] = {}

    def flights(self, start: float, end: float) -> NDArray[np.float32]:
        """Time, topic, sender and receiver of the messages in a window; of an even sample, if there are many."""
        rows = self._index()
        rows = rows[(rows["time"] >= start) & (rows["time"] < end) & (rows["topic"] != _TOPIC_OF[m.Charge])]
        rows = rows[:: -(-len(rows) // _MOST_FLIGHTS) or 1]
        return np.column_stack([rows[key] for key in ("time", "topic", "sender", "receiver")]).astype(np.float32)

    def feed(self, time: float, topic: str, text: str, most: int) -> dict[str, Any]:
        """The latest messages up to a time, newest first: those of one topic, or that hold some text."""
        rows = self._index()
        wanted = rows["time"] <= time
        total = int(wanted.sum())
        if topic in TOPICS:
            wanted &= rows["topic"] == list(TOPICS).index(topic)
        found: Iterable[int] = self._in_order(wanted)[::-1]
        if text := text.strip().casefold():
            found = (row for row in found if text in self._line(row))
        shown = list(islice(found, most + 1))
        return {"total": total, "more": len(shown) > most, "rows": [self._entry(row) for row in shown[:most]]}

    def of(self, agent: int, time: float, most: int) -> list[dict[str, Any]]:
        """What one agent has said and been told up to a time, oldest first."""
        rows = self._index()
        party = (rows["sender"] == agent) | (rows["receiver"] == agent) | (rows["also"] == agent)
        return [self._entry(row) for row in self._in_order(party & (rows["time"] <= time))[-most:]]

    def _in_order(self, wanted: NDArray[np.bool_]) -> list[int]:
        found = np.flatnonzero(wanted)
        rows: list[int] = found[np.argsort(self._rows["time"][found], kind="stable")].tolist()
        return rows

    def _entry(self, row: int) -> dict[str, Any]:
        time, topic, sender, receiver, _ = self._rows[row].tolist()
        return {
            "row": row,
            "time": clock(time),
            "topic": topic,
            "sender": self.words.name(sender),
            "receiver": self.words.name(receiver),
            "text": self.words.sentence(sender, self._said[row][2]),
        }

    def _line(self, row: int) -> str:
        if row not in self._lines:
            self._lines[row] = "{time} {sender} {receiver} {text}".format_map(self._entry(row)).casefold()
        return self._lines[row]

    def _index(self) -> NDArray[Any]:
        if fresh := self._said[len(self._rows) :]:
            self._rows = np.concatenate([self._rows, np.array([self._row(*each) for each in fresh], _ROW)])
        return self._rows

    def _row(self, time: float, sender: int, message: m.Message) -> tuple[float, int, int, int, int]:
        also = message.payee if isinstance(message, m.Charge) else m.NOBODY
        if isinstance(message, m.Status):  # sent on the way, between two ticks
            time, also = max(time, message.time), message.trip
        return time, _TOPIC_OF.get(type(message), 1), *correspondents(self._trips, sender, message), also
