"""From bytes to text."""

import codecs
import re
from pathlib import Path

from ...runtime.errors import InputError
from .archives import read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = (b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"PK\x03\x04")
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]
_SAMPLE = 100_000


def read_text(path: str | Path) -> str:
    """A file's text in any common encoding, with every line ending in a plain newline."""
    return decode(read_bytes(path), str(path))[0]


def decode(content: bytes, name: str) -> tuple[str, str | None]:
    """The text, and the code page that had to be assumed if it is not Unicode."""
    if content.startswith(_PACKED):
        raise InputError(f"{name}: the file is compressed twice, or by a method that is not read; unpack it first")
    if content[257:262] == b"ustar":
        raise InputError(f"{name}: this is a tar archive; unpack it first")
    assumed = None
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None) or _wide(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{name}: the file begins as {encoding}, but byte {error.start:,} is not") from None
        lenient = content.decode(errors="replace")
        if len(lenient) - len(lenient.encode("ascii", "ignore")) >= 2 * lenient.count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"{name}, line {line}: the encoding is mixed or unclear; save the file as UTF-8") from None
        assumed = _code_page(content)
        text = content.decode(assumed, errors="replace")
    if "\0" in text:
        raise InputError(f"{name}: the file is not text, or is damaged")
    # A DOS end-of-file sign ends some exports, and joined files have a byte-order mark at each seam.
    return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), assumed


def _wide(content: bytes) -> str | None:
    """UTF-16 with no byte-order mark shows itself by a zero in every other byte."""
    even, odd = content[0:200:2], content[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _code_page(content: bytes) -> str:
    """Western, unless whole words are outside ASCII: detectors go astray on a few accents."""
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE]
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
