"""Folders that appear whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...environment.errors import InputError


def check_writable(folder: Path) -> None:
    """Fail before the work is done, if its folder could not be made."""
    folder = Path(os.path.realpath(folder))
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and the result needs a folder")
    parent = next(parent for parent in folder.parents if parent.exists()) if folder.parents else folder
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"cannot write {folder}: {parent} is not a folder that you may write in")


@contextmanager
def whole_folder(folder: Path) -> Iterator[Path]:
    """A draft folder, which takes the place of `folder` and all that it holds when the block ends well."""
    folder = Path(os.path.realpath(folder))
    draft = folder.with_name(f".{folder.name[:100]}.{secrets.token_hex(4)}.draft")
    former = draft.with_suffix(".former")
    try:
        draft.mkdir(parents=True)
        yield draft
        try:
            if folder.exists():
                folder.rename(former)
            draft.rename(folder)
        finally:
            if former.exists() and not folder.exists():
                former.rename(folder)
            shutil.rmtree(former, ignore_errors=True)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
