"""How often to plan, and when to make a pair final (Wang, 2013, Table 4), on one-way trips."""

from collections.abc import Iterator

from ...experiments.sweeps.intervals import estimate
from ...reports.parts import Comparison, Lines, Part
from ...runtime.arrays import Floats
from ...simulation.results.labels import times
from ..agreement import what_agrees
from ..lab import Lab
from .thesis import ONE_PERCENT, STREAMS

INTERVALS = (1, 5, 10, 30)

# The thesis's S, M and C at each interval: 25,500 commuters in Atlanta, with round trips.
PAPER = {
    "success_pct": {"latest": (68.5, 67.3, 67.0, 65.5), "immediate": (62.6, 62.4, 63.0, 64.3)},
    "distance_saved_pct": {"latest": (22.9, 22.5, 22.3, 21.2), "immediate": (14.3, 15.6, 16.9, 19.8)},
    "own_saving_pct": {"latest": (21.9, 27.3, 27.3, 26.6), "immediate": (15.7, 21.2, 22.5, 25.4)},
}
TITLES = {"distance_saved_pct": "Distance saved", "success_pct": "Trips served", "own_saving_pct": "Own cost saved"}


def study(lab: Lab) -> Iterator[Part]:
    people, reps = 4_000 if lab.quick else 2 * ONE_PERCENT, lab.reps(STREAMS, quick=3)
    sweep = lab.sweep(
        "commuters",
        {"centre.commit": ["latest", "immediate"], "centre.interval": INTERVALS},
        set={"demand.people": people, "demand.returns": False, "record.trips": False},
        reps=reps,
    )
    yield (
        f"{people:,} commuters travel to work in a gravity city the size of Atlanta, {times(reps)} in each setting. "
        "The thesis has 25,500 commuters on Atlanta's own trips, out and home, so compare the trends more than the "
        "levels."
    )
    charts, claims = [], {}
    for figure, title in TITLES.items():
        paper = {commit: dict(zip(INTERVALS, row, strict=True)) for commit, row in PAPER[figure].items()}
        ours = {commit: sweep.curve(figure, "centre.interval", {"centre.commit": commit}) for commit in paper}
        rows = [
            (f"{commit}, {each} min", paper[commit][each], ours[commit][each]) for commit in paper for each in INTERVALS
        ]
        claims[title.lower()] = [row[1:] for row in rows]
        yield Comparison(f"{title} (%)", rows)
        charts.append(Lines(f"{title} by interval", "Minutes between plans", f"{title} (%)", ours, paper))
    yield from charts

    def saved(commit: str, interval: int) -> Floats:
        return sweep.samples("distance_saved_pct", {"centre.commit": commit, "centre.interval": interval})

    thesis = PAPER["distance_saved_pct"]
    rows = [
        (f"{each} min", late - early, estimate(saved("latest", each) - saved("immediate", each)))
        for each, late, early in zip(INTERVALS, thesis["latest"], thesis["immediate"], strict=True)
    ]
    yield Comparison(
        "What committing late adds to the distance saved (points)",
        rows,
        note="Differences are paired: both rules meet the same people.",
    )
    wins = sum(gain.mean > 0 for _, _, gain in rows)
    lab.opening += [
        f"Committing late saves more distance at {wins} of the {len(rows)} intervals; in the thesis it does at all.",
        what_agrees(claims),
    ]
