"""Each study's page has a chart, and the table that sums up the papers has the pages' figures."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ridelab.studies.catalogue import studies

DOCS = Path(__file__).parents[2] / "docs"
OUR_OWN = {"critical-mass", "evidence", "incentives", "mechanisms"}
NUMBER = re.compile(r"\d+(?:\.\d+)?")


def page(name):
    return (DOCS / "studies" / f"{name}.md").read_text(encoding="utf-8")


def summary():
    """Return the study and our figure of each row."""
    section = (DOCS / "studies.md").read_text(encoding="utf-8").split("## The five papers")[1].split("\n## ")[0]
    rows = [line.split("|") for line in section.splitlines() if line.startswith("|")][2:]
    return [(re.search(r"\(studies/(.*)\.md\)", row[2])[1], row[5]) for row in rows]


def test_the_summary_names_every_study_of_a_paper():
    assert {name for name, _ in summary()} == set(studies()) - OUR_OWN


def test_our_figures_in_the_summary_stand_on_their_pages():
    for name, ours in summary():
        assert set(NUMBER.findall(ours)) <= set(NUMBER.findall(page(name))), (name, ours)


@pytest.mark.parametrize("name", studies())
def test_a_page_shows_its_chart(name):
    assert f"](../images/studies/{name}.svg)" in page(name)
    assert ElementTree.parse(DOCS / "images" / "studies" / f"{name}.svg").getroot().tag.endswith("svg")
