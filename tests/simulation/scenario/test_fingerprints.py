import pandas as pd
import pytest

from ridelab.simulation.scenario.fingerprints import fingerprint


def frame():
    return pd.DataFrame({"id": ["a", "b"], "x": [0.1, 2.0], "day": [1, 2], "mixed": [1.5, "7:30"]})


def test_equal_frames_have_one_fingerprint_however_they_lie_in_memory():
    assert fingerprint("", frame()) == fingerprint("", frame()[::-1].copy()[::-1])


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table.assign(x=[0.1, 2.0 + 1e-15]),
        lambda table: table.assign(id=["a", "c"]),
        lambda table: table.assign(mixed=[1.5, "7:31"]),
        lambda table: table.assign(day=table["day"].to_numpy().view(float)),
        lambda table: table.rename(columns={"x": "y"}),
        lambda table: table.set_axis([5, 6]),
        lambda table: table.rename_axis("person"),
        lambda table: table.set_index(["id", "day"]),
    ],
)
def test_any_change_to_a_frame_changes_its_fingerprint(change):
    assert fingerprint("", frame()) != fingerprint("", change(frame()))
