"""A scenario: each part's settings, put together."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, Self

from pydantic import Field, ValidationError, model_validator

from ...agents.adoption import AdoptionSettings
from ...agents.behaviours.settings import BehaviourSettings
from ...agents.misreport import Misreport
from ...environment.cities import CITIES, CitySettings
from ...environment.costs import Costs
from ...environment.demand import DEMANDS, DemandSettings
from ...environment.errors import InputError, suggest, warn
from ...environment.limits import MOST_DAYS
from ...environment.settings import Settings, source_keys
from ...mechanisms.mechanism import MechanismSettings
from ...mechanisms.registry import DEFAULT_FLEET_KIND, DEFAULT_KIND, MECHANISMS
from ...mechanisms.terms import CentreSettings, FleetSettings
from .validation import checked, explain


class RecordSettings(Settings):
    """What a result keeps beside the summary and the days."""

    trips: bool = Field(True, description="Keep the trips, legs and payments. Without them memory stays flat.")
    messages: bool = Field(False, description="Keep every message.")


class Launch(Settings):
    """A launch policy: other rules for some days."""

    from_day: int = Field(1, ge=1, description="The policy's first day.")
    to_day: int = Field(MOST_DAYS, ge=1, description="Its last day.")
    set: dict[str, Any] = Field(description='Keys of mechanism, fallback and fleet, such as {"mechanism.subsidy" = 2}.')

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.to_day < self.from_day:
            raise ValueError("to_day is before from_day")
        for key in self.set:
            if key.partition(".")[0] not in ("mechanism", "fallback", "fleet"):
                raise ValueError(f"a policy can set keys of mechanism, fallback and fleet, and not {key!r}")
        return self


DEFAULT_KINDS = {
    "city": "grid",
    "demand": "uniform",
    "mechanism": DEFAULT_KIND,
    "fallback": DEFAULT_FLEET_KIND,
}
PLAIN_TABLES: dict[str, type[Settings]] = {
    "costs": Costs,
    "centre": CentreSettings,
    "fleet": FleetSettings,
    "behaviour": BehaviourSettings,
    "adoption": AdoptionSettings,
    "misreport": Misreport,
    "record": RecordSettings,
}
OPTIONAL_TABLES = ("fallback", "adoption", "misreport")


def kinds(table: str) -> list[str]:
    return (CITIES if table == "city" else DEMANDS if table == "demand" else MECHANISMS).kinds()


def table_model(table: str, kind: Any = None) -> type[Settings]:
    """The settings model of a table, for one of its kinds if it has any."""
    if table in PLAIN_TABLES:
        return PLAIN_TABLES[table]
    kind = DEFAULT_KINDS[table] if kind is None else kind
    if kind not in (known := kinds(table)):
        raise InputError(f"{table}.kind = {kind!r}: there is no such kind; {suggest(str(kind), known)}")
    return (CITIES if table == "city" else DEMANDS if table == "demand" else MECHANISMS).settings(kind)


class Scenario(Settings):
    """Everything that a run depends on. Give each table as a dict: `Scenario(city={"kind": "plane"}, days=5)`."""

    seed: int = Field(0, ge=0, lt=2**63, description="The source of all randomness.")
    days: int | None = Field(
        None, ge=1, le=MOST_DAYS, description="How many days to run. Unset: 1, or as many as the trips file has."
    )
    city: CitySettings
    demand: DemandSettings
    costs: Costs
    centre: CentreSettings
    mechanism: MechanismSettings
    fleet: FleetSettings
    fallback: MechanismSettings | None = None
    behaviour: BehaviourSettings
    adoption: AdoptionSettings | None = None
    launch: tuple[Launch, ...] = ()
    misreport: Misreport | None = None
    record: RecordSettings

    def __init__(self, /, **keys: Any) -> None:
        for key in sorted(keys.keys() - type(self).model_fields.keys()):
            raise InputError(f"{key}: there is no such key or table; {suggest(key, type(self).model_fields)}")
        tables = {name: _table(name, keys.get(name)) for name in (*DEFAULT_KINDS, *PLAIN_TABLES)}
        try:
            super().__init__(**keys | tables)
        except ValidationError as error:
            raise InputError(explain(error, type(self))) from None
        self._check_fleet()

    def tables(self, in_full: bool = False) -> dict[str, Any]:
        """The scenario as plain dicts: the keys that were given, or every key that has one value on all days."""
        keys: dict[str, Any] = _plain(self, in_full)
        if in_full:
            keys["centre"]["interval"] = self.interval
            for table, key in self._moving_defaults():
                del keys[table][key]
        return keys

    def with_settings(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys changed. None unsets a key or a table."""
        return Scenario(**changed(self.tables(), changes)) if changes else self

    def on_day(self, day: int) -> "Scenario":
        """The rules in force on a day, with its launch policies applied in order."""
        tables = self.tables()
        for policy in self.launch:
            if policy.from_day <= day <= policy.to_day:
                tables = changed(tables, policy.set, note=False) | {"launch": ()}
        try:
            return Scenario(**tables) if self.launch and not tables["launch"] else self
        except InputError as error:
            raise InputError(f"launch, on day {day}: {error}") from None

    def rule_changes(self) -> list[int]:
        """The days on which other rules come into force, the first day included."""
        edges = {day for policy in self.launch for day in (policy.from_day, policy.to_day + 1)}
        return sorted(day for day in edges | {1} if day <= MOST_DAYS)

    def sources(self) -> Iterator[tuple[str, Any]]:
        """Each dotted key that names an input, with its path, DataFrame or graph."""
        for name, table in self:
            if isinstance(table, Settings):
                for key in source_keys(type(table)):
                    if getattr(table, key) is not None:
                        yield f"{name}.{key}", getattr(table, key)

    @property
    def interval(self) -> float:
        return self.centre.interval or (1.0 if MECHANISMS.find(self.mechanism.kind).uses_fleet else 10.0)

    @property
    def uses_fleet(self) -> bool:
        return self.fallback is not None or MECHANISMS.find(self.mechanism.kind).uses_fleet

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

    def _check_fleet(self) -> None:
        first = f'mechanism.kind = "{self.mechanism.kind}"'
        if MECHANISMS.find(self.mechanism.kind).uses_fleet:
            if self.fallback is not None:
                raise InputError(f"fallback: {first} already uses the fleet; remove it, or set fallback=false")
            if self.centre.horizon != "rolling":
                raise InputError(f'{first} answers requests as they come, so it needs centre.horizon = "rolling"')
        elif self.fallback is not None:
            first = f'fallback.kind = "{self.fallback.kind}"'
            if not MECHANISMS.find(self.fallback.kind).uses_fleet:
                raise InputError(f"{first} has no fleet, and a fallback must be a fleet mechanism")
        if self.uses_fleet and not self.fleet.vehicles:
            raise InputError(f"{first} needs vehicles; set fleet.vehicles")


def changed(tables: Mapping[str, Any], changes: Mapping[str, Any], note: bool = True) -> dict[str, Any]:
    """Plain tables with dotted keys changed. A new `kind` drops the keys that only the former kind has."""
    result, flat = dict(tables), dict(_dotted(changes))
    for name in DEFAULT_KINDS:
        kind, table = flat.get(f"{name}.kind"), result.get(name)
        if kind is not None and isinstance(table, Mapping) and not _is_switched_off(name, {"kind": kind}):
            former = table_model(name, table.get("kind")).model_fields if not _is_switched_off(name, table) else {}
            dropped = [key for key in table if key in former and key not in table_model(name, kind).model_fields]
            result[name] = {key: value for key, value in table.items() if key not in dropped}
            if dropped and note:
                warn(f'{name}.kind = "{kind}" has no use for {", ".join(dropped)}, so that is left out')
    for dotted, value in flat.items():
        *path, last = dotted.split(".")
        inner = result
        for part in path:
            below = {} if inner.get(part) is True and part in OPTIONAL_TABLES else inner.get(part) or {}
            if not isinstance(below, Mapping):
                raise InputError(f"{dotted}: {part} is not a table")
            inner[part] = inner = dict(below)
        if value is None:
            inner.pop(last, None)
        elif not (value is True and dotted in OPTIONAL_TABLES and isinstance(inner.get(last), Mapping)):
            inner[last] = value
    return result


def _other_defaults(table: Settings, model: type[Settings]) -> Iterator[str]:
    """The keys that a table has by default, and for which another kind has another."""
    for key, value in table:
        is_default = key != "kind" and key not in table.model_fields_set and value is not None
        if is_default and key in model.model_fields and value != model.model_fields[key].default:
            yield key


def _dotted(changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """`{"fleet": {"seats": 2}}` means the same as `{"fleet.seats": 2}`."""
    for key, value in changes.items():
        if isinstance(value, Mapping) and value and "." not in key:
            yield from ((f"{key}.{inner}", each) for inner, each in value.items())
        else:
            yield key, value


def _is_switched_off(name: str, keys: Any) -> bool:
    no_kind = name == "fallback" and isinstance(keys, Mapping) and keys.get("kind") == "none"
    return name in OPTIONAL_TABLES and (keys is None or keys is False or no_kind)


def _table(name: str, keys: Any) -> Settings | None:
    if isinstance(keys, Settings):
        return keys
    if _is_switched_off(name, keys):
        return None
    if keys is None or (keys is True and name in OPTIONAL_TABLES):
        keys = {}
    if not isinstance(keys, Mapping):
        example = f", such as {name}.kind = {keys!r}" if name in DEFAULT_KINDS and isinstance(keys, str) else ""
        raise InputError(f"{name} = {keys!r}: should be a table of keys{example}")
    return checked(table_model(name, keys.get("kind")), name, keys)


def _plain(value: Any, in_full: bool) -> Any:
    if isinstance(value, Settings):
        wanted = type(value).model_fields.keys() if in_full else value.model_fields_set | {"kind"}
        return {key: _plain(each, in_full) for key, each in value if key in wanted and each is not None}
    if isinstance(value, Mapping):
        return {key: _plain(each, in_full) for key, each in value.items()}
    return [_plain(each, in_full) for each in value] if isinstance(value, list | tuple) else value
