import pytest

from ridelab.simulation.scenario.identity import code_digest

NOTEBOOK = """
import functools
import numpy as np
from ridelab.mechanisms.greedy import Greedy, GreedySettings

FARE, WEIGHTS = 2, np.array([1.0, 2.0])

def helper(x, floor=0):
    return max(x * FARE, floor)

def scaled(factor):
    return lambda x: x * factor

thrice, capped = scaled(3), functools.partial(min, 9)

class Own(GreedySettings):
    kind: str = "own"

    def bonus(self):
        return 4 + self._extra() + self._STEP

    _STEP = 11

    def _extra(self):
        return 21

    def model_post_init(self, context):
        assert self.subsidy < 31

class Mine(Greedy):
    Settings = Own
    limit = 7

    @property
    def seats(self):
        return 1

    def plan(self, market, choices):
        return super().plan(market, choices)[: sum(capped(thrice(helper(each))) for each in WEIGHTS)]
"""


def digest_of(source):
    cells = {"__name__": "__main__"}
    exec(source, cells)
    return code_digest(cells["Mine"])


def test_the_same_code_has_the_same_hash_whatever_stands_beside_it():
    assert digest_of(NOTEBOOK) == digest_of(f"REPS = 50\n# a remark\n{NOTEBOOK}")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("= 2, np", "= 3, np"),
        ("2.0]", "2.5]"),
        ("x * FARE", "x + FARE"),
        ("floor=0", "floor=1"),
        ("scaled(3)", "scaled(4)"),
        ("min, 9", "min, 8"),
        ("return 4", "return 5"),
        ("_STEP = 11", "_STEP = 12"),
        ("return 21", "return 22"),
        ("< 31", "< 32"),
        ("limit = 7", "limit = 8"),
        ("return 1", "return 2"),
        ("[: sum", "[1: sum"),
    ],
)
def test_any_change_that_the_class_can_reach_changes_the_hash(before, after):
    assert digest_of(NOTEBOOK) != digest_of(NOTEBOOK.replace(before, after))
