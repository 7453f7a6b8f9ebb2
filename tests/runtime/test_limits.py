import re
from pathlib import Path

from ridelab.runtime import limits


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = [int(figure.replace(",", "")) for figure in re.findall(r"\| ([\d,]+) \|", page)]
    assert sorted(stated) == sorted(value for name, value in vars(limits).items() if name.startswith("MOST_"))
