"""One table, saved in many ways."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridelab.environment.tables import archives, read_table, workbook
from ridelab.runtime.errors import InputError, InputWarning

WANTED = ["id", "origin_x", "time"]
CLEAN = "id,origin_x,time\nZoë,12.5,450\n007,3,455\n"


@pytest.fixture
def read(tmp_path):
    def read(content, columns=None, **limits):
        (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(tmp_path / "t.csv", WANTED, columns, **limits)

    return read


def contents(table):
    return table.text("id").tolist(), table.numbers("origin_x").tolist(), table.times("time").minutes.tolist()


EXPECTED = (["Zoë", "007"], [12.5, 3], [450, 455])


def xlsx(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def repacked(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if "worksheets" in part else old.read(part))
    return buffer.getvalue()


ROWS = [["ID", "Origin X", "Time"], ["Zoë", 12.5, datetime.time(7, 30)], ["007", 3, datetime.timedelta(minutes=455)]]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in ("\t", ";", "|", " ", " , ", "   ")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", ",\n", "\r\r\n")),
        CLEAN.replace("ë", "e\u0308"),
        "sep=;\nid;origin_x;time\nZoë;12,5;07:30\n007;3;07:35",
        'A survey, "2026"\n,,\n ID ,Origin X,TIME,Notes\nZoë,12.5,450,"a, b\nc"\n,,,\n"007" , "3" ,455,\n',
        xlsx([["Notes"], ["none"]], [["A survey"], [], *ROWS]),
    ],
    ids=lambda content: repr(content[:24]),
)
def test_every_form_reads_the_same(read, content):
    assert contents(read(content)) == EXPECTED


def test_a_code_page_is_named(read):
    with pytest.warns(InputWarning, match="line 2.*'Zoë'.*cp1252"):
        assert contents(read(CLEAN.encode("cp1252"))) == EXPECTED


def test_typed_cells_keep_their_values(read):
    frame = pd.DataFrame({"id": ["Zoë", "007"], "origin_x": [12.5, 3], "time": pd.to_timedelta([450, 455], "min")})
    assert contents(read(frame.to_parquet())) == contents(read_table(frame.set_index("id"), WANTED)) == EXPECTED
    frame = pd.DataFrame({"id": [7.0, None], "origin_x": [0.1 + 0.2, 1.234]})
    frame["time"] = pd.to_datetime(["2026-03-02 07:30", None]).tz_localize("Europe/Berlin")
    table = read_table(frame, WANTED)
    assert table.text("id", optional=True).tolist() == ["7", ""]
    assert table.numbers("origin_x").tolist() == [0.1 + 0.2, 1.234]
    times = table.times("time", optional=True)
    np.testing.assert_equal([times.minutes, times.offset], [[450, np.nan], [60, np.nan]])


def test_a_mapped_column_wins_over_one_with_our_name(read):
    assert read("id,Nr,time\na,b,1\n", {"id": "nr"}).text("id").tolist() == ["b"]


def test_a_line_is_counted_past_titles_gaps_and_quoted_breaks(read):
    table = read('Title\n\nid,origin_x\n"a\nb",1\n\nc,far\n')
    with pytest.raises(InputError, match=r"t\.csv, line 7, column 'origin_x': 'far' is not a number"):
        table.numbers("origin_x")


def test_a_short_line_is_mentioned(read):
    with pytest.warns(InputWarning, match="line 3: there are only 2 cells"):
        assert read("id,origin_x,time\na,1,2\nb,1\n").blank("time").tolist() == [False, True]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("id,origin_x,time\na,12,5,450\n", "line 2: there are 4 cells under 3 headers"),
        ('id,origin_x,time\n"a,1,450\nb,1,450\n', "line 2: a quote"),
        ("id,ID,time\na,b,1\n", "columns 1 and 2 are both headed"),
        (CLEAN.encode() + b"\xe9,1,1\n", "line 4: the encoding is mixed"),
        (b"\x1f\x8b\x08", "compressed"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"PAR1PAR1", "Parquet"),
        (xlsx(ROWS)[:-50], "damaged"),
        (xlsx(ROWS, ROWS), "could each be the table"),
        (xlsx([*ROWS, ["c", "=1+1", 5]]), "cell B4: the formula has no saved value"),
        (repacked(xlsx(ROWS), lambda xml: b'<!DOCTYPE w [<!ENTITY a "b">]>' + xml), "entities"),
        (repacked(xlsx(ROWS), lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999"')), "rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_its_cause(read, content, cause, monkeypatch):
    monkeypatch.setattr(workbook, "_ROWS_OF_A_SHEET", 1000)
    with pytest.raises(InputError, match=rf"t\.csv.*{cause}"):
        read(content)


def test_limits(read, monkeypatch, tmp_path):
    for content in (CLEAN, xlsx(ROWS), pd.DataFrame({"id": [1, 2]}).to_parquet()):
        assert len(read(content, most_rows=2)) == 2
        with pytest.raises(InputError, match="more than 1 rows"):
            read(content, most_rows=1)
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 100_000)
    with pytest.raises(InputError, match="unpacks to"):
        read(repacked(xlsx(ROWS), lambda xml: xml + b" " * 100_000))
    monkeypatch.setattr(archives, "MOST_FILE_BYTES", 10)
    with pytest.raises(InputError, match="the limit is 10"):
        read(CLEAN)
    with pytest.raises(InputError, match="a folder"):
        read_table(tmp_path, WANTED)


@pytest.mark.parametrize("in_workbook", [False, True])
def test_a_stored_fraction_is_never_read_as_thousands(tmp_path, in_workbook):
    rows = [["a", "b"], [1.234, 1.234], [2, "2,5"]]
    (tmp_path / "t").write_bytes(xlsx(rows))
    table = read_table(tmp_path / "t" if in_workbook else pd.DataFrame(rows[1:], columns=rows[0]), ["a", "b"])
    assert table.numbers("a").tolist() == [1.234, 2]
    with pytest.raises(InputError, match="could be in thousands"):
        table.numbers("b")


def test_the_fast_split_agrees_with_the_csv_module(read):
    cell = st.sampled_from(["", " ", " a", "é ", "1", "\u00a0", "b c"])

    @settings(max_examples=30)
    @given(st.lists(st.just([]) | st.lists(cell, min_size=3, max_size=3), max_size=5))
    def check(rows):
        text = "Title\nid,origin_x,time\n" + "".join(",".join(row) + "\n" for row in rows)
        fast, plain = read(text + "z,1,2"), read(text + '"z",1,2')
        assert fast.lines.tolist() == plain.lines.tolist()
        assert all((fast.text(at, optional=True) == plain.text(at, optional=True)).all() for at in range(3))

    check()
