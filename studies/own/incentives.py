"""What a reward buys: by size of pool, after it ends, paid to whom, against a parking charge, and per car kilometre."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import Field

from ...experiments.sweeps.intervals import Estimate, estimate
from ...experiments.sweeps.result import SweepResult
from ...reports.digits import money, percent, rounded
from ...reports.parts import Bars, Heading, Lines, Part, Table
from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ...runtime.settings import Settings
from ...simulation.results.labels import counted, plural_unit, times
from ...simulation.results.ranges import ANY, NOT_NEGATIVE
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab
from .choosing import best_case, counting_regulars, daily, percentage

ANY_SCENARIO = True
REGULARS, NONE = "regulars_pct", "no policy"
_WEEK = 5  # working days
_CAR_DISTANCE = "change in all car distance (%)"
_TOWN_NOTE = (
    "The share from carpools is of the whole run, and the rest of its last ten days. The public balance counts what "
    "parking brings in, and people's surplus what it costs them."
)
_SCHEME_NOTE = (
    "Without [choice], nobody changes their usual mode because of a charge, which leaves out its main effect. "
    "Only the rider is spared it, so here it acts as a reward to the rider."
)

Runs = dict[str, SweepResult]
"""By the name of a policy. All meet the same people."""


class Options(Settings):
    reward: float = Field(4.0, gt=0, description="The full reward for one shared ride, driver's and rider's together.")
    reward_days: int | None = Field(None, ge=1, description="When the passing reward ends. Unset: after half the days.")
    pools: tuple[int, ...] = Field((), description="The pools. Unset: a quarter, half and all of the people.")


def study(lab: Lab) -> Iterator[Part]:
    scenario, pools = _prepared(lab)
    days, reward, reps = scenario.days or 1, lab.options.reward, lab.reps(5)
    ends = lab.options.reward_days or days // 2
    if ends >= days:
        raise InputError(f"reward_days = {ends}: the reward must end before the last of the scenario's {days} days")

    def run(pool: int, changes: dict[str, float], to_day: int = days) -> SweepResult:
        launch = [{"to_day": to_day, "set": changes}] if changes else []
        return lab.sweep(scenario.with_settings({"demand.pool": pool, "launch": launch}), [{}], reps=reps)

    half, full = f"reward {reward / 2:g}", f"reward {reward:g}"
    passing = f"{full} for {counted(ends, 'day')}"
    by_pool = {
        pool: {
            NONE: run(pool, {}),
            half: run(pool, _paid(reward / 4, reward / 4)),
            full: run(pool, _paid(reward / 2, reward / 2)),
            passing: run(pool, _paid(reward / 2, reward / 2), ends),
        }
        for pool in pools
    }
    yield (
        f"{counted(days, 'day')}, {times(reps)}. A reward is for one shared ride, half to the driver and half to the "
        "rider unless said otherwise. The scenario's own launch policies and rewards are left out. Every difference is "
        "against no policy, on the same people."
    )
    digits = 2 if scenario.choice else 1  # where people choose, a scheme is a few per cent
    yield from _reward_and_pool(by_pool, days, digits)
    yield from _what_is_left(by_pool, full, passing, days, digits)

    pool, parking = pools[-1], scenario.prices.parking
    runs = by_pool[pool]
    whom = {
        f"{half}, shared": runs[half],
        f"{half} to the driver": run(pool, _paid(reward / 2, 0.0)),
        f"{half} to the rider": run(pool, _paid(0.0, reward / 2)),
    }
    charges = {
        f"parking charge {each:g}": run(pool, {"modes.car.fare": parking + each}) for each in (reward / 2, reward)
    }
    both = _paid(reward / 2, 0.0) | {"modes.car.fare": parking + reward / 2}
    charges[f"parking charge {reward / 2:g}, and {half} to the driver"] = run(pool, both)
    unit, effects = plural_unit(scenario.city.unit), _on_the_town if scenario.choice else _on_the_scheme
    against = {half: runs[half], full: runs[full]} | charges
    yield Heading("Whom to pay")
    yield Table(f"The same money, in a pool of {pool:,}", effects(runs[NONE], whom), digits=digits)
    yield Heading("A parking charge against a reward")
    rows = effects(runs[NONE], against)
    yield Table(f"In a pool of {pool:,}", rows, _TOWN_NOTE if scenario.choice else _SCHEME_NOTE, digits=digits)
    if scenario.choice:
        changes = {row["policy"]: row[_CAR_DISTANCE] for row in rows}
        yield Bars("What a policy does to all car distance", "Change (%)", changes, zero_line=True)
    yield from _costs(by_pool, unit)
    yield from _beside_france(by_pool, full, digits)
    _open_with(lab, runs, pool, full, passing, scenario.currency or "")
    if scenario.choice:
        paid, charged = (percent(changes[name].mean) for name in (full, next(iter(charges))))
        lab.opening[-1] = (
            f"The lasting reward changes all car distance by {paid}%, and a parking charge of "
            f"{money(reward / 2, scenario.currency or '')} by {charged}%."
        )
    else:
        yield from best_case(lab)


def _open_with(lab: Lab, runs: Runs, pool: int, lasting: str, passing: str, currency: str) -> None:
    none, kept, left = (percent(runs[name].estimate(REGULARS, 0).mean) for name in (NONE, lasting, passing))
    gain = estimate(_extra(runs[passing], runs[NONE], REGULARS))
    doubt = ", which these runs cannot tell from no reward" * (gain.low <= 0 <= gain.high)
    cost = -float(_extra(runs[lasting], runs[NONE], "centre_balance").mean())
    removed = float(_extra(runs[lasting], runs[NONE], "net_distance_saved").mean())
    distance = f"{rounded(abs(removed))} {plural_unit(runs[NONE].scenarios[0]['city']['unit'])}"
    reward, ends = money(lab.options.reward, currency), passing.removeprefix(f"{lasting} ")
    lab.opening += [
        f"In a pool of {pool:,}, {none}% of people end as regular users with no reward, and {kept}% with a lasting "
        f"reward of {reward} a ride.",
        f"Paid only {ends}, it leaves {left}%{doubt}.",
        f"Against no reward, the lasting one costs {money(cost, currency)} and {'removes' if removed >= 0 else 'adds'} "
        f"{distance} of car travel, net of people's usual modes.",
    ]


def _prepared(lab: Lab) -> tuple[Scenario, list[int]]:
    from ...simulation.scenario.demand import build_demand

    given = lab.scenario("town", {"demand.people": 1500, "days": 10} if lab.quick else {"days": 60})
    demand = build_demand(given)
    everybody, days = len(demand.people), given.days or demand.days
    given = counting_regulars(given) if given.choice else given
    if not (given.adoption and given.weighs_offers and days >= 2 * _WEEK):
        raise InputError(
            "this study needs people who weigh offers and adopt the scheme over time: "
            f"a [choice] table, or else behaviour.refuse_losses = true and [adoption]; and at least {2 * _WEEK} days"
        )
    pools = sorted(set(lab.options.pools or (max(everybody // part, 1) for part in (1, 2, 4)[: 2 if lab.quick else 3])))
    if not 1 <= pools[0] <= pools[-1] <= everybody:
        raise InputError(f"pools = {pools}: each must be from 1 to the scenario's {everybody:,} people")
    changes = {"days": days, "record.trips": False, "launch": None, "incentives.budget": None, **_paid(0.0, 0.0)}
    return given.with_settings(changes), pools


def _paid(driver: float, rider: float) -> dict[str, float]:
    return {"incentives.driver": driver, "incentives.rider": rider}


def _extra(sweep: SweepResult, none: SweepResult, figure: str) -> Floats:
    return sweep.samples(figure, 0) - none.samples(figure, 0)


def _reward_and_pool(by_pool: dict[int, Runs], days: int, digits: int) -> Iterator[Part]:
    title, largest = f"Regulars on day {days} (% of the pool)", max(by_pool)
    regulars = {
        pool: {name: each.estimate(REGULARS, 0) for name, each in runs.items()} for pool, runs in by_pool.items()
    }
    yield Heading("Reward against pool size")
    yield Table(title, [{"pool": pool} | row for pool, row in regulars.items()], digits=digits)
    curves = {name: {pool: regulars[pool][name] for pool in by_pool} for name in regulars[largest]}
    yield Lines(title, "Pool (people)", "Regulars (%)", curves)
    daily = {name: sweep.by_day(REGULARS, 0) for name, sweep in by_pool[largest].items()}
    yield Lines(f"Regulars by day, in a pool of {largest:,}", "Day", "Regulars (%)", daily)


def _what_is_left(by_pool: dict[int, Runs], lasting: str, passing: str, days: int, digits: int) -> Iterator[Part]:
    rows = [
        {"pool": pool} | {name: estimate(_extra(runs[name], runs[NONE], REGULARS)) for name in (lasting, passing)}
        for pool, runs in by_pool.items()
    ]
    yield Heading("What is left after the reward ends")
    yield Table(f"Extra regulars on day {days} (points)", rows, digits=digits)


def _on_the_town(none: SweepResult, runs: Runs) -> list[dict[str, Any]]:
    """Return each policy's effects on everybody, in the last two weeks: people take a while to note a price."""

    def lately(sweep: SweepResult, figure: str) -> Floats:
        return np.asarray(daily(sweep, figure)[:, -2 * _WEEK :].mean(axis=1))

    def extra(sweep: SweepResult, figure: str) -> Floats:
        return lately(sweep, figure) - lately(none, figure)

    return [
        {
            "policy": name,
            "extra trips in the scheme (points)": estimate(extra(sweep, "share_scheme_pct")),
            "its trips that were carpools anyway (%)": sweep.estimate("from_carpool_pct", 0),
            _CAR_DISTANCE: estimate(percentage(extra(sweep, "car_distance"), lately(none, "car_distance"))),
            "public balance, a day": estimate(extra(sweep, "public_balance")),
            "people's surplus, a day": estimate(extra(sweep, "people_surplus")),
        }
        for name, sweep in runs.items()
    ]


def _on_the_scheme(none: SweepResult, runs: Runs) -> list[dict[str, Any]]:
    unit = plural_unit(none.scenarios[0]["city"]["unit"])
    return [
        {
            "policy": name,
            "extra regulars (points)": estimate(_extra(sweep, none, REGULARS)),
            f"extra car {unit} removed": estimate(_extra(sweep, none, "net_distance_saved")),
            "riders who left a car (%)": sweep.estimate("from_car_pct", 0),
            "cost to the centre": estimate(-_extra(sweep, none, "centre_balance")),
        }
        for name, sweep in runs.items()
    ]


def _costs(by_pool: dict[int, Runs], unit: str) -> Iterator[Part]:
    rows: list[dict[str, Any]] = []
    for pool, runs in by_pool.items():
        for name in list(runs)[1:]:
            cost, removed, co2 = (
                _extra(runs[name], runs[NONE], figure)
                for figure in ("centre_balance", "net_distance_saved", "net_co2_saved")
            )
            rows.append(
                {
                    "pool": pool,
                    "policy": name,
                    "cost to the centre": estimate(-cost),
                    f"extra car {unit} removed": estimate(removed),
                    "cost for each": _ratio(-cost, removed),
                    "cost for a tonne of CO2": _ratio(-cost, co2 / 1000),
                }
            )
    yield Heading("The cost of removing car distance")
    note = (
        "Only distance that would not have been removed anyway counts, and a rider who left the bus removes none. "
        "A cost is blank unless every replication removed some."
    )
    yield Table("Cost of rewards", rows, note)
    largest = {row["policy"]: row["cost for each"] for row in rows if row["pool"] == max(by_pool)}
    if any(largest.values()):
        yield Bars(f"In a pool of {max(by_pool):,}", f"Cost for each of the extra car {unit} removed", largest)


def _ratio(cost: Floats, amount: Floats) -> Estimate | None:
    return estimate(cost / amount, NOT_NEGATIVE if (cost >= 0).all() else ANY) if (amount > 0).all() else None


def _beside_france(by_pool: dict[int, Runs], policy: str, digits: int) -> Iterator[Part]:
    def extra_trips(pool: int, week: slice) -> Floats:
        """By replication: the trips that the reward adds on a day of that week, for 100 people."""
        paid, none = (daily(by_pool[pool][name], "served") for name in (policy, NONE))
        return np.asarray(100 * (paid - none)[:, week].mean(axis=1) / pool)

    first, last, smallest, largest = slice(_WEEK), slice(-_WEEK, None), min(by_pool), max(by_pool)
    findings = {
        "subsidies raise carpooling": (f"last week, pool of {largest:,}", extra_trips(largest, last)),
        "more so over time": (
            f"last week less first week, pool of {largest:,}",
            extra_trips(largest, last) - extra_trips(largest, first),
        ),
        "more so in larger, denser areas": (
            f"last week, pool of {largest:,} less pool of {smallest:,}",
            extra_trips(largest, last) - extra_trips(smallest, last),
        ),
        "hardly at all in the smallest": (f"last week, pool of {smallest:,}", extra_trips(smallest, last)),
    }
    rows = [
        {"found in France": finding, "our measure": measure, "extra trips served a day, for 100 people": estimate(ours)}
        for finding, (measure, ours) in list(findings.items())[: 4 if smallest < largest else 2]
    ]
    yield Heading("Beside the French findings")
    note = "Wang and Monchambert (2024) count trips for all inhabitants, so only the shapes can be compared."
    yield Table(f"The effect of {policy}", rows, note, digits=digits)
