import pytest

from ridelab.simulation.results.labels import label


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"mechanism": {"kind": "posted-price"}}, "Riders who paid above their quote"),
        ({"mechanism": {"kind": "greedy"}, "fallback": {"kind": "posted-price"}}, "Riders who paid above their quote"),
        (
            {"launch": [{"set": {"fallback": False, "mechanism.kind": "posted-price"}}]},
            "Riders who paid above their quote",
        ),
        ({"mechanism": {"kind": "not installed"}}, "Above quote"),
    ],
)
def test_a_mechanism_labels_its_own_figures(scenario, words):
    assert label("above_quote_pct", scenario) == words


def test_where_people_choose_a_saving_says_what_it_is_measured_against():
    assert label("co2_saved", {"choice": {"scale": 19.5}}) == "CO2 saved, had all who asked driven alone"
    assert label("co2_saved", {}) == "CO2 saved"
