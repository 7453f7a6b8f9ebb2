"""The tables of a scenario, and the settings model of each."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from ...agents.adoption.rule import ADOPTION_RULES, DEFAULT_RULE
from ...agents.behaviours.settings import BEHAVIOURS, BuiltInBehaviours
from ...agents.misreport import Misreport
from ...environment.choice.modes import CAR, CARPOOL, Car, Carpool, Mode
from ...environment.choice.settings import ChoiceSettings
from ...environment.cities import CITIES
from ...environment.costs import Costs
from ...environment.demand import DEMANDS
from ...environment.demand.demand import WITH_CHOICE
from ...mechanisms.incentives import Incentives
from ...mechanisms.registry import DEFAULT_FLEET_KIND, DEFAULT_KIND, MECHANISMS
from ...mechanisms.terms import CentreSettings, FleetSettings
from ...runtime.errors import InputError, suggest
from ...runtime.registry import Registry
from ...runtime.settings import LATER_KEY, Settings
from .validation import checked


class RecordSettings(Settings):
    """What a result keeps beside the summary and the days."""

    trips: bool = Field(True, description="Keep the trips, legs and payments. Without them memory stays flat.")
    messages: bool = Field(False, description="Keep every message.")
    choices: Annotated[bool, WITH_CHOICE, LATER_KEY] = Field(
        False, description="With [choice]: keep how every trip was made, also of those who did not ask for a ride."
    )


REGISTRIES: dict[str, Registry[Any]] = {
    "city": CITIES,
    "demand": DEMANDS,
    "mechanism": MECHANISMS,
    "fallback": MECHANISMS,
    "adoption": ADOPTION_RULES,
    "behaviours": BEHAVIOURS,
}
"""The extension points, by the table in which one of their kinds is chosen."""
DEFAULT_KINDS = {
    "city": "grid",
    "demand": "uniform",
    "mechanism": DEFAULT_KIND,
    "fallback": DEFAULT_FLEET_KIND,
    "adoption": DEFAULT_RULE,
}
PLAIN_TABLES: dict[str, type[Settings]] = {
    "costs": Costs,
    "choice": ChoiceSettings,
    "centre": CentreSettings,
    "fleet": FleetSettings,
    "incentives": Incentives,
    "behaviour": BuiltInBehaviours,
    "misreport": Misreport,
    "record": RecordSettings,
}
OPTIONAL_TABLES = ("choice", "fallback", "adoption", "misreport")
GROUPS = ("modes", "behaviours")
"""Each holds any number of tables, by name: `[modes.bus]`."""
LABELS = ("title", "currency")
"""The keys that only word a report. Work that is stored stays valid when they change."""
OUTSIDE_TABLES = (*LABELS, "seed", "days")


def unlabelled(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key not in LABELS}


def kinds(table: str) -> list[str]:
    return REGISTRIES[table].kinds()


def table_model(table: str, kind: Any = None) -> type[Settings]:
    """Return the settings model of a table, such as "fleet" or "modes.bus", for one of its kinds if it has any."""
    if table in PLAIN_TABLES:
        return PLAIN_TABLES[table]
    group, _, name = table.partition(".")
    if group == "modes":
        return Car if name == CAR else Mode
    if group == "behaviours":
        return _behaviour_model(name)
    kind = DEFAULT_KINDS[table] if kind is None else kind
    if kind not in (known := kinds(table)):
        raise InputError(f"{table}.kind = {kind!r}: there is no such kind; {suggest(str(kind), known)}")
    return REGISTRIES[table].settings(kind)


def is_switched_off(name: str, keys: Any) -> bool:
    no_kind = name == "fallback" and isinstance(keys, Mapping) and keys.get("kind") == "none"
    return name in OPTIONAL_TABLES and (keys is None or keys is False or no_kind)


def parse_table(name: str, keys: Any) -> Settings | None:
    """Return a table's settings, given its keys or the settings themselves; None if it is switched off."""
    if isinstance(keys, Settings):
        _check_registered(name, keys)
        return keys
    if is_switched_off(name, keys):
        return None
    if keys is None or (keys is True and (name in OPTIONAL_TABLES or name.startswith("behaviours."))):
        keys = {}
    if not isinstance(keys, Mapping):
        example = f", such as {name}.kind = {keys!r}" if name in DEFAULT_KINDS and isinstance(keys, str) else ""
        raise InputError(f"{name} = {keys!r}: should be a table of keys{example}")
    return checked(table_model(name, keys.get("kind")), name, keys)


def parse_group(group: str, tables: Any, with_choice: bool) -> dict[str, Settings | None]:
    """Return the tables of a group by name, without those that are set to false."""
    if not isinstance(tables := tables or {}, Mapping):
        raise InputError(f"{group} = {tables!r}: should be tables by name, such as [{group}.NAME]")
    for name in tables:
        if not isinstance(name, str) or not name.strip() or "." in name:
            raise InputError(f"{group}: {name!r} cannot be a name; use a word with no dot")
        if group == "modes" and name != CAR and name.casefold() == CAR:
            raise InputError(f"modes.{name}: write modes.{CAR}")
        if group == "modes" and (twins := [each for each in tables if str(each).casefold() == name.casefold()][1:]):
            raise InputError(f"modes.{name} and modes.{twins[0]} differ only in capitals; keep one of them")
    given = {name: keys for name, keys in tables.items() if keys is not False}
    always: dict[str, Any] = {CAR: {}} if group == "modes" else {}
    carpool = {}
    if group == "modes" and with_choice:  # without it, a mode of that name is one like any other
        if twins := [name for name in given if name != CARPOOL and name.casefold() == CARPOOL]:
            raise InputError(f"modes.{twins[0]}: write modes.{CARPOOL}")
        if not isinstance(keys := plain(given.pop(CARPOOL, {})), Mapping):
            raise InputError(f"modes.{CARPOOL} = {keys!r}: should be a table of keys")
        for key in sorted(keys.keys() & Mode.model_fields.keys() - Carpool.model_fields.keys()):
            raise InputError(
                f"modes.{CARPOOL}.{key}: with [choice], a carpool follows the car; give your own mode another name"
            )
        carpool = {CARPOOL: checked(Carpool, f"modes.{CARPOOL}", keys)}
    first = {name: parse_table(f"{group}.{name}", keys) for name, keys in (always | given).items()}
    return {name: first[name] for name in always} | carpool | first


def plain(value: Any, in_full: bool = False) -> Any:
    """Return settings as dicts and lists: the keys that were given, or else all that have a value."""
    if isinstance(value, Settings):
        wanted = type(value).model_fields.keys() if in_full else value.model_fields_set | {"kind"}
        return {key: plain(each, in_full) for key, each in vars(value).items() if key in wanted and each is not None}
    if isinstance(value, Mapping):
        return {key: plain(each, in_full) for key, each in value.items()}
    return [plain(each, in_full) for each in value] if isinstance(value, list | tuple) else value


def _behaviour_model(name: str) -> type[Settings]:
    if BEHAVIOURS.is_built_in(name):
        raise InputError(f"behaviours.{name}: this one is built in, and the keys of [behaviour] switch it on")
    if name not in (own := [kind for kind in BEHAVIOURS.kinds() if not BEHAVIOURS.is_built_in(kind)]):
        hint = suggest(name, own) if own else "none is registered, and the built-in keys are in [behaviour]"
        raise InputError(f"behaviours.{name}: there is no such behaviour; {hint}")
    return BEHAVIOURS.settings(name)


def _check_registered(name: str, settings: Settings) -> None:
    """A run is made from plain keys, which workers and saved results can hold. Any other class would be lost."""
    kind, registry = getattr(settings, "kind", None), REGISTRIES.get(name.partition(".")[0])
    if (registry and kind not in registry.kinds()) or type(settings) is not table_model(name, kind):
        remedy = "give it a `kind` of its own, and call ridelab.register" if registry else "give the keys as a dict"
        raise InputError(f"{name}: the class {type(settings).__name__} would not be used; {remedy}")
