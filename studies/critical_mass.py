"""How large a pool keeps a scheme alive, and which launch policy keeps members most cheaply? For any scenario."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import Field

from ..environment.arrays import Floats
from ..environment.errors import InputError
from ..environment.settings import Settings
from ..experiments.sweeps.intervals import estimate
from ..reports.parts import Bars, Heading, HeatMap, Lines, Part, Table
from ..simulation.results.labels import counted, times
from ..simulation.scenario.scenario import Scenario
from ._crossing import crossings
from ._fleet_cost import full_cost, full_cost_words
from ._policies import policies
from .lab import Lab

ANY_SCENARIO = True
SHARE = "members_pct"


class Options(Settings):
    share: float = Field(0.5, gt=0, lt=1, description="The share of the pool that should still be active.")
    days: int | None = Field(None, ge=1, description="After how many days. Unset: the scenario's days, or 30.")
    goodwills: tuple[float, ...] = Field((2, 5, 10), description="The starting goodwills on the map.")
    launch_days: int | None = Field(None, ge=1, description="How long policies last. Unset: a third of the days.")
    launch_pool: int | None = Field(
        None, ge=2, description="The pool on which policies are tried. Unset: the largest on the map that falls short."
    )


def study(lab: Lab) -> Iterator[Part]:
    from ..simulation.scenario.demand import build_demand

    options: Options = lab.options
    given = lab.scenario("adoption", {"demand.people": 400, "days": 10} if lab.quick else None)
    demand = build_demand(given)
    everybody = len(demand.people)
    days = options.days or given.days or (demand.days if demand.days > 1 else 10 if lab.quick else 30)
    if everybody < 2 or days > demand.days > 1:
        needs = f"two people and {counted(days, 'day')} of trips"
        raise InputError(f"this study needs {needs}; the demand has {everybody} and {demand.days}")
    goodwill = getattr(given.adoption, "goodwill", 5.0)
    scenario = given.with_settings({"days": days, "adoption.goodwill": goodwill, "record.trips": False, "launch": None})
    reps, target = lab.reps(5), 100 * options.share
    yield (
        f"Pools are drawn at random from the scenario's {everybody:,} people, {times(reps)} each. A person is active "
        f"who has joined and has not quit by the end of day {days}. No launch policy applies until the last section."
    )

    def active(pool: int, credit: float = goodwill) -> Floats:
        return lab.sweep(scenario, [{"demand.pool": pool, "adoption.goodwill": credit}], reps=reps).samples(SHARE, 0)

    pools = sorted({max(2, round(everybody / 2**halvings)) for halvings in range(3 if lab.quick else 5)})
    goodwills = sorted({goodwill, *(options.goodwills[:1] if lab.quick else options.goodwills)})
    grid = lab.sweep(scenario, {"demand.pool": pools, "adoption.goodwill": goodwills}, reps=reps)
    curves = {each: grid.curve(SHARE, "demand.pool", {"adoption.goodwill": each}) for each in goodwills}
    title = f"Active after {counted(days, 'day')} (%)"
    yield Heading("Pool and goodwill")
    yield Table(
        title,
        [{"pool": pool} | {f"goodwill {each:g}": curves[each][pool] for each in goodwills} for pool in pools],
        digits=1,
    )
    cells = {(pool, each): curves[each][pool] for pool in pools for each in goodwills}
    yield HeatMap(title, "Pool (people)", "Starting goodwill", "Active (%)", cells)
    yield Lines(title, "Pool (people)", "Active (%)", {f"goodwill {g:g}": curves[g] for g in goodwills}, log_x=True)

    yield Heading("Critical mass")
    smallest = crossings(active, pools, target, refinements=1 if lab.quick else 2)
    yield from _verdict(
        smallest, f"{target:g}% active after {counted(days, 'day')}, with goodwill {goodwill:g}", everybody
    )

    short = [pool for pool in pools if active(pool).mean() < target]
    pool = options.launch_pool or max(short or pools[:1])
    launch_days = options.launch_days or max(days // 3, 1)
    launched = scenario.with_settings({"demand.pool": pool} | full_cost(given, demand))
    yield from _compare_policies(lab, launched, policies(given, pool, launch_days, demand), reps)


def _verdict(smallest: Floats, goal: str, everybody: int) -> Iterator[Part]:
    missed = int(np.isinf(smallest).sum())
    if missed == len(smallest):
        yield (
            f"Critical mass is not reached: even a pool of all {everybody:,} people does not keep {goal}. A larger "
            "pool may, but this scenario has no more people to draw on."
        )
    elif missed:
        yield (
            f"Critical mass is about {everybody:,} people or more: all of them kept {goal} in only "
            f"{len(smallest) - missed} of {len(smallest)} replications, so no interval can be given."
        )
    else:
        found = estimate(smallest)
        yield f"The critical mass is about {smallest.mean():,.0f} people: the smallest pool that keeps {goal}."
        row = {"smallest pool": found, "least of the replications": smallest.min(), "greatest": smallest.max()}
        yield Table("Critical mass (people)", [row], digits=0, note="The interval is the 95% interval of the mean.")


def _compare_policies(
    lab: Lab, scenario: Scenario, offered: dict[str, list[dict[str, Any]]], reps: int
) -> Iterator[Part]:
    runs = {
        name: lab.sweep(scenario.with_settings({"launch": launch}), [{}], reps=reps)
        for name, launch in {"none": [], **offered}.items()
    }
    rows = []
    for name, sweep in runs.items():
        members = sweep.samples("members", 0)
        extra = estimate(members - runs["none"].samples("members", 0))
        cost = runs["none"].samples("centre_balance", 0) - sweep.samples("centre_balance", 0)
        is_policy, helps = name != "none", extra.low > 0
        rows.append(
            {
                "policy": name,
                "active (%)": sweep.estimate(SHARE, 0),
                "extra members": extra if is_policy else None,
                "cost": estimate(cost) if is_policy else None,
                "cost a member": estimate(cost[members > 0] / members[members > 0]) if is_policy else None,
                "cost an extra member": cost.mean() / extra.mean if helps else None,
            }
        )
    yield Heading("Launch policies")
    yield Table(
        f"Launch policies for a pool of {scenario.demand.pool:,}",
        rows,
        note="Cost is how much lower the centre's balance ends than with no policy, on the same people. "
        f"{full_cost_words(scenario)} The last column is blank where the extra members could be chance.",
    )
    yield Lines(
        "Active, by policy", "Day", "Active (%)", {name: sweep.by_day(SHARE, 0) for name, sweep in runs.items()}
    )
    yield Bars("Active at the end", "Active (%)", {name: sweep.estimate(SHARE, 0) for name, sweep in runs.items()})
