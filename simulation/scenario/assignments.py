"""Reading `KEY=VALUE`, as typed on the command line or in the dashboard."""

import tomllib
from typing import Any

from ...runtime.errors import InputError


def parse_value(text: str) -> Any:
    """A value as TOML, or else as the text itself."""
    try:
        parsed = tomllib.loads(f"value = {text}")
    except tomllib.TOMLDecodeError:
        return text
    value = parsed["value"]
    return value if len(parsed) == 1 and isinstance(value, str | int | float | list | dict) else text


def split_assignment(assignment: str, option: str) -> tuple[str, str]:
    key, equals, value = assignment.partition("=")
    if not equals or not key.strip():
        raise InputError(f"{option} {assignment}: should be KEY=VALUE, such as centre.interval=5")
    return key.strip(), value.strip()


def parse_changes(assignments: list[str] | None, option: str = "--set") -> dict[str, Any]:
    pairs = (split_assignment(assignment, option) for assignment in assignments or ())
    return {key: parse_value(value) for key, value in pairs}
