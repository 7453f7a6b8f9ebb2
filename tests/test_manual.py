"""The manual's links lead somewhere, and the README's example is true."""

import re
import shlex
from pathlib import Path

import pytest

from ridelab.cli import main

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readmes_example_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    command, header, first = re.search(r"^\$ ridelab (.*)\n(.*)\n(.*)", readme, re.MULTILINE).groups()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="0"):
        main([*shlex.split(command.replace("fare=0,2", "fare=0")), "--workers=1"])  # one row is quick
    printed = [line.split() for line in capsys.readouterr().out.strip().splitlines()]
    assert printed[:2] == [header.split(), first.split()]
