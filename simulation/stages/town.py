"""With `[choice]`: everybody who travels, whether or not they ask for a ride, against the same people in base."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...environment.choice.daily import Chosen, ModeChoice, Scheme
from ...environment.choice.mode_costs import ModeCosts
from ...environment.choice.modes import CAR, CARPOOL, SCHEME, Carpool, Mode
from ...environment.choice.prices import Prices
from ...environment.demand.trips import Trips
from ...mechanisms.figures import Figures, Ratio, Total
from ...mechanisms.mechanism import Outcome
from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.errors import warn
from ..results.tables.columns import Columns, Vocabulary
from .conditions import Rules, Today

_MOST_SHARING = 28.0  # per cent; 19 workplaces in 20 are below this (City of Bellevue, 1993 to 2025)
_ENOUGH_HAVE_NOTED = 0.9
_KEPT = ("noted", "belief", "habit")


class Town:
    def __init__(self, choice: ModeChoice, periods: Sequence[Rules]) -> None:
        self.choice, self._prices, self._today = choice, [choice.base], 0
        self._place: dict[int, int] = {}
        """By a period's first day: the place of its prices in the list."""
        known = [choice.base.by_key()]
        for rules in periods:
            if (keys := rules.scenario.prices.by_key()) not in known:
                known.append(keys)
                self._prices.append(rules.scenario.prices)
            self._place[rules.first_day] = known.index(keys)
        self._modes = Vocabulary([*choice.names, SCHEME])
        self._totals = np.zeros((3 + len(choice.names), len(choice.belief)))
        """By person: surplus, car distance, the same in base, and the trips by each mode in base."""
        self._departed = np.zeros((len(self._totals) + 1, 0))
        """The same, and the person's number, for those whom newcomers have replaced."""

    def requests(self, today: Today, trips: Trips, members: Flags) -> Trips:
        """Let everybody choose, and return the trips of those who ask for a ride."""
        mechanism, scheme = today.routing.own.mechanism, None
        if mechanism.takes_requests:
            pays = mechanism.terms.incentives
            rewards = pays.rider, pays.driver, pays.commission
            scheme = Scheme(members, mechanism.typical_price, *rewards, has_drivers=not mechanism.uses_fleet)
        if self._today and self._today != self._place[today.rules.first_day]:
            self._note_inertia(f"prices change again on day {today.number:,}")
        self._today = self._place[today.rules.first_day]
        chosen = self.choice.choose(today.number, trips, self._prices, self._today, scheme)
        # Periods with the same prices share a place in the list, and may still differ in a mode's car distance.
        self.chosen: Chosen = replace(chosen, prices=today.rules.scenario.prices)
        if today.number == today.rules.first_day:
            _note_doubtful_prices(today.rules, self.choice.base, self.chosen.travellers.costs)
        return self.choice.requests(self.chosen)

    def replace(self, people: Ints) -> None:
        """Let newcomers take these people's places."""
        self._departed = np.hstack([self._departed, np.vstack([self._totals[:, people], people])])
        self._totals[:, people] = 0.0
        self.choice.forget(people)

    def close(self, today: Today, outcome: Outcome, gain: Floats, scheme: Figures) -> Figures:
        """Let people learn, and return the day's figures. The arguments are about those who asked."""
        chosen, names = self.chosen, self.choice.names.tolist()
        costs, person, asked = chosen.travellers.costs, chosen.travellers.trips.person, np.flatnonzero(chosen.asks)
        self.choice.learn(person[asked[outcome.announced]], outcome.served[outcome.announced])
        self._served = served = asked[outcome.served]
        drove = outcome.drove[outcome.served]

        surplus = chosen.surplus.copy()
        surplus[asked] += gain
        distance, base_distance = self.choice.now_and_in_base(chosen, costs.car_distance)
        distance[served] = (np.where(outcome.drove, outcome.travelled, 0.0) + outcome.driven_alone)[outcome.served]
        revenue, base_revenue = self.choice.now_and_in_base(chosen, costs.revenue)
        revenue[served] = costs.revenue(CAR, chosen.prices)[served] * drove
        count = self._totals.shape[1]
        self._totals[:3] += [np.bincount(person, each, count) for each in (surplus, distance, base_distance)]
        self._totals[3:] += np.bincount(chosen.base_mode * count + person, None, len(names) * count).reshape(
            len(names), count
        )

        def figure(name: str) -> float:
            return (scheme[name].value or 0.0) if name in scheme else 0.0

        trips = len(person)
        taken = dict(zip([*names, SCHEME], np.bincount(self._mode(), None, len(names) + 1).tolist(), strict=True))
        base, driven = base_distance.sum(), distance.sum() + figure("fleet_distance")
        takings = (revenue - base_revenue).sum()
        return {
            "all_trips": Total(trips),
            "asked_pct": Ratio(100 * int(outcome.announced.sum()), trips),
            **{f"share_{name}_pct": Ratio(100 * taken.get(name, 0), trips) for name in (*chosen.prices.modes, SCHEME)},
            "car_distance": Total(driven),
            "base_car_distance": Total(base),
            "car_distance_change_pct": Ratio(100 * (driven - base), base),
            "from_carpool_pct": Ratio(
                100 * int((self.choice.names[chosen.mode[served]] == CARPOOL).sum()), len(served)
            ),
            "people_surplus": Total(surplus.sum()),
            "price_revenue": Total(takings),
            "public_balance": Total(figure("centre_balance") + takings - today.rules.cost_per_day),
        }

    def choices_table(self, day: int) -> Columns:
        trips = self.chosen.travellers.trips
        modes = {"mode": self._modes(self._mode()), "base_mode": self._modes(self.chosen.base_mode)}
        return {"day": np.full(len(trips), day), "id": trips.id, **modes}

    def people_columns(self) -> Columns:
        """Return everybody's totals, with those whom newcomers have replaced first."""
        totals = np.hstack([self._departed[:-1], self._totals])
        number = np.concatenate([self._departed[-1].astype(np.int64), np.arange(self._totals.shape[1])])
        return {
            **dict(zip(("surplus", "car_distance", "base_car_distance"), totals, strict=False)),
            "car_available": self.choice.has_car[number],
            "base_mode": np.where(totals[3:].any(axis=0), self.choice.names[totals[3:].argmax(axis=0)], None),
        }

    def end_run(self, summary: dict[str, Any]) -> None:
        self._note_inertia("the run ends")
        in_cars = summary["served"] - summary.get("fleet_served", 0)
        if (trips := summary["all_trips"]) and summary["share_carpool_pct"] + 100 * in_cars / trips > _MOST_SHARING:
            warn(
                f"over {_MOST_SHARING:g}% of the trips share a car, which 19 in 20 real workplaces do not reach; "
                "check choice.shares, choice.stranger and the rewards"
            )

    def state(self) -> dict[str, Any]:
        own = {"totals": self._totals, "left": self._departed, "prices": self._today}
        return own | {name: getattr(self.choice, name) for name in _KEPT}

    def restore(self, state: dict[str, Any]) -> None:
        vars(self.choice).update({name: state[name] for name in _KEPT})
        self._totals, self._departed, self._today = state["totals"], state["left"], state["prices"]

    def _note_inertia(self, when: str) -> None:
        if len(noted := self.choice.noted == self._today) and noted.mean() < _ENOUGH_HAVE_NOTED:
            warn(
                f"{when} before nine in ten people have taken note of the last change, so its effect on their modes "
                "is not complete; allow it more days, or raise choice.reconsider"
            )

    def _mode(self) -> Ints:
        """Return how each trip was made, with the scheme as the last mode."""
        mode = self.chosen.mode.copy()
        mode[self._served] = len(self.choice.names)
        return mode


def _note_doubtful_prices(rules: Rules, base: Prices, costs: ModeCosts) -> None:
    prices = rules.scenario.prices
    for name, mode in prices.modes.items():
        if isinstance(mode, Carpool) or isinstance(before := base.modes[name], Carpool):
            continue
        if before.fare and not (mode.fare or getattr(mode, "fare_per_distance", 0)) and costs.fare(name, prices).any():
            warn(f"modes.{name}.fare = 0 is not free: it takes only {before.fare:g} off the column {name}_fare")
        is_faster = (
            isinstance(mode, Mode) and isinstance(before, Mode) and costs.hours(mode).sum() < costs.hours(before).sum()
        )
        if is_faster and not rules.cost_per_day:
            warn(
                f"modes.{name} is faster than in base, and nobody pays for that; state what it costs as the "
                "cost_per_day of a [[launch]] entry"
            )
