"""Plausible mistakes in a rule for pairs change no figure in silence."""

import numpy as np
import pytest

import ridelab
from ridelab.mechanisms import MechanismSettings, PairMechanism, PairSettings
from ridelab.mechanisms.registry import MECHANISMS


@pytest.fixture(autouse=True)
def _registered_for_one_test(monkeypatch):
    monkeypatch.setattr(MECHANISMS, "registered", {})


def summary(plan, base=PairSettings):
    class OwnSettings(base):
        kind: str = "own"

    ridelab.register(type("Own", (PairMechanism,), {"Settings": OwnSettings, "plan": plan}))
    return ridelab.run({"demand": {"people": 80, "lead": 30}, "mechanism": {"kind": "own"}}).summary


def test_writing_to_the_pairs_changes_no_fare():
    def in_place(self, market, pairs):
        weights = pairs.saving
        weights *= 4
        return self.heaviest(market, pairs, weights)

    careful = summary(lambda self, market, pairs: self.heaviest(market, pairs, list(pairs.saving * 4)))
    assert careful["served"] > 0
    assert summary(in_place) == careful


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (lambda self, market, pairs: None, "rows of `pairs`"),
        (lambda self, market, pairs: pairs.saving.argmax(), "rows of `pairs`"),
        (lambda self, market, pairs: [len(pairs)], "rows of `pairs`"),
        (lambda self, market, pairs: self.in_order(pairs, -pairs.saving), "the order for `in_order`"),
        (lambda self, market, pairs: self.heaviest(market, pairs, pairs.saving * np.nan), "none may be NaN"),
        (lambda self, market, pairs: self.heaviest(market, pairs, np.ones(len(pairs) + 1)), "one weight for each"),
    ],
)
def test_a_wrong_plan_is_named(plan, message):
    with pytest.raises(ridelab.InputError, match=f"the mechanism 'own': .*{message}"):
        summary(plan)


def test_the_settings_must_be_those_of_pairs():
    with pytest.raises(ridelab.InputError, match="subclass of PairSettings"):
        summary(lambda self, market, pairs: [], MechanismSettings)


def test_bids_must_have_been_asked_for():
    with pytest.raises(ridelab.InputError, match="no bids of 'value'; name it in `asks`"):
        summary(lambda self, market, pairs: self.bids("value"))
