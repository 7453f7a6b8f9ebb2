"""What the user is told when their input is at fault."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the row or key, and the cause."""


class InputWarning(UserWarning):
    """Something in the input that the user should know about, though the run goes on."""


def warn(message: str) -> None:
    if (notes := _notes.get()) is None:
        warnings.warn(message, InputWarning, stacklevel=2)
    elif message not in notes:
        notes.append(message)


@contextmanager
def noting() -> Iterator[list[str]]:
    """Collect this thread's warnings in a list. `warnings.catch_warnings` would mix them with other threads'."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def suggest(word: str, known: Iterable[str], listed: int = 12) -> str:
    """Return a hint for an unknown name: one that is like it, else all if at most `listed`, else the nearest."""
    names = list(known)
    if nearest := difflib.get_close_matches(word, names, n=1):
        return f"did you mean {nearest[0]!r}?"
    if len(names) > listed:
        return f"the nearest are {', '.join(difflib.get_close_matches(word, names, n=3, cutoff=0))}"
    return f"choose from {', '.join(names)}" if names else "there are none to choose from"
