"""The values that each figure can take, so that no interval shows what cannot be."""

import math

from ...mechanisms.figures import ANY, NOT_NEGATIVE, SAVING, SHARE, Range
from .labels import FIGURES, Tables, mechanisms_of, mode_of

__all__ = ["ANY", "HEAD_COUNTS", "NOT_NEGATIVE", "SHARE", "Range", "possible_range", "range_of_difference"]

HEAD_COUNTS = ("joined", "active", "quit", "members", "regulars")
_FIGURES = {
    SHARE: (
        "success_pct stranded_pct worse_off_pct from_car_pct members_pct regulars_pct fleet_utilisation_pct "
        "fleet_empty_pct asked_pct from_carpool_pct"
    ),
    (-100.0, math.inf): "car_distance_change_pct",
    SAVING: "distance_saved_pct",
    NOT_NEGATIVE: (
        "trips served rows_skipped distance_alone distance_driven mean_wait occupancy stranded rewards fleet_served "
        "fleet_distance fleet_cost welfare private_pairs no_shows fleet_cost_per_trip fleet_empty_distance "
        "distance_to_depots requests_changed changes_too_late all_trips car_distance base_car_distance "
        + " ".join(HEAD_COUNTS)
    ),
}
_RANGES = dict.fromkeys(FIGURES, ANY) | {name: within for within, names in _FIGURES.items() for name in names.split()}


def possible_range(figure: str, *scenarios: Tables) -> Range:
    """Return a figure's least and greatest value. A mechanism of one of the scenarios may state those of its own."""
    if mode_of(figure):
        return SHARE
    if figure in _RANGES:
        return _RANGES[figure]
    stated = (mechanism.ranges.get(figure.removeprefix("fallback_")) for mechanism in mechanisms_of(*scenarios))
    return next(filter(None, stated), ANY)


def range_of_difference(within: Range) -> Range:
    return within[0] - within[1], within[1] - within[0]
