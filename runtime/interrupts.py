"""Ctrl-C, which compiled code may turn into another error or swallow."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any


class _Handler:
    was_pressed = False

    def __call__(self, *_: object) -> None:
        self.was_pressed = True
        raise KeyboardInterrupt

    def stop_if_pressed(self) -> None:
        if self.was_pressed:
            raise KeyboardInterrupt from None


@contextmanager
def interruptible() -> Iterator[Callable[[], None]]:
    """Raise `KeyboardInterrupt` in place of any error that follows Ctrl-C, such as a kernel's `SystemError`.

    Yield a function to call often, which raises it if it was swallowed, as happens while a kernel compiles.
    """
    with ExitStack() as stack:
        handler = _installed(stack) if threading.current_thread() is threading.main_thread() else _Handler()
        try:
            yield handler.stop_if_pressed
        except Exception as error:
            if handler.was_pressed or any(isinstance(each, KeyboardInterrupt) for each in causes(error)):
                raise KeyboardInterrupt from None
            raise


def causes(error: BaseException) -> list[BaseException]:
    """Return an error and those that led to it."""
    chain = [error]
    while (cause := chain[-1].__cause__ or chain[-1].__context__) is not None and cause not in chain:
        chain.append(cause)
    return chain


def _installed(stack: ExitStack) -> _Handler:
    """Return the handler of an outer block, or install one. A program's own handler is left in place."""
    former, report = signal.getsignal(signal.SIGINT), sys.unraisablehook
    if isinstance(former, _Handler):
        return former
    handler = _Handler()

    def report_unless_interrupted(unraisable: Any) -> None:
        if not handler.was_pressed:
            report(unraisable)

    if former is signal.default_int_handler:
        stack.callback(signal.signal, signal.SIGINT, former)
        stack.callback(setattr, sys, "unraisablehook", report)
        signal.signal(signal.SIGINT, handler)
        sys.unraisablehook = report_unless_interrupted
    return handler
