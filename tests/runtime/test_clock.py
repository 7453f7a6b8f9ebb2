import pytest

from ridelab.runtime.clock import clock


@pytest.mark.parametrize(
    ("minutes", "text"),
    [
        (0, "00:00"),
        (479.7, "07:59"),
        (480 - 1e-9, "08:00"),
        (1439.9, "23:59"),
        (1440, "24:00"),
        (1510, "25:10"),
        (-0.5, "−00:01"),
        (-30, "−00:30"),
        (-90, "−01:30"),
    ],
)
def test_the_clock_counts_on_after_midnight_and_back_before_it(minutes, text):
    assert clock(minutes) == text
