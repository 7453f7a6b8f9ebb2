"""A command's sole right to write in a folder."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import InputError

_LOCK = ".ridelab.lock"
_LONGEST_INSIDE = 100  # characters of a path within the folder
_MADE_BY_THE_SYSTEM = frozenset({"lost+found", "Thumbs.db", "desktop.ini", "System Volume Information", "$RECYCLE.BIN"})
_CANNOT_LOCK = (errno.ENOLCK, errno.EOPNOTSUPP)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make a folder and lock it, or say why not before any work is done. If nothing is written, no folder stays.

    The operating system holds the lock, so it ends with the process, however that ends.
    """
    with ExitStack() as stack:
        try:
            _make(Path(os.path.realpath(folder)), stack)
            contents(folder)
            with suppress(FileNotFoundError):
                os.stat(folder.absolute() / ("x" * _LONGEST_INSIDE))
            _lock(folder.absolute() / _LOCK, stack)
        except Timeout:
            raise InputError(
                f"another ridelab command is writing in {folder}; wait for it to end, or choose another folder"
            ) from None
        except (OSError, ValueError) as error:
            name = text if len(text := str(folder)) <= 200 else f"{text[:100]}...{text[-40:]}"
            raise InputError(f"cannot write in {name}: {getattr(error, 'strerror', None) or error}") from None
        yield


def contents(folder: Path) -> set[str]:
    """Return the names in a folder, without hidden ones and those that any new disk has."""
    return {name for name in os.listdir(folder) if name[0] != "."} - _MADE_BY_THE_SYSTEM


def _make(folder: Path, stack: ExitStack) -> None:
    for each in (*reversed(folder.parents), folder):
        if each.is_file():
            raise InputError(f"{each} is a file, and the result needs a folder")
        if not each.is_dir():
            each.mkdir(exist_ok=True)
            stack.callback(_if_possible, each.rmdir)  # which fails unless it is empty


def _lock(path: Path, stack: ExitStack) -> None:
    try:
        stack.enter_context(FileLock(path, blocking=False))
    except OSError as error:
        if error.errno not in _CANNOT_LOCK:  # some network drives have no locks, and work must go on there
            raise
    # Remove the file while it is still locked. Windows refuses, and there filelock removes it on release.
    stack.callback(_if_possible, path.unlink)


def _if_possible(remove: Callable[[], None]) -> None:
    with suppress(OSError):
        remove()
