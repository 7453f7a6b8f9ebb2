"""What carpools save, and what their payments cost the centre (Kamar and Horvitz, 2009, sections 4.2 and 5)."""

from collections.abc import Iterator
from typing import Any

from ..environment.arrays import Floats
from ..experiments.sweeps.intervals import Estimate, estimate
from ..experiments.sweeps.result import SweepResult
from ..reports.parts import Comparison, Lines, Part, Table
from ..simulation.results.labels import times
from ..simulation.results.ranges import possible_range
from .lab import Lab

MILE = 1.609344
FUEL = (0.035, 0.07, 0.14)  # dollars a mile
TIME = (0.0, 4.8, 9.6)  # dollars an hour
NOTICE = (5, 15, 30, 60)
CARS = ("own", "limited", "unlimited")
RULES = ("threshold", "local-vcg", "vcg", "fuel-split")
TRIPS, COST = "car_trips_saved_pct", "total_value_pct"


def prices(fuel: float = 0.07, time: float = 4.8) -> dict[str, Any]:
    """The paper gives no price for a delay. Here it is half that of travelling."""
    return {"costs.per_distance": fuel / MILE, "costs.per_hour": time, "costs.delay_per_hour": time / 2}


def study(lab: Lab) -> Iterator[Part]:
    people, reps = 100 if lab.quick else 215, lab.reps(5)
    base = {"demand.people": people, "record.trips": False, **prices()}

    def samples(figure: str, changes: dict[str, Any] | None = None) -> Floats:
        setting = base | (changes or {})
        key = repr(sorted(setting.items()))
        if key not in sweeps:
            sweeps[key] = lab.sweep("carpool", set=setting, reps=reps)
        return sweeps[key].samples(figure, 0)

    def mean(figure: str, changes: dict[str, Any] | None = None) -> Estimate:
        return estimate(samples(figure, changes), possible_range(figure, {"mechanism": {"kind": "carpool"}}))

    def row(label: str, changes: dict[str, Any]) -> dict[str, Any]:
        figures = {"Fewer car trips (%)": TRIPS, "Less cost (%)": COST, "CO2 saved (kg a day)": "co2_saved"}
        return {"Setting": label} | {title: mean(figure, changes) for title, figure in figures.items()}

    def ratio(figure: str, above: dict[str, Any], below: dict[str, Any]) -> Floats:
        return 100 * samples(figure, above) / samples(figure, below)

    def deficit(changes: dict[str, Any]) -> Floats:
        return -100 * samples("centre_balance", changes) / samples("total_value", changes)

    def notice(minutes: int) -> dict[str, Any]:
        clock = {"centre.horizon": "rolling", "centre.interval": 5}
        return clock | {"mechanism.cars": "unlimited", "demand.lead": minutes}

    sweeps: dict[str, SweepResult] = {}
    local = {"mechanism.payments": "local-vcg"}
    yield (
        f"{people} commuters go to work and home, 22.5 km each way on average, {times(reps)} in each setting. Fuel "
        "costs $0.07 a mile and time $4.80 an hour unless a row says otherwise. The paper's Seattle traces are not "
        "public, and it states neither its cognitive cost of driving (0 here) nor its price for a delay."
    )
    yield Comparison(
        "The paper's figures (%)",
        [
            ("Fewer car trips", 41, mean(TRIPS)),
            ("Less cost", 14, mean(COST)),
            (
                "More CO2 saved, fuel $0.035 to $0.14",
                25,
                estimate(ratio("co2_saved", prices(0.14), prices(0.035)) - 100),
            ),
            (
                "Less CO2 saved, time $0 to $9.60",
                29.6,
                estimate(100 - ratio("co2_saved", prices(time=9.6), prices(time=0.0))),
            ),
            ("Local VCG: not worse off (paper: 99.7 to 100)", 99.7, mean("not_worse_off_pct", local)),
            ("Local VCG: deficit, time $0", 55, estimate(deficit(local | prices(time=0.0)))),
            ("Local VCG: deficit, time $9.60", 79, estimate(deficit(local | prices(time=9.6)))),
            ("Value at 60 minutes' notice, of the scheduled", 86.5, estimate(ratio("total_value", notice(60), {}))),
        ],
        note="Deficits are shares of the total value. The paper gives a range of 55 to 79%, rising with time costs.",
    )
    yield Table(
        "Prices",
        [row(f"fuel ${fuel} a mile", prices(fuel)) for fuel in FUEL]
        + [row(f"time ${time:.2f} an hour", prices(time=time)) for time in TIME]
        + [row(f"cognitive cost ${cost:.2f} an hour", {"demand.driving_per_hour": cost}) for cost in (2.4, 4.8)]
        + [row("delays are free", {"costs.delay_per_hour": 0.0})],
        digits=1,
    )
    lots = {"mechanism.lots": [[75 + east, 75 + north] for east in (-10, 10) for north in (-10, 10)]}
    yield Table(
        "Cars, covers, meeting points and notice",
        [row(f"{cars} cars", {"mechanism.cars": cars} if cars != "own" else {}) for cars in CARS]
        + [row("own cars, exact cover", {"mechanism.cover": "exact"})]
        + [row("walks of up to 500 m", {"mechanism.walk_radius": 0.5}), row("four park-and-ride lots", lots)]
        + [row(f"unlimited cars, {minutes} minutes' notice", notice(minutes)) for minutes in NOTICE],
        digits=1,
    )
    rules = {rule: {"mechanism.payments": rule} if rule != "threshold" else {} for rule in RULES}
    yield Table(
        "Payments",
        [
            {
                "Rule": rule,
                "Not worse off (%)": mean("not_worse_off_pct", changes),
                "Deficit (% of value)": estimate(deficit(changes).round(6)),
            }
            for rule, changes in rules.items()
        ],
        digits=1,
    )
    crowds = [round(people * factor) for factor in (0.25, 0.5, 1, 2, 4)[: 4 if lab.quick else 5]]
    yield Lines(
        "Efficiency and the number of people",
        "People",
        "Saved (%)",
        {
            name: {count: mean(figure, {"demand.people": count}) for count in crowds}
            for name, figure in (("car trips", TRIPS), ("cost", COST))
        },
        log_x=True,
    )
    yield Table("The number of people", [row(f"{n} people", {"demand.people": n}) for n in crowds], digits=1)
