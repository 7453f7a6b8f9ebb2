import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ridelab
from ridelab.simulation.scenario.text import as_flags, as_toml, toml_value
from ridelab.tests.worked import run

TEXT = st.text("[]{},\n\r\t \"'\\=.a\x7fé")
VALUES = st.recursive(
    TEXT | st.booleans() | st.integers(-9, 9) | st.floats(allow_nan=False),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXT, inner, max_size=3),
    max_leaves=8,
)


@given(VALUES)
def test_any_value_reads_back_from_one_line(value):
    assert "\n" not in toml_value(value)
    assert tomllib.loads(f"key = {toml_value(value)}") == {"key": value}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ((0, 1.5), "[0, 1.5]"),
        ([], "[]"),
        (
            [{"to_day": 2, "from_day": None, "set": {"fleet.seats": [1]}}],
            '[{ to_day = 2, set = { "fleet.seats" = [1] } }]',
        ),
    ],
)
def test_the_layout_of_a_value(value, text):
    assert toml_value(value) == text


def test_changes_as_flags():
    words = as_flags("--set", {"demand.path": Path("trips.csv"), "fallback": None})
    assert list(words) == ["--set", 'demand.path="trips.csv"', "--set", "fallback=false"]


@pytest.mark.parametrize("kind", ["stable", "insertion"])
def test_a_scenario_in_full_gives_the_same_run_when_a_policy_changes_the_kind(kind):
    """The first has another default for `split`, and the second for `centre.interval`."""
    launch = [{"from_day": 2, "set": {"mechanism.kind": kind}}]
    scenario = ridelab.Scenario(days=2, demand={"people": 60}, fleet={"vehicles": 4}, launch=launch)
    result = run(scenario)
    assert run(result.scenario).summary == run(tomllib.loads(as_toml(scenario))).summary == result.summary
