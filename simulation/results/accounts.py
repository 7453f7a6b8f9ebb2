"""What is kept of the days that are over."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import astuple
from typing import Any, get_args

import numpy as np
import pandas as pd

from ...agents.day import Day
from ...agents.operators.operator import Operator
from ...agents.population import Population
from ...mechanisms.figures import Figure, Figures, Latest, added, plain
from ...mechanisms.mechanism import Outcome
from ...runtime.arrays import Floats
from ...runtime.errors import InputError, VerificationError, warn
from ..scenario.tables import RecordSettings
from .checks.verification import check_rules
from .summary import figures_of
from .tables.columns import Columns, frames
from .tables.messages import messages_table
from .tables.trips import Names, costs_and_gains, legs_table, payments_table, trips_table
from .tables.vehicles import vehicles_table

_FIGURES = {kind.__name__: kind for kind in get_args(Figure)}
_ROWS_AT_ONCE = 300_000  # bounds the memory that joining days takes


class Accounts:
    def __init__(self, record: RecordSettings, has_fleet: bool, rules: Mapping[str, Any] | None) -> None:
        """`rules` is the scenario, as a result holds it, by which each day is verified; None to verify nothing."""
        self._record, self._has_fleet, self._rules = record, has_fleet, rules
        self._tables: defaultdict[str, list[pd.DataFrame]] = defaultdict(list)
        self._latest: defaultdict[str, list[Columns]] = defaultdict(list)
        """The days that `_tables` lacks as yet."""
        self._latest_rows = 0
        self._total: Figures = {}
        self.days: list[dict[str, float | None]] = []
        self.summary: dict[str, float | None] = {}

    def close(self, day: Day, population: Population) -> tuple[Outcome, Floats, Figures]:
        """Turn a finished day's ledger into tables, and return its outcome, each trip's gain, and the figures."""
        legs, payments, names = day.ledger.legs_by_car(), day.ledger.payments(), Names(day)
        outcome, centre = day.ledger.outcome(legs, payments), population.centre
        cost, gain = costs_and_gains(day, outcome)
        columns = [
            trips_table(day, legs, outcome, population, names, cost, gain),
            legs_table(day, legs, centre, names),
            payments_table(day, payments, names),
        ]
        if self._has_fleet:
            columns.append(vehicles_table(day, legs, population.vehicles, centre.owners, names))
        self._verify(columns, centre.operators.values())
        costs = day.terms.costs
        figures = figures_of(columns, costs.per_distance, costs.co2(day.terms.city.unit), self._has_fleet)
        own: Figures = {}
        for name, operator in centre.operators.items():
            theirs = operator.mechanism.figures(operator.market, outcome)
            own |= {f"{name}_{key}" if key in own else key: figure for key, figure in theirs.items()}
        figures = joined(figures, own, "mechanism")
        if self._record.trips:
            for name, table in zip(("trips", "legs", "payments", "vehicles"), columns, strict=False):
                self.keep(name, table)
        if self._record.messages:
            self._tables["messages"].append(messages_table(day))
        return outcome, gain, figures

    def keep(self, name: str, table: Columns) -> None:
        """Add a day's rows to a table."""
        self._latest[name].append(table)
        self._tables.setdefault(name, [])
        self._latest_rows += len(table["day"])

    def _verify(self, columns: list[Columns], operators: Iterable[Operator]) -> None:
        if self._rules is None:
            return
        try:
            check_rules(self._rules, *columns)
        except VerificationError as error:
            kinds = " or ".join(repr(operator.mechanism.settings.kind) for operator in operators)
            raise VerificationError(
                f"{error}. The run stops, since its figures would be wrong; the fault is in the mechanism {kinds}, "
                "in another plug-in or in ridelab itself"
            ) from None

    def add(self, day: int, figures: Figures, active: int, people: int) -> None:
        """Enter a day's figures. With no adoption, everybody counts as joined."""
        stocks: Figures = {"joined": Latest(people), "active": Latest(active), "quit": Latest(0)}
        self.days.append({"day": day} | plain(stocks | figures))
        self._total = added(self._total, figures | ({"active": stocks["active"]} if "joined" in figures else {}))
        self.summary = plain(self._total)
        if self._latest_rows >= _ROWS_AT_ONCE:
            self._make_frames()

    def tables(self) -> dict[str, pd.DataFrame]:
        self._make_frames()
        for name, parts in self._tables.items():
            if len(parts) > 1:
                self._tables[name] = [pd.concat(parts, ignore_index=True)]
        return {name: parts[0] for name, parts in self._tables.items()} | {"days": self._days_table()}

    def tables_since(self, first_day: int) -> dict[str, pd.DataFrame]:
        """Return the tables of the latest days, and all of the days table."""
        self._make_frames()
        tables = {name: _between(parts, first_day, len(self.days)) for name, parts in self._tables.items()}
        return tables | {"days": self._days_table()}

    def state(self) -> dict[str, Any]:
        """Return all but the tables, as plain data. A figure of a plug-in's own class stays as it is."""
        total = {
            name: (type(each).__name__, *astuple(each)) if type(each) in _FIGURES.values() else each
            for name, each in self._total.items()
        }
        return {"days": self.days, "total": total}

    def restore(self, state: dict[str, Any], tables: dict[str, pd.DataFrame]) -> None:
        self.days = state["days"]
        self._total = {name: _FIGURES[kind](*amounts) for name, (kind, *amounts) in state["total"].items()}
        self.summary = plain(self._total)
        for name, table in tables.items():
            if "day" in table:
                self._tables[name] = [_between([table], 1, len(self.days))]

    def _make_frames(self) -> None:
        longer = {name: [*self._tables[name], table] for name, table in frames(self._latest).items()}
        # In one step, so that a run which is stopped by Ctrl-C saves no day twice.
        self._tables, self._latest, self._latest_rows = self._tables | longer, defaultdict(list), 0

    def _days_table(self) -> pd.DataFrame:
        columns = {}
        for name in dict.fromkeys(name for day in self.days for name in day):
            values = [day.get(name) for day in self.days]
            columns[name] = np.array(values, np.int64 if all(type(each) is int for each in values) else np.float64)
        return pd.DataFrame(columns, copy=False)


def joined(figures: Figures, own: Figures, owner: str) -> Figures:
    """Return the figures with those of a mechanism or a behaviour, which must not take the place of any."""
    for name in (name for name, figure in own.items() if not hasattr(figure, "plus")):
        raise InputError(f"the {owner}'s figure {name!r} should be a Total or a Ratio, such as Total(3)")
    for name in sorted(own.keys() & figures.keys()):
        warn(f"every run has a figure {name!r}, so the {owner}'s own is called '{owner}_{name}'")
    return figures | {f"{owner}_{name}" if name in figures else name: figure for name, figure in own.items()}


def _between(parts: list[pd.DataFrame], first_day: int, last_day: int) -> pd.DataFrame:
    """Return the rows of these days. The parts are in order, and only the last ones that matter are looked at."""
    found = []
    for part in reversed(parts):
        start, end = np.searchsorted(part["day"], [first_day, last_day + 1])
        found.append(part.iloc[start:end])
        if start:
            break
    return pd.concat(found[::-1], ignore_index=True)
