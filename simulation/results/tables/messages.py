"""A day's messages as a table."""

import json
import math
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ....agents.day import Day
from ....environment.demand.trips import ROLES
from ....mechanisms import messages as kinds
from ....mechanisms.messages import CENTRE, NOBODY, Charge, Dispatch, Message, Offer, Status, Stop
from .trips import ACTIONS, WAYS, text

_TO_CENTRE = (kinds.Announcement, kinds.Bid, kinds.Accept, kinds.Reject, kinds.Withdrawal)
_TRIP_FIELDS = frozenset({"trip", "other", "partner", "choice", "about", "driver", "payer", "payee", "together"})
_WORDS: dict[str, tuple[str | None, ...]] = {"role": ROLES, "way": WAYS, "action": (*ACTIONS, "off duty")}


def messages_table(day: Day) -> pd.DataFrame:
    """Each message's `content` is its fields as JSON, with trips and vehicles under their ids."""
    said = day.ledger.messages
    ends = [correspondents(len(day.trips), sender, message) for _, sender, message in said]
    return pd.DataFrame(
        {
            "day": np.full(len(said), day.number),
            "time": np.array([time for time, _, _ in said], np.float64),
            "sender": text([party(day, sender) for sender, _ in ends]),
            "receiver": text([party(day, receiver) for _, receiver in ends]),
            "kind": text([type(message).__name__ for _, _, message in said]),
            "content": text([json.dumps(content(day, message), ensure_ascii=False) for _, _, message in said]),
        }
    )


def correspondents(trips: int, sender: int, message: Message) -> tuple[int, int]:
    """A message's sender and receiver. The day's trips have their own numbers, and the fleet's follow."""
    if isinstance(message, Status):
        return trips + message.vehicle, CENTRE
    if isinstance(message, _TO_CENTRE):
        return sender, CENTRE
    if isinstance(message, Dispatch):
        return sender, trips + message.vehicle
    if isinstance(message, Charge):
        return sender, message.payee if message.payer == CENTRE else message.payer
    if isinstance(message, Offer):
        return sender, message.partner if sender == message.trip else message.trip
    return sender, message.trip


def party(day: Day, number: int) -> str | None:
    """What a trip, a vehicle or the centre is called, numbered as by `correspondents`."""
    if number < 0:
        return "centre" if number == CENTRE else None
    ids = day.trips.id
    return str(ids[number] if number < len(ids) else day.terms.vehicles.name[number - len(ids)])


def content(day: Day, message: Message) -> dict[str, Any]:
    names = [field.name for field in fields(message) if field.name != "person" and _is_stated(message, field.name)]
    return {name: _readable(day, name, getattr(message, name)) for name in names}


def _is_stated(message: Any, name: str) -> bool:
    """A field that a feature adds is None while the feature is off, and is then left out."""
    return name == "place" or getattr(message, name) is not None


def _readable(day: Day, name: str, value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Stop | kinds.Option | kinds.Ride):
        return {key: _readable(day, key, each) for key, each in value._asdict().items() if _is_stated(value, key)}
    if isinstance(value, tuple):
        return [_readable(day, name, each) for each in value]
    if name in _TRIP_FIELDS:
        return party(day, value)
    if name == "vehicle":
        return None if value == NOBODY else day.terms.vehicles.name[value]
    if name in _WORDS:
        return _WORDS[name][value]
    if isinstance(value, complex):
        names = day.terms.city.names(np.array([value]))
        return [value.real, value.imag] if names is None else names[0]
    return None if isinstance(value, float) and not math.isfinite(value) else value
