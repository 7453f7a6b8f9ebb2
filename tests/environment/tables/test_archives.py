import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from ridelab.environment.tables import archives, packed_names, read_bytes, read_head, read_table, unpacked
from ridelab.runtime.errors import InputError

TABLE = b"a,b\n" + b"1,2\n" * 100


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


PACKED = {
    "t.csv.gz": gzip.compress(TABLE),
    "t.csv.bz2": bz2.compress(TABLE, 3),
    "t.csv.xz": lzma.compress(TABLE),
    "any.zip": zipped({"README.txt": "hello", "data/": "", "data/t.csv": TABLE, "__MACOSX/._t.csv": "x"}),
}


@pytest.fixture(params=PACKED)
def packed(request, tmp_path):
    (path := tmp_path / request.param).write_bytes(PACKED[request.param])
    return path


def test_every_way_of_reading_unpacks(packed):
    assert (read_bytes(packed), read_head(packed, 3), packed_names(packed)) == (TABLE, b"a,b", ["t.csv"])
    assert read_table(packed, ["a", "b"]).numbers("b").sum() == 200
    with unpacked(packed) as [file]:
        assert (file.name, file.read_bytes()) == ("t.csv", TABLE)
    assert not file.exists()


def test_the_limit_holds_while_unpacking(packed, monkeypatch):
    packed.write_bytes(gzip.compress(TABLE * 10) if packed.suffix == ".zip" else PACKED[packed.name] * 2)
    monkeypatch.setattr(archives, "_HELD_UNMEASURED", 50)
    assert read_bytes(packed).startswith(TABLE * 2)
    monkeypatch.setattr(archives, "MOST_FILE_BYTES", 500)
    with pytest.raises(InputError, match="unpacks to more than 500 bytes"):
        read_bytes(packed)
    with pytest.raises(InputError, match="unpacks to more than 500 bytes"), unpacked(packed):
        pass


def test_a_download_that_was_cut_short(packed):
    packed.write_bytes(packed.read_bytes()[:-9])
    with pytest.raises(InputError, match="cut short"):
        read_bytes(packed)


def test_several_files_stand_in_one_folder_whatever_their_paths(tmp_path):
    (path := tmp_path / "zones.zip").write_bytes(zipped({"../../z.shp": "shapes", "C:\\z.dbf": "names"}))
    with unpacked(path) as files:
        assert [file.name for file in files] == ["z.shp", "z.dbf"]
        assert sorted(files[0].parent.iterdir()) == sorted(files)
    with pytest.raises(InputError, match=r"several files \('z.shp', 'z.dbf'\)"):
        read_bytes(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({}), "no data file"),
        (zipped({"t.csv": TABLE}, zipfile.ZIP_BZIP2), "unusual method"),
        (zipped({"t.csv.gz": gzip.compress(TABLE)}), "unpack it first"),
    ],
)
def test_archives_that_are_not_read(tmp_path, content, cause):
    (path := tmp_path / "t.zip").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_table(path, ["a"])
