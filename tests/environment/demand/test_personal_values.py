import numpy as np
import pytest

from ridelab.environment.cities.plane import PlaneSettings
from ridelab.environment.costs import Costs
from ridelab.environment.demand.commuters.settings import CommutersSettings
from ridelab.environment.demand.values import with_values
from ridelab.runtime.streams import Streams


def drawn(**settings):
    demand = CommutersSettings(people=20_000, returns=True, zones=20, **settings)
    trips = demand.build(PlaneSettings().build(), Streams(1)).trips(1)
    return with_values(trips, {}, demand, Costs(per_hour=5), Streams(1), demand.people)


def test_hourly_costs_keep_their_mean_and_belong_to_the_person():
    values = drawn(cost_spread=0.5, driving_per_hour=2).values
    for subject, mean in (("per_hour", 5), ("driving_per_hour", 2)):
        assert (values[subject].mean(), values[subject].std()) == pytest.approx((mean, mean / 2), rel=0.03)
        assert (values[subject][::2] == values[subject][1::2]).all()
    assert not values["delay_per_hour"].any()


def test_appointments_lie_just_clear_of_the_trip_made_alone():
    trips = drawn(appointment_share=0.25, appointment_margin=8)
    before, after = trips.values["busy_until"], trips.values["busy_from"]
    for margin in (trips.preferred - before, after - trips.preferred - trips.duration):
        kept = margin[np.isfinite(margin)]
        assert len(kept) / len(trips) == pytest.approx(0.25, abs=0.01)
        assert (kept.min(), kept.mean(), kept.max()) == pytest.approx((0, 4, 8), abs=0.1)
