"""Bottom-up with local search at a busy station (Nguyen 2013, sections 6.2.2 and 6.2.3), on generated riders."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...experiments.sweeps.intervals import Estimate, estimate
from ...experiments.sweeps.result import SweepResult
from ...reports.parts import Bars, Heading, Lines, Part
from ...runtime.arrays import Floats
from ...simulation.results.labels import times
from ...simulation.results.ranges import NOT_NEGATIVE
from ..lab import Lab

BATCHES, BIDS, USUAL_BID = 10, (0.5, 0.6, 0.7, 0.8, 0.9), 0.7
ALMOST_ALL = 95
"""The per cent served that we take for the thesis's "almost all"."""
_RULE = {
    "mechanism.variant": "paper",
    "mechanism.solver": "local-search",
    "demand.duration": 3 * BATCHES,
    "record.trips": False,
}
SERVED, DIRECT, MISSED = "Served (%)", "Direct distance served in a batch", "Riders missed in a batch"
Points = dict[int, dict[str, Estimate]]
"""The figures by the per cent who call. A train brings 100 people, so that is also the riders in a mean batch."""


@dataclass(frozen=True)
class Station:
    by_bid: dict[float, Points]
    crowded: Points
    reps: int

    @classmethod
    def measured(cls, lab: Lab) -> "Station":
        few = range(1, 20, 1 if lab.options.full else 2)
        many: Sequence[int] = range(10, 101, 10) if lab.options.full else (10, 20, 30, 50, 100)
        few, many = (few[::9], many[:2]) if lab.quick else (few, many)
        reps = lab.reps(10)
        return cls({bid: _points(lab, bid, few, reps) for bid in BIDS}, _points(lab, USUAL_BID, many, reps), reps)

    def claims(self) -> dict[str, bool]:
        def least_served(bid: float) -> float:
            return min(point[SERVED].mean for calling, point in self.by_bid[bid].items() if calling > 13)

        missed = {calling: point[MISSED].mean for calling, point in self.crowded.items()}
        at_ten, later = missed.pop(10), max(missed.values())
        claims = {
            "over 2 riders of a batch are missed when 10% call": at_ten > 2,
            "under 0.5 are missed from 20%": later < 0.5,
        }
        for holds in (True, False):
            if bids := [str(bid) for bid in BIDS if (least_served(bid) >= ALMOST_ALL) == holds]:
                claims[f"almost all are served above 13%, with bids of {', '.join(bids)}"] = holds
        return claims

    def chart(self) -> Bars:
        ours = {f"{calling}% call": point[MISSED] for calling, point in self.crowded.items()}
        paper = dict.fromkeys(ours, 0.5) | {"10% call": 2.0}
        note = 'The thesis gives bounds: "greater than 2" at 10%, and "smaller than 0.5" from 20% (section 6.2.3).'
        return Bars(MISSED, "Riders, who all bid 0.7", ours, note, paper=paper)

    def parts(self) -> Iterator[Part]:
        yield Heading("A station, as more people call")
        yield (
            f"Bottom-up as published, with local search, on {BATCHES} batches, {times(self.reps)}. All riders bid the "
            "same. The thesis gives neither its station's passengers nor its taxis. We assume 100 people on a train, "
            "homes as above, and a taxi for whoever needs one."
        )
        calling = "People who call (%)"
        for figure in (SERVED, DIRECT):
            curves = {
                f"bid {bid}": {x: point[figure] for x, point in points.items()} for bid, points in self.by_bid.items()
            }
            yield Lines(f"{figure}, by bid", calling, figure, curves)
        curve = {x: point[DIRECT] for x, point in self.crowded.items()}
        yield Lines(f"{DIRECT}, in large batches", calling, DIRECT, {f"bid {USUAL_BID}": curve})


def _points(lab: Lab, bid: float, percents: Sequence[int], reps: int) -> Points:
    vary = [dict.fromkeys(("demand.people", "fleet.vehicles"), BATCHES * percent) for percent in percents]
    sweep = lab.sweep("last-mile", vary, set=_RULE | {"demand.rate_low": bid, "demand.rate_high": bid}, reps=reps)
    return {
        percent: {
            SERVED: sweep.estimate("success_pct", place),
            DIRECT: estimate(direct_distance(sweep, place) / BATCHES, NOT_NEGATIVE),
            MISSED: estimate(percent - sweep.samples("served", place) / BATCHES, NOT_NEGATIVE),
        }
        for place, percent in enumerate(percents)
    }


def direct_distance(sweep: SweepResult, place: int) -> Floats:
    """Of the riders served. Welfare is that distance for each unit of cost, and null with no cost."""
    return np.nan_to_num(sweep.samples("welfare", place)) * sweep.samples("fleet_cost", place)
