"""What carpools save, and what their payments cost the centre (Kamar and Horvitz, 2009, sections 4.2 and 5)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...experiments.sweeps.intervals import Estimate, estimate
from ...experiments.sweeps.result import SweepResult
from ...reports.parts import Bars, Comparison, Lines, Part, Table
from ...runtime.arrays import Floats
from ...simulation.results.labels import times
from ...simulation.results.ranges import possible_range
from ..agreement import what_agrees
from ..lab import Lab

Changes = dict[str, Any]

MILE = 1.609344
FUEL, TIME = 0.07, 4.8  # dollars a mile and an hour
WINDOW = 90  # minutes either way; it stands for the paper's lack of any window
TRIPS, COST = "car_trips_saved_pct", "total_value_pct"
PAPER = {
    "Fewer car trips": 41,
    "Less cost": 14,
    "More CO2 saved, fuel $0.035 to $0.14": 25,
    "Less CO2 saved, time $0 to $9.60": 29.6,
    "Local VCG: deficit, time $0": 55,
    "Local VCG: deficit, time $9.60": 79,
    "Local VCG: not worse off": 99.7,
}
_IN_WORDS = {
    "Fewer car trips": "car trips",
    "Less cost": "cost",
    "More CO2 saved, fuel $0.035 to $0.14": "the effect of fuel",
    "Less CO2 saved, time $0 to $9.60": "the effect of time",
    "Local VCG: deficit, time $0": "the deficit when time is free",
    "Local VCG: deficit, time $9.60": "the deficit when time is dear",
}


def cognitive_cost(saving: float) -> float:
    """Return the dollars an hour of driving that Figure 10's total implies, if carpools saved this share of the cost.

    This is an inference. It takes the total of $923.17 to be for the 215 morning trips, of 21 km and 26 minutes.
    """
    alone, hours = 923.17 / (1 - saving) / 215, 26 / 60
    return round((alone - FUEL * 21 / MILE) / hours - TIME, 1)


def town(quick: bool) -> Changes:
    """With fewer sites, many people would start from the very same point, which makes sharing too easy."""
    return {"demand.people": 30 if quick else 215, "demand.zones": 100 if quick else 1000}


def prices(fuel: float = FUEL, time: float = TIME) -> Changes:
    """The paper gives no price for a delay. Here it is half that of travelling."""
    return {"costs.per_distance": fuel / MILE, "costs.per_hour": time, "costs.delay_per_hour": time / 2}


def notice(minutes: int) -> Changes:
    """Requests come so long before the preferred time, and nobody can leave before they ask."""
    clock = {"centre.horizon": "rolling", "centre.interval": 15}
    return clock | {"mechanism.cars": "unlimited", "demand.early": minutes, "demand.lead": 0}


_ONE_WORKPLACE: Changes = {"demand.workplaces": 1}
_EITHER_WAY = _ONE_WORKPLACE | {"demand.early": WINDOW, "demand.flexibility": WINDOW}
LAST = _EITHER_WAY | {"demand.driving_per_hour": cognitive_cost(0.14)}
STEPS: dict[str, Changes] = {
    "(1) scattered": {},
    "(2) one workplace": _ONE_WORKPLACE,
    f"(3) {WINDOW} minutes either way": _EITHER_WAY,
    "(4) inferred cognitive cost": LAST,
}


class _Runs:
    """Each setting is run once. Payments do not change who shares, so local VCG's runs serve for every figure."""

    def __init__(self, lab: Lab) -> None:
        self.people, self.reps = town(lab.quick)["demand.people"], lab.reps(5)
        self._base = town(lab.quick) | prices() | {"mechanism.payments": "local-vcg", "record.trips": False}
        self._lab, self._sweeps = lab, dict[str, SweepResult]()

    def samples(self, figure: str, changes: Changes) -> Floats:
        setting = self._base | changes
        if (key := repr(sorted(setting.items()))) not in self._sweeps:
            self._sweeps[key] = self._lab.sweep("carpool", set=setting, reps=self.reps)
        return self._sweeps[key].samples(figure, 0)

    def mean(self, figure: str, changes: Changes) -> Estimate:
        return estimate(self.samples(figure, changes), possible_range(figure, {"mechanism": {"kind": "carpool"}}))

    def ratio(self, figure: str, above: Changes, below: Changes) -> Floats:
        return _percent(self.samples(figure, above), self.samples(figure, below))

    def deficit(self, changes: Changes) -> Estimate:
        shares = _percent(-self.samples("centre_balance", changes), self.samples("total_value", changes))
        return estimate(shares.round(4) + 0.0)

    def savings(self, title: str, settings: dict[str, Changes]) -> Table:
        figures = {"Fewer car trips (%)": TRIPS, "Less cost (%)": COST, "CO2 saved (kg a day)": "co2_saved"}
        rows = [
            {"Setting": label} | {name: self.mean(figure, changes) for name, figure in figures.items()}
            for label, changes in settings.items()
        ]
        return Table(title, rows, digits=1)

    def papers_figures(self, step: Changes) -> dict[str, Estimate]:
        free, dear = step | prices(time=0.0), step | prices(time=2 * TIME)
        ours = (
            self.mean(TRIPS, step),
            self.mean(COST, step),
            estimate(self.ratio("co2_saved", step | prices(2 * FUEL), step | prices(FUEL / 2)) - 100),
            estimate(100 - self.ratio("co2_saved", dear, free)),
            self.deficit(free),
            self.deficit(dear),
            self.mean("not_worse_off_pct", step),
        )
        return dict(zip(PAPER, ours, strict=True))


def _percent(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(100 * part, whole, out=np.full(len(part), np.nan), where=whole > 0))


def study(lab: Lab) -> Iterator[Part]:
    runs = _Runs(lab)
    yield (
        f"{runs.people} commuters go to work and home, 22.5 km each way on average, {times(runs.reps)} in each "
        "setting. Fuel costs $0.07 a mile and time $4.80 an hour unless a row says otherwise. The paper's traces are "
        "not public, so four steps move towards its likely setting, and each keeps the one before. The cognitive cost "
        f"of ${cognitive_cost(0.14):.2f} an hour is an inference from its Figure 10, not a figure that it states."
    )
    yield from _steps(lab, runs)
    yield from _at_the_last_step(runs)
    yield from _other_rules(runs)


def _steps(lab: Lab, runs: _Runs) -> Iterator[Part]:
    found = {name: runs.papers_figures(step) for name, step in STEPS.items()}
    bars = {f"{figure} {name}": (figure, name) for figure in ("Fewer car trips", "Less cost") for name in STEPS}
    yield Bars(
        "What carpools save, step by step",
        "Saved (%)",
        {label: found[name][figure] for label, (figure, name) in bars.items()},
        paper={label: PAPER[figure] for label, (figure, _) in bars.items()},
    )
    rows = [
        {"Figure": figure} | ({} if lab.quick else {"Paper": paper}) | {name: found[name][figure] for name in STEPS}
        for figure, paper in PAPER.items()
    ]
    note = "Deficits are shares of the total value. A run that saves nothing is left out of a ratio."
    yield Table("The four steps (%)", rows, note, digits=1)
    *_, before, last = found.values()
    lab.opening = ["We take one workplace, free departures and an inferred cognitive cost.", verdict(before, last)]
    short_notice = estimate(runs.ratio("total_value", LAST | notice(60), LAST))
    yield Comparison(
        "The last step (%)",
        [
            *((figure, paper, last[figure]) for figure, paper in PAPER.items()),
            ("Value at 60 minutes' notice, of the scheduled", 86.5, short_notice),
        ],
    )


def verdict(before: Mapping[str, Estimate], last: Mapping[str, Estimate]) -> str:
    """Return which of the paper's figures we come near to, without the inferred cognitive cost and then with it."""
    steps = ((" without that cost", before, list(_IN_WORDS)[:2]), ("", last, list(_IN_WORDS)))
    claims = {
        f"{_IN_WORDS[each]}{when}, {ours[each].mean:.0f}% against {PAPER[each]:g}%": [(PAPER[each], ours[each])]
        for when, ours, figures in steps
        for each in figures
    }
    return what_agrees(claims, within=20)  # wide, since the paper's setting can only be guessed


def _at_the_last_step(runs: _Runs) -> Iterator[Part]:
    settings = {
        "the last step": {},
        **{f"fuel ${fuel} a mile": prices(fuel) for fuel in (FUEL / 2, 2 * FUEL)},
        **{f"time ${time:.2f} an hour": prices(time=time) for time in (0.0, 2 * TIME)},
        f"cognitive cost ${cognitive_cost(0.0):.2f} an hour": {"demand.driving_per_hour": cognitive_cost(0.0)},
        "a delay costs as much as travel": {"costs.delay_per_hour": TIME},
        "five workplaces": {"demand.workplaces": 5},
        **{f"{cars} cars": {"mechanism.cars": cars} for cars in ("limited", "unlimited")},
        **{f"unlimited cars, {minutes} minutes' notice": notice(minutes) for minutes in (15, 60)},
    }
    yield runs.savings("One change to the last step", {label: LAST | each for label, each in settings.items()})
    crowds = {count: LAST | {"demand.people": count} for count in (round(runs.people * x) for x in (0.25, 0.5, 1, 2))}
    curves = {
        name: {count: runs.mean(figure, changes) for count, changes in crowds.items()}
        for name, figure in (("car trips", TRIPS), ("cost", COST))
    }
    yield Lines("Efficiency and the number of people", "People", "Saved (%)", curves, log_x=True)
    yield runs.savings("The number of people", {f"{count} people": changes for count, changes in crowds.items()})


def _other_rules(runs: _Runs) -> Iterator[Part]:
    yield "The exact cover and full VCG cost too much at the last step, so the tables below are for the first."
    lots = [[75 + east, 75 + north] for east in (-10, 10) for north in (-10, 10)]
    settings: dict[str, Changes] = {
        "the first step": {},
        "exact cover": {"mechanism.cover": "exact"},
        "walks of up to 500 m": {"mechanism.walk_radius": 0.5},
        "four park-and-ride lots": {"mechanism.lots": lots},
    }
    yield runs.savings("Covers and meeting points", settings)
    rows = [
        {
            "Rule": rule,
            "Not worse off (%)": runs.mean("not_worse_off_pct", {"mechanism.payments": rule}),
            "Deficit (% of value)": runs.deficit({"mechanism.payments": rule}),
        }
        for rule in ("threshold", "local-vcg", "vcg", "fuel-split")
    ]
    yield Table("Payments", rows, digits=1)
