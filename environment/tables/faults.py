"""What is wrong with some cells or rows of a table."""

from dataclasses import dataclass, replace
from typing import Self

from ...runtime.arrays import Flags, Ints, Texts
from ...runtime.errors import InputError

_LONGEST_SHOWN = 60

Faults = list[tuple[Flags, str]]
"""The cells of a column that cannot be understood, by cause."""


class CellError(ValueError):
    """A cell that leaves its whole column in doubt. The table adds the file, line, column and value."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


@dataclass(frozen=True, slots=True)
class BadRows:
    """Rows with the same fault in the same column."""

    lines: Ints
    values: Texts
    cause: str
    """It follows the value, as in `is below 0`."""
    column: str
    """The header in quotes; empty if the fault is the whole line's."""
    place: str
    """What stands before a line's number, as in `trips.csv, line`."""
    first_cause: str = ""
    """What more can be said of the first of these rows, in place of its value and the cause."""

    def take(self, kept: Flags) -> Self:
        first_cause = self.first_cause if kept[:1].all() else ""
        return replace(self, lines=self.lines[kept], values=self.values[kept], first_cause=first_cause)

    def message(self, row: int) -> str:
        value = self.values[row]
        fault = f"{shown(value)} {self.cause}" if value else "the cell is empty"
        column = f", column {self.column}" if self.column else ""
        return f"{self.place} {self.lines[row]}{column}: {self.first_cause if self.first_cause and not row else fault}"

    def causes(self) -> list[str]:
        """Return each row's cause, without advice."""
        subject = f"column {self.column}" if self.column else "the line"
        stated, empty = f"{subject} {self.cause.partition(';')[0]}", f"{subject} is empty"
        return [stated if value else empty for value in self.values]


class RowError(InputError):
    """Rows that cannot be understood, while the others can. The message is about the first."""

    bad: BadRows

    @classmethod
    def of(cls, bad: BadRows) -> Self:
        error = cls(bad.message(0))
        error.bad = bad
        return error


def shown(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}...")
