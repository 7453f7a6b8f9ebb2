"""A new kind of folder is one line, and is saved wholly or not at all."""

import itertools
import os

import pandas as pd
import pytest

from ridelab.runtime.errors import InputError
from ridelab.runtime.storage.manifests import FolderKind

KIND = FolderKind("count.json", "a count", ["a.csv", "b.csv", "c.csv", "note.txt"], kept=["store"])


def save(folder, value, names, **options):
    KIND.check(folder)
    KIND.save(folder, {"value": value}, {name: pd.DataFrame({"x": [value]}) for name in names}, **options)


def load(folder):
    with KIND.loading(folder) as (manifest, tables):
        return manifest["value"], {name: table["x"].item() for name, table in tables.items()}


def test_a_save_replaces_its_own_files_and_no_others(tmp_path):
    save(tmp_path, 1, "ab", texts={"note.txt": "one"})
    assert (tmp_path / "note.txt").read_text() == "one"
    (tmp_path / "store").mkdir()
    save(tmp_path, 2, "bc")
    assert load(tmp_path) == (2, {"b": 2, "c": 2})
    assert sorted(os.listdir(tmp_path)) == ["b.csv", "c.csv", "count.json", "store"]
    (tmp_path / "mine.txt").touch()
    with pytest.raises(InputError, match=r"mine\.txt, which is no part of a count"):
        KIND.check(tmp_path)


@pytest.mark.parametrize(("value", "keep_report", "stays"), [(1, True, True), (2, True, False), (1, False, False)])
def test_a_report_stays_only_beside_what_it_describes(tmp_path, value, keep_report, stays):
    save(tmp_path, 1, "a")
    (tmp_path / "report.html").touch()
    save(tmp_path, value, "a", keep_report=keep_report)
    assert (tmp_path / "report.html").exists() == stays


@pytest.mark.parametrize("moves", range(4))
def test_a_save_that_is_cut_short_opens_whole_and_is_finished_by_the_next_writer(tmp_path, monkeypatch, moves):
    save(tmp_path, 1, "ab")
    count, replace = itertools.count(), os.replace

    def cut_short(*paths):
        if next(count) == moves:
            raise KeyboardInterrupt
        replace(*paths)

    monkeypatch.setattr(os, "replace", cut_short)
    with pytest.raises(KeyboardInterrupt):
        save(tmp_path, 2, "bc", texts={"note.txt": "two"})
    assert load(tmp_path) == (2, {"b": 2, "c": 2})
    assert KIND.check(tmp_path)
    assert sorted(os.listdir(tmp_path)) == ["b.csv", "c.csv", "count.json", "note.txt"]
    assert load(tmp_path) == (2, {"b": 2, "c": 2})


def test_work_that_has_begun_is_not_loaded_and_hides_no_earlier_result(tmp_path):
    with pytest.raises(InputError, match=r"it has no count\.json"):
        load(tmp_path)
    KIND.begin(tmp_path, {"value": 1})
    with pytest.raises(InputError, match="has not finished"):
        load(tmp_path)
    save(tmp_path, 1, "a")
    KIND.begin(tmp_path, {"value": 2})
    assert load(tmp_path) == (1, {"a": 1})
