"""The base of every settings model. Controls, `ridelab show` and the reference are derived from these models."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, ClassVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, field_validator


class UsedWith:
    """Declares, in a key's `Annotated` type, when it has an effect. A key with several needs them all."""

    def __init__(self, *events: str, when: Callable[[Any], object] | None = None, otherwise: str) -> None:
        """A key that is set off its default gets a note, unless one of the events occurs or `when` holds.

        Args:
            *events: Things that may happen in a run, such as "refusals" or "round trips".
            when: A test of the settings table that holds the key.
            otherwise: The cause that the note gives.
        """
        self.events, self.when, self.otherwise = events, when, otherwise


LATER_KEY = object()
"""Marks, in its `Annotated` type, a key that was added after release 0.2.0 to a table which that release had.

Saved folders know their scenario by a hash of all its keys. Such a key counts there only if it is off its default.
"""


class Settings(BaseModel):
    """One table of a scenario. Give each field a description, and put those that matter most first."""

    __used_with__: ClassVar[tuple[UsedWith, ...]] = ()
    """What each key needs that declares nothing itself."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        arbitrary_types_allowed=True,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_no_number(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and bool not in (annotation, *get_args(annotation)):
            raise ValueError("this is not a true-or-false setting")
        return value


def _check_source(value: Any) -> Any:
    if isinstance(value, str | Path):
        return str(value)
    if value is None or type(value).__module__.partition(".")[0] in ("pandas", "geopandas", "networkx"):
        return value
    raise ValueError("should be the path of a file")


_SOURCE = BeforeValidator(_check_source)

Source = Annotated[Any, _SOURCE]
"""A file's path as text or, from Python, a DataFrame or a networkx graph. Optional ones default to None."""


def source_keys(model: type[Settings]) -> list[str]:
    """The keys of a table that name input files."""
    return [key for key, field in model.model_fields.items() if _SOURCE in field.metadata]
