"""The scenario reference, written from the settings models: `make docs` saves it as docs/reference.md."""

from collections.abc import Iterator, Mapping

from pydantic.fields import FieldInfo

from ...agents.adoption.rule import AdoptionSettings
from ...environment.choice.modes import CAR, CARPOOL, Car, Carpool, Mode
from ...environment.cities import CitySettings
from ...environment.demand import DemandSettings
from ...runtime.settings import Settings
from .launch import Launch
from .scenario import Scenario
from .tables import DEFAULT_KINDS, OPTIONAL_TABLES, OUTSIDE_TABLES, PLAIN_TABLES, kinds, table_model
from .text import in_order, meaning_of, summary_line, toml_value

_COMMON: dict[str, type[Settings]] = {"city": CitySettings, "demand": DemandSettings, "adoption": AdoptionSettings}
_MODES: dict[str, type[Settings]] = {CAR: Car, CARPOOL: Carpool, "NAME": Mode}


def reference() -> str:
    lines = [
        "# Scenario reference",
        "",
        "Every key of a [scenario](scenarios.md). `make docs` writes this page from the settings models.",
        *_keys({key: Scenario.model_fields[key] for key in OUTSIDE_TABLES}),
    ]
    for table in ("city", "demand", "mechanism", "adoption"):
        common = in_order(_COMMON[table]) if table in _COMMON else {}
        lines += [
            "",
            f"## `[{table}]`",
            "",
            f'{"Optional. " * (table in OPTIONAL_TABLES)}`kind` is `"{DEFAULT_KINDS[table]}"` unless set.',
            *_keys(common),
        ]
        for kind in kinds(table):
            model = table_model(table, kind)
            own = {k: f for k, f in in_order(model).items() if k not in common or f.default != common[k].default}
            lines += ["", f'### `kind = "{kind}"`', "", summary_line(model), *_keys(own)]
    lines += ["", "## `[fallback]`", "", "Optional. The table of a fleet mechanism, as under `[mechanism]`."]
    for table, model in PLAIN_TABLES.items():
        optional = "Optional. " * (table in OPTIONAL_TABLES)
        lines += ["", f"## `[{table}]`", "", optional + summary_line(model), *_keys(in_order(model))]
    for name, mode in _MODES.items():
        lines += ["", f"## `[modes.{name}]`", "", summary_line(mode), *_keys(in_order(mode))]
    lines += ["", "## `[behaviours.NAME]`", "", "Switches on a [behaviour of your own](extending.md), with its keys."]
    lines += ["", "## `[[launch]]`", "", f"Any number of them. {summary_line(Launch)}", *_keys(in_order(Launch))]
    return "\n".join(lines) + "\n"


def _keys(fields: Mapping[str, FieldInfo]) -> Iterator[str]:
    if fields := {key: field for key, field in fields.items() if key != "kind"}:
        yield from ("", "| key | default | meaning |", "|---|---|---|")
    for key, field in fields.items():
        value = None if field.is_required() else field.get_default(call_default_factory=True)
        value = value.model_dump(exclude_none=True) if isinstance(value, Settings) else value
        default = "required" if field.is_required() else "unset" if value is None else f"`{toml_value(value)}`"
        yield f"| `{key}` | {default} | {meaning_of(field)} |"


if __name__ == "__main__":
    print(reference(), end="")
