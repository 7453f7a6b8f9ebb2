"""The values that each figure can take, so that no interval shows what cannot be."""

import math

Range = tuple[float, float]

ANY: Range = (-math.inf, math.inf)
NOT_NEGATIVE: Range = (0.0, math.inf)
SHARE: Range = (0.0, 100.0)
SAVING: Range = (-math.inf, 100.0)
"""In per cent: no more than everything can be saved, but any amount can be lost."""

HEAD_COUNTS = ("joined", "active", "quit", "members", "regulars")
_FIGURES = {
    SHARE: (
        "success_pct stranded_pct worse_off_pct from_car_pct members_pct regulars_pct above_quote_pct "
        "not_worse_off_pct car_trips_saved_pct fleet_utilisation_pct fleet_empty_pct"
    ),
    SAVING: "distance_saved_pct total_value_pct",
    NOT_NEGATIVE: (
        "trips served rows_skipped distance_alone distance_driven mean_wait occupancy stranded rewards fleet_served "
        "fleet_distance fleet_cost welfare private_pairs no_shows gap_pct blocking_pairs blocking_pct "
        "blocking_density blocking_round_trips tolerated_pairs carpools let_down taxi_rides taxi_fares largest_batch "
        "fleet_cost_per_trip fleet_empty_distance distance_to_depots " + " ".join(HEAD_COUNTS)
    ),
    (2.0, math.inf): "mean_group_size",
    (0.0, 1.0): "truthful",
}
_RANGES = {figure: within for within, figures in _FIGURES.items() for figure in figures.split()}


def possible_range(figure: str) -> Range:
    """Return the least and the greatest value of a figure. One that is not known here may have any."""
    return _RANGES.get(figure.removeprefix("fallback_"), ANY)


def range_of_difference(within: Range) -> Range:
    return within[0] - within[1], within[1] - within[0]
