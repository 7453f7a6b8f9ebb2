"""Files that show any damage, for work that may be killed at any moment."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from .folders import whole_file
from .manifests import FORMAT


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def write_checked(path: Path, content: Any) -> None:
    """Write JSON with a heading on the first line, which shows any damage to the second."""
    body = json.dumps(content, separators=(",", ":")).encode()
    heading = json.dumps({"format": FORMAT, "checksum": checksum(body)}).encode()
    with whole_file(path) as draft:
        draft.write_bytes(b"[%b,\n%b\n]" % (heading, body))


def read_checked(path: Path) -> Any:
    try:
        lines = path.read_bytes().splitlines()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    fault = "is not as it was saved"
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        heading = json.loads(lines[0][1:-1])
        if heading["format"] > FORMAT:
            fault = "was saved by a later ridelab; upgrade ridelab"
        elif heading["checksum"] == checksum(lines[1]):
            return json.loads(lines[1])
    raise InputError(f"{path} {fault}")
