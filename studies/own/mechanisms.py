"""Every mechanism on the same people: who is served, what is saved and paid, who can lie, and who stays."""

import time
from collections.abc import Iterator
from typing import Any

from pydantic import Field

from ...environment.demand import Demand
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
from .choosing import best_case, counting_regulars
from .fleet_cost import full_cost, full_cost_words

ANY_SCENARIO = True
FIGURES = {
    "success_pct": "served (%)",
    "distance_saved_pct": "distance saved (%)",
    "mean_fare": "mean fare",
    "centre_balance": "centre's balance",
}
CHOICE_FIGURES = {
    "asked_pct": "trips asked for (%)",
    "success_pct": "of those, served (%)",
    "share_scheme_pct": "trips in the scheme (%)",
    "car_distance_change_pct": "change in all car distance (%)",
    "mean_fare": "mean fare",
    "centre_balance": "centre's balance",
}
_STATION = {
    "seed": 1,
    "city": {"kind": "plane", "unit": "km", "width": 14, "height": 14},
    "demand": {"kind": "hub", "people": 1000, "duration": 30, "driver_share": 0.3},
    "costs": {"per_distance": 0.2, "per_hour": 8, "delay_per_hour": 4},
    "modes": {"bus": {"speed": 20, "wait": 12, "fare": 1.5}},
    "choice": {"shares": {"carpool": 0.1, "bus": 0.4}, "stranger": 1},
    "centre": {"interval": 3},
}
_PEOPLE_A_VEHICLE = 10
_MOST_AUDITED = 30  # requests, where people choose; each lie replays all of them
_STAYING = (
    "Who is still riding is from other runs ({}), in which people refuse losses and quit if they gain too little: "
    "the members who were served in the last five days, as a share of everybody."
)


class Options(Settings):
    days: int | None = Field(
        None,
        ge=0,
        description="After how many days regulars are counted; 0 for never. "
        "Unset: 60, or 8 with --quick. With [choice], how long runs last. Unset: 10, or 2 with --quick.",
    )
    reward: float = Field(1.0, ge=0, description="The reward to each rider and driver in a second count; 0 for none.")
    agents: int | None = Field(
        None, ge=0, description="How many people each audit tries. Unset: 4; 2 with [choice]; 1 with --quick."
    )


def study(lab: Lab) -> Iterator[Part]:
    town = {"demand.people": 300 if lab.quick else 3000, "choice.stranger": 1, "adoption": None, "launch": None}
    first = lab.scenario("town", town)
    cases = {"To work" if lab.chosen_scenario is None else "The scenario": first}
    if lab.chosen_scenario is None and not lab.quick:
        cases["Home from a station"] = lab.scenario(_STATION)
    for title, scenario in cases.items():
        yield from (_where_people_choose if scenario.choice else _where_all_are_willing)(lab, title, scenario)
    if not first.choice:
        yield from best_case(lab)


def _where_people_choose(lab: Lab, title: str, scenario: Scenario) -> Iterator[Part]:
    from ...simulation.running import run_to_end
    from ...simulation.scenario.demand import build_demand

    demand, reps, reward = build_demand(scenario), lab.reps(3), lab.options.reward
    days = lab.options.days or (2 if lab.quick else 10)
    days = min(days, demand.days) if demand.days > 1 else days
    one_day = counting_regulars(scenario).with_settings({"days": 1, "launch": None})
    with noting():
        probe = one_day.with_settings({} if one_day.mechanism.kind in schemes() else {"mechanism.kind": "greedy"})
        asking = run_to_end(probe.with_settings(_paid(probe, reward)), demand=demand).summary["trips"]
    entrants = _Entrants(lab, one_day, demand, asking, reward)
    figures = CHOICE_FIGURES | ({} if lab.options.days == 0 else {"regulars_pct": f"regulars on day {days} (%)"})
    yield Heading(title)
    yield (
        f"{len(demand.people):,} people who choose how to travel, for {counted(days, 'day')}, {times(reps)}. Under a "
        f"fleet everybody asks as a rider. Fleets have {counted(entrants.vehicles, 'vehicle')}. {entrants.fleet_cost}"
    )
    for paid in dict.fromkeys([0.0, reward]):
        rows: list[dict[str, Any]] = []
        for kind, rules in entrants.rules.items():
            sweep = lab.sweep(rules, reps=reps, set=_paid(rules, paid) | {"days": days, "record.trips": False})
            rows.append({"mechanism": kind, **{words: sweep.estimate(figure) for figure, words in figures.items()}})
        case = f"{title}, with a reward of {paid:g} each" if paid else title
        yield Table(case, rows, digits=2)
    share, distance = (_column(rows, figures[each]) for each in ("share_scheme_pct", "car_distance_change_pct"))
    if not lab.opening:
        lab.opening += spread(f"{case}: for the same {len(demand.people):,} people, the scheme's share", share, "%")
        lab.opening += spread("The change in all car distance", distance, "%")
        lab.opening += spread("The operator's balance", _column(rows, figures["centre_balance"]))
    note = (
        f"Of the first day of one run. The audit has a pool in which at most about {_MOST_AUDITED} ask; "
        "finding no gain is no proof that there is none."
    )
    yield Table(f"{case}: time and audit", [{"mechanism": kind} | row for kind, row in entrants.trials.items()], note)
    yield from entrants.refusals
    yield Bars(f"{case}: trips in the scheme", "Share of all trips (%)", share)
    yield Bars(f"{case}: all car distance", "Change (%)", distance, zero_line=True)


def _where_all_are_willing(lab: Lab, title: str, scenario: Scenario) -> Iterator[Part]:
    from ...simulation.scenario.demand import build_demand

    demand, reps, long_reps = build_demand(scenario), lab.reps(10), lab.reps(3)
    entrants = _Entrants(lab, scenario, demand, len(demand.people))
    days = (8 if lab.quick else 60) if lab.options.days is None else lab.options.days
    days = min(days, demand.days) if demand.days > 1 else days
    staying = {f"still riding on day {days} (%)": 0.0} if days else {}
    if days and lab.options.reward and not lab.quick:
        staying[f"still riding, with a reward of {lab.options.reward:g} each (%)"] = lab.options.reward
    rows: list[dict[str, Any]] = []
    refusals = list(entrants.refusals)
    for kind, rules in entrants.rules.items():
        sweep = lab.sweep(rules, reps=reps, set={"record.trips": False})
        row = {"mechanism": kind, **{words: sweep.estimate(figure) for figure, words in FIGURES.items()}}
        row |= entrants.trials[kind]
        for column, reward in staying.items():
            row[column] = None
            if "refusals" in MECHANISMS.find(kind).supports:
                keys = _weighing(scenario) | _paid(rules, reward) | {"days": days, "record.trips": False}
                row[column] = lab.sweep(rules, reps=long_reps, set=keys).estimate("regulars_pct")
        if staying and "refusals" not in MECHANISMS.find(kind).supports:
            refusals.append(f"Who stays under {kind} is not known: it does not say that its offers can be refused.")
        rows.append(row)

    if not lab.opening:
        served, saved, _, balance = (_column(rows, words) for words in FIGURES.values())
        lab.opening += spread(f"{title}: for the same {len(demand.people):,} people, the share served", served, "%")
        lab.opening += spread("The share of distance saved, against everybody driving alone,", saved, "%")
        lab.opening += spread("The operator's balance", balance)
    yield Heading(title)
    yield (
        f"{len(demand.people):,} people, {times(reps)}. Fleet mechanisms have {counted(entrants.vehicles, 'vehicle')} "
        f"and carry nobody whose role is driver. {entrants.fleet_cost} The time and the "
        "audit are of one run; finding no gain is no proof that there is none."
    )
    yield Table(title, rows, _STAYING.format(times(long_reps)) * bool(days))
    yield from refusals
    for words in [*list(FIGURES.values())[:2], *staying]:
        yield Bars(f"{title}: {words}", words.capitalize(), _column(rows, words))


class _Entrants:
    """The mechanisms that can run a scenario in which about `asking` people want a ride, each timed and audited."""

    def __init__(self, lab: Lab, scenario: Scenario, demand: Demand, asking: int, reward: float = 0.0) -> None:
        from ...simulation.vehicles import vehicles_of

        own, priced = vehicles_of(scenario.fleet, demand, Streams(scenario.seed)), full_cost(scenario, demand)
        self.vehicles = len(own) or max(asking // _PEOPLE_A_VEHICLE, 1)
        self.fleet_cost = full_cost_words(scenario.with_settings(priced))
        self.rules: dict[str, Scenario] = {}
        self.trials: dict[str, dict[str, Any]] = {}
        self.refusals: list[str] = []
        agents = (1 if lab.quick else 2 if scenario.choice else 4) if lab.options.agents is None else lab.options.agents
        is_cut = scenario.choice and asking > _MOST_AUDITED
        few = {"demand.pool": max(len(demand.people) * _MOST_AUDITED // asking, 1)} if is_cut else {}
        for kind in schemes():
            changes: dict[str, Any] = {"mechanism.kind": kind, "fallback": None, "launch": None, "fleet.vehicles": None}
            if MECHANISMS.find(kind).uses_fleet:
                changes |= {"centre.horizon": "rolling", "fleet.vehicles": self.vehicles} | priced
            try:
                with noting():
                    rules = scenario.with_settings(changes)
                    tried = rules.with_settings(_paid(rules, reward))
                    seconds = _seconds(tried, demand)
            except InputError as error:
                self.refusals.append(f"{kind} is left out: {error}.")
                continue
            self.rules[kind], self.trials[kind] = (
                rules,
                {"seconds": seconds} | (_audited(tried.with_settings(few), agents) if agents else {}),
            )


def _seconds(rules: Scenario, demand: Demand) -> float:
    from ...simulation.running import run_to_end

    run_to_end(rules, demand=demand)  # compiles the kernels, which is not timed
    began = time.process_time()
    run_to_end(rules, demand=demand)
    return time.process_time() - began


def _audited(rules: Scenario, agents: int) -> dict[str, Any]:
    from ...experiments.audit.auditing import audit

    found = audit(rules, agents=agents)
    liars = f"{found.manipulable} of {found.agents_tried}"
    return {"gain by lying": liars, "largest gain": found.largest_gain, "pay too much": found.worse_off}


def _paid(rules: Scenario, reward: float) -> dict[str, Any]:
    """Return the keys that pay a reward to each rider, and to each driver where there are any."""
    paid = ["incentives.rider", "incentives.driver"][: 1 if rules.uses_fleet else 2]
    return dict.fromkeys(paid if reward else [], reward)


def _column(rows: list[dict[str, Any]], name: str) -> dict[str, Any]:
    return {row["mechanism"]: row[name] for row in rows}


def _weighing(scenario: Scenario) -> dict[str, Any]:
    """Return what makes people weigh offers and leave. What the scenario does not say is as in `launch`."""
    launch = load_scenario("launch").tables()
    changes: dict[str, Any] = {"behaviour.refuse_losses": True}
    if not scenario.costs.per_hour:
        changes |= {f"costs.{key}": launch["costs"][key] for key in ("per_hour", "hassle")}
    if scenario.adoption is None:
        changes["adoption"] = launch["adoption"] | {"founders": 1.0}
    return changes
