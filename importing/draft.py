"""A scenario in which each key has the reason for its value."""

import os
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ..simulation.scenario.text import toml_value

Basis = Literal["read", "assumed", "open"]
"""A value was read or guessed from the files, is a usual figure that they do not give, or could not be settled."""

BASE = "choice.base"
"""Its value is a table of prices, which gets a line for each."""

_ORDER = (
    "days",
    "city",
    "demand",
    "centre",
    "mechanism",
    "fleet",
    "incentives",
    "behaviour",
    "costs",
    "modes",
    "choice",
)
_PATHS = ("city.network", "city.nodes", "city.matrix", "city.zones", "demand.path", "demand.od")
_WIDTH = 110


@dataclass(frozen=True, slots=True)
class Entry:
    value: Any
    """None where the user has to fill it in."""
    reason: str
    basis: Basis


@dataclass(slots=True)
class Draft:
    title: str = ""
    entries: dict[str, Entry] = field(default_factory=dict)
    """By dotted key."""
    remarks: list[str] = field(default_factory=list)
    """What the user should know, and no key can settle."""

    def set(self, key: str, value: Any, reason: str = "", basis: Basis = "read") -> None:
        self.entries[key] = Entry(value, " ".join(reason.split()), basis)

    def get(self, key: str, otherwise: Any = None) -> Any:
        return self.entries[key].value if key in self.entries else otherwise

    @property
    def is_complete(self) -> bool:
        return all(entry.value is not None for entry in self.entries.values())

    def tables(self) -> dict[str, Any]:
        """Return the scenario as plain tables, which `ridelab.run` accepts."""
        tables: dict[str, Any] = {}
        for key, entry in self.entries.items():
            *names, last = key.split(".")
            table = tables
            for name in names:
                table = table.setdefault(name, {})
            if entry.value is not None:
                table[last] = entry.value
        return tables

    def as_toml(self, folder: Path) -> tuple[str, dict[str, int]]:
        """Return the text of a scenario file in `folder`, and the line of each key in the order of the file."""
        by_table: dict[str, list[str]] = {}
        for key in sorted(self.entries, key=lambda key: (_ORDER.index(key.partition(".")[0]), key.count("."))):
            by_table.setdefault(key if key == BASE else key.rpartition(".")[0], []).append(key)
        lines, numbers = _comment(self.title), {}
        for table, keys in by_table.items():
            lines += ["", f"[{table}]"] if table else [""]
            for key in keys:
                lines += self._lines(key, folder)
                numbers[key] = len(lines)
        return "\n".join(lines) + "\n", numbers

    def _lines(self, key: str, folder: Path) -> list[str]:
        entry, name = self.entries[key], key.rpartition(".")[2]
        value = _seen_from(folder, entry.value) if key in _PATHS else entry.value
        line = f'# {name} = ""' if value is None else f"{name} = {toml_value(value)}"
        reason = {"read": "", "assumed": "Assumed: ", "open": "CHECK: "}[entry.basis] + entry.reason
        if key == BASE:
            return [*_comment(reason), *(f'"{price}" = {toml_value(each)}' for price, each in entry.value.items())]
        if len(line) + len(reason) + 4 <= _WIDTH:
            return [f"{line}  # {reason}" if entry.reason else line]
        return [*_comment(reason), line]


def _comment(text: str) -> list[str]:
    printable = "".join(sign if sign.isprintable() else " " for sign in text)
    return textwrap.wrap(printable, _WIDTH, initial_indent="# ", subsequent_indent="# ")


def _seen_from(folder: Path, path: str) -> str:
    """A file near the scenario is named relative to it, so that they can move together."""
    file, folder = Path(os.path.abspath(path)), Path(os.path.abspath(folder))
    for steps, above in enumerate([folder, *folder.parents[:2]]):
        if file.is_relative_to(above) and above != above.parent:
            relative = "../" * steps + file.relative_to(above).as_posix()
            return f"./{relative}" if relative.startswith("~") else relative
    return file.as_posix()
