import gc

import pytest

import ridelab
from ridelab.simulation import garbage_collection

SMALL = {"days": 2, "demand.people": 40}


def models():
    return sum(type(each) is ridelab.RideModel for each in gc.get_objects())


@pytest.mark.parametrize("pause", [-1.0, 1e9], ids=["searched on the way", "not searched"])
def test_a_run_frees_its_model(monkeypatch, pause):
    monkeypatch.setattr(garbage_collection, "_LEAST_PAUSE", pause)
    gc.collect()
    before = models()
    ridelab.run("city", set=SMALL)
    assert models() == before


def test_the_search_is_left_as_it_was_found():
    with pytest.raises(ridelab.InputError):
        ridelab.run("city", set=SMALL | {"misreport.person": "nobody"})
    assert gc.isenabled()
    with garbage_collection.cycle_search_paused():
        ridelab.run("city", set=SMALL)
        assert not gc.isenabled()
