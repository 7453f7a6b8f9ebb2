"""The day's figures as they build up. When the day is over, each equals its figure in the result's `days` table."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ...mechanisms.messages import CENTRE, DROPOFF, PICKUP
from ...runtime.arrays import TOLERANCE, Floats
from ...simulation.results.gains import gains_by_group, group_words
from ...simulation.results.tables.trips import costs_and_gains
from .town import TownDay
from .watched import Record

CHARTED = ("success_pct", "distance_saved", "mean_wait", "mean_fare", "centre_balance")
AGAINST_USUAL_WAYS = ("net_distance_saved", "net_co2_saved", "total_gain", "worse_off_pct")
"""Charted too, where a scenario models people's usual ways."""
OF_THOSE_WHO_ASKED = ("success_pct", "net_distance_saved", "total_gain", "mean_wait", "mean_fare", "centre_balance")
"""Charted in their place with `[choice]`, after the figures of the whole town."""


def figures_at(record: Record, times: Floats, town: TownDay | None = None) -> dict[str, list[float | None]]:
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
    over = _over(record)
    by_fleet = legs["car"] < 0
    replaced = np.where(outcome.served, trips.distance - outcome.driven_alone, 0.0)
    paid_at = _paid_at(record)
    takings = payments["amount"] * ((payments["payee"] == CENTRE) * 1.0 - (payments["payer"] == CENTRE))
    fleet_cost = record.day.terms.costs.per_distance * total(legs["done"][by_fleet], legs["distance"][by_fleet])
    costs_a_day = zip(record.day.terms.vehicles.cost_per_day.tolist(), record.vehicles, strict=False)
    fleet_cost += sum(cost for cost, vehicle in costs_a_day if vehicle.journey)
    _, gain = costs_and_gains(record.day, outcome)
    usual_distance = np.where(outcome.served, record.day.usual.car_distance - outcome.driven_alone, 0.0)
    driven, settled = total(*_driven(record)), settled_at(record)
    net = total(over, usual_distance) - driven
    figures = {
        "net_distance_saved": net,
        "net_co2_saved": record.day.terms.costs.co2(record.day.terms.city.unit) * net,
        "total_gain": total(settled, gain),
        "worse_off_pct": mean(settled, 100.0 * (gain < -TOLERANCE)),
        "success_pct": mean(record.decided, 100.0 * ~record.refused),
        "distance_saved": total(over, replaced) - driven,
        "mean_wait": mean(outcome.pickup[riders], np.maximum(waits[riders], 0.0)),
        "mean_fare": mean(paid_at[riders], outcome.payment[riders]),
        "centre_balance": total(payments["time"], takings) - fleet_cost,
    }
    if town:
        figures |= town.figures_at(times, record.decided, ~record.refused & np.isfinite(record.decided), net)
    return {name: [None if each != each else each for each in values.tolist()] for name, values in figures.items()}


def gains_at(record: Record, time: float) -> list[list[Any]]:
    """Return who has gained and lost by this time: each group in words, its trips, their mean gain, and who lost."""
    trips = {
        "served": settled_at(record) <= time,
        "role": np.where(record.drives, "driver", "rider"),
        "usual_mode": record.day.usual.mode,
        "gain": costs_and_gains(record.day, record.outcome)[1],
    }
    return [
        [group_words(row["role"], row["usual_mode"]), row["served"], row["mean_gain"], row["worse_off_pct"]]
        for row in gains_by_group(pd.DataFrame(trips)).to_dict("records")
    ]


def settled_at(record: Record) -> Floats:
    """Return when each served trip's gain is known."""
    return np.maximum(_over(record), _paid_at(record))


def _over(record: Record) -> Floats:
    """When each trip's shared ride is over: in a private car, when its driver arrives."""
    return np.where(record.outcome.driver >= 0, record.end[record.outcome.driver], record.end)


def _paid_at(record: Record) -> Floats:
    paid_at, payments = record.end.copy(), record.payments
    for side in ("payer", "payee"):
        people = payments[side] != CENTRE
        np.maximum.at(paid_at, payments[side][people], payments["time"][people])
    return paid_at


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
