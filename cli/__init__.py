"""The command line. Commands import the simulator only when they run, so that `--help` answers at once."""

import io
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import typer

from ..runtime.errors import InputError, InputWarning, VerificationError
from ..runtime.interrupts import interruptible
from ..runtime.memory import OUT_OF_MEMORY, is_out_of_memory

_COMMANDS = (
    "init",
    "run",
    "serve",
    "sweep",
    "fit",
    "optimise",
    "sensitivity",
    "report",
    "export",
    "study",
    "audit",
    "inspect",
    "list",
    "show",
)
"""Each is a module of this folder with a function `command`."""


def application() -> typer.Typer:
    app = typer.Typer(
        help="A laboratory for ride-sharing markets.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in _COMMANDS:
        app.command(name)(import_module(f".{name}", __name__).command)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: object) -> None:
        if issubclass(category, InputWarning):
            print(f"note: {message}", file=sys.stderr)
        else:
            show_others(message, category, *where)  # type: ignore[arg-type]

    _encode_output()
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        try:
            with interruptible():
                application()(arguments, prog_name="ridelab")
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2)
        except VerificationError as error:
            sys.exit(f"error: {error}")
        except KeyboardInterrupt:
            sys.exit(130)
        except Exception as error:
            if is_out_of_memory(error):
                sys.exit(f"error: {OUT_OF_MEMORY}")
            if isinstance(error, OSError) and error.strerror:
                sys.exit(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error.strerror}")
            raise


def _encode_output() -> None:
    """Write UTF-8 to a file or a pipe under any locale, and never fail at a character that a terminal lacks."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        if sys.stdout.isatty():
            sys.stdout.reconfigure(errors="backslashreplace")
        else:
            sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
