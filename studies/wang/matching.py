"""What optimisation, foresight, flexible roles and patience are worth (Wang, 2013, Tables 3 to 8, Figures 5 to 8)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from pydantic import Field

from ...experiments.sweeps.result import SweepResult
from ...reports.parts import Bars, Comparison, Heading, Part, Value
from ...runtime.settings import Settings
from ...simulation.results.labels import times
from ..agreement import what_agrees
from ..lab import Lab
from .thesis import ONE_PERCENT, STREAMS
from .trips import with_fixed_roles, with_flexible_roles

COST_A_MILE = 0.54


class Options(Settings):
    tables: tuple[Literal[3, 4, 5, 6, 7, 8], ...] = Field(
        (3, 4, 5, 6, 7, 8), description="The tables to repeat. Figures 5 to 7 come with 3, and Figure 8 with 5."
    )
    full: bool = Field(
        False, description="The thesis's 5 replications, not 3 (Table 5: 1), and Table 5's a posteriori row."
    )


class Row(NamedTuple):
    """A setting with the thesis's S (trips served), M (distance saved) and C (own cost saved), in per cent."""

    label: str
    changes: dict[str, Any]
    paper: tuple[float, float, float]
    percent: int = 2
    only_in_full: bool = False


GREEDY, POSTERIORI, STATIC = (
    {"mechanism.kind": "greedy"},
    {"centre.horizon": "posteriori"},
    {"centre.horizon": "static"},
)
FLEXIBLE, IMMEDIATE = {"demand.either_share": 1.0}, {"centre.commit": "immediate"}
SEPARATE, MATCHES = {"mechanism.round_trips": "separate"}, {"mechanism.objective": "matches"}
SAME = {"mechanism.round_trips": "same-partner"}
BASE = 67.0, 22.3, 27.3
# The thesis has one greedy. Its text leaves these readings open, so each stands beside the same figures.
LITERAL = GREEDY | {"mechanism.second_choice": False}
GREEDIES: dict[str, dict[str, Any]] = {
    "greedy": GREEDY,
    "literal greedy": LITERAL,
    "literal greedy, one plan": LITERAL | POSTERIORI,
    "literal greedy, one plan, by saving": LITERAL | POSTERIORI | {"mechanism.order": "saving"},
}


def _greedies(paper: tuple[float, float, float], percent: int) -> list[Row]:
    return [Row(f"{percent}%, {name}", changes, paper, percent) for name, changes in GREEDIES.items()]


def _varied(factor: float) -> dict[str, Any]:
    return STATIC | {"demand.departure_sd": 60 * factor, "demand.working_day_sd": 30 * factor}


def _patience(minutes: int, dollars: int, paper: tuple[float, float, float]) -> Row:
    changes = {"demand.flexibility": minutes, "mechanism.min_saving": dollars / COST_A_MILE}
    return Row(f"{minutes} min, ${dollars}", changes, paper)


TABLES = {
    3: (
        "Participation and foresight",
        [
            *_greedies((28.2, 10.5, 26.2), 1),
            Row("1%, rolling", {}, (58.3, 18.3, 25.2), 1),
            Row("1%, a posteriori", POSTERIORI, (60.3, 19.9, 26.3), 1),
            Row("1%, static", STATIC, (62.2, 20.8, 26.8), 1),
            *_greedies((28.7, 11.4, 27.4), 2),
            Row("2%, rolling", {}, BASE),
            Row("2%, a posteriori", POSTERIORI, (68.7, 23.8, 28.3)),
            Row("2%, static", STATIC, (70.3, 24.6, 28.6)),
            *_greedies((28.3, 12.2, 29.0), 4),
            Row("4%, rolling", {}, (74.5, 26.6, 29.6), 4),
            Row("4%, a posteriori", POSTERIORI, (75.8, 28.0, 30.5), 4),
            Row("4%, static", STATIC, (77.1, 28.8, 31.0), 4),
        ],
    ),
    4: (
        "Interval and commit rule",
        [
            Row("latest, 1 min", {"centre.interval": 1}, (68.5, 22.9, 21.9)),
            Row("latest, 5 min", {"centre.interval": 5}, (67.3, 22.5, 27.3)),
            Row("latest, 10 min", {}, BASE),
            Row("latest, 30 min", {"centre.interval": 30}, (65.5, 21.2, 26.6)),
            Row("immediate, 1 min", IMMEDIATE | {"centre.interval": 1}, (62.6, 14.3, 15.7)),
            Row("immediate, 5 min", IMMEDIATE | {"centre.interval": 5}, (62.4, 15.6, 21.2)),
            Row("immediate, 10 min", IMMEDIATE, (63.0, 16.9, 22.5)),
            Row("immediate, 30 min", IMMEDIATE | {"centre.interval": 30}, (64.3, 19.8, 25.4)),
        ],
    ),
    5: (
        "Flexible roles",
        [
            *(Row(name, FLEXIBLE | changes, (45.8, 19.3, 28.3)) for name, changes in GREEDIES.items()),
            Row("rolling", FLEXIBLE, (85.4, 31.4, 30.0)),
            Row("a posteriori", FLEXIBLE | POSTERIORI, (85.6, 33.6, 32.1), only_in_full=True),
        ],
    ),
    6: (
        "Separate returns, and most matches",
        [
            Row("most saving, joint", {}, BASE),
            Row("most saving, separate", SEPARATE, (65.2, 24.5, 29.0)),
            Row("most matches, joint", MATCHES, (71.1, 21.7, 25.0)),
            Row("most matches, separate", MATCHES | SEPARATE, (73.0, 23.6, 25.4)),
        ],
    ),
    7: (
        "The same partner both ways",
        [
            Row("same partner", STATIC | SAME, (57.6, 18.4, 25.4)),
            Row("any partner", STATIC, (68.7, 23.8, 27.3)),
            Row("times vary 50% more, same partner", _varied(1.5) | SAME, (47.4, 14.0, 23.0)),
            Row("times vary 50% more, any partner", _varied(1.5), (65.7, 22.1, 27.2)),
            Row("times vary 50% less, same partner", _varied(0.5) | SAME, (71.6, 25.4, 29.3)),
            Row("times vary 50% less, any partner", _varied(0.5), (77.1, 28.6, 30.9)),
        ],
    ),
    8: (
        "Flexibility and the saving threshold",
        [
            _patience(10, 0, (47.9, 13.4, 23.9)),
            _patience(20, 0, BASE),
            _patience(30, 0, (73.7, 26.3, 28.9)),
            _patience(10, 1, (39.8, 13.5, 22.0)),
            _patience(20, 1, (56.7, 22.0, 24.1)),
            _patience(30, 1, (62.8, 25.9, 25.3)),
            _patience(10, 2, (30.3, 12.5, 24.2)),
            _patience(20, 2, (45.9, 20.8, 25.7)),
            _patience(30, 2, (51.6, 24.6, 26.6)),
        ],
    ),
}
STRANDED = {"most saving, separate": 10.0, "most matches, separate": 5.3}
FIGURES = {"success_pct": "trips served", "distance_saved_pct": "distance saved", "own_saving_pct": "own cost saved"}


# The figures that follow a table, from the trips of its rolling plans at 2%.
FROM_TRIPS = {3: ({}, with_fixed_roles), 5: (FLEXIBLE, with_flexible_roles)}


def study(lab: Lab) -> Iterator[Part]:
    one_percent = 200 if lab.quick else ONE_PERCENT
    city = {"demand.zones": 200} if lab.quick else {}
    yield (
        f"Commuters travel out and home in a gravity city the size of Atlanta. Here 1% is {one_percent:,} people, and "
        "the base case is 2%. The literal greedy gives a rider no second choice; its one plan is a posteriori."
    )
    claims: defaultdict[str, list[tuple[float, Value]]] = defaultdict(list)
    for number in lab.options.tables:
        title, rows = TABLES[number]
        rows = [row for row in rows if lab.options.full or not row.only_in_full]
        reps = lab.reps(STREAMS if lab.options.full else 1 if number == 5 else 3)
        settings = [{"demand.people": row.percent * one_percent} | row.changes for row in rows]
        figures, with_trips = list[Part](), None
        if number in FROM_TRIPS:  # first, so that the table finds these runs in the store
            changes, draw = FROM_TRIPS[number]
            with_trips = {"demand.people": 2 * one_percent} | changes
            kept = lab.sweep("commuters", set=city | with_trips, reps=reps, tables=True)
            figures += draw([kept.result(0, rep).trips for rep in range(reps)])
        settings = [each | {"record.trips": each == with_trips} for each in settings]
        sweep = lab.sweep("commuters", settings, set=city, reps=reps)
        yield Heading(f"Table {number}: {title}")
        yield f"Each setting is run {times(reps)}."
        yield from _table(number, title, rows, sweep)
        yield from figures
        for at, row in enumerate(rows):
            reading = next((name for name in GREEDIES if row.label.endswith(f"%, {name}") or row.label == name), None)
            for paper, (figure, words) in zip(row.paper, FIGURES.items(), strict=True):
                if reading is None or figure == "success_pct":
                    subject = f"trips served by “{reading}”" if reading else words
                    claims[subject].append((paper, sweep.estimate(figure, at)))
    lab.opening.append(what_agrees(claims))


def _table(number: int, title: str, rows: list[Row], sweep: SweepResult) -> Iterator[Part]:
    for column, (figure, words) in enumerate(FIGURES.items()):
        cells = [(row.label, row.paper[column], sweep.estimate(figure, at)) for at, row in enumerate(rows)]
        yield Comparison(f"Table {number}: {words} (%)", cells)
    if stranded := [(at, row.label) for at, row in enumerate(rows) if row.label in STRANDED]:
        cells = [(label, STRANDED[label], sweep.estimate("stranded_pct", at)) for at, label in stranded]
        yield Comparison(f"Table {number}: riders stranded (%)", cells, note="Ours is of those who rode out.")
    if (gap := sweep.runs["gap_pct"].max()) > 0:
        yield f"Not every plan was proved optimal: the widest gap at any clearing was {gap:.2g}%."
    shown = {row.label: at for at, row in enumerate(rows) if row.percent == 2}
    saved = {label: sweep.estimate("distance_saved_pct", at) for label, at in shown.items()}
    yield Bars(title, "Distance saved (%)", saved, paper={label: rows[at].paper[1] for label, at in shown.items()})
    if number == 3:
        served = {label.removeprefix("2%, "): (at, rows[at].paper[0]) for label, at in shown.items()}
        ours = {name: sweep.estimate("success_pct", at) for name, (at, _) in served.items()}
        yield Bars("Trips served at 2%", "Trips (%)", ours, paper={name: paper for name, (_, paper) in served.items()})
