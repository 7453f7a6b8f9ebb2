"""Excel workbooks. openpyxl parses through defusedxml, so XML entities are refused."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import column_index_from_string

from ...runtime.errors import InputError
from ...runtime.limits import MOST_UNPACKED_BYTES
from .frames import cell_text, is_fraction
from .headers import SEARCHED_ROWS, filled_width, find_header
from .sheet import Cells, Sheet, check_size, gather

_ROWS_OF_A_SHEET = 1_048_576
# A formula that no spreadsheet has worked out has no value, and would pass for an empty cell.
_UNWORKED = re.compile(rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[ >][^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_FORMULA = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*><f\b[^<]*(?:</f>)?<v>([^<]*)</v>')
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"')
_LONGEST_CLOCK = datetime.timedelta(days=31)


class _Range(NamedTuple):
    bottom: int
    columns: range


def read_workbook(content: bytes, name: str, keys: set[str], most_rows: int) -> Sheet:
    try:
        asks_to_recalculate = _check_archive(content, name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            sheet, header_at = _choose(book.worksheets, name, keys)
            with_fractions: set[int] = set()
            with sheet._get_source() as part:  # openpyxl's streaming reader shows neither merges nor formulas
                xml = part.read()
            rows = _unmerged(islice(_rows(sheet, name, with_fractions), header_at, None), xml, name)
            read = gather(name, next(rows)[1], rows, most_rows)
            zeroed = _zeroed_formulas(xml) if asks_to_recalculate else {}
    except InputError:
        raise
    except Exception as error:  # Damage shows as errors of many kinds, from zipfile, zlib, expat and openpyxl.
        raise InputError(f"{name}: this workbook is damaged or cannot be read ({str(error)[:200]!r})") from None

    def column(position: int) -> Cells:
        if position in zeroed:
            raise _never_worked_out(name, zeroed[position])
        return read.column(position)

    return replace(read, column=column, holds_fractions=with_fractions.__contains__)


def _never_worked_out(name: str, cell: str) -> InputError:
    return InputError(
        f"{name}, cell {cell}: the formula has no saved value; "
        "open the workbook in a spreadsheet program, recalculate it and save it"
    )


def _zeroed_formulas(xml: bytes) -> dict[int, str]:
    """Return the first cell of each column whose formulas all hold 0, as writers that cannot calculate leave them."""
    first, calculated = dict[str, str](), set()
    for found in _FORMULA.finditer(xml):
        first.setdefault(letters := found[1].decode(), letters + found[2].decode())
        if found[3] != b"0":
            calculated.add(letters)
    return {column_index_from_string(letters) - 1: cell for letters, cell in first.items() if letters not in calculated}


def _unmerged(rows: Iterator[tuple[int, list[str]]], xml: bytes, name: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the header, and then the rows with each merged cell's value in the whole of its range."""
    yield (header := next(rows))
    width, beginning = len(header[1]), dict[int, list[_Range]]()
    for count, (left, top, right, bottom) in enumerate(map(re.Match.groups, _MERGED.finditer(xml)), 1):
        check_size(name, count, width)
        first, last = (column_index_from_string(letters.decode()) for letters in (left, right))
        beginning.setdefault(int(top), []).append(_Range(int(bottom), range(first - 1, min(last, width))))
    held: dict[int, tuple[int, str]] = {}
    for number, row in rows:
        row += [""] * (width - len(row))
        for merged in beginning.get(number, ()):
            held |= dict.fromkeys(merged.columns, (merged.bottom, row[merged.columns[0]]))
        held = {position: cell for position, cell in held.items() if cell[0] >= number}
        for position, (_, value) in held.items():
            row[position] = value
        yield number, row


def _check_archive(content: bytes, name: str) -> bool:
    """Refuse a workbook that cannot be read safely. Return whether it asks to be recalculated when opened."""
    asks = False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{name}: this archive is not an xlsx workbook; unpack it, or save it as xlsx or CSV")
        if (size := sum(part.file_size for part in archive.infolist())) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{name}: the workbook unpacks to {size:,} bytes, and the limit is {MOST_UNPACKED_BYTES:,}; "
                "save the table as CSV"
            )
        for part in archive.namelist():
            if part.endswith((".xml", ".rels")):
                with archive.open(part) as stream:
                    xml = stream.read(MOST_UNPACKED_BYTES)
                if b"<!ENTITY" in xml:
                    raise InputError(f"{name}: the workbook declares XML entities, which are not expanded")
                if found := _UNWORKED.search(xml):
                    raise _never_worked_out(name, found[1].decode())
                asks |= part.endswith("workbook.xml") and bool(_RECALCULATE.search(xml))
    return asks


def _rows(sheet: Any, name: str, with_fractions: set[int]) -> Iterator[tuple[int, list[str]]]:
    """Numbered rows of text. The columns in which a fraction is stored as a number are added to `with_fractions`."""
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table short.
    widest = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _ROWS_OF_A_SHEET:
            raise InputError(f"{name}: a sheet has more than the {_ROWS_OF_A_SHEET:,} rows that a workbook can hold")
        check_size(name, number, widest := max(widest, len(row)))
        with_fractions.update(position for position, value in enumerate(row) if is_fraction(value))
        yield number, [cell_text(_past_midnight(value, sheet.parent.epoch)) for value in row]


def _past_midnight(value: Any, epoch: datetime.datetime) -> Any:
    """A time of 24:00 or later, formatted as a clock, comes as a moment in the first days of the calendar."""
    if not isinstance(value, datetime.datetime):
        return value
    # The calendar of 1900 has a 29 February, so its first two months count from a day later.
    elapsed = value - epoch - datetime.timedelta(days=epoch.year < 1900)
    return elapsed if datetime.timedelta(0) <= elapsed < _LONGEST_CLOCK else value


def _choose(sheets: list[Any], name: str, keys: set[str]) -> tuple[Any, int]:
    """The one visible sheet whose header names the most wanted columns, and where that header is."""
    fits = []
    for sheet in sheets:
        rows = [row for _, row in islice(_rows(sheet, name, set()), SEARCHED_ROWS)]
        if sheet.sheet_state == "visible" and (width := max(map(filled_width, rows), default=0)):
            at, named = find_header(rows, keys)
            fits.append(((named, width > 1), sheet, at))
    if not fits:
        raise InputError(f"{name}: the workbook is empty")
    best = [fit for fit in fits if fit[0] == max(fit[0] for fit in fits)]
    if len(best) > 1:
        raise InputError(
            f"{name}: the sheets {best[0][1].title!r} and {best[1][1].title!r} could each be the table; "
            "hide or remove all but one"
        )
    return best[0][1:]
