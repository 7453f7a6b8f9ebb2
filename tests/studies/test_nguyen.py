"""The station's figures, and how the thesis's claims are judged."""

import pytest

import ridelab
from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.experiments.sweeps.store import Store
from ridelab.experiments.sweeps.workers import Workers
from ridelab.studies.lab import Lab
from ridelab.studies.nguyen.rules import claims
from ridelab.studies.nguyen.station import _RULE, BIDS, DIRECT, MISSED, SERVED, Station, _points


@pytest.mark.filterwarnings("ignore::ridelab.InputWarning")
def test_the_stations_figures_are_those_of_its_trips(tmp_path):
    with Workers(1) as workers:
        lab = Lab(Store(tmp_path), workers)
        point = _points(lab, 0.7, [9], 1)[9]
    changes = {"demand.people": 90, "fleet.vehicles": 90, "demand.rate_low": 0.7, "demand.rate_high": 0.7}
    trips = ridelab.run("last-mile", seed=lab.seeds(1)[0], set=_RULE | changes | {"record.trips": True}).trips
    served = trips[trips["served"]]
    assert trips["earliest"].nunique() == 10
    assert set(trips["reason"].dropna()) == {"the bid was too low"}
    expected = len(served) / 0.9, served["direct_distance"].sum() / 10, 9 - len(served) / 10
    assert [point[figure].mean for figure in (SERVED, DIRECT, MISSED)] == pytest.approx(expected)


def test_the_stations_claims_follow_its_figures():
    by_bid = {bid: {13: {SERVED: Estimate(0)}, 15: {SERVED: Estimate(120 * bid)}} for bid in BIDS}
    crowded = {calling: {MISSED: Estimate(missed)} for calling, missed in ((10, 3), (20, 0.1), (30, 0.6))}
    assert Station(by_bid, crowded, 1).claims() == {
        "over 2 riders of a batch are missed when 10% call": True,
        "under 0.5 are missed from 20%": False,
        "almost all are served above 13%, with bids of 0.8, 0.9": True,
        "almost all are served above 13%, with bids of 0.5, 0.6, 0.7": False,
    }


@pytest.mark.parametrize(
    ("at_20", "expected"),
    [((5, 9, 8), [True, False, True]), ((5, 8, 9), [True, True, False]), ((9, 8, 9), [False, True, False])],
)
def test_the_claims_on_one_batch_follow_its_figures(at_20, expected):
    def point(means):
        rules = "top-down, as published", "bottom-up, as published", "raising-cost"
        figures = (dict.fromkeys(("Riders served", "Surplus"), Estimate(mean)) for mean in means)
        return dict(zip(rules, figures, strict=True))

    assert list(claims({8: point((1, 2, 3)), 20: point(at_20)}).values()) == expected
