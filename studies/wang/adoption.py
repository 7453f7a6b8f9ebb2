"""Does a new scheme settle or die, by word of mouth and starting goodwill (Wang, 2013, figures 9 and 10)?"""

from collections.abc import Generator, Iterator
from typing import Any, Literal, NamedTuple

from pydantic import Field

from ...experiments.sweeps.intervals import Estimate
from ...reports.parts import Comparison, Heading, Lines, Part, Table
from ...runtime.settings import Settings
from ...simulation.results.labels import counted, times
from ..agreement import what_agrees
from ..lab import Lab
from .thesis import ONE_PERCENT

# The thesis's text, for p + q above 0.5: it settles in two to three weeks.
PAPER_ACTIVE, PAPER_SERVED, SETTLED_BY = 55.0, 85.0, 21
BASE = {"adoption.innovation": 0.1, "adoption.imitation": 0.5, "adoption.goodwill": 5}
DIFFUSIONS = ((0.01, 0.1), (0.03, 0.3), (0.1, 0.5))
GOODWILLS = (1, 5, 10)
STATED_POOL = 4 * ONE_PERCENT
# Our inference, and no figure of the thesis: the pool in which one day serves as many as its Table 3 does at 1%.
INFERRED_POOL, PAPER_ONE_DAY = 8_500, 58.3
VARIED: dict[str, tuple[str, dict[str, dict[str, Any]]]] = {
    "credit": ("The credit rule", {f"credit by {credit}": {"adoption.credit": credit} for credit in ("trip", "day")}),
    "diffusion": (
        "Figure 9: word of mouth",
        {f"p {p}, q {q}": {"adoption.innovation": p, "adoption.imitation": q} for p, q in DIFFUSIONS},
    ),
    "goodwill": (
        "Figure 10: starting goodwill",
        {f"goodwill {credit}": {"adoption.goodwill": credit} for credit in GOODWILLS},
    ),
}


class Options(Settings):
    people: int | None = Field(
        None, ge=2, description="The pool of every part but `pool`. Unset: 8,500, or the thesis's 51,000 with `full`."
    )
    days: int | None = Field(
        None, ge=1, description="Unset: 40, but 21 for the stated pool in the part `pool`; or 60 with `full`."
    )
    parts: tuple[Literal["pool", "credit", "diffusion", "goodwill"], ...] = Field(
        ("pool", "credit", "diffusion", "goodwill"),
        description="What to vary: the pool (stated or inferred), the credit rule, figure 9, figure 10.",
    )
    full: bool = Field(False, description="The thesis's pool and days, with 3 replications throughout.")


class Course(NamedTuple):
    """By day, in per cent: the share of the pool that is active, and the share of their trips that is served."""

    active: dict[int, Estimate]
    served: dict[int, Estimate]


def study(lab: Lab) -> Iterator[Part]:
    own = lab.options
    people = own.people or _scaled(lab, STATED_POOL if own.full else INFERRED_POOL)
    days, reps = own.days or (8 if lab.quick else 60 if own.full else 40), lab.reps(3)
    yield (
        "Commuters travel out and home, with rolling plans. Unless stated, p is 0.1, q is 0.5, goodwill is 5 and "
        "credit is by trip."
    )
    claims = {}
    for part in own.parts:
        if part == "pool":
            yield Heading("Where it settles")
            courses = yield from _pools(lab, days, reps)
        else:
            title, settings = VARIED[part]
            yield Heading(title)
            yield f"A pool of {people:,} for {counted(days, 'day')}, run {times(reps)} in each setting."
            courses = dict(zip(settings, _courses(lab, people, days, reps, list(settings.values())), strict=True))
        if with_paper := part in ("pool", "credit"):
            yield from _beside_the_thesis(courses)
        if part == "pool":
            for name, (active, served) in courses.items():
                last = max(active)
                claims[f"the {name} on day {last}"] = [(PAPER_ACTIVE, active[last]), (PAPER_SERVED, served[last])]
        yield from _curves(courses, days, with_paper)
    lab.opening.append(what_agrees(claims))


def _scaled(lab: Lab, people: int) -> int:
    return people // 50 if lab.quick else people


def _city(lab: Lab, people: int) -> dict[str, Any]:
    return {"demand.people": people, "record.trips": False} | ({"demand.zones": 100} if lab.quick else {})


def _courses(lab: Lab, people: int, days: int, reps: int, settings: list[dict[str, Any]]) -> list[Course]:
    common = BASE | _city(lab, people) | {"days": days, "demand.daily_sd": 15}
    sweep, scale = lab.sweep("commuters", settings, set=common, reps=reps), 100 / people

    def active(at: int) -> dict[int, Estimate]:
        counts = sweep.by_day("active", at)
        return {day: Estimate(scale * n.mean, scale * n.low, scale * n.high, n.n) for day, n in counts.items()}

    return [Course(active(at), sweep.by_day("success_pct", at)) for at in range(len(settings))]


def _pools(lab: Lab, days: int, reps: int) -> Generator[Part, None, dict[str, Course]]:
    own, stated, inferred = lab.options, _scaled(lab, STATED_POOL), _scaled(lab, INFERRED_POOL)
    its_days, its_reps = days if own.full or own.days else min(days, SETTLED_BY), reps if own.full else lab.reps(2)
    yield (
        f"The stated pool of {stated:,} is run {times(its_reps)} for {counted(its_days, 'day')}, and a pool of "
        f"{inferred:,} {times(reps)} for {counted(days, 'day')}. The second is our inference, which the thesis does "
        "not state: with everybody taking part, it serves as many trips as the thesis's Table 3 does at 1%."
    )
    one_day = lab.sweep("commuters", set=_city(lab, inferred), reps=reps).estimate("success_pct")
    yield Comparison("One day with everybody (%)", [("trips served, inferred pool", PAPER_ONE_DAY, one_day)])
    return {
        f"stated pool of {stated:,}": _courses(lab, stated, its_days, its_reps, [{}])[0],
        f"inferred pool of {inferred:,}": _courses(lab, inferred, days, reps, [{}])[0],
    }


def _beside_the_thesis(courses: dict[str, Course]) -> Iterator[Part]:
    last = max(max(course.active) for course in courses.values())
    for day in sorted({min(SETTLED_BY, last), last}):
        reached = {name: course for name, course in courses.items() if day in course.active}
        rows = [(f"active, {name}", PAPER_ACTIVE, course.active[day]) for name, course in reached.items()]
        rows += [(f"trips served, {name}", PAPER_SERVED, course.served[day]) for name, course in reached.items()]
        yield Comparison(f"On day {day} (%)", rows, note="The thesis gives its two figures as approximate.")


def _curves(courses: dict[str, Course], days: int, with_paper: bool) -> Iterator[Part]:
    shown = sorted({min(day, days) for day in (7, 14, SETTLED_BY, days)})
    yield Table(
        "Share of the pool active (%)",
        [
            {"setting": name}
            | {f"day {day}": active.get(day) for day in shown}
            | {f"served on day {days} (%)": served.get(days)}
            for name, (active, served) in courses.items()
        ],
        digits=1,
    )

    def level(value: float) -> dict[str, dict[int, float]]:
        return {"": dict.fromkeys((SETTLED_BY, days), value)} if with_paper and days >= SETTLED_BY else {}

    active, served = ({name: each[at] for name, each in courses.items()} for at in range(2))
    yield Lines("Active", "Day", "Share of the pool (%)", active, level(PAPER_ACTIVE))
    yield Lines("Trips served", "Day", "Share of the day's trips (%)", served, level(PAPER_SERVED))
