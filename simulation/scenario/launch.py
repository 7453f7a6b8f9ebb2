"""The `[[launch]]` entries."""

from typing import Any, Self

from pydantic import Field, model_validator

from ...runtime.limits import MOST_DAYS
from ...runtime.settings import Settings
from .changes import dotted

_TABLES = ("mechanism", "fallback", "fleet", "incentives", "modes", "adoption")
_FIXED = {"adoption": ("kind", "founders"), "modes": ("share", "max_distance", "cost_per_trip")}


class Launch(Settings):
    """A launch policy: other rules for some days."""

    from_day: int = Field(1, ge=1, description="The policy's first day.")
    to_day: int = Field(MOST_DAYS, ge=1, description="Its last day.")
    set: dict[str, Any] = Field(
        {},
        description="Keys of mechanism, fallback, fleet, incentives, modes and adoption, or costs.per_distance: "
        '{"incentives.rider" = 2}.',
    )
    cost_per_day: float = Field(0.0, ge=0, description="What the policy itself costs each day, as a campaign does.")

    def holds_on(self, day: int) -> bool:
        return self.from_day <= day <= self.to_day

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.to_day < self.from_day:
            raise ValueError("to_day is before from_day")
        if not self.model_fields_set & {"set", "cost_per_day"}:
            raise ValueError("a policy needs `set`, with the keys that it changes")
        for key, _ in dotted(self.set):
            table, *path = key.split(".")
            if table not in _TABLES and key != "costs.per_distance":
                raise ValueError(
                    f"a policy can set keys of {', '.join(_TABLES)}, or costs.per_distance, and not {key!r}"
                )
            if key == "fleet.path":  # input files are found, hashed and sent to workers by the scenario's own keys
                raise ValueError("a policy cannot set fleet.path; name it in [fleet], and set fleet.vehicles here")
            if table in _FIXED and (len(path) < (2 if table == "modes" else 1) or path[-1] in _FIXED[table]):
                raise ValueError(f"{key} is settled on the first morning, so a policy cannot change it")
        return self
