"""Does a new scheme settle or die, by word of mouth and starting goodwill (Wang, 2013, figures 9 and 10)?"""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from ..environment.settings import Settings
from ..experiments.sweeps.intervals import Estimate
from ..experiments.sweeps.result import SweepResult
from ..reports.parts import Comparison, Heading, Lines, Part, Table
from ..simulation.results.labels import counted
from .lab import Lab

# The thesis's text, for p + q above 0.5: it settles in two to three weeks.
PAPER_ACTIVE, PAPER_SERVED, SETTLED_BY = 55.0, 85.0, 21
BASE = {"adoption.innovation": 0.1, "adoption.imitation": 0.5, "adoption.goodwill": 5}
DIFFUSIONS = ((0.01, 0.1), (0.03, 0.3), (0.1, 0.5))
GOODWILLS = (1, 5, 10)


class Options(Settings):
    people: int | None = Field(None, ge=2, description="The pool. Unset: the thesis's 51,000, or 600 with --quick.")
    days: int | None = Field(None, ge=1, description="Unset: 60, or 8 with --quick.")
    parts: tuple[Literal["credit", "diffusion", "goodwill"], ...] = Field(
        ("credit", "diffusion", "goodwill"), description="What to vary: the credit rule, figure 9, figure 10."
    )


def study(lab: Lab) -> Iterator[Part]:
    people = lab.options.people or (600 if lab.quick else 51_000)
    days, reps = lab.options.days or (8 if lab.quick else 60), lab.reps(3)
    common = BASE | {"days": days, "demand.people": people, "demand.daily_sd": 15, "record.trips": False}
    if lab.quick:
        common |= {"demand.zones": 100}
    parts: dict[str, tuple[str, dict[str, dict[str, Any]]]] = {
        "credit": (
            "Where it settles",
            {f"credit by {credit}": {"adoption.credit": credit} for credit in ("trip", "day")},
        ),
        "diffusion": (
            "Figure 9: word of mouth",
            {f"p {p}, q {q}": {"adoption.innovation": p, "adoption.imitation": q} for p, q in DIFFUSIONS},
        ),
        "goodwill": (
            "Figure 10: starting goodwill",
            {f"goodwill {credit}": {"adoption.goodwill": credit} for credit in GOODWILLS},
        ),
    }
    yield (
        f"A pool of {people:,} commuters, out and home, with rolling plans for {counted(days, 'day')}; "
        f"replications: {reps}. Unless stated, p is 0.1, q is 0.5, goodwill is 5 and credit is by trip."
    )
    for part in lab.options.parts:
        title, settings = parts[part]
        sweep = lab.sweep("commuters", list(settings.values()), set=common, reps=reps)
        yield Heading(title)
        yield from _curves(sweep, list(settings), people, days, with_paper=part == "credit")


def _curves(sweep: SweepResult, names: list[str], people: int, days: int, with_paper: bool) -> Iterator[Part]:
    def active(setting: int) -> dict[int, Estimate]:
        counts, scale = sweep.by_day("active", setting), 100 / people
        return {day: Estimate(scale * n.mean, scale * n.low, scale * n.high, n.n) for day, n in counts.items()}

    shares = {name: active(at) for at, name in enumerate(names)}
    served = {name: sweep.by_day("success_pct", at) for at, name in enumerate(names)}
    settled = min(SETTLED_BY, days)
    if with_paper:
        rows = [(f"active, {name}", PAPER_ACTIVE, shares[name][settled]) for name in names]
        rows += [(f"trips served, {name}", PAPER_SERVED, served[name][settled]) for name in names]
        yield Comparison(f"On day {settled} (%)", rows, note="The thesis gives its two figures as approximate.")
    shown = sorted({min(7, days), min(14, days), settled, days})
    yield Table(
        "Share of the pool active (%)",
        [
            {"setting": name}
            | {f"day {day}": shares[name][day] for day in shown}
            | {f"served on day {days} (%)": served[name][days]}
            for name in names
        ],
        digits=1,
    )
    yield Lines("Active", "Day", "Share of the pool (%)", shares)
    yield Lines("Trips served", "Day", "Share of the day's trips (%)", served)
