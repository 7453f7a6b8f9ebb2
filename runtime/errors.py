"""What the user is told when their input is at fault."""

import difflib
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the row or key, and the cause."""


class VerificationError(AssertionError):
    """A result breaks a rule that every run must keep."""


class InputWarning(UserWarning):
    """Something in the input that the user should know about, though the run goes on."""


def warn(message: str) -> None:
    (_listener.get() or _show)(message)


@contextmanager
def noting() -> Iterator[list[str]]:
    """Collect this thread's warnings in a list. `warnings.catch_warnings` would mix them with other threads'."""
    notes: list[str] = []
    with _listening(notes, lambda message: None):
        yield notes


def keeping(notes: list[str]) -> AbstractContextManager[None]:
    """Add this thread's warnings to a list, and pass on those that it does not hold yet."""
    return _listening(notes, _listener.get() or _show)


@contextmanager
def _listening(notes: list[str], pass_on: Callable[[str], None]) -> Iterator[None]:
    def hear(message: str) -> None:
        if message not in notes:
            notes.append(message)
            pass_on(message)

    token = _listener.set(hear)
    try:
        yield
    finally:
        _listener.reset(token)


def _show(message: str) -> None:
    """Warn at the user's own line, which tells them more than one of ours."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("ridelab", "mesa", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def suggest(word: str, known: Iterable[str], listed: int = 12) -> str:
    """Return a hint for an unknown name: one that is like it, else all if at most `listed`, else the nearest."""
    names = list(known)
    if nearest := difflib.get_close_matches(word, names, n=1):
        return f"did you mean {nearest[0]!r}?"
    if len(names) > listed:
        return f"the nearest are {', '.join(difflib.get_close_matches(word, names, n=3, cutoff=0))}"
    return f"choose from {', '.join(names)}" if names else "there are none to choose from"
