"""The day's figures as they build up. When the day is over, each equals its figure in the result's `days` table."""

from collections import Counter
from typing import Any

import numpy as np

from ...environment.arrays import Floats
from ...mechanisms.messages import CENTRE, DROPOFF, PICKUP
from .watched import Record

CHARTED = ("success_pct", "distance_saved", "mean_wait", "mean_fare", "centre_balance")


def figures_at(record: Record, times: Floats) -> dict[str, list[float | None]]:
    """Trips count as served or not once they are decided, and their distance once the shared ride is over."""

    def total(when: Floats, amounts: Any = 1.0) -> Floats:
        slot = np.searchsorted(times, when)
        return np.cumsum(np.bincount(slot, np.broadcast_to(amounts, len(when)), len(times) + 1)[:-1], dtype=np.float64)

    def mean(when: Floats, amounts: Any) -> Floats:
        count = total(when)
        return np.asarray(total(when, amounts) / np.where(count > 0, count, np.nan))

    trips, outcome, legs, payments = record.trips, record.outcome, record.legs, record.payments
    riders = np.flatnonzero(~np.isnan(outcome.pickup) & ~record.drives)
    waits = outcome.pickup - np.maximum(trips.earliest, record.ledger.announced_at)
    # A driver's detour and the riders' distances are entered together, or the saving would dip with each departure.
    over = np.where(outcome.driver >= 0, record.end[outcome.driver], record.end)
    by_fleet = legs["car"] < 0
    replaced = np.where(outcome.served, trips.distance - outcome.driven_alone, 0.0)
    paid_at = record.end.copy()
    for side in ("payer", "payee"):
        people = payments[side] != CENTRE
        np.maximum.at(paid_at, payments[side][people], payments["time"][people])
    takings = payments["amount"] * ((payments["payee"] == CENTRE) * 1.0 - (payments["payer"] == CENTRE))
    fleet_cost = record.day.terms.costs.per_distance * total(legs["done"][by_fleet], legs["distance"][by_fleet])
    figures = {
        "success_pct": mean(record.decided, 100.0 * ~record.refused),
        "distance_saved": total(over, replaced) - total(*_driven(record)),
        "mean_wait": mean(outcome.pickup[riders], np.maximum(waits[riders], 0.0)),
        "mean_fare": mean(paid_at[riders], outcome.payment[riders]),
        "centre_balance": total(payments["time"], takings) - fleet_cost,
    }
    return {name: [None if each != each else each for each in values.tolist()] for name, values in figures.items()}


def _driven(record: Record) -> tuple[Floats, Floats]:
    """When to enter each distance driven. A rider's share of the fleet's legs is entered with their drop-off."""
    private, fleet = record.legs[record.legs["car"] >= 0], record.legs[record.legs["car"] < 0]
    odometer = np.cumsum(fleet["distance"] / np.maximum(fleet["riders"], 1))
    boards, alights, empty = fleet["action"] == PICKUP, fleet["action"] == DROPOFF, fleet["riders"] == 0
    at_pickup = np.zeros(record.count)
    at_pickup[fleet["trip"][boards]] = odometer[boards]
    shares = (odometer[alights] - at_pickup[fleet["trip"][alights]]) * record.trips.passengers[fleet["trip"][alights]]
    return (
        np.concatenate([record.end[private["car"]], fleet["done"][empty], fleet["done"][alights]]),
        np.concatenate([private["distance"], fleet["distance"][empty], shares]),
    )


def reasons_at(record: Record, time: float) -> dict[str, int]:
    """Why trips have been refused by this time, the commonest reason first."""
    is_known = (record.decided <= time).tolist()
    return dict(Counter(reason for trip, reason in record.ledger.reason.items() if is_known[trip]).most_common())
