"""The size of an OpenStreetMap PBF file when unpacked, which its blocks state.

A block is four bytes of length, a BlobHeader and a Blob. osmium unpacks no Blob beyond the size that it states.
"""

from pathlib import Path

from ....runtime.errors import InputError
from ....runtime.limits import MOST_FILE_BYTES

_DATA_SIZE, _RAW_SIZE = 3, 2  # fields of the BlobHeader and of the Blob
_LONGEST_HEADER, _LONGEST_BLOB, _MOST_FIELDS = 64 * 1024, 32 * 1024**2, 16


def check_unpacked_size(file: Path, source: str) -> None:
    total = 0
    with file.open("rb") as stream:
        while start := stream.read(4):
            try:
                if (length := int.from_bytes(start)) > _LONGEST_HEADER:
                    raise ValueError
                if not 0 < (size := _numbers(stream.read(length)).get(_DATA_SIZE, 0)) <= _LONGEST_BLOB:
                    raise ValueError
                total += max(size, _numbers(stream.read(size)).get(_RAW_SIZE, 0))
            except (IndexError, ValueError):
                raise InputError(f"{source}: the OpenStreetMap file is damaged or cut short") from None
            if total > MOST_FILE_BYTES:
                raise InputError(
                    f"{source}: the file unpacks to more than {MOST_FILE_BYTES:,} bytes, which is the limit; "
                    "download a smaller extract, or cut one with `osmium extract`"
                )


def _numbers(message: bytes) -> dict[int, int]:
    """Return the whole-number fields of a protocol buffer whose other fields are strings of bytes."""
    fields: dict[int, int] = {}
    at = 0
    for _ in range(_MOST_FIELDS):
        if at == len(message):
            return fields
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7 == 0:
            fields[key >> 3] = value
        elif key & 7 == 2:
            at += value
        else:
            break
    raise ValueError


def _varint(message: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(10):
        value |= (message[at + place] & 127) << 7 * place
        if message[at + place] < 128:
            return value, at + place + 1
    raise ValueError
