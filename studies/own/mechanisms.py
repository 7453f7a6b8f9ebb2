"""Every mechanism on the same people: who is served, what is saved and paid, who can lie, and who stays."""

import time
from collections.abc import Iterator
from typing import Any

from pydantic import Field

from ...mechanisms.registry import MECHANISMS, schemes
from ...reports.parts import Bars, Heading, Part, Table
from ...runtime.errors import InputError, noting
from ...runtime.settings import Settings
from ...runtime.streams import Streams
from ...simulation.results.labels import counted, times
from ...simulation.scenario.files import load_scenario
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab
from ..opening import spread
from .fleet_cost import full_cost, full_cost_words

ANY_SCENARIO = True
FIGURES = {
    "success_pct": "served (%)",
    "distance_saved_pct": "distance saved (%)",
    "mean_fare": "mean fare",
    "centre_balance": "centre's balance",
}
_PEOPLE_A_VEHICLE = 10
_STAYING = (
    "Who is still riding is from other runs ({}), in which people refuse losses and quit if they gain too little: "
    "the members who were served in the last five days, as a share of everybody."
)


class Options(Settings):
    days: int | None = Field(
        None, ge=0, description="After how many days regulars are counted; 0 for never. Unset: 60, or 8 with --quick."
    )
    reward: float = Field(1.0, ge=0, description="The reward to each rider and driver in a second count; 0 for none.")
    agents: int | None = Field(None, ge=0, description="How many people each audit tries. Unset: 4, or 1 with --quick.")


def study(lab: Lab) -> Iterator[Part]:
    people = 24 if lab.quick else 120
    across = {"seed": 1, "demand": {"people": people, "duration": 40, "lead": 10}, "centre": {"interval": 2}}
    yield from _compare(lab, "Across town" if lab.chosen_scenario is None else "The scenario", lab.scenario(across))
    if lab.chosen_scenario is None and not lab.quick:
        hub = {"seed": 1, "city": {"kind": "plane", "width": 14, "height": 14}, "centre": {"interval": 3}}
        hub |= {"demand": {"kind": "hub", "people": 60, "duration": 30, "driver_share": 0.3}, "fleet": {"vehicles": 10}}
        yield from _compare(lab, "Home from a station", lab.scenario(hub))


def _weighing(scenario: Scenario) -> dict[str, Any]:
    """Return what makes people weigh offers and leave. What the scenario does not say is as in `launch`."""
    launch = load_scenario("launch").tables()
    changes: dict[str, Any] = {"behaviour.refuse_losses": True}
    if not scenario.costs.per_hour:
        changes |= {f"costs.{key}": launch["costs"][key] for key in ("per_hour", "hassle")}
    if scenario.adoption is None:
        changes["adoption"] = launch["adoption"] | {"founders": 1.0}
    return changes


def _compare(lab: Lab, title: str, scenario: Scenario) -> Iterator[Part]:
    from ...experiments.audit.auditing import audit
    from ...simulation.running import run_to_end
    from ...simulation.scenario.demand import build_demand
    from ...simulation.vehicles import vehicles_of

    demand, reps, long_reps = build_demand(scenario), lab.reps(10), lab.reps(3)
    vehicles = len(vehicles_of(scenario.fleet, demand, Streams(scenario.seed)))
    vehicles = vehicles or max(len(demand.people) // _PEOPLE_A_VEHICLE, 1)
    priced = full_cost(scenario, demand)
    agents = (1 if lab.quick else 4) if lab.options.agents is None else lab.options.agents
    days = (8 if lab.quick else 60) if lab.options.days is None else lab.options.days
    days = min(days, demand.days) if demand.days > 1 else days
    staying = {f"still riding on day {days} (%)": 0.0} if days else {}
    if days and lab.options.reward and not lab.quick:
        staying[f"still riding, with a reward of {lab.options.reward:g} each (%)"] = lab.options.reward
    rows: list[dict[str, Any]] = []
    refusals = []
    for kind in schemes():
        changes: dict[str, Any] = {"mechanism.kind": kind, "fallback": None, "launch": None, "fleet.vehicles": None}
        if MECHANISMS.find(kind).uses_fleet:
            changes |= {"centre.horizon": "rolling", "fleet.vehicles": vehicles} | priced
        try:
            with noting():
                rules = scenario.with_settings(changes)
                run_to_end(rules, demand=demand)  # compiles the kernels, which is not timed
                began = time.process_time()
                run_to_end(rules, demand=demand)
                seconds = time.process_time() - began
        except InputError as error:
            refusals.append(f"{kind} is left out: {error}.")
            continue
        sweep = lab.sweep(rules, reps=reps, set={"record.trips": False})
        row = {"mechanism": kind, **{words: sweep.estimate(figure) for figure, words in FIGURES.items()}}
        row["seconds"] = seconds
        if agents:
            found = audit(rules, agents=agents)
            row["gain by lying"] = f"{found.manipulable} of {found.agents_tried}"
            row |= {"largest gain": found.largest_gain, "pay too much": found.worse_off}
        for column, reward in staying.items():
            row[column] = None
            if "refusals" in MECHANISMS.find(kind).supports:
                paid = ["incentives.rider", "incentives.driver"][: 1 if rules.uses_fleet else 2] if reward else []
                keys = _weighing(scenario) | dict.fromkeys(paid, reward) | {"days": days, "record.trips": False}
                row[column] = lab.sweep(rules, reps=long_reps, set=keys).estimate("regulars_pct")
        if staying and "refusals" not in MECHANISMS.find(kind).supports:
            refusals.append(f"Who stays under {kind} is not known: it does not say that its offers can be refused.")
        rows.append(row)

    def by_mechanism(column: str) -> dict[str, Any]:
        return {row["mechanism"]: row[column] for row in rows}

    if not lab.opening:
        served, saved, _, balance = map(by_mechanism, FIGURES.values())
        lab.opening += spread(f"{title}: for the same {len(demand.people):,} people, the share served", served, "%")
        lab.opening += spread("The share of distance saved, against everybody driving alone,", saved, "%")
        lab.opening += spread("The operator's balance", balance)
    yield Heading(title)
    yield (
        f"{len(demand.people):,} people, {times(reps)}. Fleet mechanisms have {counted(vehicles, 'vehicle')} "
        f"and carry nobody whose role is driver. {full_cost_words(scenario.with_settings(priced))} The time and the "
        "audit are of one run; finding no gain is no proof that there is none."
    )
    yield Table(title, rows, _STAYING.format(times(long_reps)) * bool(days))
    yield from refusals
    for words in [*list(FIGURES.values())[:2], *staying]:
        yield Bars(f"{title}: {words}", words.capitalize(), by_mechanism(words))
