import datetime
import io
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from ridelab.environment.tables import read_table
from ridelab.runtime.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(rows, edit=lambda sheet: None, change=lambda xml: xml):
        book, saved = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        edit(book.active)
        book.save(saved)
        with zipfile.ZipFile(saved) as old, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as new:
            for name in old.namelist():
                new.writestr(name, change(old.read(name).replace(b"<v></v>", b"<v />")))
        return read_table(tmp_path / "t.xlsx", ["a", "b", "c"])

    return read


def test_a_merged_value_holds_for_its_whole_range(read):
    def merge(sheet):
        for cells in ("A1:C1", "A3:A4", "B4:C5"):
            sheet.merge_cells(cells)

    table = read([["Title"], ["a", "b", "c"], ["ann", 1, 2], [None, 3], ["bob"], [None, 4]], merge)
    assert [table.text(column, optional=True).tolist() for column in "abc"] == [
        ["ann", "ann", "bob", ""],
        ["1", "3", "3", "4"],
        ["2", "3", "3", ""],
    ]


def test_formulas_that_their_writer_left_at_zero(read):
    def stored(first):
        return lambda xml: xml.replace(b"<v />", b"<v>%d</v>" % first, 1).replace(b"<v />", b"<v>0</v>")

    rows = [["a", "b"], [7, "=A2*60"], [0, "=A3*60"]]
    table = read(rows, change=stored(0))
    assert table.numbers("a").tolist() == [7, 0]
    with pytest.raises(InputError, match="cell B2: the formula has no saved value"):
        table.numbers("b")
    assert read(rows, change=stored(420)).numbers("b").tolist() == [420, 0]
    calculated = read(rows, change=lambda xml: stored(0)(xml).replace(b'fullCalcOnLoad="1"', b""))
    assert calculated.numbers("b").tolist() == [0, 0]


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_times_at_and_past_midnight(read, epoch):
    def as_clocks(sheet):
        sheet.parent.epoch = epoch
        for cell in sheet["A"][1:]:
            cell.number_format = "h:mm"

    when = datetime.datetime(2026, 3, 2, 7, 30)
    table = read([["a", "b"], *([minutes / 1440, when] for minutes in (0, 1430, 1440, 1470))], as_clocks)
    assert table.times("a").minutes.tolist() == [0, 1430, 1440, 1470]
    assert set(table.times("b").date) == {when.toordinal()}
