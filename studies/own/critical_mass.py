"""How large a pool, or how many founders, does a scheme need, and which launch policy helps? For any scenario."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import Field

from ...environment.demand import Demand
from ...experiments.decisions.result import plain
from ...reports.parts import Heading, HeatMap, Lines, Part, Table
from ...runtime.errors import InputError
from ...runtime.limits import MOST_DAYS
from ...runtime.settings import Settings
from ...simulation.results.labels import counted, times
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab
from . import viability
from .choosing import best_case, counting_regulars
from .policies import compare_policies
from .settling import days_to_quit, trips_to_quit
from .takeoff import SHARE, Scheme, Verdict, founders_needed, pool_needed, settled_after

ANY_SCENARIO = True
_ROUNDS_OF_QUITTING = 3
_DAYS_TO_LEARN, _QUICK_DAYS = 60, 21


class Options(Settings):
    share: float = Field(
        0.5,
        gt=0,
        lt=1,
        description="With [choice], the share of those who ask that should get a ride. Without it, the share of "
        "the pool that should be regulars.",
    )
    regulars: int = Field(5, ge=1, description="With [choice]: the fewest regulars that count as a scheme.")
    days: int | None = Field(None, ge=1, le=MOST_DAYS, description="After how many days. Unset: once it has settled.")
    max_days: int | None = Field(
        None, ge=1, le=MOST_DAYS, description="The longest to wait for it to settle. Unset: 120, or 40 if quick."
    )
    goodwills: tuple[float, ...] = Field(
        (2, 5, 10), description="The starting goodwills on the map. With [choice], only if they are given."
    )
    launch_days: int | None = Field(None, ge=1, description="How long policies last. Unset: a third of the days.")
    launch_pool: int | None = Field(
        None, ge=2, description="The pool on which policies are tried. Unset: the largest on the map that falls short."
    )


class _Span(NamedTuple):
    fixed: int | None
    """The days that the user asked for."""
    given: int
    """Those, or else the scenario's."""
    limit: int
    """The longest run."""


def study(lab: Lab) -> Iterator[Part]:
    from ...simulation.scenario.demand import build_demand

    options: Options = lab.options
    given = lab.scenario("town", {"demand.people": 4000, "days": 10, "launch": None} if lab.quick else None)
    demand = build_demand(given)
    everybody, available = len(demand.people), demand.days if demand.days > 1 else MOST_DAYS
    fixed = options.days or (given.days if "days" in lab.changes else None)
    deadline = fixed or given.days or (demand.days if demand.days > 1 else 10 if lab.quick else 30)
    if everybody < 2 or deadline > available:
        needs = f"two people and {counted(deadline, 'day')} of trips"
        raise InputError(f"this study needs {needs}; the demand has {everybody} and {demand.days}")
    if (options.launch_pool or 0) > everybody:
        raise InputError(f"option launch_pool = {options.launch_pool}: the demand has only {everybody:,} people")
    if given.choice is None and "regulars" in options.model_fields_set:
        raise InputError("option regulars: it is part of the goal of a scenario with [choice], and this one has none")
    has_adoption = given.adoption is not None
    given = counting_regulars(given) if given.choice else given.with_settings({"adoption": True})
    given = given.with_settings({"record.trips": False})
    reps = lab.reps(3 if lab.chosen_scenario is None else 5, quick=3)  # the default town is only an example
    scheme = Scheme(lab, given.with_settings({"launch": None}), everybody, 100 * options.share, reps)
    yield (
        f"Pools are drawn at random from the scenario's {everybody:,} people, {times(scheme.reps)} each. A regular "
        "is a member who was served in the last five days. No launch policy applies until the last section."
    )

    limit = max(fixed or 1, min(options.max_days or max(deadline, 40 if lab.quick else 120), available))
    span = _Span(fixed, deadline, limit)
    if given.choice:
        yield from _where_people_choose(scheme, given, demand, span, has_adoption)
    else:
        yield from _where_all_are_willing(scheme, given, demand, span)
        yield from best_case(lab)


def _where_people_choose(
    scheme: Scheme, given: Scenario, demand: Demand, span: _Span, has_adoption: bool
) -> Iterator[Part]:
    lab, options, everybody = scheme.lab, scheme.lab.options, scheme.everybody
    goodwills = options.goodwills if "goodwills" in options.model_fields_set else ()
    if goodwills and not has_adoption:
        raise InputError("option goodwills: the scenario has no [adoption] table, so nobody ever quits")
    first = span.fixed or min(_QUICK_DAYS if lab.quick else _DAYS_TO_LEARN, span.limit)
    goal = viability.settled(scheme, first, span.fixed or span.limit, options.regulars)
    pool = viability.pool_needed(goal)
    yield Heading("Critical mass")
    yield pool.why
    yield from viability.by_pool(goal, goodwills)

    yield Heading("Founders")
    founders = Verdict("Founders play no part: with no [adoption] table, everybody is a member from the first day.")
    founders = viability.founders_needed(goal) if has_adoption else founders
    yield founders.why
    if has_adoption:
        starts = {"no founders": 0, "all are founders": everybody}
        curves = {name: scheme.runs(goal.days, None, count).by_day("regulars", 0) for name, count in starts.items()}
        yield Lines(f"Regulars among {everybody:,} people, by how they began", "Day", "Regulars", curves)
    lab.opening += [pool.why, founders.why.partition(" It ends ")[0]]
    _state(lab, pool, founders)

    short = [each for each in goal.pools() if goal.progress(each).mean() < 1]
    people = options.launch_pool or max(short or goal.pools()[-1:])
    tried, lasts = given.with_settings({"days": span.given, "demand.pool": people}), _policy_days(options, span)
    asking = int(scheme.daily("active", goal.days, people).mean(axis=0).max())
    yield Heading("Launch policies")
    yield from compare_policies(lab, tried, demand, scheme.reps, lasts, 0, asking)


def _where_all_are_willing(scheme: Scheme, given: Scenario, demand: Demand, span: _Span) -> Iterator[Part]:
    lab, options, everybody, (fixed, deadline, limit) = scheme.lab, scheme.lab.options, scheme.everybody, span
    quitting = days_to_quit(given, demand, fixed or limit)
    first = min(max(20 if lab.quick else 30, _ROUNDS_OF_QUITTING * (quitting or 0)), limit)
    yield Heading("Critical mass")
    is_served = scheme.daily("served", max(first, fixed or 0)).any()
    pool = Verdict(f"There is no critical mass: nobody is ever served, even in a pool of all {everybody:,} people.")
    if quitting is None:
        why = (
            f"There is no answer: people travel too seldom to quit. That takes {trips_to_quit(given)} failures, and "
            f"most do not travel so often in {counted(fixed or limit, 'day')}, so staying says nothing of the scheme."
        )
        lab.findings |= {"critical_mass": None, "founders": None, "why": (why := why if is_served else pool.why)}
        yield why
        return
    days = fixed or (settled_after(scheme, first, limit) if is_served else first)
    later = max(days, first)
    pool = pool_needed(scheme, days, later) if is_served else pool
    yield pool.why
    if is_served and not fixed:
        yield f"Runs are made longer while the answer could change, up to a limit of {limit} days. These had {days}."
    pools = scheme.pools(3 if lab.quick else 5) if is_served else [everybody]
    if is_served:
        yield from _map(scheme, days, pools[::-1], options.goodwills[:1] if lab.quick else options.goodwills)

    yield Heading("Founders")
    founders = founders_needed(scheme, deadline, max(later, deadline))
    yield founders.why
    lab.opening += [pool.why, founders.why.partition(" By day ")[0]]  # the rest is about the chart below
    starts = {"no founders": 0, "half are founders": everybody // 2, "all are founders": everybody}
    curves = {name: scheme.runs(max(later, deadline), None, count).by_day(SHARE, 0) for name, count in starts.items()}
    yield Lines(f"Regulars among {everybody:,} people, by how they began", "Day", "Regulars (%)", curves)
    _state(lab, pool, founders)

    short = [each for each in pools if not is_served or scheme.shares(days, each).mean() < scheme.target]
    people = options.launch_pool or max(short or pools[-1:])
    tried = given.with_settings({"days": deadline, "demand.pool": people})
    yield Heading("Launch policies")
    yield from compare_policies(lab, tried, demand, scheme.reps, _policy_days(options, span), quitting, people)


def _policy_days(options: Options, span: _Span) -> int:
    return options.launch_days or max(span.given // 3, 1)


def _state(lab: Lab, pool: Verdict, founders: Verdict) -> None:
    lab.findings |= {
        "critical_mass": pool.people and plain(pool.people),
        "founders": founders.people and plain(founders.people),
        "why": f"{pool.why} {founders.why}",
    }


def _map(scheme: Scheme, days: int, pools: list[int], others: tuple[float, ...]) -> Iterator[Part]:
    """Yield the share of regulars by pool and, if the adoption rule has such a key, by starting goodwill."""
    own, title = dict(scheme.scenario.adoption or {}).get("goodwill"), f"Regulars after {counted(days, 'day')} (%)"
    curves = {"regulars (%)": {pool: scheme.runs(days, pool).estimate(SHARE, 0) for pool in pools}}
    if goodwills := [] if own is None else sorted({own, *others}):
        vary: dict[str, list[Any]] = {"demand.pool": pools, "adoption.goodwill": goodwills}
        grid = scheme.lab.sweep(scheme.scenario, vary, reps=scheme.reps, set={"days": days})
        curves = {f"goodwill {g:g}": grid.curve(SHARE, "demand.pool", {"adoption.goodwill": g}) for g in goodwills}
    rows = [{"pool": pool} | {name: each[pool] for name, each in curves.items()} for pool in pools]
    yield Table(title, rows, digits=1)
    yield Lines(title, "Pool (people)", "Regulars (%)", curves, log_x=True)
    if goodwills:
        cells = {(pool, each): curves[f"goodwill {each:g}"][pool] for pool in pools for each in goodwills}
        yield HeatMap(title, "Pool (people)", "Starting goodwill", "Regulars (%)", cells)
