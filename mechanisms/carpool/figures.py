"""The summary's figures for carpools, from the rides that were made and the costs that were reported."""

from collections.abc import Mapping

import numpy as np

from ...environment.trip_cost import cost_alone, trip_cost
from ...runtime.arrays import Flags, Floats
from ..figures import NOT_NEGATIVE, SAVING, SHARE, Figures, Ratio, Total
from ..market import Market
from ..mechanism import Outcome
from ..messages import NOBODY
from ..terms import Terms
from .likings import Likings

RANGES = dict.fromkeys(("carpools", "let_down", "taxi_rides", "taxi_fares"), NOT_NEGATIVE) | {
    "total_value_pct": SAVING,
    "not_worse_off_pct": SHARE,
    "car_trips_saved_pct": SHARE,
    "mean_group_size": (2.0, np.inf),
}
LABELS = {
    "total_value": "Value of the carpools",
    "total_value_pct": "Value of the carpools, of the cost alone",
    "total_liking": "Drivers' liking for their riders",
    "not_worse_off_pct": "Carpoolers who are no worse off",
    "car_trips_saved_pct": "Share of car trips saved",
    "let_down": "Trips let down by a no-show",
}
_NOTHING = 1e-6


def carpool_figures(
    market: Market,
    outcome: Outcome,
    bids: Mapping[str, Floats],
    likings: Likings,
    terms: Terms,
    let_down: Flags,
    taxi: Floats,
) -> Figures:
    """`taxi` is each trip's taxi fare, and NaN for those that took none."""
    pooled, possible = outcome.driver != NOBODY, np.isfinite(market.distance)
    distance, duration = (np.where(possible, column, 0.0) for column in (market.distance, market.duration))
    duration, per_distance = terms.city.timing.minutes_many(market.preferred, duration), terms.costs.per_distance
    alone = np.where(possible, cost_alone(bids, per_distance, market.preferred, distance, duration), 0.0)
    driven = np.where(outcome.drove, outcome.travelled, 0.0) + outcome.driven_alone
    cost = trip_cost(bids, per_distance, market.preferred, outcome.left, outcome.arrived, driven, outcome.at_wheel)
    value = np.where(pooled, alone - cost, 0.0)
    carried = np.flatnonzero(pooled & ~outcome.drove)
    liking = likings.of(np.column_stack([outcome.driver[carried], carried]))
    np.add.at(value, outcome.driver[carried], liking)
    by_taxi = ~np.isnan(taxi) & ~outcome.served  # a fallback fleet may have carried them instead
    value[by_taxi] = taxi_value(bids["driving_per_hour"], per_distance, distance, duration, taxi)[by_taxi]

    concerned = pooled | let_down & ~outcome.served
    person = np.unique(market.person[concerned], return_inverse=True)[1]
    gain = np.bincount(person, (value - outcome.payment)[concerned])
    cars, riders = int(outcome.drove.sum()), int((pooled & ~outcome.drove).sum())
    figures: Figures = {
        "total_value": Total(value.sum()),
        "total_value_pct": Ratio(100 * value.sum(), alone.sum()),
        "not_worse_off_pct": Ratio(100 * int((gain >= -_NOTHING).sum()), len(gain)),
        "carpools": Total(cars),
        "mean_group_size": Ratio(cars + riders, cars),
        "car_trips_saved_pct": Ratio(100 * riders, int(outcome.announced.sum())),
        "let_down": Total(int(let_down.sum())),
        "taxi_rides": Total(int(by_taxi.sum())),
        "taxi_fares": Total(taxi[by_taxi].sum()),
    }
    return figures | ({"total_liking": Total(liking.sum())} if terms.known.get("likings", False) else {})


def taxi_value(
    driving_per_hour: Floats, per_distance: float, distance: Floats, duration: Floats, fare: Floats
) -> Floats:
    """A taxi goes as the trip alone would. It spares the driving, and costs its fare."""
    return per_distance * distance + driving_per_hour * duration / 60 - fare
