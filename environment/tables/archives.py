"""Opening a file, compressed or not. The content decides, and the limit on size holds for what comes out."""

import bz2
import gzip
import io
import lzma
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

from ...runtime.errors import InputError
from ...runtime.limits import MOST_FILE_BYTES

_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zip")
_NOT_DATA = ("readme", "licence", "license", "copying", "metadata", "thumbs.db", ".")
_CHUNK, _HELD_UNMEASURED, _MOST_MEMBERS = 1024**2, 256 * 1024**2, 1000


def check_file(path: str | Path) -> None:
    """Refuse, without reading it, what is not an ordinary file within the limit on size."""
    try:
        found = Path(path).stat()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: the file cannot be read ({getattr(error, 'strerror', error)})") from None
    if not stat.S_ISREG(found.st_mode):
        raise InputError(f"{path}: this is {'a folder, ' * stat.S_ISDIR(found.st_mode)}not an ordinary file")
    if found.st_size > MOST_FILE_BYTES:
        raise InputError(f"{path}: the file has {found.st_size:,} bytes, and the limit is {MOST_FILE_BYTES:,}")


def read_bytes(path: str | Path) -> bytes:
    """Return a file's content, unpacked. A zip archive must hold one data file; a workbook is left as it is."""
    with _opened(path) as stream:
        if len(content := bytes(stream.read(_HELD_UNMEASURED))) < _HELD_UNMEASURED:
            return content
        # Measure the rest before holding it, so that a bomb does not fill the memory.
        size = _copy(path, stream, lambda chunk: None, len(content))
    with _opened(path) as stream:
        return bytes(stream.read(size))


def read_head(path: str | Path, size: int = 10_000) -> bytes:
    """Return the first bytes that `read_bytes` would, without reading the rest."""
    with _opened(path) as stream:
        return bytes(stream.read(size))


def packed_names(path: str | Path) -> list[str]:
    """Return the names of the data files in a zip archive, or else the file's own name without `.gz` and the like."""
    with _reading(path):
        if _is_archive(path):
            with zipfile.ZipFile(path) as archive:
                return [_base_name(member) for member in _members(path, archive)]
    file = Path(path)
    return [file.stem if file.suffix.lower() in _SUFFIXES else file.name]


@contextmanager
def unpacked(path: str | Path) -> Iterator[list[Path]]:
    """Yield plain files on disk, for libraries that need a path.

    A file that is not compressed is yielded itself. Otherwise the files of `packed_names` stand side by side in a
    temporary folder, as the parts of a shapefile must.
    """
    with _reading(path):
        archive, compressed = _is_archive(path), _opener(path) is not None
    if not (archive or compressed):
        yield [Path(path)]
        return
    names = packed_names(path)
    if len({name.casefold() for name in names}) < len(names):
        raise InputError(f"{path}: several files in the archive have the same name; unpack it, and name one of them")
    with TemporaryDirectory(prefix="ridelab-") as folder:
        files, size = [Path(folder, name) for name in names], 0
        for position, file in enumerate(files):
            with _opened(path, position) as stream, file.open("wb") as out:
                size = _copy(path, stream, out.write, size)
        yield files


@contextmanager
def _reading(path: str | Path) -> Iterator[None]:
    check_file(path)
    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if cause := getattr(error, "strerror", None):
            raise InputError(f"{path}: the file cannot be read ({cause})") from None
        raise InputError(f"{path}: this compressed file is damaged or cut short ({str(error)[:200]!r})") from None


@contextmanager
def _opened(path: str | Path, position: int | None = None) -> Iterator[Any]:
    with _reading(path):
        if not _is_archive(path):
            with (_opener(path) or io.FileIO)(path) as raw, io.BufferedReader(raw) as stream:
                yield stream
            return
        with zipfile.ZipFile(path) as archive:
            members = _members(path, archive)
            if position is None and len(members) > 1:
                names = ", ".join(repr(_base_name(member)[:60]) for member in members[:5]) + ", ..." * (
                    len(members) > 5
                )
                raise InputError(f"{path}: the archive holds several files ({names}); unpack it, and name one of them")
            with archive.open(members[position or 0]) as member:
                yield member


def _start(path: str | Path) -> bytes:
    with Path(path).open("rb") as file:
        return file.read(10)


def _opener(path: str | Path) -> Callable[[Any], Any] | None:
    start = _start(path)
    return next((opener for mark, opener in _STREAMS.items() if start.startswith(mark)), None)


def _is_archive(path: str | Path) -> bool:
    """Whether this is a zip archive of files. Office documents are zip archives too, and have their own reader."""
    if not _start(path).startswith(_ZIP):
        return False
    with zipfile.ZipFile(path) as archive:
        return not {"[Content_Types].xml", "mimetype"}.intersection(archive.namelist())


def _base_name(member: zipfile.ZipInfo) -> str:
    """Folders are dropped, so that no name leads out of the folder that it is unpacked into."""
    return PurePosixPath(member.filename.replace("\\", "/").replace(":", "/")).name


def _members(path: str | Path, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    files = [member for member in archive.infolist() if member.filename[-1:] not in "/\\" and _base_name(member)]
    members = [member for member in files if not _base_name(member).casefold().startswith(_NOT_DATA)]
    if not members:
        raise InputError(f"{path}: the archive holds no data file")
    if len(members) > _MOST_MEMBERS:
        raise InputError(f"{path}: the archive holds more than {_MOST_MEMBERS:,} files, which is the limit")
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"{path}: the archive has a password; unpack it first")
    # `zipfile` unpacks the other methods in steps of any size, so no limit would hold.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError(f"{path}: the archive is compressed by an unusual method; unpack it first")
    return members


def _copy(path: str | Path, stream: Any, write: Callable[[bytes], object], size: int) -> int:
    """Pass on the rest of a stream, and return `size` with its bytes added."""
    while chunk := stream.read(_CHUNK):
        if (size := size + len(chunk)) > MOST_FILE_BYTES:
            raise InputError(f"{path}: the file unpacks to more than {MOST_FILE_BYTES:,} bytes, which is the limit")
        write(chunk)
    return size
