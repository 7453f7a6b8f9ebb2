"""A scenario: each part's settings, put together."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from pydantic import Field, ValidationError

from ...agents.adoption.rule import AdoptionSettings
from ...agents.behaviours.settings import BehaviourSettings, BuiltInBehaviours
from ...agents.misreport import Misreport
from ...environment.choice.modes import CARPOOL, Car, Carpool, Mode, check_shares
from ...environment.choice.prices import Prices
from ...environment.choice.settings import ChoiceSettings
from ...environment.cities import CitySettings
from ...environment.costs import Costs
from ...environment.demand import DemandSettings
from ...mechanisms.incentives import Incentives
from ...mechanisms.mechanism import MechanismSettings
from ...mechanisms.registry import MECHANISMS
from ...mechanisms.terms import CentreSettings, FleetSettings
from ...runtime.errors import InputError, suggest
from ...runtime.limits import MOST_DAYS
from ...runtime.settings import LATER_KEY, Settings, source_keys
from .changes import changed, dotted
from .launch import Launch
from .tables import DEFAULT_KINDS, GROUPS, PLAIN_TABLES, RecordSettings, parse_group, parse_table, plain, unlabelled
from .validation import explain


class Scenario(Settings):
    """Everything that a run depends on. Give each table as a dict: `Scenario(city={"kind": "plane"}, days=5)`."""

    title: str | None = Field(None, max_length=200, description="The heading of reports. It changes no figure.")
    currency: str | None = Field(
        None, max_length=20, description='What reports call money, such as "EUR" or "£". Nothing is converted.'
    )
    seed: int = Field(0, ge=0, lt=2**63, description="The source of all randomness.")
    days: int | None = Field(
        None, ge=1, le=MOST_DAYS, description="How many days to run. Unset: 1, or as many as the trips file has."
    )
    city: CitySettings
    demand: DemandSettings
    costs: Costs
    modes: dict[str, Car | Carpool | Mode]
    choice: ChoiceSettings | None = None
    centre: CentreSettings
    mechanism: MechanismSettings
    fleet: FleetSettings
    fallback: MechanismSettings | None = None
    incentives: Incentives
    behaviour: BuiltInBehaviours
    behaviours: dict[str, BehaviourSettings]
    adoption: AdoptionSettings | None = None
    launch: tuple[Launch, ...] = ()
    misreport: Misreport | None = None
    record: RecordSettings

    def __init__(self, /, **keys: Any) -> None:
        for key in sorted(keys.keys() - type(self).model_fields.keys()):
            raise InputError(f"{key}: there is no such key or table; {suggest(key, type(self).model_fields)}")
        tables: dict[str, Any] = {name: parse_table(name, keys.get(name)) for name in (*DEFAULT_KINDS, *PLAIN_TABLES)}
        tables |= {group: parse_group(group, keys.get(group), tables["choice"] is not None) for group in GROUPS}
        if tables["choice"]:
            tables["choice"] = tables["choice"].completed(Prices(tables["costs"], tables["modes"]))
        try:
            super().__init__(**keys | tables)
        except ValidationError as error:
            raise InputError(explain(error, type(self))) from None
        self._check_fleet()
        check_shares(self.modes)

    def tables(self, in_full: bool = False) -> dict[str, Any]:
        """The scenario as plain dicts: the keys that were given, or every key that has one value on all days."""
        keys: dict[str, Any] = plain(self, in_full)
        if self.choice and not keys["modes"][CARPOOL]:
            del keys["modes"][CARPOOL]  # it comes and goes with [choice]
        if in_full:
            keys["behaviour"]["refuse_losses"] = self.weighs_offers
            keys["centre"]["interval"] = self.interval
            if "path" in keys["fleet"] and "vehicles" not in self.fleet.model_fields_set:
                del keys["fleet"]["vehicles"]  # a stated 0 would take no row of a table
            for table, key in self._moving_defaults():
                del keys[table][key]
        return keys

    def identity(self) -> dict[str, Any]:
        """The keys by which a saved folder knows this scenario, which are the same in every release."""
        keys = unlabelled(self.tables(in_full=True))
        for name, table in self.parts():
            group, _, inner = name.partition(".")
            for key, field in type(table).model_fields.items():
                if LATER_KEY in field.metadata and getattr(table, key) == field.default:
                    (keys[group][inner] if inner else keys[group]).pop(key, None)
        return keys

    def with_settings(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys changed. None unsets a key or a table."""
        return Scenario(**changed(self.tables(), changes)) if changes else self

    def on_day(self, day: int) -> "Scenario":
        """The rules in force on a day, with its launch policies applied in order."""
        tables = self.tables()
        for policy in self.launch:
            if policy.holds_on(day):
                self._check_policy(policy)
                tables = changed(tables, policy.set, note=False) | {"launch": ()}
        try:
            return Scenario(**tables) if self.launch and not tables["launch"] else self
        except InputError as error:
            raise InputError(f"launch, on day {day}: {error}") from None

    def rule_changes(self) -> list[int]:
        """The days on which other rules come into force, the first day included."""
        edges = {day for policy in self.launch for day in (policy.from_day, policy.to_day + 1)}
        return sorted(day for day in edges | {1} if day <= MOST_DAYS)

    def parts(self) -> Iterator[tuple[str, Settings]]:
        """Yield each table that is on, under its name: "fleet", "modes.bus"."""
        for name, table in self:
            if name in GROUPS:
                yield from ((f"{name}.{inner}", each) for inner, each in table.items())
            elif isinstance(table, Settings):
                yield name, table

    def sources(self) -> Iterator[tuple[str, Any]]:
        """Yield each dotted key that names an input, with its path, DataFrame or graph."""
        for name, table in self.parts():
            for key in source_keys(type(table)):
                if (source := getattr(table, key)) is not None:
                    yield f"{name}.{key}", source

    @property
    def prices(self) -> Prices:
        return Prices(self.costs, self.modes)

    @property
    def weighs_offers(self) -> bool:
        return self.behaviour.refuse_losses or self.choice is not None

    @property
    def interval(self) -> float:
        return self.centre.interval or (1.0 if MECHANISMS.find(self.mechanism.kind).uses_fleet else 10.0)

    @property
    def uses_fleet(self) -> bool:
        mechanism = MECHANISMS.find(self.mechanism.kind)
        return mechanism.uses_fleet or (self.fallback is not None and mechanism.takes_requests)

    def _moving_defaults(self) -> set[tuple[str, str]]:
        """The keys not given whose default differs under a launch policy's kind. Stating one would change the run."""
        found = set()
        for day in self.rule_changes() if self.launch else ():
            with suppress(InputError):  # such a policy is refused if its day is run
                rules = self.on_day(day)
                if rules.interval != self.interval:
                    found.add(("centre", "interval"))
                for name in ("mechanism", "fallback"):
                    if (own := getattr(self, name)) and (other := getattr(rules, name)) and own.kind != other.kind:
                        found |= {(name, key) for key in _other_defaults(own, type(other))}
        return found

    def _check_policy(self, policy: Launch) -> None:
        tables = dict(self.parts())
        for key, _ in dotted(policy.set):
            if key.startswith(("modes.", "adoption.")) and (table := key.rpartition(".")[0]) not in tables:
                raise InputError(f"launch sets {key}, and the scenario has no [{table}] table")

    def _check_fleet(self) -> None:
        first = f'mechanism.kind = "{self.mechanism.kind}"'
        if MECHANISMS.find(self.mechanism.kind).uses_fleet:
            if self.fallback is not None:
                raise InputError(f"fallback: {first} already uses the fleet; remove it, or set fallback=false")
            if (
                self.centre.horizon != "rolling"
                and "planning_ahead" not in MECHANISMS.find(self.mechanism.kind).supports
            ):
                raise InputError(f'{first} answers requests as they come, so it needs centre.horizon = "rolling"')
        elif self.fallback is not None:
            first = f'fallback.kind = "{self.fallback.kind}"'
            if not MECHANISMS.find(self.fallback.kind).uses_fleet:
                raise InputError(f"{first} has no fleet, and a fallback must be a fleet mechanism")
        if self.uses_fleet and not self.fleet.vehicles:
            if self.fleet.path is None:
                raise InputError(f"{first} needs vehicles; set fleet.vehicles")
            if "vehicles" in self.fleet.model_fields_set:
                raise InputError("fleet.vehicles = 0 takes no row of fleet.path; leave it out to take them all")


def _other_defaults(table: Settings, model: type[Settings]) -> Iterator[str]:
    """The keys that a table has by default, and for which another kind has another."""
    for key, value in vars(table).items():
        is_default = key != "kind" and key not in table.model_fields_set and value is not None
        if is_default and key in model.model_fields and value != model.model_fields[key].default:
            yield key
